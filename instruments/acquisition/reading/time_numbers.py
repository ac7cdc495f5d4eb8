"""Plain numbers that stand for times: Excel days, counted seconds, calendar fields."""

import re

import numpy as np

from .job import Job
from .names import TIME_WORDS
from .options import TIME_NUMBERS, Question
from .rules import Rules
from .stated_zones import zone_in_heading
from .table import Array, Column, Table
from .time_column import localise
from .units import canonical_unit

_SECONDS_IN = {"ms": 0.001, "s": 1.0, "min": 60.0, "h": 3600.0, "d": 86400.0}
_ANY_SECONDS_IN = {"µs": 1e-6, **_SECONDS_IN}
_EPOCHS = {  # the zero, and the seconds in one step
    "excel": ("1899-12-30", 86400.0),
    "unix": ("1970-01-01", 1.0),
    "unix_ms": ("1970-01-01", 0.001),
    "unix_us": ("1970-01-01", 1e-6),
    "unix_ns": ("1970-01-01", 1e-9),
    "labview": ("1904-01-01", 1.0),
}
_COUNTERS = {  # the sizes that these have from about 2000 to 2050
    "unix": (9e8, 2.5e9, "s", TIME_NUMBERS["unix"]),
    "unix_ms": (9e11, 2.5e12, "ms", "milliseconds since 1970"),
    "labview": (3e9, 4.6e9, "s", TIME_NUMBERS["labview"]),
}
_ANY_COUNTERS = {
    **_COUNTERS,
    "unix_us": (9e14, 2.5e15, "µs", "microseconds since 1970"),
    "unix_ns": (9e17, 2.5e18, "ns", "nanoseconds since 1970"),
}
_DATE_NAME = re.compile(r"\b(?:date(?:time)?|datum|fecha|epoch)\b|time ?stamp|zeitstempel|unix")
_TIME_NAME = re.compile(
    r"(?:(?:scan|sweep|run|rel|relative|elapsed|test|total|meas|log|local|utc) ?)*"
    r"(?:time|zeit|uhrzeit|temps|tiempo|elapsed|seconds|secs?)(?: elapsed)?(?: in)?(?: m?s| sec)?"
)
_MORE_TIME_NAMES = re.compile(
    r"(?:(?:scan|sweep|run|rel|relative|elapsed|test|total|meas|log|local|utc|gmt|sample|posix) ?)*"
    rf"(?:{TIME_WORDS}|elapsed|duration|laufzeit|minutes|hours)"
    r"(?: (?:elapsed|in|of day|utc|gmt|local|m?s|secs?|(?:milli)?seconds"
    r"|mins?|minutes|h|hrs?|hours))*"
)


def after(start: Array | np.datetime64, seconds: Array) -> Array:
    """The times so many seconds later; NaT where that is missing or absurd."""
    known = np.abs(seconds) < 5e9
    microseconds = np.rint(np.where(known, seconds, 0) * 1e6).astype("m8[us]")
    return np.where(known, start + microseconds, np.datetime64("NaT", "us"))


def _plain_name(column: Column) -> str:
    name = re.sub(r"[(\[/].*", "", column.name.lower().replace("date/", "date"))
    return " ".join(name.replace("_", " ").split())


def is_named_as_time(column: Column, rules: Rules) -> bool:
    name = _plain_name(column)
    named = _DATE_NAME.search(name) or _TIME_NAME.fullmatch(name) or (name == "t" and column.unit)
    if rules >= Rules.SECOND and (named or _MORE_TIME_NAMES.fullmatch(name)):
        if (
            column.unit and name != "t" and not canonical_unit(column.unit)
        ):  # such as [UTC] or [hhmm]
            column.unit = None
        elif column.unit is None and canonical_unit(name) in ("min", "h"):
            column.unit = canonical_unit(name)
        return bool(column.unit in (None, *_ANY_SECONDS_IN) and column.count)
    return bool(named and column.unit in (None, *_SECONDS_IN) and column.count)


def is_unnamed_counter(column: Column) -> bool:
    """Whether it runs on like seconds since 1970 or 1904, which no reading does."""
    values = column.values[column.present]
    if column.unit or len(values) < 2 or np.any(np.diff(values) < 0) or values[0] == values[-1]:
        return False
    sizes = _ANY_COUNTERS.values()
    return any(first < values[0] and values[-1] < last for first, last, *_ in sizes)


def find_epoch(column: Column, table: Table, job: Job, must_know: bool) -> str | None:
    """What calendar a column of plain numbers counts in, if their size shows one."""
    values = column.values[column.present]
    low, high = values.min(), values.max()
    if job.options.time_numbers and must_know:
        return job.options.time_numbers if job.options.time_numbers in _EPOCHS else None
    dated = bool(_DATE_NAME.search(_plain_name(column)))
    if (low > 1.9e13 and high < 2.2e13) or (dated and low > 1.9e7 and high < 2.2e7):
        return "packed"
    counters = _ANY_COUNTERS if job.rules >= Rules.SECOND else _COUNTERS
    for epoch, (first, last, unit, label) in counters.items():
        if first < low and high < last and column.unit in (None, unit):
            job.warn(f"The numbers in {column.name!r} are read as {label}.")
            return epoch
    if low > 25_000 and high < 75_000 and column.unit in (None, "d", "s"):
        # Seconds since midnight lie in the same range, but do not creep up in odd millionths.
        creeping = high - low < len(values) / 100 and np.any(np.round(values, 5) != values)
        if creeping or (dated and column.unit != "s" and "stamp" not in column.name.lower()):
            return "excel"
        if must_know and column.unit is None:
            cause = f"{values[0]} in {column.name!r} may be Excel days or seconds"
            choices = tuple((key, TIME_NUMBERS[key]) for key in ("excel", "s"))
            line = int(table.lines[column.present.argmax()])
            job.ask(Question("time_numbers", cause, choices, line, str(values[0])))
            return "excel"
    return None


def find_elapsed(columns: list[Column], needed: bool, job: Job) -> tuple[Column, float] | None:
    """The column of elapsed time, and the seconds in its unit."""
    if not columns:
        return None
    column, given = columns[0], job.options.time_numbers
    unit = given if given in _SECONDS_IN else column.unit
    if unit is None and needed and not re.search(r"sec|\bs$", _plain_name(column)):
        remark = re.search(r"[(\[/](.+)", column.name)
        if remark and job.rules >= Rules.SECOND and not zone_in_heading(column.name):
            choices = tuple((key, TIME_NUMBERS[key]) for key in ("s", "ms", "min", "h"))
            job.ask(Question("time_numbers", f"the unit of {column.name!r} is not known", choices))
        else:
            job.warn(f"{column.name!r} states no unit and is read as elapsed seconds.")
    return column, _ANY_SECONDS_IN.get(unit or "s", 1.0)


def make_times(column: Column, epoch: str, table: Table, job: Job) -> None:
    if epoch == "packed":  # 20260304 or 20260304091500
        digits = np.where(column.values < 1e8, column.values * 1e6, column.values)
        pairs = [digits // 100**place % 100 for place in (4, 3, 2, 1)]
        times = from_parts([digits // 1e10, *pairs, digits % 100])
    else:
        zero, step_s = _EPOCHS[epoch]
        # A double holds a day number to about a microsecond, and Excel keeps milliseconds.
        seconds = np.round(column.values * step_s, 3 if epoch == "excel" else 6)
        times = after(np.datetime64(0, "us"), seconds + np.datetime64(zero, "s").astype(np.int64))
    column.unreadable.add_lines(table.lines[np.isnat(times) & column.present], "not a date")
    column.states_zone = epoch in _ANY_COUNTERS
    column.values = times if column.states_zone else localise(times, table.lines, job, column.name)
    column.states_zone = column.states_zone or bool(job.stated_zone(column.name))
    column.kind, column.unit = "time", None


def from_parts(parts: list[Array]) -> Array:
    """Two parts are a year and a day of that year."""
    if len(parts) == 2:
        year, day = parts
        new_year = from_parts([year, *np.ones((2, len(year)))])
        times = after(new_year, np.round((day - 1) * 86400, 3))
        is_in_year = times.astype("M8[Y]") == new_year.astype("M8[Y]")
        return np.where(is_in_year, times, np.datetime64("NaT", "us"))
    fields = parts + [np.zeros(len(parts[0]))] * 3
    ranges = ((1900, 2200), (1, 13), (1, 32), (0, 24), (0, 60), (0, 60))
    valid = np.all(
        [(low <= f) & (f < top) for f, (low, top) in zip(fields, ranges, strict=False)], 0
    )
    year, month, day, hour, minute, second = (np.where(valid, f, 1) for f in fields[:6])
    months = ((year - 1970) * 12 + month - 1).astype(np.int64).astype("M8[M]")
    days = months.astype("M8[D]") + (day - 1).astype("m8[D]")
    valid &= days.astype("M8[M]") == months
    return after(days.astype("M8[us]"), np.where(valid, hour * 3600 + minute * 60 + second, np.nan))
