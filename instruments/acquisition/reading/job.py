"""One reading of one file: what was asked for, and what has been found so far."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from .errors import ReadError
from .limits import Limits
from .options import Question, ReadOptions
from .storable import storable
from .table import SkippedLines, Table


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
        return table
