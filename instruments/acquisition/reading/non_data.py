"""Takes out the rows that have the table's width but hold no reading: footers, totals, headers."""

import re
from collections.abc import Sequence
from functools import cache

import numpy as np

from .dates import DateStyle
from .errors import ReadError
from .footers import FOOTER_ROWS, unlabelled_summary
from .heading_units import is_measured_unit, unit_in_heading
from .job import Job
from .names import SUMMARY
from .numbers import FAULT
from .rules import Rules
from .stated_currents import current_in
from .stated_probes import probe_in
from .stated_times import DAY
from .table import BLANK, LISTED, Array, SkippedLine
from .text_column import TextColumn
from .time_column import TimeColumn
from .units import canonical_unit
from .value_column import EMPTY, UNREADABLE, ValueColumn
from .worded_lines import wording

_SUMMARY_CAUSE = "a summary or comment"
_LABEL = re.compile(rf"{SUMMARY.pattern}|.*:|(?:# |//).*|#[^!?#]+")


def drop_non_data(
    columns: Sequence[ValueColumn | TextColumn],
    lines: Array,
    units: Sequence[str | None],
    job: Job,
    may_have_footer: bool,
) -> Array:
    """Skip those rows in every column, and return the lines of the others."""
    valued = [column for column in columns if isinstance(column, ValueColumn)]
    texts = [column for column in columns if isinstance(column, TextColumn)]
    readable, unreadable, worded = np.zeros((3, len(lines)), bool)
    for column in valued:
        readable |= column.styles > UNREADABLE
        unreadable |= column.styles == UNREADABLE
    for text in texts:
        worded |= text.codes != EMPTY

    causes = {BLANK: ~(readable | unreadable | worded)}
    if len(columns) == 1 and valued:  # a lone "NaN" is a missing reading, and keeps its place
        causes = {}
    if valued:
        causes["no readings in this row"] = unreadable & ~readable
        headers = _suspects(unreadable & ~readable, LISTED, lines, job)
        header_lines = _distinct(valued, lines[headers].tolist())
        _refuse_reordered_header(valued, header_lines)
        labelled = _suspects(unreadable, LISTED * 10, lines, job)
        causes[_SUMMARY_CAUSE] = _summaries(columns, lines, labelled)
    if valued and job.rules >= Rules.SECOND:
        _refuse_other_units(columns, units, header_lines)
        if may_have_footer:
            if job.worded.texts:
                causes[_SUMMARY_CAUSE] |= _settings(valued[0], lines, job)
            known = np.logical_or.reduce(list(causes.values()))
            causes[_SUMMARY_CAUSE] |= unlabelled_summary(valued, lines, known, job)
    # A row that lost its time stamp may have lost more, and has no place on the time axis.
    stamp = next((column for column in valued if isinstance(column, TimeColumn)), None)
    if stamp:
        causes[f"no time in {stamp.name!r}"] = stamp.styles == UNREADABLE

    dropped = np.zeros(len(lines), bool)
    for cause, rows in causes.items():
        found = lines[rows & ~dropped]
        listed = (
            SkippedLine(line, cause, _quote(valued, line)) for line in found[:LISTED].tolist()
        )
        job.skipped.add(listed, len(found))
        job.lost_rows += len(found) * (cause not in (BLANK, _SUMMARY_CAUSE))
        dropped |= rows
    if not dropped.any():
        return lines
    for each in columns:
        each.keep(~dropped)
    return lines[~dropped]


def _suspects(rows: Array, first: int, lines: Array, job: Job) -> Array:
    """The first of these rows, and all that were noted for their words."""
    found = np.flatnonzero(rows)
    return np.union1d(found[:first], found[np.isin(lines[found], list(job.worded.texts))])


def _distinct(columns: list[ValueColumn], lines: list[int]) -> list[int]:
    by_cells = {tuple(c.texts.get(line) for c in columns): line for line in reversed(lines)}
    return sorted(by_cells.values())


def _settings(first: ValueColumn, lines: Array, job: Job) -> Array:
    """Rows such as "Current, 1.414", whose number is no reading, and those of a day alone."""
    is_setting = cache(lambda text: bool(current_in(text) or probe_in(text) or DAY.search(text)))
    noted = [line for line, text in job.worded.texts.items() if is_setting(wording(text))]
    is_unkeyed = first.styles <= UNREADABLE
    if isinstance(first, TimeColumn) and first.is_clock:
        is_unkeyed = first.styles != DateStyle.CLOCK
    return np.isin(lines, noted) & is_unkeyed


def _quote(columns: list[ValueColumn], line: int) -> str:
    return " ".join(column.texts[line] for column in columns if line in column.texts)[:80]


def _summaries(columns: Sequence[ValueColumn | TextColumn], lines: Array, suspects: Array) -> Array:
    valued = [column for column in columns if isinstance(column, ValueColumn)]
    rows = np.zeros(len(lines), bool)
    for row in suspects.tolist():
        labels = (column.texts.get(int(lines[row]), "") for column in valued)
        rows[row] = any(map(_LABEL.fullmatch, labels))
    # Below the last sound row, any word in a first column of values is a label.
    first = columns[0]
    unlabelled = np.ones(len(lines), bool)
    if isinstance(first, ValueColumn):
        unlabelled = first.styles <= UNREADABLE
        for row in range(len(lines) - 1, max(len(lines) - FOOTER_ROWS, 0), -1):
            if not unlabelled[row]:
                break
            label = first.texts.get(int(lines[row]), "")
            rows[row] |= label[:1].isalpha() and not FAULT.fullmatch(label)
    # In a column of text the word may be a status, unless it stands once, at the foot, alone.
    for text in (column for column in columns if isinstance(column, TextColumn)):
        names = list(text.labels)
        for code in set(text.codes[-FOOTER_ROWS:].tolist()):
            if SUMMARY.fullmatch(names[code]) and np.count_nonzero(text.codes == code) == 1:
                rows |= (text.codes == code) & unlabelled
    return rows


def _refuse_other_units(
    columns: Sequence[ValueColumn | TextColumn], units: Sequence[str | None], lines: list[int]
) -> None:
    """A log that goes on after its readout was switched repeats its headings with the new unit."""
    for column, unit in zip(columns, units, strict=True):
        if not (isinstance(column, ValueColumn) and is_measured_unit(unit)):
            continue
        for line in lines:
            text = column.texts.get(line, "")
            is_heading = text.split()[:1] == column.name.split()[:1]
            other = unit_in_heading(text) if is_heading else canonical_unit(text.strip("()[]"))
            if is_measured_unit(other) and other != unit:
                raise ReadError(
                    f"a second header is in {other}, not {unit}; split the file here", line
                )


def _refuse_reordered_header(columns: list[ValueColumn], lines: list[int]) -> None:
    """Two logs joined into one file would put the second one's readings in the wrong columns."""
    names = [column.name.casefold() for column in columns]
    for line in lines:
        cells = [column.texts.get(line, "").casefold() for column in columns]
        moved = any(cell != name and cell in names for cell, name in zip(cells, names, strict=True))
        renamed = len(names) > 1 and cells[0] == names[0] and cells != names and all(cells)
        if (moved or renamed) and not any(" #" in name for name in names):
            raise ReadError("a second header names other columns; split the file here", line)
