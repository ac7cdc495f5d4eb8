"""What the properties and the text channels of a TDMS file state about its readings."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from .block_settings import add_block_settings
from .errors import ReadError
from .job import Job
from .layout import Layout
from .notes import ask_about_notes, find_notes
from .properties import distinct_lines, lines_of_currents, other_lines
from .remarks import refuse_changes, sort_remarks
from .stated_currents import for_some_readings
from .table import Column, Table
from .tdms_segments import Segment
from .unit_columns import apply_title_units
from .units import stated_unit


@dataclass
class _History:
    """Of the file, a group or a channel. A property holds until it is stated anew."""

    currents: dict[str, list[str]] = field(default_factory=dict)  # in force, by property
    all_currents: list[str] = field(default_factory=list)
    has_current: set[bool] = field(default_factory=set)  # over the segments with readings
    unit: str = ""
    units: set[str] = field(default_factory=set)  # likewise
    start: str | None = None

    def take(self, properties: dict[str, Any]) -> None:
        if "wf_start_time" in properties:
            start = repr(properties["wf_start_time"])
            if self.start not in (None, start):  # another run, which may have been set otherwise
                self.currents.clear()
            self.start = start
        self.unit = str(properties.get("unit_string", self.unit))
        for name, value in properties.items():
            self.currents.pop(name, None)
            if lines := lines_of_currents({name: value}):
                self.currents[name] = lines
                self.all_currents = distinct_lines([*self.all_currents, *lines])

    def note_readings(self) -> None:
        self.has_current.add(bool(self.currents))
        self.units.add(self.unit)

    @property
    def is_partial(self) -> bool:
        return len(self.has_current) > 1

    def lines(self) -> list[str]:
        return for_some_readings(self.all_currents) if self.is_partial else self.all_currents


def add_statements(
    table: Table, tdms: Any, channels: Sequence[Any], segments: Iterable[Segment], job: Job
) -> None:
    group = tdms[channels[0].group_name]
    own = {channel.path: _History() for channel in channels}
    shared = {"/": _History(), group.path: _History()}
    for segment in segments:
        for path, properties in segment.properties.items():
            if history := own.get(path) or shared.get(path):
                history.take(properties)
        filled = [own[path] for path in segment.filled if path in own]
        for history in (*filled, *shared.values()) if filled else ():
            history.note_readings()

    currents = [line for history in shared.values() for line in history.lines()]
    for column, channel in zip(table.columns, channels, strict=True):
        history = own[channel.path]
        _refuse_two_units(column, history.units)
        if lines := history.lines():
            column.headings = (column.name, *lines, *(currents if history.is_partial else ()))
    if not job.as_text:
        for column, channel in zip(table.columns, channels, strict=True):
            apply_title_units([column], other_lines(channel.properties))
        titles = (*currents, *other_lines(tdms.properties), *other_lines(group.properties))
        _apply_titles_and_notes(table, titles, job)


def _refuse_two_units(column: Column, written: set[str]) -> None:
    if len(units := {stated_unit(unit) for unit in written} - {None}) > 1:
        listed = " and ".join(sorted(map(str, units)))
        raise ReadError(f"the runs of {column.name!r} are in {listed}; save each in its own file")


def _apply_titles_and_notes(table: Table, titles: tuple[str, ...], job: Job) -> None:
    layout = Layout([column.name for column in table.columns], [], titles=titles)
    notes = find_notes(table.columns, table.lines, None, job)
    sort_remarks(layout, table.lines, job)
    table.titles = job.titles
    apply_title_units(table.columns, table.titles)
    refuse_changes(table.columns, table.titles, job)
    add_block_settings(table, layout, job)
    ask_about_notes(notes, table, job)
