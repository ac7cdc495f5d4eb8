"""Puts together a time stamp that a file spreads over several columns, or writes only in part."""

import re
from collections.abc import Sequence

import numpy as np

from .dates import DateStyle, half_of_day
from .job import Job
from .names import is_date_name, is_time_name
from .options import TIME_NUMBERS, Question
from .rules import Rules
from .stated_times import EARLY_S, SOON_S, start_on_the_clock
from .stated_zones import ZONE_LABEL, StatedZone, zone_in_heading
from .table import Array
from .text_column import TextColumn
from .time_column import TimeColumn, is_duration
from .value_column import ValueColumn
from .zones import DAY_US, HOUR_US, MINUTE_US, SECOND_US

Builders = Sequence[ValueColumn | TextColumn]
_DIAL_US = 12 * HOUR_US
# In small letters and with no bracket before it, "am" is a German word.
_HALF = re.compile(r"(?<![A-Za-z])(?:[AP]\.?M|[ap]\.m|pm|(?<=[(\[/])am|am(?=/))(?![A-Za-z])")


def join_dates_and_clocks(builders: Builders, lines: Array, job: Job) -> list[TimeColumn]:
    """Give each column of bare dates the nearest column of times of day, and return those."""
    timed = [builder for builder in builders if isinstance(builder, TimeColumn)]
    if job.rules >= Rules.SECOND:
        for column in timed:
            _settle_dotted(column, timed, job)
            _apply_minutes_first(column, job)
            _apply_half_of_day(column, builders)
            _apply_stated_half(column, timed, job)
            if not is_duration(column.name):
                column.carry_dates_down()
        _apply_zone_column(timed, builders, job)
    absorbed = []
    for at, dates in enumerate(timed):
        if dates.is_clock or dates in absorbed or dates.clock_us.any():
            continue
        for clock in timed[at + 1 : at + 2] + timed[max(at - 1, 0) : at]:
            if clock.is_clock and clock not in absorbed and not is_duration(clock.name):
                dates.take_clock(clock, lines)
                absorbed.append(clock)
                if clock.name in job.zones:
                    job.zones[dates.name] = job.zones[clock.name]
                break
    return absorbed


def _settle_dotted(column: TimeColumn, timed: list[TimeColumn], job: Job) -> None:
    """13.05.00 is five past one, or the 13th of May 2000."""
    rows = (
        np.isin(column.styles, (DateStyle.DOTTED, DateStyle.SHORT))
        if column.has_open_dates
        else None
    )
    if rows is None or not rows.any() or column.clock_us[rows].any() or is_date_name(column.name):
        return
    second, minute, hour = column.year_month_day(rows)
    if hour.max() > 24 or minute.max() > 59 or second.max() > 59:
        return
    line, text = column.example(DateStyle.DOTTED, DateStyle.SHORT)
    told = job.options.time_numbers
    is_beside_dates = any(other is not column and not other.is_clock for other in timed)
    is_no_date = np.any(minute == 0) or np.any((minute > 12) & ((hour > 12) | (hour == 0)))
    if "/" in text or told == "dates":
        return
    if not (told == "hhmmss" or is_no_date or (is_beside_dates and is_time_name(column.name))):
        if not (is_beside_dates or is_time_name(column.name) or len(np.unique(second)) > 2):
            return
        choices = tuple((key, TIME_NUMBERS[key]) for key in ("hhmmss", "dates"))
        cause = f"{text!r} in {column.name!r} may be a time of day or a date"
        job.ask(Question("time_numbers", cause, choices, line, text))
    column.clock_us[rows] = hour * HOUR_US + minute * MINUTE_US + second * SECOND_US
    column.dates[rows] = 0
    column.restyle(rows, DateStyle.CLOCK)


def _apply_minutes_first(column: TimeColumn, job: Job) -> None:
    """Under the heading "mm:ss", 05:30 is not half past five."""
    is_headed = re.search(r"(?i)(?<![h:])\bm(?:m|in)?:s(?:s|ec)?\b", job.heading_of(column.name))
    if column.is_clock and re.fullmatch(r"\d+:\d\d", column.example(DateStyle.CLOCK)[1]):
        if is_headed:
            column.clock_us //= 60
        else:
            job.short_clocks.add(column.name)


def _apply_half_of_day(column: TimeColumn, builders: Builders) -> None:
    """AM and PM in a column of their own."""
    at = builders.index(column)
    for beside in (*builders[at + 1 : at + 2], *builders[max(at - 1, 0) : at]):
        if not isinstance(beside, TextColumn) or len(beside.labels) > 20:
            continue
        halves = np.array([half_of_day(label) for label in beside.labels])[beside.codes]
        on_the_dial = (column.clock_us < 13 * HOUR_US).all() and column.clock_us.any()
        if on_the_dial and np.count_nonzero(halves != "") > len(halves) / 2:
            column.clock_us %= 12 * HOUR_US
            column.clock_us[halves == "p"] += 12 * HOUR_US
            column.restyle(halves == "", DateStyle.UNREADABLE)
            column.dates[halves == ""] = 0
            return


def _apply_stated_half(column: TimeColumn, timed: list[TimeColumn], job: Job) -> None:
    """AM or PM in the heading, or in the start that a title line states."""
    halves = {word[0].lower() for word in _HALF.findall(job.heading_of(column.name))}
    start_s, has_half = start_on_the_clock(job.titles) or (0, False)
    if not (len(halves) == 1 or has_half) or is_duration(column.name) or column.zoned.any():
        return
    rows = column.styles > DateStyle.UNREADABLE
    clock_us = column.clock_us[rows]
    if not len(clock_us) or clock_us.min() < HOUR_US or clock_us.max() >= 13 * HOUR_US:
        return
    if any(_HALF.search(text.upper()) for text in column.texts.values()):
        return  # the cells say it themselves
    dial_us = clock_us % _DIAL_US
    if len(halves) == 1:
        column.clock_us[rows] = dial_us + _DIAL_US * (halves == {"p"})
        return
    start_us = int(start_s * SECOND_US)
    lead_us = (dial_us[0] - start_us + EARLY_S * SECOND_US) % _DIAL_US - EARLY_S * SECOND_US
    is_one_day = all(len(np.unique(each.dates[each.dates != 0])) < 2 for each in timed)
    if lead_us <= SOON_S * SECOND_US and is_one_day:
        turns = np.cumsum(np.diff(dial_us, prepend=dial_us[0]) < -_DIAL_US // 2)
        passed_us = dial_us - dial_us[0] + turns * _DIAL_US
        column.clock_us[rows] = (start_us + lead_us + passed_us) % DAY_US


def _apply_zone_column(timed: list[TimeColumn], builders: Builders, job: Job) -> None:
    """A column of zones or offsets holds for all times, as a title line would."""
    for builder in builders:
        if not ZONE_LABEL.search(builder.name) or builder in timed:
            continue
        if isinstance(builder, TextColumn):
            labels = list(builder.labels)
            texts = [labels[code] for code in np.unique(builder.codes)[:3] if code]
            zones = [zone_in_heading(text) for text in texts]
        else:  # a number may count hours, minutes or seconds, in either direction
            texts = list(dict.fromkeys(builder.texts.values()))[:3]
            zones = [None] * len(texts)
        job.zones.pop(builder.name, None)
        if len(texts) == 1 and zones[0]:
            job.zones[""] = zones[0]
        elif texts:
            meanings = tuple(name for zone in zones if zone for name in zone.zones)
            job.zones[""] = StatedZone(f"{builder.name} {', '.join(texts)}"[:80], meanings)
