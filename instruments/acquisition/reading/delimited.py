"""Reads delimited text: CSV and all its relatives."""

import re
from collections.abc import Iterator
from itertools import chain

from .assembly import assemble
from .bracketed_stamps import separator_after_stamps, with_stamps_as_cells
from .cut_off import without_cut_line
from .errors import ReadError
from .job import Job
from .layout import SAMPLE_ROWS, find_layout
from .options import SEPARATORS
from .rules import Rules
from .separators import find_separator, split_rows
from .splitting import Splitter
from .table import Table
from .time_axis import add_time_axis

_SAMPLE_BYTES = 200_000


def read_delimited(texts: Iterator[bytes], job: Job) -> Table:
    wanted = SAMPLE_ROWS + (job.options.header_line or 0)
    head: list[bytes] = []
    count = size = 0
    for text in texts:
        head.append(text)
        count, size = count + text.count(b"\n"), size + len(text)
        if count >= wanted or size > 20 * _SAMPLE_BYTES or not text.endswith(b"\n"):
            break
    lines = _sample(b"".join(head), wanted, job)

    # Excel takes a first line such as "sep=;" as an order.
    declared = re.fullmatch(r'"?sep=(.)"?', lines[0].strip(" "), re.IGNORECASE) if lines else None
    if declared:
        lines[0] = ""
    separator = job.options.separator
    if declared and declared[1] in SEPARATORS:
        separator = declared[1]
    if job.rules >= Rules.SECOND and (after_stamps := separator_after_stamps(lines, job)):
        separator, texts = after_stamps, with_stamps_as_cells(texts, after_stamps)
        head = list(with_stamps_as_cells(iter(head), separator))
        lines = _sample(b"".join(head), wanted, job)
    separator = separator or find_separator(lines, job)
    job.detected["separator"] = separator
    for number, line in enumerate(lines, 1):
        if line.count(separator) > job.limits.columns and separator != " ":
            job.limits.check_shape(0, len(line.rstrip(separator).split(separator)), number)

    layout = find_layout(split_rows(lines, separator, job.rules), job, spaced=separator == " ")
    body = _after_lines(chain(head, texts), layout.first_line - 1)
    body = without_cut_line(body, layout.first_line, separator, job)
    splitter = Splitter(separator, len(layout.names), layout.required, job)
    splitter.has_side_notes = layout.has_side_notes
    if separator == "," and not layout.has_side_notes and layout.required < splitter.width:
        # A slip such as 25,5 would split in two and push its decimals into a spare column.
        splitter.most = max(layout.usual, splitter.width)
    blocks = splitter.blocks(body, layout.first_line)
    table = assemble("delimited", layout, blocks, job, "." if separator == "," else None)
    _refuse_unsplit(table, separator, job)
    _refuse_sentence(table, separator, job)
    add_time_axis(table, job, layout.titles)
    return table


def _sample(head: bytes, wanted: int, job: Job) -> list[str]:
    lines: list[str] = []
    size = 0
    for number, line in enumerate(head.split(b"\n", wanted)[:wanted], 1):
        if len(line) > job.limits.line_bytes:
            raise job.limits.line_too_long(number)
        lines.append(line.decode(errors="replace"))
        size += len(line)
        if size > _SAMPLE_BYTES and number > 20 + (job.options.header_line or 0):
            break
    return lines if lines[-1] else lines[:-1]


def _after_lines(texts: Iterator[bytes], count: int) -> Iterator[bytes]:
    for text in texts:
        if count:
            *dropped, text = text.split(b"\n", count)
            count -= len(dropped)
        if text and not count:
            yield text


def _refuse_unsplit(table: Table, separator: str, job: Job) -> None:
    """A saved separator that no longer fits gives one column of text, not a table."""
    if job.options.separator and not job.as_text and [c.kind for c in table.columns] == ["text"]:
        cause = f"no numbers are found with the separator set to {SEPARATORS[separator]}"
        raise ReadError(cause, int(table.lines[0]))


def _refuse_sentence(table: Table, separator: str, job: Job) -> None:
    """In a log with no rows yet, a title with a number in it can pass for one."""
    is_guessed = separator == " " and not (job.options.separator or job.as_text)
    is_words = 2 * sum(column.kind == "text" for column in table.columns) > len(table.columns)
    if job.rules >= Rules.SECOND and is_guessed and is_words and table.rows == 1:
        raise ReadError("there are no rows of data")
