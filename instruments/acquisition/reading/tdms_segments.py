"""What each segment of a TDMS file states. npTDMS keeps only a property's last value."""

import io
import struct
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, BinaryIO

LEAD_IN = 28  # tag, table of contents, version, segment length, metadata length
BIG_ENDIAN = 1 << 6
_HAS_METADATA, _NEW_LIST = 1 << 1, 1 << 2
_NO_READINGS, _AS_BEFORE = 0xFFFFFFFF, 0
_STRING = 0x20
_DAQMX_SCALER_BYTES = {0x1269: 20, 0x126A: 17}


@dataclass(frozen=True)
class Segment:
    properties: dict[str, dict[str, Any]]  # by the path of the file, a group or a channel
    filled: frozenset[str]  # the channels that have readings in it


def segments_of(file: BinaryIO, size: int) -> Iterator[Segment]:
    """Of a file that npTDMS has found sound."""
    position, before = 0, b""
    properties: dict[str, dict[str, Any]] = {}
    listed: frozenset[str] = frozenset()
    counts: dict[str, int] = {}
    while position + LEAD_IN <= size:
        file.seek(position)
        lead_in = file.read(LEAD_IN)
        contents = lead_in[4]
        order = ">" if contents & BIG_ENDIAN else "<"
        length, metadata_bytes = struct.unpack(f"{order}QQ", lead_in[12:])
        metadata = file.read(metadata_bytes) if contents & _HAS_METADATA else b""
        if metadata and metadata != before:
            properties, has_readings = _objects(io.BytesIO(before := metadata), order, counts)
            kept = frozenset() if contents & _NEW_LIST else listed - has_readings.keys()
            listed = kept | {path for path, has in has_readings.items() if has}
        yield Segment(
            properties if metadata else {}, listed if length > metadata_bytes else frozenset()
        )
        position += LEAD_IN + length


def _objects(
    metadata: BinaryIO, order: str, counts: dict[str, int]
) -> tuple[dict[str, dict[str, Any]], dict[str, bool]]:
    """`counts` keeps how many readings each channel last announced."""
    from nptdms.types import String, tds_data_types

    def numbers(form: str) -> tuple[int, ...]:
        return struct.unpack(order + form, metadata.read(struct.calcsize(order + form)))

    properties, has_readings = {}, {}
    for _ in range(*numbers("L")):
        path, (index,) = String.read(metadata, order), numbers("L")
        if index not in (_NO_READINGS, _AS_BEFORE):
            kind, _, counts[path] = numbers("LLQ")
            if index in _DAQMX_SCALER_BYTES:
                metadata.read(numbers("L")[0] * _DAQMX_SCALER_BYTES[index])
                metadata.read(numbers("L")[0] * 4)
            elif kind == _STRING:
                numbers("Q")
        has_readings[path] = index != _NO_READINGS and bool(counts.get(path))
        stated = {}
        for _ in range(*numbers("L")):
            name = String.read(metadata, order)
            stated[name] = tds_data_types[numbers("L")[0]].read(metadata, order)
        if stated:
            properties[path] = stated
    return properties, has_readings
