"""Reading a spreadsheet into rows of values, as its import's settings say."""

import re
from dataclasses import asdict, replace
from typing import Any

from django.core.exceptions import ValidationError
from django.utils import timezone

from instruments.acquisition.reading import (
    AmbiguityError,
    Limits,
    ReadError,
    ReadOptions,
    Table,
    read_table,
)
from instruments.acquisition.reading.table import BLANK
from instruments.spreadsheets.cells import FieldFiller, Row
from instruments.spreadsheets.columns import Columns
from instruments.spreadsheets.fields import Field
from instruments.spreadsheets.models import SpreadsheetImport
from instruments.spreadsheets.sheet import Sheet
from instruments.spreadsheets.words import Words

# All rows go in one transaction, during which SQLite keeps other writers waiting, for 60 s at most.
MOST_ROWS = 25_000
LIMITS = Limits(file_bytes=20_000_000, columns=100, cells=3_000_000, sheet_cells=3_000_000)
_TITLE = "above the table"
_HARMLESS = (BLANK, _TITLE)
_MONTHS = "jan|feb|m[aä]r|mrz|apr|ma[iy]|jun|jul|aug|sep|o[ck]t|nov|de[cz]"
# What a spreadsheet makes of 123456789012, of 16 digits or more, and of 3-12.
_DAMAGED = re.compile(
    rf"\d(?:[.,]\d+)?e\+\d+|\d[.,]\d+e\d+|[1-9]\d{{14}}0+|\d{{1,2}}[-. ]+(?:{_MONTHS})"
    rf"|(?:{_MONTHS})[-. ]\d\d|(?:19|20)\d\d-[01]\d-[0-3]\d(?:T[\d:]+)?|#+|#[a-z/0]+[!?]",
    re.IGNORECASE,
)
_MOST_NAMED = 5
_SURE_POINT = re.compile(r"\d\.(?:\d\d?|\d{4,})(?!\d)")


class Reading:
    """A spreadsheet's rows, and whatever stands between them and an import."""

    def __init__(self, source: SpreadsheetImport, sheet: Sheet) -> None:
        self.source = source
        zone = timezone.get_current_timezone_name()
        self.options = ReadOptions.from_json({"time_zone": zone, **source.options})
        self.table = self._table()
        self.questions = list(self.table.questions)
        self.warnings = list(self.table.warnings)
        self.columns = Columns(self.table.columns, sheet, source.columns, [*source.for_all_rows])
        self.problems = list(self.columns.problems)
        self.words = Words(source.words)
        left_out = set(source.left_out)
        self.rows = [Row(line, is_left_out=line in left_out) for line in self.table.lines.tolist()]
        self._take_row_of_units(sheet)
        self._take_decimal_point(sheet)
        # A row's dates may show the unit of its interval, so they come before its numbers.
        for each in sorted(sheet.fields, key=lambda each: each.kind == "number"):
            self._fill(each)
            if each.is_identifier:
                self._warn_of_damage(each)
        self.missing = [
            each.label
            for each in sheet.fields
            if each.name in sheet.needed
            and each.name not in self.columns.of_field
            and not any(
                name in row.texts for row in self.rows for name in (each.name, each.stand_in)
            )
        ]
        self._add_unread_rows(left_out)

    def _table(self) -> Table:
        file = self.source.file
        try:
            table = read_table(
                file.path, self.options, name=file.name, as_text=True, preview=True, limits=LIMITS
            )
        except ReadError as error:
            raise ValidationError(str(error)) from error
        if table.rows > MOST_ROWS:
            raise ValidationError(
                f"It has {table.rows:,} rows; the limit is {MOST_ROWS:,}. Split it."
            )
        return table

    def _take_row_of_units(self, sheet: Sheet) -> None:
        """A first row with units and no serial number is a second row of headings."""
        stated = {c: text for c in self.table.columns if self.rows and (text := c.values[0])}
        fields = {each.name: each for each in sheet.fields if each.units}
        units = {
            column: text.strip("()[] ")
            for column, text in stated.items()
            if (each := fields.get(self.columns.names[column.name]))
            and each.may_be_unit(text.strip("()[] "))
        }
        if units and self.columns.of_field.get("serial") not in stated:
            self.rows[0].is_left_out = True
            for column, unit in units.items():
                column.unit = unit

    def _take_decimal_point(self, sheet: Sheet) -> None:
        """1.414 is no thousand where commas part the cells, or beside 25.501234 and no comma."""
        if self.options.decimal or self.table.format != "delimited":
            return
        columns = (self.columns.of_field.get(f.name) for f in sheet.fields if f.kind == "number")
        texts = "\n".join(text for c in columns if c for text in c.values.distinct())
        is_shown = self.table.options.separator == "," or _SURE_POINT.search(texts)
        if is_shown and not re.search(r",\d", texts):
            self.options = replace(self.options, decimal=".")

    def _fill(self, each: Field) -> None:
        column, units = self.columns.of_field.get(each.name), self.columns.units_of.get(each.name)
        titles = [line.text for line in self.table.skipped.listed if line.cause == _TITLE]
        filler = FieldFiller(each, column, units, self.source, self.words, titles)
        try:
            filler.fill(self.rows, self.options, self.table.format == "xlsx")
        except AmbiguityError as doubt:
            asked = {question.option for question in self.questions}
            self.questions += [each for each in doubt.questions if each.option not in asked]
        except ReadError as error:
            self.problems.append(f"“{column.name if column else each.label}”: {error.cause}.")

    def _warn_of_damage(self, each: Field) -> None:
        texts = {row.line: row.texts.get(each.name, "") for row in self.rows if not row.is_left_out}
        if lines := [line for line, text in texts.items() if _DAMAGED.fullmatch(text)]:
            named = ", ".join(f"“{texts[line]}” in line {line}" for line in lines[:_MOST_NAMED])
            more = f" and {len(lines) - _MOST_NAMED} more" * (len(lines) > _MOST_NAMED)
            self.warnings.append(
                f"A spreadsheet seems to have damaged the {each.label.lower()} {named}{more}, by "
                "taking it for a number or a date. Export the list again with that column as text."
            )
        has_numbers = any(re.fullmatch(r"[1-9]\d*", text) for text in texts.values())
        if each.name == "serial" and self.table.format == "xlsx" and has_numbers:
            self.warnings.append(
                "Check the serial numbers: zeros that only a cell's number format puts in front "
                "are not in the file. If some are missing, save the sheet as CSV."
            )

    def _add_unread_rows(self, left_out: set[int]) -> None:
        skipped = self.table.skipped
        self.rows += [
            Row(
                each.line,
                errors={"": f"It cannot be read: {each.cause}."},
                is_left_out=each.line in left_out,
            )
            for each in skipped.listed
            if each.cause not in _HARMLESS
        ]
        self.rows.sort(key=lambda row: row.line)
        # The reader lists empty rows last, so without one the rows that it does not list matter.
        causes = {each.cause for each in skipped.listed}
        if skipped.count > len(skipped.listed) and BLANK not in causes and causes - {*_HARMLESS}:
            self.problems.append(
                f"{skipped.count:,} of its rows cannot be read, too many to leave out one by one. "
                "Mend the file, and upload it again."
            )

    @property
    def is_in_doubt(self) -> bool:
        return bool(self.problems) or any(question.blocking for question in self.questions)

    def describe(self) -> dict[str, Any]:
        return {
            "columns": [
                {
                    "name": each.name,
                    "field": self.columns.names[each.name],
                    "examples": [text[:200] for text in each.values.distinct()[:3]],
                }
                for each in self.table.columns
            ],
            "questions": [asdict(question) for question in self.questions],
            "words": self.words.describe(),
            "problems": self.problems,
            "missing": self.missing,
            "warnings": self.warnings,
            "skipped": asdict(self.table.skipped),
        }
