"""Reading a spreadsheet into rows of values, as its import's settings say."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from django.core.exceptions import ValidationError
from django.db import connection
from django.utils import timezone

from instruments.acquisition.reading import (
    AmbiguityError,
    Column,
    Limits,
    ReadError,
    ReadOptions,
    Table,
    read_table,
)
from instruments.acquisition.reading.table import BLANK
from instruments.spreadsheets.fields import Field, Sheet
from instruments.spreadsheets.models import SpreadsheetImport
from instruments.spreadsheets.values import split_unit, typed_value, values_of

# All rows go in one transaction, during which SQLite keeps other writers waiting, for 60 s at most.
MOST_ROWS = 200 if connection.vendor == "sqlite" else 2000
LIMITS = Limits(file_bytes=10_000_000, columns=100)
_HARMLESS = (BLANK, "above the table")
_NOTHING = ("", "-", "–", "—")


@dataclass
class Row:
    line: int
    texts: dict[str, str] = field(default_factory=dict)
    values: dict[str, Any] = field(default_factory=dict)
    errors: dict[str, str] = field(default_factory=dict)  # by field; "" is the row as a whole

    def put(self, name: str, text: str, value: Any) -> None:
        self.texts[name] = text[:200]
        if isinstance(value, ValidationError):
            self.errors[name] = value.messages[0]
        else:
            self.values[name] = value

    def implied_by(self, each: Field) -> Mapping[str, Any]:
        return each.meaning_of(self.texts.get(each.name, ""))

    def check_implied(self, sheet: Sheet) -> None:
        """Either of two cells that disagree may be the wrong one, so both can be corrected."""
        for each in sheet.fields:
            for name, value in self.implied_by(each).items():
                if self.values[name] != value:
                    self.errors[each.name] = f"It is “{self.texts[each.name]}”."
                    self.errors[name] = f"“{self.texts[name]}” does not fit that."


class Reading:
    """A spreadsheet's rows, and whatever stands between them and an import."""

    def __init__(self, source: SpreadsheetImport, sheet: Sheet) -> None:
        self.source = source
        zone = timezone.get_current_timezone_name()
        self.options = ReadOptions.from_json({"time_zone": zone, **source.options})
        self.table = self._table()
        self.questions = list(self.table.questions)
        self.warnings = list(self.table.warnings)
        self.names = {
            column.name: source.columns.get(column.name, sheet.guess(column.name, column.unit))
            for column in self.table.columns
        }
        self._guess_by_values(sheet)
        self.problems = self._column_problems(sheet)
        self.rows = [Row(line) for line in self.table.lines.tolist()]
        by_field = {name: self.table.column(heading) for heading, name in self.names.items()}
        for each in sheet.fields:
            self._fill(each, by_field.get(each.name))
            for row in self.rows:
                row.values = {**row.implied_by(each), **row.values}
        for row in self.rows:
            row.check_implied(sheet)
        self.missing = [
            each.label
            for each in sheet.fields
            if each.name in sheet.needed
            and each.name not in by_field
            and not any(each.name in row.texts for row in self.rows)
        ]
        self._warn_of_lost_zeros()
        self.rows += [
            Row(found.line, errors={"": f"It cannot be read: {found.cause}."})
            for found in self.table.skipped.listed
            if found.cause not in _HARMLESS
        ]
        self.rows.sort(key=lambda row: row.line)

    def _table(self) -> Table:
        file = self.source.file
        try:
            table = read_table(
                file.path, self.options, name=file.name, as_text=True, preview=True, limits=LIMITS
            )
        except ReadError as error:
            raise ValidationError(str(error)) from error
        if table.rows > MOST_ROWS:
            raise ValidationError(f"It has {table.rows} rows; the limit is {MOST_ROWS}. Split it.")
        return table

    def _guess_by_values(self, sheet: Sheet) -> None:
        """A heading such as “Type” may stand over kinds or over models: only its cells tell."""
        for each in sheet.fields:
            is_settled = each.name in (*self.names.values(), *self.source.for_all_rows)
            if is_settled or each.name not in sheet.needed or not each.usual_names:
                continue
            fitting = [
                column.name
                for column in self.table.columns
                if not self.names[column.name]
                and column.name not in self.source.columns
                and each.is_chosen_in([t for t in column.values.tolist() if t not in _NOTHING])
            ]
            if len(fitting) == 1:
                self.names[fitting[0]] = each.name

    def _column_problems(self, sheet: Sheet) -> list[str]:
        uses = Counter(self.names.values())
        problems = [
            f"{uses[each.name]} columns are read as “{each.label}”. Choose one."
            for each in sheet.fields
            if uses[each.name] > 1
        ]
        return problems + [
            f"The file has no column “{heading}”."
            for heading in self.source.columns
            if heading not in self.names
        ]

    def _fill(self, each: Field, column: Column | None) -> None:
        from_file: list[tuple[Row, str]] = []
        for index, row in enumerate(self.rows):
            if row.line in self.source.left_out:
                if column and each.name == "serial":
                    row.texts[each.name] = column.values[index][:200]
                continue
            typed = self.source.corrections.get(str(row.line), {}).get(each.name)
            if typed is None and column and column.values[index] not in _NOTHING:
                from_file.append((row, column.values[index]))
                continue
            if typed is None and each.shared_with(row.values):
                typed = self.source.for_all_rows.get(each.name)
            if typed:
                row.put(each.name, typed, typed_value(each, typed))
        if not (column and from_file):
            return
        unit, texts = each.unit_in(column.name, column.unit), [text for _, text in from_file]
        try:
            values = values_of(each, texts, unit, self.options, self.table.format == "xlsx")
        except AmbiguityError as doubt:
            asked = {question.option for question in self.questions}
            self.questions += [each for each in doubt.questions if each.option not in asked]
        except ReadError as error:
            self.problems.append(f"“{column.name}”: {error.cause}.")
        else:
            for (row, text), value in zip(from_file, values, strict=True):
                # A correction starts from this text, and is read in the field's own unit.
                is_bare = unit and each.units and each.factor(unit) != 1 and not split_unit(text)[1]
                row.put(each.name, f"{text} {unit}" if is_bare else text, value)

    def _warn_of_lost_zeros(self) -> None:
        serials = (row.texts.get("serial", "") for row in self.rows)
        if self.table.format == "xlsx" and any(re.fullmatch(r"[1-9]\d*", text) for text in serials):
            self.warnings.append(
                "Check the serial numbers: zeros that only a cell's number format puts in front "
                "are not in the file. If some are missing, save the sheet as CSV."
            )

    @property
    def is_in_doubt(self) -> bool:
        return bool(self.problems) or any(question.blocking for question in self.questions)

    def describe(self) -> dict[str, Any]:
        return {
            "columns": [
                {"name": c.name, "field": self.names[c.name], "examples": c.values.distinct()[:3]}
                for c in self.table.columns
            ],
            "questions": [asdict(question) for question in self.questions],
            "problems": self.problems,
            "missing": self.missing,
            "warnings": self.warnings,
            "skipped": asdict(self.table.skipped),
        }
