"""A terminal program puts "[Wed Mar 04 09:15:00.123 2026] " before each line that it receives."""

import re
from collections.abc import Iterator

from .job import Job
from .options import NO_SEPARATOR
from .rows import TIME, cell_kind
from .separators import find_separator

_STAMP = re.compile(rb'(?m)^\[([^\]\n"]{8,60})\] +')


def separator_after_stamps(lines: list[str], job: Job) -> str | None:
    """None unless most lines have such a stamp, and splitting them as they are would fail."""
    found = [match for line in lines if (match := _STAMP.match(line.encode()))]
    if len(found) <= sum(map(bool, lines)) / 2 - 1 or not found:
        return None
    stamp = found[-1][1].decode()
    if cell_kind(stamp, job.rules) != TIME:
        return None
    rest = [_STAMP.sub(b"", line.encode()).decode() for line in lines]
    separator = job.options.separator or find_separator(rest, job)
    if separator not in (" ", NO_SEPARATOR):
        return separator
    # At its one space, a stamp falls into a date and a time, which may each have a heading.
    return None if stamp[0].isdigit() and stamp.count(" ") < 2 else " "


def with_stamps_as_cells(texts: Iterator[bytes], separator: str) -> Iterator[bytes]:
    return (_STAMP.sub(rb'"\1"' + separator.encode(), text) for text in texts)
