"""The day and the start that lines above or between the rows state."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from .date_formats import stated_date_order
from .errors import AmbiguityError, ReadError
from .job import Job
from .options import Question, ReadOptions
from .rules import Rules
from .storable import storable
from .table import Array, Column
from .time_column import dates_by_rules
from .zones import to_utc

DAY = re.compile(r"(?i)^\W*(?:start ?)?(?:date|datum)\W+(\d.*)")
_FIRST_START = "start|begin|acquisition date"
_START = rf"{_FIRST_START}|trigger(?:ed)?[ _]?(?:date|time|at\b|on\b|[:=])|time zero|\bt0\b"
START = re.compile(rf"(?i)(?:{_START})\D*?(\d.*:\d\d.*)")
_START_OF_FIRST_RULES = re.compile(rf"(?i)(?:{_FIRST_START})\D*?(\d.*:\d\d.*)")
_ANY_MOMENT = re.compile(r"(\d+[-./ ]+\w+[-./, ]+\d\d.*:\d\d.*)")
_CLOCK = re.compile(r"(?i)(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? ?(?:([ap])\.? ?m\b)?")
_DATE = re.compile(r"\d+[-./ ]+\w+[-./, ]+\d\d")
_DAY_OF_START = re.compile(r"(?i)\W*(?:(?:start|trigger)[ _]?)?(?:date|datum)\W+(\d[^:]*)")
_AS_EXCEL_DAY = re.compile(
    rf"(?i)((?:{_START})(?:[ _]?(?:date|time))*[ :=,;]+)([45]\d{{4}}[.,]\d+)$"
)
_MOST_STARTS = 5
SOON_S = 3600  # a log's first row follows its start within this time
EARLY_S = 60  # or precedes it by this much, since a start may be rounded


def stated_time(pattern: re.Pattern[str], titles: Sequence[str], job: Job) -> Column | None:
    """The first time that a title line states, as a column of one."""
    options = ReadOptions(date_order=job.options.date_order or stated_date_order(job.titles))
    for match in filter(None, map(pattern.search, titles)):
        try:
            stated = dates_by_rules("", [match[1]], options, job.rules)
        except AmbiguityError as doubt:
            job.ask(replace(doubt.questions[0], line=None))
        else:
            if stated.count:
                return stated
            job.warn(f"The time above the table is not used: {match[1]!r} is not a date.")
    return None


def states_a_day(text: str) -> bool:
    stated = START.search(text) or DAY.search(text)
    return bool(stated and _DATE.match(stated[1]))


def start_in_utc(start: Column, zone: Callable[[], str | None]) -> np.datetime64:
    """`zone` is called only if the start states none, because it may ask about the file's."""
    return start.values[0] if start.states_zone else to_utc(start.values, zone())[0][0]


def stated_start(titles: Sequence[str], job: Job, zone: Callable[[], str | None]) -> Column | None:
    """When elapsed time was zero."""
    if job.rules < Rules.SECOND:
        return stated_time(_START_OF_FIRST_RULES, titles, job)
    lines = _with_days([_AS_EXCEL_DAY.sub(_spelled_out, title) for title in dict.fromkeys(titles)])
    labelled = [line for line in lines if START.search(line)][:_MOST_STARTS]
    starts = {line: start for line in labelled if (start := stated_time(START, [line], job))}
    moments = {start_in_utc(start, zone): line for line, start in starts.items()}
    if moments and max(moments) - min(moments) > np.timedelta64(EARLY_S, "s"):
        job.ask(_which_start("the lines above the table give different starts", moments, True))
    if not labelled and (others := _other_moments(lines, job)):
        cause = "the rows have only elapsed time, and a line gives a time that may be its start"
        job.ask(_which_start(cause, others, False))
    return next(iter(starts.values()), None)


def _spelled_out(match: re.Match[str]) -> str:
    milliseconds = round(float(match[2].replace(",", ".")) * 86_400_000)
    return f"{match[1]}{np.datetime64('1899-12-30', 'ms') + milliseconds}"


def _with_days(lines: list[str]) -> list[str]:
    """A start's date may have a line of its own, above or below its time."""
    dated = (match[1] for match in map(_DAY_OF_START.fullmatch, lines) if match)
    if not (day := next(dated, None)):
        return lines
    return [
        f"{line[: match.start(1)]}{day} {match[1]}"
        if (match := START.search(line)) and _CLOCK.match(match[1])
        else line
        for line in lines
    ]


def _other_moments(lines: Sequence[str], job: Job) -> dict[np.datetime64, str]:
    """Such as that of an export. They are only offered, so a date in doubt is passed over."""
    options = ReadOptions(date_order=job.options.date_order, time_zone=job.options.time_zone)
    moments = {}
    for match in list(filter(None, map(_ANY_MOMENT.search, lines)))[:_MOST_STARTS]:
        with suppress(AmbiguityError):
            if (stated := dates_by_rules("", [match[1]], options, job.rules)).count:
                moments[stated.values[0]] = match.string
    return moments


def _which_start(cause: str, moments: dict[np.datetime64, str], is_blocking: bool) -> Question:
    choices = tuple((f"{moment}+00:00", storable(line[:80])) for moment, line in moments.items())
    return Question("start", cause, choices, blocking=is_blocking)


def start_on_the_clock(titles: Sequence[str]) -> tuple[float, bool] | None:
    """The start's seconds since midnight as they are written, and whether with AM or PM."""
    starts = (match[0] for match in map(START.search, titles) if match)
    if not (clock := next(filter(None, map(_CLOCK.search, starts)), None)):
        return None
    hour = int(clock[1]) % 12 + 12 * (clock[4] in "pP") if clock[4] else int(clock[1])
    return hour * 3600 + int(clock[2]) * 60 + float(clock[3] or 0), bool(clock[4])


def days_of_blocks(first: Column, lines: Array, job: Job) -> Array:
    """The day of each row that follows a line such as "Date: 2026-03-09", and else NaT."""
    days = np.full(len(lines), "NaT", "M8[us]")
    days[0] = first.values[0].astype("M8[D]")
    for line, text in job.remarks:
        if not DAY.search(text):
            continue
        if day := stated_time(DAY, [text], job):
            days[np.searchsorted(lines, line)] = day.values[0].astype("M8[D]")
        elif not any(question.option == "date_order" for question in job.questions):
            raise ReadError(f"the day in {text[:80]!r} is not understood", line)
    return days


def refuse_second_start(job: Job) -> None:
    """Rows that count from one start cannot go on from another."""
    for line, text in job.remarks:
        if states_a_day(text) and text not in job.titles:
            raise ReadError(f"{text[:80]!r} states a new start; split the file here", line)


def first_row_after_start_s(start: Column, clock: Column, first_s: float, job: Job) -> float:
    """Under a start at 09:00, 09:15:00 is a time of day, and 00:15:00 is elapsed time."""
    start_s = (start.values[0] - start.values[0].astype("M8[D]")) / np.timedelta64(1, "s")
    if start.states_zone and (written := start_on_the_clock(job.titles)):
        start_s = written[0]
    by_clock_s = float((first_s - start_s + EARLY_S) % 86400 - EARLY_S)
    if told := job.options.time_numbers:
        return by_clock_s if told in ("hhmmss", "hhmm") else first_s
    if first_s in (0, by_clock_s) or first_s < SOON_S < by_clock_s:
        return first_s
    if not by_clock_s <= SOON_S <= first_s:
        cause = f"the times in {clock.name!r} may be times of day, or count from the stated start"
        choices = (("hhmmss", "times of day"), ("s", "elapsed time"))
        job.ask(Question("time_numbers", cause, choices))
    return by_clock_s
