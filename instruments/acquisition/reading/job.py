"""One reading of one file: what was asked for, and what has been found so far."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from .errors import ReadError
from .limits import Limits
from .options import NOT_USED, Question, ReadOptions
from .rules import LATEST, Rules
from .stated_zones import StatedZone
from .storable import storable
from .table import SkippedLines, Table
from .worded_lines import WordedLines


@dataclass
class Job:
    options: ReadOptions = field(default_factory=ReadOptions)
    limits: Limits = field(default_factory=Limits)
    as_text: bool = False
    progress: Callable[[float], object] = lambda fraction: None
    detected: dict[str, Any] = field(default_factory=dict)
    skipped: SkippedLines = field(default_factory=SkippedLines)
    warnings: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    cut_off: bool = False
    rules: Rules = LATEST
    lost_rows: int = 0
    headings: dict[str, tuple[str, ...]] = field(default_factory=dict)  # by the column's name
    zones: dict[str, StatedZone] = field(default_factory=dict)  # likewise; "" is the titles'
    zones_used: list[str] = field(default_factory=list)
    titles: tuple[str, ...] = ()
    worded: WordedLines = field(default_factory=WordedLines)
    remarks: list[tuple[int, str]] = field(default_factory=list)  # statements between the rows
    block_titles: dict[int, str] = field(default_factory=dict)  # by line; above a repeated header
    stray_cells: dict[int, str] = field(default_factory=dict)  # by line; in no column
    notes_answered: list[str] = field(default_factory=list)
    short_clocks: set[str] = field(default_factory=set)  # columns with the likes of 05:30

    def note_beside(self, line: int, text: str) -> None:
        self.stray_cells[line] = "; ".join(filter(None, [self.stray_cells.get(line), text[:200]]))[
            :400
        ]

    def note_remark(self, line: int, text: str, cells: int = 1) -> None:
        """A line that is no row of the table."""
        if self.rules >= Rules.SECOND and not self.as_text:
            self.worded.add(line, text, max(cells, 1), self.limits)

    def warn(self, warning: str) -> None:
        if (warning := storable(warning)) not in self.warnings:
            self.warnings.append(warning)

    def report_cut_off(self, how: str) -> None:
        self.cut_off = True
        self.warn(f"The file is cut off: {how}.")

    def ask(self, question: Question) -> None:
        if all(asked.option != question.option for asked in self.questions):
            text, value = storable(question.text), storable(question.value)
            self.questions.append(replace(question, text=text, value=value))

    def heading_of(self, name: str) -> str:
        return " ".join(self.headings.get(name) or [name])

    def stated_zone(self, *names: str) -> str | None:
        """The zone that the file states for these columns, as the user reads it if in doubt."""
        stated = next((self.zones[name] for name in (*names, "") if name in self.zones), None)
        if stated is None:
            return None
        self.zones_used.append(storable(stated.text))
        if told := self.options.file_zone:
            return None if told == NOT_USED else told
        if not stated.is_sure:
            usual = f"ignore it: the times are in {self.options.time_zone or 'no known zone'}"
            choices = (*((zone, zone) for zone in stated.zones), (NOT_USED, usual))
            cause = f"the file mentions {stated.text!r}; say in which zone its times are"
            self.ask(Question("file_zone", cause, choices, value=stated.text))
        return next(iter(stated.zones), None)

    def choose_sheet(self, names: Sequence[str], what: str) -> str:
        """The one to read of the sheets or groups that hold data."""
        if not names:
            raise ReadError(f"there is no {what} with data")
        given, listed = self.options.sheet, ", ".join(map(repr, names))
        # A lone sheet is often named after the file, so it is taken whatever was saved.
        if len(names) == 1:
            if given not in (None, names[0]):
                self.warn(f"There is no {what} {given!r} with data; {listed} is read.")
            return names[0]
        for name in sorted(names, key=lambda name: name != given):
            if given is not None and name.casefold() == given.casefold():
                return name
        lacking = "" if given is None else f"there is no {what} {given!r} with data, and "
        choices = tuple((name, name) for name in names)
        self.ask(Question("sheet", f"{lacking}several {what}s hold data: {listed}", choices))
        return names[0]

    def complete(self, table: Table) -> Table:
        """Put what was found on the table. A guess never passes for a detected option."""
        doubted = {question.option for question in self.questions if question.blocking}
        settled = {name: value for name, value in self.detected.items() if name not in doubted}
        table.options = replace(self.options, **settled)
        table.skipped, table.warnings = self.skipped, self.warnings
        table.questions, table.cut_off = self.questions, self.cut_off
        table.rules, table.lost_rows = self.rules, self.lost_rows
        table.stated_zones = tuple(dict.fromkeys(self.zones_used))
        table.notes = tuple(dict.fromkeys(self.notes_answered))
        return table
