"""From a column of cells to a field's values. A cell that gives none gives its refusal."""

import math
import re
from collections.abc import Sequence
from datetime import UTC
from typing import Any, NamedTuple

import numpy as np
from django.core.exceptions import ValidationError
from django.utils import timezone

from instruments.acquisition.reading import (
    AmbiguityError,
    Question,
    ReadError,
    ReadOptions,
    parse_numbers,
)
from instruments.acquisition.reading.options import DECIMAL_MARKS
from instruments.acquisition.reading.rules import LATEST
from instruments.acquisition.reading.time_column import dates_by_rules
from instruments.spreadsheets.fields import Field
from labcal.web.csv_export import without_guards

Values = dict[str, Any]  # by field: one cell can give several, as “Pt100” does
_WITH_UNIT = re.compile(r"(.*\d[.,]?)\s*((?:[^\W\d]|[°‰%])\D*)")
_LONGEST_NUMBER = 100
# Databases write 1899-12-30, 1900-01-01 or 9999-12-31 for "no date".
_REAL_YEARS = range(1950, 2200)
_PLACEHOLDER_DATE = re.compile(r"1899|1900|9999|0000|0001|1753|^0$")


class UnknownWordError(ValidationError):
    """A person can say what it means, for every row that has it."""


class Cell(NamedTuple):
    text: str
    unit: str | None = None  # of its number; its own, or else its row's or its column's


def _text(field: Field, text: str) -> Values | ValidationError:
    if not text.isprintable() and not "".join(text.split()).isprintable():
        return ValidationError("It holds a character that cannot be printed.")
    if not field.choices:
        # A name that wraps in its cell is one line; two lines may be two serial numbers.
        is_kept = field.is_identifier or field.name in ("notes", "note") or text.isprintable()
        return {field.name: without_guards(text if is_kept else " ".join(text.split()))}
    if meaning := field.meaning_of(text):
        return dict(meaning)
    return UnknownWordError(f"“{text[:40]}” is none of: {', '.join(field.choices.values())}.")


def _date(field: Field, text: str, moment: Any) -> Values | ValidationError:
    if not np.isnat(moment) and (utc := moment.item()).year in _REAL_YEARS:
        return {field.name: timezone.localdate(utc.replace(tzinfo=UTC))}
    is_word = not any(map(str.isdigit, text)) or _PLACEHOLDER_DATE.search(text)
    return (UnknownWordError if is_word else ValidationError)(f"“{text[:40]}” is not a date.")


def _dates(
    field: Field, texts: Sequence[str], options: ReadOptions, is_workbook: bool
) -> list[Any]:
    distinct = list(dict.fromkeys(texts))
    told = ReadOptions(
        date_order=options.date_order, time_zone=options.time_zone, date_cells=options.date_cells
    )
    moments = dates_by_rules(field.name, distinct, told, LATEST, is_workbook, field.is_past).values
    found = {text: _date(field, text, at) for text, at in zip(distinct, moments, strict=True)}
    return [found[text] for text in texts]


def split_unit(field: Field, text: str) -> tuple[str, str]:
    """A cell's number, and the words after it."""
    if len(text) > _LONGEST_NUMBER:
        return "", ""
    text = field.respelled(text)
    number, unit = match.groups() if (match := _WITH_UNIT.fullmatch(text)) else (text, "")
    return number, unit.strip()


def _number(field: Field, cell: Cell, number: float) -> Values | ValidationError:
    if not math.isfinite(number):
        refusal = UnknownWordError if field.could_be_a_word(cell.text) else ValidationError
        return refusal(f"“{cell.text[:40]}” is not a number.")
    if (unit := field.unit_named(cell.unit) if cell.unit else None) is None and cell.unit:
        return ValidationError(f"It is in {cell.unit[:40]}; give it in {', '.join(field.units)}.")
    try:
        values = field.converted(number, unit)
    except ValidationError as refusal:
        return refusal
    is_finite = all(map(math.isfinite, values.values()))
    return values if is_finite else ValidationError(f"“{cell.text[:40]}” is too large.")


def _numbers(
    field: Field, cells: Sequence[Cell], decimal: str | None, is_workbook: bool
) -> list[Any]:
    numbers = [split_unit(field, cell.text)[0] for cell in cells]
    with_comma = next((text for text in numbers if re.search(r",\d", text)), None)
    has_point = any(re.search(r"\.\d", text) for text in numbers)
    if with_comma and not decimal and (is_workbook or has_point):
        doubt = f"is the comma in “{with_comma[:40]}” a decimal mark? Choose the decimal mark"
        raise AmbiguityError.asking(Question("decimal", doubt, tuple(DECIMAL_MARKS.items())))
    if is_workbook:  # its true numbers come with a point, whatever its text cells use
        numbers = [text.replace(",", ".") for text in numbers] if decimal == "," else numbers
        decimal = "."
    parsed = parse_numbers(field.name, numbers, decimal).values.tolist()
    return [_number(field, cell, number) for cell, number in zip(cells, parsed, strict=True)]


def values_of(
    field: Field, cells: Sequence[Cell], options: ReadOptions, is_workbook: bool
) -> list[Values | ValidationError]:
    """Raises AmbiguityError if the cells together leave a doubt."""
    if field.kind == "date":
        return _dates(field, [cell.text for cell in cells], options, is_workbook)
    if field.kind == "number":
        return _numbers(field, cells, options.decimal, is_workbook)
    return [_text(field, cell.text) for cell in cells]


def typed_value(field: Field, text: str) -> Values | ValidationError:
    """What a person typed: in the field's own unit, and with a comma as a decimal mark."""
    options = ReadOptions(decimal=",", time_zone=timezone.get_current_timezone_name())
    try:
        cell = Cell(text, split_unit(field, text)[1])
        return values_of(field, [cell], options, is_workbook=True)[0]
    except AmbiguityError:
        return ValidationError("Write the date like 2026-03-04.")
    except ReadError as error:
        return ValidationError(f"It cannot be read: {error.cause}.")
