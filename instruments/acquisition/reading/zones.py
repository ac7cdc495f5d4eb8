"""Turns the times on a laboratory's clock into UTC, across daylight-saving changes."""

from datetime import UTC, datetime, timedelta, tzinfo

import numpy as np

from .table import Array
from .zone_names import zone_named

SECOND_US = 1_000_000
MINUTE_US = 60 * SECOND_US
HOUR_US = 60 * MINUTE_US
DAY_US = 24 * HOUR_US
_EPOCH = datetime(1970, 1, 1)  # noqa: DTZ001 (a clock reading, whose zone comes later)


def runs(keys: Array) -> tuple[Array, Array]:
    """The first row and the length of each run of equal keys."""
    firsts = np.flatnonzero(np.concatenate(([len(keys) > 0], keys[1:] != keys[:-1])))
    return firsts, np.diff(firsts, append=len(keys))


def to_utc(local: Array, time_zone: str | None) -> tuple[Array, list[tuple[int, str]]]:
    """UTC for datetime64[us] clock readings in file order, and any doubts by row."""
    if time_zone in (None, "UTC") or not len(local):
        return local, []
    missing = np.isnat(local)
    if missing.any():
        rows, utc = np.flatnonzero(~missing), local.copy()
        utc[rows], doubts = to_utc(local[rows], time_zone)
        return utc, [(int(rows[row]), doubt) for row, doubt in doubts]

    zone, clock = zone_named(str(time_zone)), local.view(np.int64)
    firsts, lengths = runs(clock // DAY_US)
    midnights = clock[firsts] // DAY_US * DAY_US
    morning, night = _offsets(midnights, zone, 0), _offsets(midnights + DAY_US - 1, zone, 1)
    moments = np.repeat(-morning, lengths)
    moments += clock
    doubts = []

    rows = np.flatnonzero(np.repeat(morning != night, lengths))
    minutes = clock[rows] // MINUTE_US * MINUTE_US
    before, after = _offsets(minutes, zone, 0), _offsets(minutes, zone, 1)
    moments[rows] = clock[rows] - before
    if (before < after).any():
        doubt = f"this time does not exist in {time_zone}, and is read as if the clock ran on"
        doubts.append((int(rows[before < after][0]), doubt))

    repeated, shifts = rows[before > after], (before - after)[before > after]
    for first, length in zip(*runs(repeated - np.arange(len(repeated))), strict=True):
        start, stop = int(repeated[first]), int(repeated[first] + length)
        newest_first = clock[0] - clock[-1] > shifts[first]
        span = (len(clock) - stop, len(clock) - start) if newest_first else (start, stop)
        if not _shift_second_pass(moments[:: -1 if newest_first else 1], *span, shifts[first]):
            doubt = f"this time occurs twice in {time_zone}, and the rows do not show which it is"
            doubts.append((start, doubt))
    return moments.view("M8[us]"), doubts


def on_the_clock(utc: Array, time_zone: str | None) -> Array:
    """The reverse of `to_utc`, for a column with few distinct values."""
    distinct, which = np.unique(utc, return_inverse=True)
    zone = zone_named(time_zone or "UTC")
    local = [
        moment and moment.replace(tzinfo=UTC).astimezone(zone).replace(tzinfo=None)
        for moment in distinct.tolist()
    ]
    return np.array(local, "M8[us]")[which]


def _offsets(clock: Array, zone: tzinfo, fold: int) -> Array:
    distinct, which = np.unique(clock, return_inverse=True)
    readings = (_EPOCH + timedelta(microseconds=time) for time in distinct.tolist())
    offsets = [zone.utcoffset(reading.replace(fold=fold)) for reading in readings]
    return np.array(offsets, "m8[us]").view(np.int64)[which]


def _shift_second_pass(moments: Array, start: int, stop: int, shift: int) -> bool:
    """Move the rows that follow the clock's step back. False if no step shows where that is."""
    steps = np.diff(moments[start:stop])
    # Channels of one scan may be stamped a little out of order; that is not the clock.
    if len(steps) and steps.min() < -MINUTE_US:
        moments[start + steps.argmin() + 1 : stop] += shift
        return True
    if start and stop < len(moments):
        # The hour that the clock hides is the step which falls furthest short of the others.
        around = np.diff(moments[start - 1 : stop + 1])
        around[-1] -= shift
        moments[start + around.argmin() : stop] += shift
        return bool(around.min() <= 0 and np.count_nonzero(around == around.min()) == 1)
    if stop < len(moments):  # the log begins in this hour and runs straight on
        moments[start:stop] += shift
    neighbours = np.diff(moments[max(start - 1, 0) : stop + 1])
    return bool((start or stop < len(moments)) and neighbours.max() < shift // 2)
