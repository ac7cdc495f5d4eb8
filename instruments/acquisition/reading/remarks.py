"""Lines between and below the rows can state what a title does, such as a unit or a zone."""

import re
from collections.abc import Sequence
from functools import cache

import numpy as np

from .daylight_saving import DAYLIGHT_SAVING
from .errors import ReadError
from .job import Job
from .layout import Layout
from .stated_currents import current_in
from .stated_probes import is_probe_change, probe_in
from .stated_times import DAY, START
from .stated_zones import is_about_times, zone_in_titles
from .table import Array, Column
from .title_units import factors_in_titles, units_in_titles
from .worded_lines import with_plain_dates, wording


def states_something(text: str) -> bool:
    finders = (
        is_about_times,
        DAY.search,
        START.search,
        DAYLIGHT_SAVING.search,
        current_in,
        probe_in,
        is_probe_change,
    )
    return bool(
        any(find(text) for find in finders) or units_in_titles([text]) or factors_in_titles([text])
    )


def sort_remarks(layout: Layout, lines: Array, job: Job) -> tuple[str, ...]:
    """Leave those above and between the rows in the job, and return those below the header
    that speak for the whole table."""
    headings = [*layout.names, *(text for texts in layout.headings for text in texts)]
    heading_words = set(re.findall(r"\w+", " ".join(headings)))
    is_heading = cache(lambda text: heading_words.issuperset(re.findall(r"\w+", text)))
    is_stating, is_probe = cache(states_something), cache(probe_in)
    first, last = int(lines[0]), int(lines[-1])
    outside: dict[str, int] = {}
    distinct: set[str] = set()
    before = None
    for line, text in sorted(job.worded.texts.items()):
        if is_heading(text):
            if (
                before
                and before[0] > first
                and len(set(np.searchsorted(lines, [before[0], line]))) == 1
            ):
                job.block_titles[before[0]] = before[1]
            before = None
            if not is_probe(text):
                continue
        else:
            before = line, text
        if is_stating(wording(text)):
            distinct.add(text)
            job.limits.check_remarks(0, len(distinct), line)
            if first < line <= last:
                job.remarks.append((line, text))
            else:
                outside.setdefault(text, line)
    leading = (text for text, line in outside.items() if line <= first)
    job.titles = (*map(with_plain_dates, layout.titles), *leading)
    return tuple(outside)


def change_in(text: str, columns: Sequence[Column], titles: Sequence[str], job: Job) -> str | None:
    """What it states otherwise than the table has it, of the things that a column has one of."""
    if stated := units_in_titles([text]):
        units = {unit for c in columns for unit in (c.units.distinct() if c.units else [c.unit])}
        if not units.issuperset(stated):
            return "unit"
    if any({each} != (set(factors_in_titles(titles)) or {1}) for each in factors_in_titles([text])):
        return "scale factor"
    zone = zone_in_titles([text]) if is_about_times(text) else None
    if zone and zone.zones not in {known.zones for known in job.zones.values()}:
        return "time zone"
    return None


def refuse_changes(columns: Sequence[Column], titles: Sequence[str], job: Job) -> None:
    """A column has one unit and one zone, so no answer could give both parts their own."""
    seen = set(titles)
    for line, text in job.remarks:
        if text not in seen and (what := change_in(text, columns, titles, job)):
            raise ReadError(f"{text[:80]!r} states a new {what}; split the file here", line)
        seen.add(text)
