"""Lines between and below the rows can state what a title does, such as a unit or a zone."""

import re
from collections.abc import Sequence

from .errors import ReadError
from .job import Job
from .layout import Layout
from .stated_zones import is_about_times, zone_in_titles
from .table import Array, Column
from .title_units import factors_in_titles, units_in_titles


def sort_remarks(layout: Layout, lines: Array, job: Job) -> tuple[str, ...]:
    """Leave those between the rows in the job, and return those that speak for the whole table."""
    headings = [*layout.names, *(text for texts in layout.headings for text in texts)]
    heading_words = set(re.findall(r"\w+", " ".join(headings)))
    remarks = [
        (line, text)
        for line, text in sorted(job.remarks)
        if not heading_words.issuperset(re.findall(r"\w+", text))
    ]
    job.remarks = [(line, text) for line, text in remarks if lines[0] < line < lines[-1]]
    return tuple(text for line, text in remarks if not lines[0] < line < lines[-1])


def refuse_changes(columns: Sequence[Column], titles: Sequence[str], job: Job) -> None:
    """A column has one unit and one zone, so no answer could give both parts their own."""
    units = {unit for c in columns for unit in (c.units.distinct() if c.units else [c.unit])}
    zones = {zone.zones for zone in job.zones.values()}
    factors, seen = set(factors_in_titles(titles)), set(titles)
    for line, text in job.remarks:
        if text in seen:
            continue
        seen.add(text)
        zone = zone_in_titles([text]) if is_about_times(text) else None
        changes = {
            "unit": not units.issuperset(units_in_titles([text])),
            "scale factor": any({each} != (factors or {1}) for each in factors_in_titles([text])),
            "time zone": zone and zone.zones not in zones,
        }
        if what := next(filter(changes.get, changes), None):
            raise ReadError(f"{text[:80]!r} states a new {what}; split the file here", line)
