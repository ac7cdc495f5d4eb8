"""Finds statistics below the readings that have no label in their own row."""

from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from .job import Job
from .names import is_statistic, is_time_name
from .number_column import NumberColumn
from .options import FOOTERS, Question
from .table import Array
from .time_column import TimeColumn
from .value_column import UNREADABLE, ValueColumn

FOOTER_ROWS = 20
_STATISTICS_ROWS = 8
_LARGER_THAN_READINGS = 9e8  # seconds since 1970


def unlabelled_summary(
    columns: Sequence[ValueColumn], lines: Array, dropped: Array, job: Job
) -> Array:
    """Which rows are one. `dropped` are those that hold no reading for another cause."""
    rows = np.zeros(len(lines), bool)
    if job.options.footer == "readings" or dropped.all():
        return rows
    keys = [column for column in columns if _may_be_key(column, columns[0])]
    start = _below_labels(columns, lines, dropped)
    start = start or _without_key(keys, dropped)
    last = len(lines) - 1 - int(np.argmin(dropped[::-1]))
    if not start and not any(
        _is_key(key, ~dropped) for key in keys if key.styles[last] > UNREADABLE
    ):
        start = _by_arithmetic(columns, lines, np.flatnonzero(~dropped), job)
    if start:
        rows[start:] = True
    return rows


def _below_labels(columns: Sequence[ValueColumn], lines: Array, dropped: Array) -> int | None:
    """The row after one such as "Mean, SD"."""
    for row in range(max(len(lines) - _STATISTICS_ROWS, 2), len(lines) - 1):
        if dropped[row] and not any(column.styles[row] > UNREADABLE for column in columns):
            texts = [(column.texts.get(int(lines[row])), column.name) for column in columns]
            labels = [text for text, name in texts if text and text != name]
            goes_on = any(isinstance(c, TimeColumn) and c.styles[-1] > UNREADABLE for c in columns)
            if (
                labels
                and all(len(text) > 1 and is_statistic(text) for text in labels)
                and not goes_on
            ):
                return row + 1
    return None


def _may_be_key(column: ValueColumn, first: ValueColumn) -> bool:
    return isinstance(column, TimeColumn) or column is first or is_time_name(column.name)


def _is_key(column: ValueColumn, rows: Array) -> bool:
    """Whether it times or counts each of these rows."""
    if not isinstance(column, NumberColumn):
        return True
    values = column.values[rows]
    is_large_or_whole = np.all((values == np.rint(values)) | (values > _LARGER_THAN_READINGS))
    is_counter = is_large_or_whole and np.all(np.diff(values) > 0)
    return bool(is_counter or is_time_name(column.name))


def _without_key(keys: list[ValueColumn], dropped: Array) -> int | None:
    """The first of the last rows, if they lack the time or number that all the others have."""
    start = len(dropped)
    while start > 2 and (
        dropped[start - 1] or all(k.styles[start - 1] <= UNREADABLE for k in keys)
    ):
        start -= 1
        if start < len(dropped) - FOOTER_ROWS:
            return None
    if dropped[start:].all():
        return None
    above = ~dropped
    above[start:] = False
    complete = (key for key in keys if np.all(key.styles[above] > UNREADABLE))
    return start if any(_is_key(key, above) for key in complete) else None


def _by_arithmetic(
    columns: Sequence[ValueColumn], lines: Array, kept: Array, job: Job
) -> int | None:
    """The first of the last rows, if they hold the mean or the spread of the others."""
    starts = range(len(kept) - 1, max(len(kept) - _STATISTICS_ROWS - 1, 2), -1)
    apart = [
        at
        for at in starts
        if lines[kept[at]] - lines[kept[at - 1]] > lines[kept[1]] - lines[kept[0]]
    ]
    doubtful = None
    for column in (column for column in columns if isinstance(column, NumberColumn)):
        recent = column.values[kept[-200:]]
        if (
            not apart
            and not len(_outlying(recent[-_STATISTICS_ROWS:], recent[:-_STATISTICS_ROWS]))
            and len(kept) > 200
        ):
            continue  # spares a long log the sums
        values = column.values[kept]
        for at in dict.fromkeys([*reversed(apart), *starts]):
            has_mean, has_other = _statistics_among(values[at:], values[:at], at in apart)
            if has_mean and has_other:
                return int(kept[at])
            if doubtful is None and (has_other or (has_mean and at in apart)):
                doubtful = int(kept[at])
    if doubtful and not job.options.footer:
        cause = "the last rows may be statistics of those above them, or further readings"
        job.ask(Question("footer", cause, tuple(FOOTERS.items()), int(lines[doubtful])))
    return doubtful


def _statistics_among(last: Array, above: Array, is_apart: bool) -> tuple[bool, bool]:
    """Whether they hold the mean, and whether a statistic that is unlike any of the readings."""
    last, above = last[~np.isnan(last)], above[~np.isnan(above)]
    if len(above) < 3:
        return False, False
    outside = _outlying(last, above)
    if not (is_apart or len(outside)) or np.all(above == np.rint(above)):
        return False, False
    deviation = above.std(ddof=1)
    others = [deviation, above.std(), deviation / len(above) ** 0.5, np.ptp(above), above.sum()]
    return (
        any(_is_rounded(value, above.mean(), 1e-3) for value in last.tolist()),
        any(_is_rounded(value, other, 0.3) for value in outside.tolist() for other in others),
    )


def _outlying(last: Array, above: Array) -> Array:
    low, high = np.fmin.reduce(above, initial=np.nan), np.fmax.reduce(above, initial=np.nan)
    return last[(last < low - (high - low)) | (last > high + (high - low))]


def _is_rounded(value: float, exact: float, most_relative: float) -> bool:
    last_digit = 10.0 ** int(Decimal(f"{value:.9g}").as_tuple().exponent)
    return bool(value and abs(value - exact) <= min(0.51 * last_digit, most_relative * abs(exact)))
