"""Pasted spreadsheet columns that hold dates, names and serial numbers beside their numbers."""

import re
from contextlib import suppress
from datetime import date
from functools import cache, partial
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db import models

from instruments.assurance.studies.description import Sheet
from instruments.register.kinds import Kind
from instruments.register.models import Instrument
from labcal.web.typed_numbers import check_size_of_paste, parse_number, parse_rows

_ANSWERS = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}


def _day(text: str) -> date:
    """Dates with slashes are refused: 3/4 is March in one country and April in the next."""
    with suppress(ValueError):
        if dotted := re.fullmatch(r"(\d\d?)\.(\d\d?)\.(\d{4})", text):
            return date(int(dotted[3]), int(dotted[2]), int(dotted[1]))
        return date.fromisoformat(text)
    raise ValidationError(f"“{text[:40]}” is not a date. Write it like 2024-03-31 or 31.03.2024.")


def _equipment(kind: Kind, serial: str) -> Instrument:
    found = list(Instrument.objects.filter(kind=kind, serial__iexact=serial))
    if len(found) > 1:  # a customer's item may share its number with one of ours
        found = [item for item in found if item.owner_id is None] or found
    if len(found) != 1:
        count = "More than one" if found else "No"
        raise ValidationError(f"{count} {kind.label.lower()} has the serial “{serial[:40]}”.")
    return found[0]


class SheetField(forms.CharField):
    """Cleans to a list of dicts, as the API receives them."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self.columns = [sheet.field(name) for name in sheet.columns]
        self.names = [str(column.verbose_name) for column in self.columns]
        looks = {"rows": 6, "class": "number", "spellcheck": "false", "placeholder": sheet.example}
        super().__init__(
            label=sheet.label,
            help_text=f"One row a line: {'; '.join(self.names)}. {sheet.hint}",
            widget=forms.Textarea(looks),
            required=False,
            strip=False,
        )

    def clean(self, value: Any) -> list[dict[str, Any]]:
        text = super().clean(value)
        check_size_of_paste(text)
        if all(isinstance(column, models.FloatField) for column in self.columns):
            rows = parse_rows(text, self.names)
            return [dict(zip(self.sheet.columns, row, strict=True)) for row in rows]
        lines = [
            (number, [cell.strip() for cell in line.split("\t" if "\t" in line else ";")])
            for number, line in enumerate(text.splitlines(), 1)
            if line.strip("\t; ")
        ]
        if len(lines) > 1 and self._is_heading(lines[0][1]):
            del lines[0]
        self.find = cache(partial(_equipment, self.sheet.equipment or Kind.CELL))
        return [self._row(number, cells) for number, cells in lines]

    def _is_heading(self, cells: list[str]) -> bool:
        return not any(re.match(r"[-+−–]?[.,]?\d", cell) for cell in cells)

    def _row(self, number: int, cells: list[str]) -> dict[str, Any]:
        while cells and not cells[-1]:
            cells.pop()
        if not sum(not column.blank for column in self.columns) <= len(cells) <= len(self.columns):
            raise ValidationError(
                f"Line {number} has {len(cells)} values, but the columns are: "
                f"{'; '.join(self.names)}. Separate them with tabs or semicolons."
            )
        row = {}
        for column, cell in zip(self.columns, cells, strict=False):
            try:
                row[column.name] = self._value(column, cell)
            except ValidationError as error:
                problem = f"Line {number}, {column.verbose_name}: {error.messages[0]}"
                raise ValidationError(problem) from error
        return row

    def _value(self, column: models.Field, text: str) -> Any:
        if not text:
            raise ValidationError("It is empty.")
        if isinstance(column, models.FloatField):
            return parse_number(text)
        if isinstance(column, models.DateField):
            return _day(text)
        if isinstance(column, models.ForeignKey):
            return self.find(text)
        if isinstance(column, models.BooleanField):
            if text.lower() not in _ANSWERS:
                raise ValidationError(f"Write yes or no, not “{text[:40]}”.")
            return _ANSWERS[text.lower()]
        return text.lower() if column.choices else text
