"""From a column of cells to a field's values. A cell that gives none gives its refusal."""

import re
from collections.abc import Sequence
from datetime import UTC
from decimal import Decimal
from typing import Any

import numpy as np
from django.core.exceptions import ValidationError
from django.utils import timezone

from instruments.acquisition.reading import (
    AmbiguityError,
    Question,
    ReadOptions,
    parse_dates,
    parse_numbers,
)
from instruments.acquisition.reading.options import DECIMAL_MARKS
from instruments.spreadsheets.fields import Field

_GUARDED_FORMULA = re.compile(r"'(?=\s*[=+\-@＝＋－＠])")  # as lists export it
_WITH_UNIT = re.compile(r"(.*\d[.,]?)\s*((?:[^\W\d]|[°‰%])\D*)")


def _text(field: Field, text: str) -> Any:
    if not all(character.isprintable() or character.isspace() for character in text):
        return ValidationError("It holds a character that cannot be printed.")
    if not field.choices:
        return text[1:] if _GUARDED_FORMULA.match(text) else text
    if meaning := field.meaning_of(text):
        return meaning[field.name]
    return ValidationError(f"“{text[:40]}” is none of: {', '.join(field.choices.values())}.")


def _dates(field: Field, texts: Sequence[str], options: ReadOptions) -> list[Any]:
    return [
        ValidationError(f"“{text[:40]}” is not a date.")
        if np.isnat(moment)
        else timezone.localdate(moment.item().replace(tzinfo=UTC))
        for text, moment in zip(
            texts,
            parse_dates(field.name, texts, options.date_order, options.time_zone).values,
            strict=True,
        )
    ]


def split_unit(text: str) -> tuple[str, str]:
    """A cell's number, and the words after it."""
    number, unit = match.groups() if (match := _WITH_UNIT.fullmatch(text)) else (text, "")
    return number, unit.strip()


def _numbers(
    field: Field, texts: Sequence[str], unit: str | None, decimal: str | None, is_workbook: bool
) -> list[Any]:
    with_comma = next((text for text in texts if "," in text), None)
    if with_comma and not decimal and (is_workbook or any("." in text for text in texts)):
        doubt = f"is the comma in “{with_comma[:40]}” a decimal mark? Choose the decimal mark"
        raise AmbiguityError.asking(Question("decimal", doubt, tuple(DECIMAL_MARKS.items())))
    written = texts
    if is_workbook:  # its true numbers come with a point, whatever its text cells use
        written = [text.replace(",", ".") for text in texts] if decimal == "," else texts
        decimal = "."
    numbers, own_units = zip(*map(split_unit, written), strict=True)
    column = parse_numbers(field.name, numbers, decimal)
    values: list[Any] = []
    for text, number, own_unit in zip(texts, column.values.tolist(), own_units, strict=True):
        stated = own_unit or unit
        factor = field.factor(stated) if stated else 1.0
        if np.isnan(number):
            values.append(ValidationError(f"“{text[:40]}” is not a number."))
        elif factor is None:
            values.append(
                ValidationError(f"It is in {stated}; give it in {', '.join(field.units)}.")
            )
        else:
            values.append(float(Decimal(repr(number)) * Decimal(repr(factor))))
    return values


def values_of(
    field: Field, texts: Sequence[str], unit: str | None, options: ReadOptions, is_workbook: bool
) -> list[Any]:
    """Raises AmbiguityError if the cells together leave a doubt."""
    if field.kind == "date":
        return _dates(field, texts, options)
    if field.kind == "number":
        return _numbers(field, texts, unit, options.decimal, is_workbook)
    return [_text(field, text) for text in texts]


def typed_value(field: Field, text: str) -> Any:
    """What a person typed: in the field's own unit, and with a comma as a decimal mark."""
    options = ReadOptions(decimal=",", time_zone=timezone.get_current_timezone_name())
    try:
        return values_of(field, [text], None, options, is_workbook=True)[0]
    except AmbiguityError:
        return ValidationError("Write the date like 2026-03-04.")
