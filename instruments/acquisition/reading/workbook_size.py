"""Measures a workbook from its XML, before calamine unfolds it in memory."""

import re
import zipfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import IO
from xml.parsers import expat

from .errors import LimitError, ReadError
from .job import Job
from .limits import Limits, check_size
from .rules import Rules
from .workbook_parts import LARGEST_TREE_BYTES, column_number, sheet_parts

_ADDRESSED_CELL = re.compile(
    rb"""<(?:\w+:)?c\s[^<>]*?\br\s*=\s*["']([A-Za-z]+)(\d{1,12})["'][^<>]*(?<!/)>"""
)
_CELL = re.compile(rb"<(?:\w+:)?c[\s/>]")
_CELL_WITHOUT_ADDRESS = re.compile(rb"<(?:\w+:)?c(?![^<>]*\sr\s*=)[\s/>]")
_ENDLESS_TAG = re.compile(rb"<(?:\w+:)?(?:c|row)\s[^<>]{1000}")
_ROW = re.compile(rb"""<(?:\w+:)?row(?:\s[^<>]*?\br\s*=\s*["'](\d{1,12})|[\s/>])""")
# The number is missing where it is not written plainly. The text then counts as the longest.
_SHARED_TEXT = re.compile(rb"""\st\s*=\s*["']s["'](?:[^<>]*><(?:\w+:)?v>(\d{1,12})</)?""")


@dataclass
class _Extent:
    rows: int = 0
    columns: int = 0
    cells: int = 0
    shared_texts: int = 0

    @property
    def empty_cells(self) -> int:
        return max(self.rows * self.columns - self.cells, 0)


def check_workbook(archive: zipfile.ZipFile, job: Job) -> None:
    limits = job.limits
    if "xl/workbook.xml" not in archive.namelist():
        raise ReadError("this is a zip archive but not an xlsx workbook; unpack or convert it")
    members = archive.infolist()
    check_size("the unpacked workbook", sum(m.file_size for m in members), limits.unpacked_bytes)
    extents = {}
    for member in members:
        # Reading to the end also verifies the checksum, and with it the stated size.
        with archive.open(member) as content:
            extents[member.filename] = extent = _extent(content, limits)
        limits.check_shape(0, extent.columns)
        if extent.rows * extent.columns > limits.sheet_cells:
            raise LimitError(
                f"a sheet spans {extent.rows:,} rows by {extent.columns:,} columns, "
                f"over the limit of {limits.sheet_cells:,} cells; save it as CSV"
            )
    if job.rules >= Rules.SECOND:
        _check_all_sheets(archive, extents, limits)


def _check_all_sheets(
    archive: zipfile.ZipFile, extents: dict[str, _Extent], limits: Limits
) -> None:
    for name in extents:
        if name.casefold() in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels"):
            check_size("the list of sheets", archive.getinfo(name).file_size, LARGEST_TREE_BYTES)
    sheets = sheet_parts(archive)
    if len(sheets) > limits.sheets:
        raise LimitError(f"{len(sheets):,} sheets are over the limit of {limits.sheets:,}")
    # Several sheets can name one part, which is then read once for each.
    largest = max(extents, key=lambda name: extents[name].rows * extents[name].columns)
    parts = [part or largest for _, part in sheets]
    check_size(
        "the unpacked workbook",
        sum(archive.getinfo(p).file_size for p in parts),
        limits.unpacked_bytes,
    )
    limits.check_empty_cells(sum(extents[part].empty_cells for part in parts))

    lengths = _shared_text_lengths(archive)
    longest = max(lengths, default=0)
    if longest * sum(extents[part].shared_texts for part in parts) > limits.text_bytes:
        total = 0
        for part, times in Counter(parts).items():
            with archive.open(part) as content:
                for block in _blocks(content, limits):
                    for number, count in Counter(_SHARED_TEXT.findall(block)).items():
                        is_known = number and int(number) < len(lengths)
                        total += times * count * (lengths[int(number)] if is_known else longest)
                    check_size("the text of all cells together", total, limits.text_bytes)


def _blocks(xml: IO[bytes], limits: Limits) -> Iterator[bytes]:
    """Blocks that end before a row or a cell, so that none of those is split between two."""
    rest = b""
    while block := xml.read(1 << 20):
        block = rest + block
        if _ENDLESS_TAG.search(block):
            raise ReadError("the workbook is damaged (a tag of a row or a cell has no end)")
        cut = max(block.rfind(b"<"), 0)
        if cells := list(_CELL.finditer(block, max(len(block) - limits.line_bytes, 0))):
            cut = cells[-1].start()
        elif len(block) - cut > limits.line_bytes:
            cut = len(block)
        yield block[:cut]
        rest = block[cut:]
    yield rest


def _extent(xml: IO[bytes], limits: Limits) -> _Extent:
    """calamine allocates the whole rectangle, so one far cell could exhaust memory."""
    found, last_row, last_column, in_this_row, most_in_a_row = _Extent(), 0, 0, 0, 0
    for block in _blocks(xml, limits):
        found.shared_texts += block.count(b'"s"') + block.count(b"'s'")
        if addressed := _ADDRESSED_CELL.findall(block):
            letters, numbers = zip(*addressed, strict=True)
            found.cells += len(addressed)
            found.rows = max(found.rows, *map(int, set(numbers)))
            last_column = max(last_column, *map(column_number, set(letters)))
        pieces = _ROW.split(block)
        rows = []
        for number in pieces[1::2]:
            rows.append(last_row := int(number) if number else last_row + 1)
        # A cell may leave out its address, and then follows the one before it.
        if _CELL_WITHOUT_ADDRESS.search(block):
            counts = [len(_CELL_WITHOUT_ADDRESS.findall(piece)) for piece in pieces[::2]]
            found.cells += sum(counts)
            counts[0] += in_this_row
            in_this_row, most_in_a_row = counts[-1], max(most_in_a_row, *counts)
            found.rows = max(found.rows, last_row, *rows)
    found.columns = last_column + most_in_a_row
    return found


def _shared_text_lengths(archive: zipfile.ZipFile) -> list[int]:
    """In bytes, with their markup."""
    lengths: list[int] = []
    parser, start = expat.ParserCreate(), 0

    def end(tag: str) -> None:
        nonlocal start
        if tag.rpartition(":")[2] == "si":
            lengths.append(parser.CurrentByteIndex - start)
            start = parser.CurrentByteIndex

    def refuse_doctype(*_: object) -> None:
        raise expat.ExpatError("it declares a document type")

    parser.EndElementHandler, parser.StartDoctypeDeclHandler = end, refuse_doctype
    for name in [n for n in archive.namelist() if n.casefold().endswith("sharedstrings.xml")][:1]:
        with archive.open(name) as content:
            try:
                parser.ParseFile(content)
            except expat.ExpatError as error:
                raise ReadError(f"the workbook's texts are damaged ({error})") from error
    return lengths
