"""Plain numbers that are a time of day or a part of one: 130500, 13.05, a column of fractions."""

import re

import numpy as np

from .errors import ReadError
from .job import Job
from .names import is_date_name
from .options import TIME_NUMBERS, Question
from .table import Array, Column, Table
from .zones import MINUTE_US, SECOND_US

# The name of a column that completes a stamp, the seconds in its step, and the stamp's own step.
_REMAINDERS = (
    (re.compile(r"(?i)sec(?:ond)?s?|ss|sekunden?"), 1.0, MINUTE_US),
    (re.compile(r"(?i)(?:time )?\(?(?:ms|m_?secs?|milli ?(?:se[ck]\w*)?s?)\)?"), 1e-3, SECOND_US),
    (
        re.compile(r"(?i)(?:time )?\(?(?:[uµμ]s|[uµμ]secs?|micro ?(?:se[ck]\w*)?s?)\)?"),
        1e-6,
        SECOND_US,
    ),
    (re.compile(r"(?i)(?:time )?\(?(?:ns|nsecs?|nano ?(?:se[ck]\w*)?s?)\)?"), 1e-9, SECOND_US),
    (
        re.compile(
            r"(?i)(?:time |sec\w* )?frac\w*\.?(?: of)?(?: a)?(?: sec\w*)?|sub-? ?sec\w*"
            r"|sec(?:ond)?s?"
        ),
        1.0,
        SECOND_US,
    ),
)
_CLOCK_NAME = re.compile(r"(?i)(?:hh|hour|hr)[ _/]?(?:mm|min(?:ute)?)(?P<seconds>ss)?(?:_rtm)?")


def _clock_seconds(numbers: Array, form: str) -> Array:
    """Seconds since midnight; NaN where the digits are no time of day."""
    if form == "hhmm":
        is_dotted = np.nanmax(numbers) <= 24 and np.any(numbers % 1 > 0)
        numbers = np.round(numbers * (100 if is_dotted else 1), 6)
        numbers = np.where(numbers % 1 == 0, numbers * 100, np.nan)
    hours, minutes, seconds = numbers // 10_000, numbers // 100 % 100, numbers % 100
    is_valid = (numbers >= 0) & (numbers <= 240_000) & (minutes < 60) & (seconds < 60)
    return np.where(is_valid, hours * 3600 + minutes * 60 + np.round(seconds, 6), np.nan)


def named_clock_form(column: Column) -> str | None:
    """The form that a name such as HHMM or Hour_Minute spells out."""
    match = _CLOCK_NAME.fullmatch(column.name) if column.kind == "number" else None
    return None if not (match and column.count) else "hhmmss" if match["seconds"] else "hhmm"


def take_as_clock(column: Column, beside_dates: bool, table: Table, job: Job) -> bool:
    """Turn the numbers into seconds since midnight, if they spell times of day."""
    form = job.options.time_numbers or named_clock_form(column)
    if form is None and column.unit is None and not is_date_name(column.name):
        form = _evident_form(column, beside_dates, table, job)
    if form not in ("hhmmss", "hhmm"):
        return False
    seconds = _clock_seconds(column.values, form)
    if np.isnan(seconds).all():
        raise ReadError(f"the numbers in {column.name!r} are not {TIME_NUMBERS[form]}")
    column.unreadable.add_lines(
        table.lines[np.isnan(seconds) & column.present], "not a time of day"
    )
    column.values, column.unit = seconds, "s"
    return True


def _evident_form(column: Column, beside_dates: bool, table: Table, job: Job) -> str | None:
    known = column.values[column.present]
    is_whole, highest = bool(np.all(known % 1 == 0)), known.max()
    if highest < 1 or not (beside_dates or (is_whole and known[0] >= 10_000)):
        return None
    forms = [form for form in ("hhmm", "hhmmss") if not np.isnan(_clock_seconds(known, form)).any()]
    if not is_whole and highest <= 24:
        forms = [*forms[:-1], "h"]
    if beside_dates and forms == ["hhmmss"] and highest >= 86_400:
        job.warn(f"The numbers in {column.name!r} are read as hours, minutes and seconds.")
        return "hhmmss"
    if not forms:
        return None
    text, line = f"{known[0]:g}", int(table.lines[column.present.argmax()])
    choices = tuple((form, TIME_NUMBERS[form]) for form in (*forms, "s"))
    cause = f"{text} in {column.name!r} may be a time of day or a length of time"
    job.ask(Question("time_numbers", cause, choices, line, text))
    return forms[0]


def is_remainder(column: Column) -> bool:
    name, highest = column.name.replace("_", " "), np.fmax.reduce(column.values)
    return any(
        pattern.fullmatch(name) and highest * step_s < cut_to_us / SECOND_US
        for pattern, step_s, cut_to_us in _REMAINDERS
    )


def remainders(table: Table, microseconds: Array) -> list[tuple[Column, Array]]:
    """The columns that hold what the stamps leave out, each with its seconds."""
    found: list[tuple[Column, Array]] = []
    for name, step_s, cut_to_us in _REMAINDERS:
        for column in table.columns:
            if column.kind != "number" or not name.fullmatch(column.name.replace("_", " ")):
                continue
            seconds = np.nan_to_num(column.values) * step_s
            fits = seconds.min() >= 0 and seconds.max() < cut_to_us / SECOND_US
            is_unused = column.name not in table.time_columns and column.count
            is_unused = is_unused and all(column is not used for used, _ in found)
            if fits and is_unused and not np.any(microseconds % cut_to_us):
                found.append((column, seconds))
                if cut_to_us == SECOND_US:
                    return found
                break
    return found
