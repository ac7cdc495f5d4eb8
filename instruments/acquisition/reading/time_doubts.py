"""Asks about a column that looks like a time and was not understood. It is never taken as 0:00."""

import re

import numpy as np

from .job import Job
from .names import is_date_name, is_time_name
from .options import NOT_USED, Question
from .table import Column, Table
from .zones import MINUTE_US

# Hours and minutes, or three short numbers in a row.
_TIME_LIKE = re.compile(r"(?<!\d)(?:\d\d?[:h]\d\d|\d{1,4}\D{1,6}\d\d?\D{1,6}(?:\d\d?|\d{4}))(?!\d)")


def ask_about_unused_times(table: Table, has_bare_dates: bool, job: Job) -> None:
    """`has_bare_dates` says that the rows have a day, but no time of day."""
    if table.times is not None and not has_bare_dates and not _is_coarse(table):
        return
    for column in table.columns:
        if column.name in table.time_columns or not _looks_like_time(column, has_bare_dates):
            continue
        is_date = is_date_name(column.name)
        if (
            table.elapsed_s is not None
            and not has_bare_dates
            and not is_date
            and column.kind != "text"
        ):
            continue
        line, text = _example(column, table)
        others = [(name, f"go by {name!r} alone") for name in table.time_columns[:1]]
        choices = (*others, (NOT_USED, "read the rows without times"))
        cause = f"{text!r} in {column.name!r} looks like a time, but is not understood"
        job.ask(Question("time_column", cause, choices, line, text))
        return


def _is_coarse(table: Table) -> bool:
    """Whether several rows all have one time, to the minute."""
    assert table.times is not None
    ticks = table.times[:1000].view(np.int64)
    return len(ticks) > 1 and bool(np.all(ticks == ticks[0]) and ticks[0] % MINUTE_US == 0)


def _looks_like_time(column: Column, has_bare_dates: bool) -> bool:
    if column.kind == "time":
        return column.unreadable.count > column.count
    if column.kind == "number":
        values = column.values[column.present][:1000]
        changes = len(values) > 1 and np.any(values != values[0])
        is_named = is_time_name(column.name) and column.unit in (None, "s", "h")
        return bool(has_bare_dates and is_named and changes)
    cells = [column.values[row] for row in np.flatnonzero(column.present)[:20]]
    if cells and is_time_name(column.name):
        is_dated = is_date_name(column.name) or len(set(cells)) > 1
        return is_dated and all(any(map(str.isdigit, cell)) for cell in cells)
    is_full = column.count > max(len(column.values) / 2, 1)
    return is_full and all(map(_TIME_LIKE.search, cells)) and len(set(cells)) > len(cells) / 2


def _example(column: Column, table: Table) -> tuple[int, str]:
    if column.unreadable.listed:
        return column.unreadable.listed[0].line, column.unreadable.listed[0].text
    row = int(column.present.argmax())
    return int(table.lines[row]), str(column.values[row])[:80]
