"""Filling one field of every row: from its column, a correction, an answer or a shared value."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, partial
from typing import Any

from django.core.exceptions import ValidationError

from instruments.acquisition.reading import Column, ReadOptions
from instruments.acquisition.reading.date_formats import stated_date_order
from instruments.register.kinds import Kind
from instruments.spreadsheets.fields import Field
from instruments.spreadsheets.models import SpreadsheetImport
from instruments.spreadsheets.values import (
    Cell,
    UnknownWordError,
    Values,
    split_unit,
    typed_value,
    values_of,
)
from instruments.spreadsheets.words import LEAVE_OUT, NO_UNIT, NO_VALUE, Words, unit_topic

_DITTO = {'"', "''", "”", "〃", '-"-', "ditto", "dito", "dto.", "do.", "same as above"}
_AS_FORMULA = re.compile(r'="[^"]*"')
_IN_UNIT = re.compile(r"(?:\b(?i:in|en)\s+|[(\[:=]\s*)([^\W\d]{2,})")


@dataclass
class Row:
    line: int
    texts: dict[str, str] = field(default_factory=dict)
    values: dict[str, Any] = field(default_factory=dict)
    errors: dict[str, str] = field(default_factory=dict)  # by field; "" is the row as a whole
    waits_for: list[str] = field(default_factory=list)  # errors that a word's answer will settle
    is_left_out: bool = False

    def put(self, name: str, text: str, found: Values | ValidationError) -> None:
        """Either of two cells that disagree may be the wrong one, so both can be corrected."""
        self.texts[name] = text[:200]
        if isinstance(found, ValidationError):
            self.errors[name] = found.messages[0]
        elif name in found and self.values.get(name, found[name]) != found[name]:
            self.errors["kind"] = f"It is “{self.texts['kind']}”."
            self.errors[name] = f"“{self.texts[name]}” does not fit that."
        else:
            self.values |= found


def _cells_of(column: Column | None, count: int) -> list[str]:
    texts = column.values.tolist() if column else [""] * count
    # Exports write ="0088", so that a spreadsheet keeps the zeros.
    texts = [text[2:-1] if _AS_FORMULA.fullmatch(text) else text for text in texts]
    for index in range(1, len(texts)):
        if len(texts[index]) < 20 and texts[index].casefold() in _DITTO:
            texts[index] = texts[index - 1]
    return texts


@dataclass
class FieldFiller:
    field: Field
    column: Column | None
    unit_column: Column | None
    source: SpreadsheetImport
    words: Words
    titles: Sequence[str] = ()  # the lines above the table

    def __post_init__(self) -> None:
        self._typed: Callable[[str], Values | ValidationError]
        self._typed = cache(partial(typed_value, self.field))
        column, has_units = self.column, self.field.kind == "number"
        self._heading_unit = has_units and column and self.field.unit_in(column.name, column.unit)

    def fill(self, rows: Sequence[Row], options: ReadOptions, is_workbook: bool) -> None:
        """Raises ReadError if the column as a whole cannot be read, or leaves a doubt."""
        texts, units = (_cells_of(each, len(rows)) for each in (self.column, self.unit_column))
        from_file = [
            (row, Cell(text, unit.strip("-–— ")))
            for row, text, unit in zip(rows, texts, units, strict=True)
            if self._takes_from_file(row, text)
        ]
        if self.field.units:
            from_file = self._with_units(from_file)
        if not from_file:
            return
        found = values_of(
            self.field, [c for _, c in from_file], self._as_headed(options), is_workbook
        )
        for (row, cell), values in zip(from_file, found, strict=True):
            self._put(row, cell, values)

    def _as_headed(self, options: ReadOptions) -> ReadOptions:
        """A heading such as “Due (MM/DD/YYYY)”, or else a title, states the order of its dates."""
        if options.date_order or not self.column:
            return options
        order = stated_date_order([self.column.name]) or stated_date_order(self.titles)
        return replace(options, date_order=order)

    def _takes_from_file(self, row: Row, text: str) -> bool:
        """If not, the row gets whatever a person has given for it."""
        each, name = self.field, self.field.name
        if row.is_left_out:
            if name == "serial":
                row.texts[name] = text[:200]
            return False
        typed = self.source.corrections.get(str(row.line), {}).get(name)
        if typed is None and text and (answer := self.words.answer(name, text)):
            self.words.meet(name, text, row.line, answer)
            row.is_left_out = answer == LEAVE_OUT
            typed = "" if answer in (LEAVE_OUT, NO_VALUE) else answer
        if typed is None and not each.is_blank(text):
            return True
        if typed is None and name not in row.values and each.shared_with(row.values):
            typed = self.source.for_all_rows.get(name)
        if typed:
            row.put(name, typed, self._typed(typed))
        elif typed is None and name not in row.values:
            self._ask_by_model(row)
        return False

    def _ask_by_model(self, row: Row) -> None:
        name, kind, model = self.field.name, row.values.get("kind", ""), row.values.get("model")
        if kind not in self.field.asked_for_kinds or not model:
            return
        word = f"(none, for {Kind(kind).label} {model})"
        self.words.meet(name, word, row.line, answer := self.words.answer(name, word))
        if answer == LEAVE_OUT:
            row.is_left_out = True
        elif not answer:
            row.errors[name] = f"This is needed for the kind “{Kind(kind).label}”."
            row.waits_for.append(name)
        elif answer != NO_VALUE:
            row.put(name, answer, self._typed(answer))

    def _stated_unit(self, row: Row, cell: Cell) -> str | None:
        """None if two places state different ones."""
        each, in_heading = self.field, self._heading_unit or ""
        own = split_unit(each, cell.text)[1]
        if (
            len({each.unit_named(unit) for unit in (cell.unit or "", in_heading)} - {None}) > 1
            and not own
        ):
            cause = f"Its heading says {in_heading}, but its unit is {cell.unit}."
            row.put(each.name, f"{cell.text} {cell.unit}", ValidationError(cause))
            return None
        return own or cell.unit or in_heading or NO_UNIT

    def _units_in_titles(self) -> set[str | None]:
        """As in “All intervals in years”. It may be said of another column, so it is a question."""
        named = (word for title in self.titles for word in _IN_UNIT.findall(title))
        return {self.field.unit_named(word) for word in named} - {None}

    def _with_units(self, cells: list[tuple[Row, Cell]]) -> list[tuple[Row, Cell]]:
        """Those whose unit is known or answered, each with that unit."""
        each, topic = self.field, unit_topic(self.field)
        stated = [(row, cell.text, self._stated_unit(row, cell)) for row, cell in cells]
        is_number = {text: _is_a_number(split_unit(each, text)[0]) for _, text, _ in stated}
        bare = [(t, row.values) for row, t, unit in stated if unit == NO_UNIT and is_number[t]]
        usual = each.unstated_unit(bare)
        if self._units_in_titles() - {usual}:
            usual = None
        found = []
        for row, text, word in stated:
            if word is None:
                continue
            if not is_number[text]:  # what it is, is the question then
                found.append((row, Cell(text, (usual or word) if word == NO_UNIT else word)))
                continue
            answer = self.words.answer(topic, word)
            unit = answer or (usual if word == NO_UNIT else each.unit_named(word))
            if answer or not unit or (word == NO_UNIT and len(each.units) > 1):
                self.words.meet(topic, word, row.line, unit or "")
            if unit == LEAVE_OUT:
                row.is_left_out = True
            elif unit:
                found.append((row, Cell(text, unit)))
            else:
                known = ", ".join(each.units)
                cause = "It has no unit" if word == NO_UNIT else f"It is in {word[:40]}"
                row.put(each.name, text, ValidationError(f"{cause}; give it in {known}."))
                row.waits_for.append(each.name)
        return found

    def _put(self, row: Row, cell: Cell, values: Values | ValidationError) -> None:
        each, text = self.field, cell.text
        if isinstance(values, UnknownWordError):
            self.words.meet(each.name, text, row.line)
            row.waits_for.append(each.name)
        elif not isinstance(values, ValidationError) and not each.is_own_word(text):
            self.words.meet(each.name, text, row.line, each.described(values))
        # A correction starts from this text, and is read in the field's own unit.
        unit = None if cell.unit == NO_UNIT else cell.unit
        if (
            unit
            and each.unit_named(unit) != next(iter(each.units), None)
            and not split_unit(each, text)[1]
        ):
            text = f"{text} {unit}"
        row.put(each.name, text, values)


def _is_a_number(text: str) -> bool:
    return bool(re.fullmatch(r"[-+−]?[\d\s.,'’]*\d[.,]?(?:[eE][-+]?\d+)?", text))
