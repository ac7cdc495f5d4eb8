"""Works out when each row was measured."""

import re
from collections.abc import Sequence
from datetime import datetime
from functools import partial

import numpy as np

from .clock_numbers import remainders
from .job import Job
from .options import NOT_USED, Question
from .rules import Rules
from .stated_times import (
    DAY,
    days_of_blocks,
    first_row_after_start_s,
    refuse_second_start,
    start_in_utc,
    stated_start,
    stated_time,
)
from .table import Array, Column, Table
from .time_column import buddhist_lead, is_duration, localise
from .time_doubts import ask_about_unused_times
from .time_numbers import (
    after,
    from_parts,
)
from .time_sources import TimeSources, find_time_sources
from .zones import SECOND_US, on_the_clock


def add_time_axis(table: Table, job: Job, titles: Sequence[str] = ()) -> None:
    if job.as_text:
        return
    if job.options.time_column == NOT_USED:
        table.time_columns = ()
        return
    titles = job.titles or titles
    has_bare_dates = _add_axis(table, find_time_sources(table, job), job, titles)
    if job.rules >= Rules.SECOND:
        _add_remainders(table)
        if not job.options.time_column:
            ask_about_unused_times(table, has_bare_dates, job)
    if table.relative_s is not None and table.times is None:
        zone = partial(_zone_of_start, table, job)
        given = job.options.start and f"start {datetime.fromisoformat(job.options.start)}"
        start = stated_start([given] if given else titles, job, zone)
        if start is not None:
            refuse_second_start(job)
            table.times = after(start_in_utc(start, zone), table.relative_s)
    if table.times is not None and (timeless := np.isnat(table.times)).any():
        line = table.lines[timeless.argmax()]
        job.warn(f"Rows with no time: {np.count_nonzero(timeless):,}, the first on line {line}.")


def _from_calendar_fields(fields: Sequence[Column], table: Table, job: Job) -> Array:
    year, *others = fields
    is_judged = job.rules >= Rules.SECOND and year.count > 0
    lead = buddhist_lead(year.values[year.present], job) if is_judged else 0
    days = from_parts([year.values - lead, *(column.values for column in others)])
    if is_judged and np.isnat(days).all():
        cause = f"{year.name!r} and the columns beside it give no date; a year needs four digits"
        choices = ((NOT_USED, "read it without times"),)
        job.ask(Question("time_column", cause, choices, int(table.lines[0]), year.name))
    return days


def _add_axis(table: Table, found: TimeSources, job: Job, titles: Sequence[str]) -> bool:
    """Returns whether the rows got a day and no time of day."""
    table.time_columns = ()
    if found.stamps:
        return _add_stamped_axis(table, found, job)
    if found.calendar_fields:
        table.time_columns = tuple(column.name for column in found.calendar_fields)
        days = _from_calendar_fields(found.calendar_fields, table, job)
        of_day = (
            _time_of_day(found, job) if found.lacks_clock and job.rules >= Rules.SECOND else None
        )
        used, seconds = of_day or ([], np.zeros(table.rows))
        _put_on_days(table, days, used, seconds, job)
        return found.lacks_clock and not of_day
    if found.elapsed:
        column, step_s = found.elapsed
        table.relative_s, table.time_columns = column.values * step_s, (column.name,)
    elif of_day := _time_of_day(found, job):
        _add_clock_axis(table, *of_day, job, titles)
    return False


def _add_stamped_axis(table: Table, found: TimeSources, job: Job) -> bool:
    stamp = found.stamps[0]
    table.times, table.time_columns = stamp.values, (stamp.name,)
    _add_own_times(table, found.stamps)
    if found.lacks_clock and (of_day := _time_of_day(found, job)):
        zone = job.stated_zone(stamp.name) or job.options.time_zone
        days = on_the_clock(stamp.values, zone)
        if job.rules >= Rules.SECOND and not stamp.unreadable.count:
            days = _carried_down(days, of_day[1])
        _put_on_days(table, days, *of_day, job)
    elif found.elapsed and table.rows > 1 and np.all(stamp.values == stamp.values[0]):
        # Some loggers repeat the start in every row, beside the elapsed time.
        column, step_s = found.elapsed
        table.relative_s = column.values * step_s
        table.times = after(stamp.values[0], table.relative_s)
        table.time_columns += ((found.clocks or [column])[0].name,)
    if job.rules < Rules.SECOND:
        _add_milliseconds(table, stamp)
    return found.lacks_clock and len(table.time_columns) == 1


def _carried_down(days: Array, seconds: Array) -> Array:
    """A date holds for the rows below it that have none, and midnight begins the next day."""
    dated_at = np.maximum.accumulate(np.where(np.isnat(days), 0, np.arange(len(days))))
    passed_s = np.nan_to_num(np.round(_past_midnight(seconds) - seconds))
    return after(days[dated_at], passed_s - passed_s[dated_at])


def _time_of_day(found: TimeSources, job: Job) -> tuple[list[Column], Array] | None:
    """The columns that give it, and the seconds since midnight."""
    if found.clocks:
        return found.clocks[:1], found.clocks[0].values
    if fields := found.clock_fields:
        return fields, np.sum(
            [c.values * s for c, s in zip(fields, (3600, 60, 1), strict=False)], 0
        )
    if found.elapsed and (seconds := _seconds_of_day(*found.elapsed, job)) is not None:
        return [found.elapsed[0]], seconds
    return None


def _put_on_days(table: Table, days: Array, used: list[Column], seconds: Array, job: Job) -> None:
    table.time_columns += tuple(column.name for column in used)
    table.times = localise(after(days, seconds), table.lines, job, *reversed(table.time_columns))


def _add_clock_axis(
    table: Table, used: list[Column], seconds: Array, job: Job, titles: Sequence[str]
) -> None:
    name, seconds = used[0].name, _past_midnight(seconds)
    may_be_minutes = job.rules < Rules.SECOND or name in job.short_clocks
    if may_be_minutes and not np.any(seconds % 60 > 0) and table.rows > 1:
        job.warn(f"The times in {name!r} are read as hours and minutes.")
    day = None if is_duration(name) else stated_time(DAY, titles, job)
    if day is not None and not job.options.start:
        days = day.values.astype("M8[D]")
        if any(DAY.search(text) for _, text in job.remarks):
            seconds = seconds % 86400
            days = _carried_down(days_of_blocks(day, table.lines, job), seconds)
        _put_on_days(table, days, used, seconds, job)
        return
    table.time_columns = tuple(column.name for column in used)
    table.relative_s = seconds if is_duration(name) else seconds - np.fmin.reduce(seconds)
    if job.rules < Rules.SECOND or is_duration(name) or job.options.start:
        return
    refuse_second_start(job)
    zone = partial(_zone_of_start, table, job)
    if start := stated_start(titles, job, zone):
        lead_s = first_row_after_start_s(start, used[0], float(np.fmin.reduce(seconds)), job)
        table.times = after(start_in_utc(start, zone), table.relative_s + lead_s)


def _add_remainders(table: Table) -> None:
    """Some loggers write whole seconds, and the fraction in another column."""
    if table.times is not None:
        microseconds = table.times[:1000][~np.isnat(table.times[:1000])].view(np.int64)
    elif table.relative_s is not None:
        microseconds = np.nan_to_num(table.relative_s[:1000]) * SECOND_US
    else:
        return
    for column, seconds in remainders(table, microseconds):
        table.time_columns += (column.name,)
        if table.times is not None:
            table.times = after(table.times, seconds)
        if table.relative_s is not None:
            table.relative_s = table.relative_s + seconds


def _add_milliseconds(table: Table, stamp: Column) -> None:
    """The first rules know one kind of remainder: milliseconds in the next column."""
    for column in table.columns[table.columns.index(stamp) + 1 :][:1]:
        named = re.fullmatch(r"(?i)ms|msec|milli(?:sec(?:ond)?)?s?", column.name)
        if named and column.kind == "number" and np.all(np.abs(column.values) < 1000):
            table.times = after(stamp.values, column.values / 1000)
            table.time_columns += (column.name,)


def _seconds_of_day(column: Column, step_s: float, job: Job) -> Array | None:
    """The numbers beside a column of dates as seconds since midnight, if they can be that."""
    numbers, known = column.values, column.values[column.present]
    if column.unit is None and job.options.time_numbers is None:
        if known.max() < 1:
            return np.round(numbers * 86400, 3)  # Excel's fraction of a day
        if known.max() < 240_000 and np.all((known % 100 < 60) & (known % 10_000 < 6000)):
            job.warn(f"The numbers in {column.name!r} are read as hours, minutes and seconds.")
            return numbers // 10_000 * 3600 + numbers // 100 % 100 * 60 + numbers % 100
    if known.max() * step_s >= 86400:
        return None
    job.warn(f"{column.name!r} is counted from the midnight of each row's date.")
    return numbers * step_s


def _add_own_times(table: Table, stamps: list[Column]) -> None:
    """Scanners can stamp every channel: time, value, time, value, or the other way round."""
    kinds = "".join(column.kind[1] for column in table.columns)  # i: time, u: number, e: text
    if len(stamps) < 2 or "ii" in kinds:
        return
    places = [table.columns.index(stamp) for stamp in stamps]
    for side in (1, -1):
        beside = [at + side for at in places]
        if all(0 <= at < len(kinds) and kinds[at] == "u" for at in beside):
            if side == 1 and _shares_label(table, places, -1):
                continue
            for stamp, at in zip(stamps[1:], beside[1:], strict=True):
                table.columns[at].times = stamp.values
            return


def _shares_label(table: Table, places: list[int], side: int) -> bool:
    """Whether the stamps carry the channel numbers of the columns on that side."""
    numbers = [re.findall(r"\d+", column.name)[:1] for column in table.columns]
    return all(
        at + side >= 0 and numbers[at] and numbers[at] == numbers[at + side] for at in places
    )


def _past_midnight(seconds: Array) -> Array:
    known = ~np.isnan(seconds)
    unwrapped = seconds.copy()
    unwrapped[known] += 86400 * np.cumsum(np.diff(seconds[known], prepend=0) < -43200)
    return unwrapped


def _zone_of_start(table: Table, job: Job) -> str | None:
    stated = None if job.options.start else job.stated_zone(*table.time_columns)
    return stated or job.options.time_zone
