"""Sorts a table's columns by what they can tell of the time."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .clock_numbers import is_remainder, named_clock_form, take_as_clock
from .errors import ReadError
from .job import Job
from .rules import Rules
from .table import Column, Table
from .time_numbers import find_elapsed, find_epoch, is_named_as_time, is_unnamed_counter, make_times
from .zones import DAY_US, HOUR_US, MINUTE_US, SECOND_US, on_the_clock

_DATE_FIELDS = ("year|yyyy|jahr", "month|monat", "day|tag")
_ORDINAL_FIELDS = ("(year|yyyy|jahr)(_rtm)?", "doy|day[ _]?of[ _]?year|julian[ _]?day|jday|day_rtm")
_CLOCK_FIELDS = ("hours?|hh|stunde", "min(ute)?s?", "sec(ond)?s?")


@dataclass(frozen=True)
class TimeSources:
    stamps: list[Column]  # the first times the rows
    calendar_fields: list[Column]  # year, month, day and perhaps more, in columns of their own;
    # or two columns, for the year and the day of the year
    clock_fields: list[Column]  # hours, minutes and perhaps seconds, with no calendar fields
    clocks: list[Column]  # seconds since midnight
    elapsed: tuple[Column, float] | None  # with the seconds in its unit
    lacks_clock: bool  # the stamps or the calendar fields give only the day


def find_time_sources(table: Table, job: Job) -> TimeSources:
    """Columns of numbers that count from an epoch become columns of times."""
    is_second, columns = job.rules >= Rules.SECOND, _columns_to_go_by(table, job)
    clocks = [column for column in columns if column.name in table.time_columns]
    calendar = _numbered((*_DATE_FIELDS, *_CLOCK_FIELDS), columns, at_least=3)
    fields = _numbered(_CLOCK_FIELDS, columns, at_least=2) if is_second and not calendar else []
    if is_second and not (calendar or _has_stamps(columns)):
        calendar = _numbered(_ORDINAL_FIELDS, columns, at_least=2)

    counted = _counted(table, columns, clocks + calendar + fields, job)
    for column in counted:
        must_know = not _has_stamps(columns) and column is counted[0]
        if epoch := find_epoch(column, table, job, must_know):
            make_times(column, epoch, table, job)
    counted = [column for column in counted if column.kind == "number"]
    if is_second and (clocks or _has_stamps(columns)):
        counted = [column for column in counted if not is_remainder(column)]

    stamps = [column for column in columns if column.kind == "time" and column.count]
    lacks_clock = _is_bare(stamps[0], job) if stamps else 0 < len(calendar) <= len(_DATE_FIELDS)
    if is_second and lacks_clock and len(stamps) > 1 and not _is_bare(stamps[1], job):
        stamps, lacks_clock = stamps[1:], False  # a date beside a whole stamp
    if is_second and len(stamps) > 1 and _is_local_twin(*stamps[:2]):
        stamps = stamps[1:]
    wants_clock = is_second and not clocks and (lacks_clock or not (stamps or calendar))
    if wants_clock and (spelled := [column for column in columns if named_clock_form(column)]):
        counted = [spelled[0], *(column for column in counted if not is_remainder(column))]
    if wants_clock and counted and take_as_clock(counted[0], lacks_clock, table, job):
        clocks = [counted.pop(0)]
    elapsed = find_elapsed(counted, not (calendar or _has_stamps(columns)), job)
    return TimeSources(stamps, calendar, fields, clocks, elapsed, lacks_clock)


def _is_local_twin(first: Column, second: Column) -> bool:
    """Whether both show the same moments, and only the second says in which zone."""
    both = first.present & second.present
    if first.states_zone or not second.states_zone or np.any(first.present != both):
        return False
    apart_us = (first.values[both] - second.values[both]).view(np.int64)
    # The local one may be cut to whole seconds, and daylight saving moves it by an hour.
    is_by_zones = np.all((apart_us + SECOND_US) % (15 * MINUTE_US) <= 2 * SECOND_US)
    sizes_us = np.abs(apart_us)
    is_near = sizes_us.max() < DAY_US and np.ptp(apart_us) <= HOUR_US + 2 * SECOND_US
    return bool(is_by_zones and is_near and sizes_us.max() > MINUTE_US)


def _has_stamps(columns: list[Column]) -> bool:
    return any(column.kind == "time" for column in columns)


def _columns_to_go_by(table: Table, job: Job) -> list[Column]:
    if not (told := job.options.time_column):
        return table.columns
    try:
        column = table.column(told)
    except KeyError:
        raise ReadError(f"there is no column {told!r} to give the times") from None
    if column.kind == "text" or not column.count:
        raise ReadError(f"the column {column.name!r} holds no times that are understood")
    return [column]


def _numbered(patterns: Sequence[str], columns: list[Column], at_least: int) -> list[Column]:
    """The columns of numbers with these names, up to the first that is missing."""
    found = []
    for pattern in patterns:
        named = [c for c in columns if re.fullmatch(pattern, c.name, re.IGNORECASE)]
        if not named or named[0].kind != "number":
            break
        found.append(named[0])
    return found if len(found) >= at_least else []


def _counted(table: Table, columns: list[Column], others: list[Column], job: Job) -> list[Column]:
    """Columns of plain numbers that stand for times. `others` are clocks and fields."""
    numbers = [column for column in columns if column.kind == "number" and column not in others]
    named = [column for column in numbers if is_named_as_time(column, job.rules)]
    if named or others or _has_stamps(columns) or job.rules < Rules.SECOND:
        return named
    if job.options.time_column:
        return numbers
    first = [c for c in numbers[:1] if c is table.columns[0] and c.count and len(table.columns) > 1]
    return [c for c in first if is_unnamed_counter(c) or (job.options.time_numbers and not c.unit)]


def _is_bare(stamp: Column, job: Job) -> bool:
    """Whether it holds dates with no time of day."""
    stated = job.stated_zone(stamp.name) if job.zones_used else None
    sample = on_the_clock(stamp.values[stamp.present][:1000], stated or job.options.time_zone)
    return not np.any(sample.view(np.int64) % DAY_US)
