"""The measuring current in the properties of a TDMS file, its group and its channels."""

import io
import re
import struct
from typing import Any, BinaryIO

from .property_currents import distinct_lines, lines_of_currents
from .table import Table
from .tdms_runs import MOST_RUNS

_LEAD_IN, _BIG_ENDIAN = 28, 1 << 6
_MAY_STATE_ONE = re.compile(rb"(?i)current|excitation|strom|[mu]a\b|amp|description|note|comment")


class _Beginning(io.RawIOBase):
    """A file's first bytes, as a file."""

    def __init__(self, file: BinaryIO, size: int) -> None:
        self.file, self.size = file, size
        file.seek(0)

    def readinto(self, buffer: Any) -> int:
        data = self.file.read(max(min(len(buffer), self.size - self.file.tell()), 0))
        buffer[: len(data)] = data
        return len(data)

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        is_from_end = whence == io.SEEK_END
        return self.file.seek(self.size + offset) if is_from_end else self.file.seek(offset, whence)


def add_stated_currents(
    table: Table, tdms: Any, channels: list[Any], file: BinaryIO, size: int
) -> None:
    """npTDMS keeps only a property's last value, so the file is also read up to each change."""
    from nptdms import TdmsFile

    group, names = channels[0].group_name, [channel.name for channel in channels]
    states = [_lines(tdms, group, names)]
    if not any(states[0]):
        return
    for end in _restatements(file, size):
        states.append(_lines(TdmsFile.read_metadata(_Beginning(file, end)), group, names))
    shared, *own = (
        distinct_lines(line for lines in each for line in lines)
        for each in zip(*states, strict=True)
    )
    table.titles += tuple(shared)
    for column, lines in zip(table.columns, own, strict=True):
        if lines:
            column.headings = (column.name, *lines)


def _lines(tdms: Any, group_name: str, names: list[str]) -> list[list[str]]:
    """Those of the file and the group together, and then those of each channel."""
    shared = lines_of_currents(tdms.properties)
    if group_name not in tdms:
        return [shared, *([] for _ in names)]
    group = tdms[group_name]
    own = (lines_of_currents(group[name].properties) if name in group else [] for name in names)
    return [shared + lines_of_currents(group.properties), *own]


def _restatements(file: BinaryIO, size: int) -> list[int]:
    """Where segments begin that may state a current anew; of very many, some from all over."""
    position, found, before = 0, [], b""
    while position + _LEAD_IN <= size:
        file.seek(position)
        lead_in = file.read(_LEAD_IN)
        length, metadata = struct.unpack(">QQ" if lead_in[4] & _BIG_ENDIAN else "<QQ", lead_in[12:])
        if (stated := file.read(metadata)) != before and _MAY_STATE_ONE.search(stated):
            found += [position] * bool(position)
            before = stated
        position += _LEAD_IN + length
    return found[:: len(found) // MOST_RUNS + 1]
