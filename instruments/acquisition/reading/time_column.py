"""Converts columns of dates and times, and settles the order of day and month."""

import re
from collections.abc import Sequence

import numpy as np

from .cells import Cells, integers
from .date_formats import stated_date_order
from .dates import DateStyle, TimeForm, calendar_date, time_form, without_zone_names
from .errors import AmbiguityError
from .exchanged_dates import sign_of_exchange, with_day_and_month_exchanged
from .job import Job
from .options import DATE_CELLS, DATE_ORDERS, Question, ReadOptions
from .rules import LATEST, Rules
from .table import Array, Column
from .value_column import ValueColumn
from .zones import DAY_US, HOUR_US, MINUTE_US, SECOND_US, runs, to_utc

_OPEN = (DateStyle.DOTTED, DateStyle.YEAR_LAST, DateStyle.SHORT)
_BUDDHIST_LEAD = 543
_BUDDHIST_YEARS = range(1980 + _BUDDHIST_LEAD, 2055 + _BUDDHIST_LEAD)
_STYLE_PLACE = 100_000_000  # a date is kept as the digits SYYYYMMDD, S being its style


class TimeColumn(ValueColumn):
    DTYPES = (np.int32, np.int64, np.bool_)
    dates: Array
    clock_us: Array  # since midnight, less the zone's offset where the cell states one
    zoned: Array

    def convert(self, cells: Cells) -> tuple[Array, ...]:
        styles, zoned = np.zeros(len(cells), np.uint8), np.zeros(len(cells), bool)
        dates, clock_us = np.zeros(len(cells), np.int32), np.zeros(len(cells), np.int64)
        for shape, rows, digits in without_zone_names(cells, self.rules).by_shape():
            form = time_form(shape, self.rules)
            styles[rows] = form.style
            if form.places:
                dates[rows], clock_us[rows], impossible = _fields(form, digits, self.rules)
                zoned[rows] = bool(form.zone_sign)
                if impossible.any():
                    wrong = np.arange(len(cells))[rows][impossible]
                    styles[wrong], dates[wrong] = DateStyle.UNREADABLE, 0
        return styles, dates, clock_us, zoned

    def join(self) -> None:
        self.dates, self.clock_us, self.zoned = self.joined()

    def keep(self, rows: Array) -> None:
        self.styles, self.dates = self.styles[rows], self.dates[rows]
        self.clock_us, self.zoned = self.clock_us[rows], self.zoned[rows]

    @property
    def is_clock(self) -> bool:
        return self.tally(DateStyle.CLOCK) > self.tally(DateStyle.SURE, *_OPEN)

    @property
    def has_open_dates(self) -> bool:
        return bool(self.tally(*_OPEN))

    def year_month_day(self, rows: Array) -> tuple[Array, Array, Array]:
        dates = self.dates[rows].astype(np.int64)
        return dates // 10_000 % 10_000, dates // 100 % 100, dates % 100

    def exchange_day_and_month(self, rows: Array) -> None:
        _, months, days = self.year_month_day(rows)
        self.dates[rows] += (99 * (days - months)).astype(np.int32)

    def leave_buddhist_era(self, job: Job) -> None:
        if self.rules < Rules.SECOND or not self.dates.any():
            return
        keys = self.dates[runs(self.dates)[0]]
        if lead := buddhist_lead(keys[keys != 0] // 10_000 % 10_000, job):
            self.dates[self.dates != 0] -= lead * 10_000

    def carry_dates_down(self) -> None:
        """A date holds for the bare times of day below it, and midnight begins the next day."""
        if not self.tally(DateStyle.CLOCK) or not self.dates.any():
            return
        rows = np.flatnonzero(self.styles > DateStyle.UNREADABLE)
        dated_at = np.maximum.accumulate(np.where(self.dates[rows], np.arange(len(rows)), -1))
        if dated_at[0] < 0 and self.is_clock:  # a stray date among times of day
            return
        steps = np.diff(self.clock_us[rows], prepend=self.clock_us[rows[0]])
        is_newest_first = np.count_nonzero(steps < 0) > np.count_nonzero(steps > 0) + 1
        forwards = -1 if is_newest_first else 1
        days = np.cumsum(np.where(forwards * steps < -DAY_US // 2, forwards, 0))
        below = dated_at >= 0
        days_on, sources, rows = (days - days[dated_at])[below], rows[dated_at][below], rows[below]
        self.styles[rows], self.dates[rows] = self.styles[sources], self.dates[sources]
        self.clock_us[rows] += days_on * DAY_US

    def take_clock(self, clock: "TimeColumn", lines: Array) -> None:
        """Join a column of times of day to this column of dates."""
        undated = (self.styles == DateStyle.EMPTY) & (clock.styles == DateStyle.CLOCK)
        if self.rules >= Rules.SECOND and undated.any():
            self.restyle(undated, DateStyle.CLOCK)
            self.clock_us = clock.clock_us
            self.carry_dates_down()
        lacking = clock.styles != DateStyle.CLOCK
        found = clock.skipped_lines(lacking & (self.dates != 0), lines, "no time of day")
        self.unreadable.add(found.listed, found.count)
        self.styles[lacking & (self.dates != 0)] = DateStyle.EMPTY
        self.dates[lacking] = 0
        self.clock_us, self.zoned = clock.clock_us, clock.zoned

    def days(self, order: str) -> tuple[Array, Array]:
        """The day of each run of rows that share a date, and the length of the run."""
        firsts, lengths = runs(self.dates)
        distinct, which = np.unique(self.dates[firsts], return_inverse=True)
        days = [
            calendar_date(
                key // _STYLE_PLACE, key // 10_000 % 10_000, key // 100 % 100, key % 100, order
            )
            for key in distinct.tolist()
        ]
        return np.array(days, "M8[D]")[which], lengths

    def as_written(self, order: str) -> Array:
        days, lengths = self.days(order)
        times = np.repeat(days.astype("M8[us]"), lengths)
        times += self.clock_us.view("m8[us]")
        return times

    def finish(self, lines: Array, order: str, job: Job) -> Column:
        if self.is_clock:
            clocks = self.styles == DateStyle.CLOCK
            self.note_unreadable(~clocks & (self.styles != 0), lines, "not a time of day")
            seconds = np.where(clocks, self.clock_us / SECOND_US, np.nan)
            return Column(self.name, "number", seconds, "s", unreadable=self.unreadable)
        times = self.as_written(order)
        del self.dates, self.clock_us  # as large again as the result
        self.note_unreadable(np.isnat(times) & (self.styles != 0), lines, "not a date")
        if not self.zoned.any():
            times = localise(times, lines, job, self.name)
        elif not self.zoned.all():
            times[~self.zoned] = localise(times[~self.zoned], lines[~self.zoned], job, self.name)
        zoned = bool(self.zoned.any() or job.stated_zone(self.name))
        return Column(self.name, "time", times, unreadable=self.unreadable, states_zone=zoned)


def buddhist_lead(years: Array, job: Job) -> int:
    """Zero unless all years are of that era: a lone 2562 is a slip of the hand."""
    if not np.all((years >= _BUDDHIST_YEARS.start) & (years < _BUDDHIST_YEARS.stop)):
        return 0
    job.warn(f"The Buddhist year {years[0]:.0f} is read as {years[0] - _BUDDHIST_LEAD:.0f}.")
    return _BUDDHIST_LEAD


def is_duration(name: str) -> bool:
    """Whether 01:30:00 under this name is a length of time and not a time of day."""
    return bool(re.search(r"(?i)elapsed|duration|run ?time|dauer", name))


def localise(times: Array, lines: Array, job: Job, *names: str) -> Array:
    """To UTC, from the zone that the file states for these columns, or else from the given one."""
    utc, doubts = to_utc(times, job.stated_zone(*names) or job.options.time_zone)
    for row, doubt in doubts[:5]:
        job.warn(f"Line {lines[row]}: {doubt}.")
    return utc


def _fields(form: TimeForm, digits: Array, rules: Rules) -> tuple[Array | int, Array, Array]:
    def field(name: str) -> Array:
        return integers(digits, form.places.get(name, ()))

    hour, minute, second = field("hour"), field("minute"), field("second")
    impossible = (minute > 59) | (second > 59)
    if form.half:
        impossible |= hour > 12
        hour = hour % 12 + 12 * (form.half == "p")
    clock_us = ((hour * 60 + minute) * 60 + second).astype(np.int64) * SECOND_US
    if "part" in form.places:
        clock_us += field("part") * 10 ** (6 - len(form.places["part"]))
    is_end_of_day = rules >= Rules.SECOND and clock_us == DAY_US  # 24:00:00
    if form.zone_minutes:
        clock_us -= form.zone_minutes * MINUTE_US
    if "zone_hour" in form.places:
        impossible |= field("zone_hour") > 14
        minutes = (field("zone_hour") * 60 + field("zone_minute")).astype(np.int64)
        clock_us -= minutes * (form.zone_sign * MINUTE_US)
    if form.style == DateStyle.CLOCK:
        return 0, clock_us, impossible
    dates = field("year") * 10_000 + (form.named_month or field("month")) * 100 + field("day")
    return (
        dates + int(form.style) * _STYLE_PLACE,
        clock_us,
        impossible | (hour > 23 + is_end_of_day),
    )


def settle_date_cells(column: TimeColumn, job: Job) -> None:
    """Where Excel expects the month first, it takes 04/03 for April 3 and leaves 14/03 as text."""
    if not (column.has_open_dates and column.tally(DateStyle.SURE)):
        return
    taken = column.styles == DateStyle.SURE
    _, months, days = column.year_month_day(taken)
    _, *left = column.year_month_day(np.isin(column.styles, _OPEN))
    if days.max() > 12 or np.all(days == months) or np.maximum(*left).min() <= 12:
        return
    if not job.options.date_cells:
        line, text = column.example(*_OPEN)
        cause = (
            f"the dates that only fit one order, such as {text!r}, are text, and the others are "
            "not: a spreadsheet may have exchanged day and month in those others"
        )
        job.ask(Question("date_cells", cause, tuple(DATE_CELLS.items()), line, text))
    if job.options.date_cells != "right":
        column.exchange_day_and_month(taken)


def settle_exchange(column: TimeColumn, job: Job, is_past: bool) -> None:
    """Where no day is after the 12th, a spreadsheet may have exchanged day and month in all."""
    if column.has_open_dates or not column.tally(DateStyle.SURE):
        return
    days, lengths = column.days("ymd")
    rows, days = int(lengths[~np.isnat(days)].sum()), days[~np.isnat(days)]
    days = days[runs(days)[0]]
    if (other := with_day_and_month_exchanged(days)) is None:
        return
    if not job.options.date_cells:
        is_log = rows > len(days) and bool(column.clock_us.any())
        if sign := sign_of_exchange(days, other, is_log, is_past):
            line, text = column.example(DateStyle.SURE)
            cause = f"{sign}: a spreadsheet may have exchanged day and month in {column.name!r}"
            choices = tuple(reversed(DATE_CELLS.items()))
            job.ask(Question("date_cells", cause, choices, line, text))
    elif job.options.date_cells == "exchanged":
        column.exchange_day_and_month(column.dates != 0)


def settle_date_order(columns: Sequence[TimeColumn], job: Job) -> str:
    """The order that all the dates of a file bear out. Asks if more than one does."""
    columns = [column for column in columns if column.tally(*_OPEN)]
    given = job.options.date_order or _headed_order(columns, job)
    if not columns:
        return given or "dmy"
    days, readable = {}, {}
    for order in DATE_ORDERS:
        found, lengths = map(np.concatenate, zip(*(c.days(order) for c in columns), strict=True))
        days[order], readable[order] = found, int(lengths[~np.isnat(found)].sum())
    line, text = columns[0].example(*_OPEN)
    best = max(readable, key=lambda order: readable[order])
    # An order stays in the running unless another reads all that it reads, and more.
    orders = [
        order
        for order in sorted(DATE_ORDERS, key=lambda order: -readable[order])
        if readable[order] == readable[best]
        or (np.isnat(days[best]) & ~np.isnat(days[order])).any()
    ]
    choices = tuple((order, DATE_ORDERS[order]) for order in orders)
    if given:
        if given in orders and not job.options.date_order:  # a heading may be wrong
            unbroken = [order for order in orders if _is_unbroken(columns[0], order)]
            if unbroken and given not in unbroken:
                cause = f"the dates are said to be {DATE_ORDERS[given]}, but then jump at midnight"
                job.ask(Question("date_order", cause, choices, line, text))
        if given in orders:
            return given
        cause = f"not all dates from {text!r} on can be {DATE_ORDERS[given]}, as was set"
        if readable[best] - readable[given] == 1 and readable[given] > 10:
            return given  # one damaged date, which is reported as unreadable
        job.ask(Question("date_order", cause, choices, line, text))
        return best
    if all(np.array_equal(days[order], days[best], equal_nan=True) for order in orders):
        if len(orders) == 1:
            job.detected["date_order"] = best
        return best
    if all(readable[order] == readable[best] for order in orders):
        unbroken = [order for order in orders if _is_unbroken(columns[0], order)]
        if len(unbroken) == 1:
            job.detected["date_order"] = unbroken[0]
            return unbroken[0]
        if "dmy" in orders and not any(column.tally(*_OPEN[1:]) for column in columns):
            job.warn(f"Line {line}: dates with dots, such as {text!r}, are read day first.")
            return "dmy"
    cause = f"the date in {text!r} may be {' or '.join(words for _, words in choices)}"
    job.ask(Question("date_order", cause, choices, line, text))
    return best


def _headed_order(columns: Sequence[TimeColumn], job: Job) -> str | None:
    """The order that a heading such as "Date (MM/DD/YYYY)" states, or else a title line."""
    if job.rules < Rules.SECOND:
        return None
    headings = (job.heading_of(column.name) for column in columns)
    return stated_date_order(headings) or stated_date_order(job.titles)


def _is_unbroken(column: TimeColumn, order: str) -> bool:
    """A log that runs through midnight jumps by a month or a year in the wrong order."""
    times = column.as_written(order)
    times = times[~np.isnat(times)].view(np.int64)
    crosses_midnight = len(times) > 1 and times.min() // DAY_US != times.max() // DAY_US
    return bool(crosses_midnight and np.abs(np.diff(times)).max() <= 6 * HOUR_US)


def parse_dates(
    name: str, texts: Sequence[str], date_order: str | None = None, time_zone: str | None = None
) -> Column:
    """A column of text cells as times, each cell being evidence for the others.

    Skipped cells are counted from 1. Raises AmbiguityError if day and month stay in doubt.
    """
    return dates_by_rules(
        name, texts, ReadOptions(date_order=date_order, time_zone=time_zone), LATEST
    )


def dates_by_rules(
    name: str,
    texts: Sequence[str],
    options: ReadOptions,
    rules: Rules,
    is_workbook: bool = False,
    is_past: bool = False,
) -> Column:
    job, column = Job(options, rules=rules), TimeColumn(name, rules)
    lines = column.fill(texts)
    column.styles[column.styles == DateStyle.CLOCK] = DateStyle.UNREADABLE
    column.leave_buddhist_era(job)
    if is_workbook:
        settle_date_cells(column, job)
        settle_exchange(column, job, is_past)
    order = settle_date_order([column], job)
    if job.questions:
        raise AmbiguityError.asking(*job.questions)
    return column.finish(lines, order, job)
