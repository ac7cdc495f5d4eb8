"""Signs that a spreadsheet has exchanged day and month in every date of a column.

That happens only where no day is after the 12th, and leaves dates that are all valid.
"""

from datetime import UTC, date, datetime

import numpy as np

from .table import Array

_LEAST_IN_ORDER = 5  # fewer dates fall into order by chance


def with_day_and_month_exchanged(days: Array) -> Array | None:
    """None if that gives no dates, or the same ones."""
    months = days.astype("M8[M]")
    day, month = (days - months).astype(int), months.astype(int) % 12
    if not len(days) or day.max() >= 12 or np.all(day == month):
        return None
    return (months + (day - month)).astype("M8[D]") + month


def sign_of_exchange(days: Array, other: Array, is_log: bool, is_past: bool) -> str | None:
    """`days` are those of each run of rows with one date, and `other` the same when exchanged.

    `is_log` says that a day has several rows at times of their own, and `is_past` that no date
    can be a plan.
    """
    tomorrow = np.datetime64(_today()) + 1  # in any zone
    if is_past and other.max() <= tomorrow < days.max():
        return f"{days.max()} is in the future"
    if is_log and len(np.unique(other.astype("M8[M]"))) == 1 and len(np.unique(days)) > 1:
        return f"the rows jump by whole months, from {days[0]} to {days[1]}"
    if len(days) >= _LEAST_IN_ORDER and _is_in_order(other) and not _is_in_order(days):
        return "the rows are in order only the other way round"
    return None


def _today() -> date:
    return datetime.now(UTC).date()


def _is_in_order(days: Array) -> bool:
    steps = np.diff(days).astype(int)
    return bool(np.all(steps >= 0) or np.all(steps <= 0))
