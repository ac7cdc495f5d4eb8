"""Finds a sheet's cells with an error value, which calamine gives as empty."""

import re
import zipfile
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from .job import Job
from .workbook_parts import sheet_parts

_CELLS_NAMED = 5
_LONGEST_TAG = 500
_ERROR_CELL = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\bt\s*=\s*["']e["'][^<>]*(?<!/)>""")
_ADDRESS = re.compile(rb"""\br\s*=\s*["']([A-Za-z]{1,8}\d{1,12})["']""")


def _error_cells(archive: zipfile.ZipFile, part: str) -> Iterator[bytes]:
    rest = b""
    with archive.open(part) as xml:
        while block := xml.read(1 << 20):
            whole, opening, unfinished = (rest + block).rpartition(b"<")
            if b'"e"' in whole or b"'e'" in whole:
                yield from _ERROR_CELL.findall(whole)
            rest = opening + unfinished[:_LONGEST_TAG]


def warn_of_error_cells(path: Path, sheet: str, job: Job) -> None:
    with zipfile.ZipFile(path) as archive:
        if (part := dict(sheet_parts(archive)).get(sheet)) is None:
            return
        cells = _error_cells(archive, part)
        first, more = list(islice(cells, _CELLS_NAMED)), sum(1 for _ in cells)
    if first:
        named = ", ".join(found[1].decode() for tag in first if (found := _ADDRESS.search(tag)))
        where = f": {named}" + f" and {more:,} more" * bool(more) if named else ""
        job.warn(f"Cells with an error value, such as #N/A or #DIV/0!, count as empty{where}.")
