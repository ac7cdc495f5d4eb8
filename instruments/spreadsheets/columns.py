"""Which field each column of a sheet holds, and which columns give another one's unit."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence

from instruments.acquisition.reading import Column, canonical_unit
from instruments.spreadsheets.fields import Field, plain, words_of
from instruments.spreadsheets.sheet import Sheet

UNIT = "unit"  # in place of a field's name
_UNIT_WORD = re.compile(r"(?:units?(?:ofmeasure(?:ment)?)?|uom|einheit|unité|type|basis)$")
_SAMPLE = 500


def _sample(column: Column) -> list[str]:
    return [text for text in column.values.tolist() if text.strip("-–— ")][:_SAMPLE]


def _is_most(count: int, texts: Sequence[str]) -> bool:
    return 2 * count > len(texts)


class Columns:
    """`names` has a field's name, UNIT or nothing for each heading. `chosen` overrules a guess."""

    def __init__(
        self,
        columns: Sequence[Column],
        sheet: Sheet,
        chosen: Mapping[str, str],
        given: Sequence[str],
    ) -> None:
        self._columns, self._sheet, self._chosen = columns, sheet, chosen
        self.names = {c.name: chosen.get(c.name, self._by_heading(c)) for c in columns}
        for each in sheet.fields:
            if each.name not in (*self.names.values(), *given):
                self._take_the_next_best(each)
        self.problems = [
            f"The file has no column “{heading}”."
            for heading in chosen
            if heading not in self.names
        ]
        self.of_field = {self.names[column.name]: column for column in columns}
        self.units_of: dict[str, Column] = {}
        for column in columns:
            if self.names[column.name] == UNIT or column in self._free():
                self._take_as_unit(column)
        uses = Counter(self.names.values())
        self.problems += [
            f"{uses[each.name]} columns are read as “{each.label}”. Choose one."
            for each in sheet.fields
            if uses[each.name] > 1
        ]

    def _free(self) -> list[Column]:
        return [c for c in self._columns if not self.names[c.name] and c.name not in self._chosen]

    def _by_heading(self, column: Column) -> str:
        heading, unit = column.name, column.unit
        named = [each for each in self._sheet.fields if each.is_named_by(heading, unit)]
        if len(named) > 1:  # fields of one name differ by their unit
            named = [each for each in named if each.unit_named(each.unit_in(heading, unit) or "")]
        return named[0].name if len(named) == 1 else ""

    def _take_the_next_best(self, each: Field) -> None:
        """A heading such as “Type” may stand over kinds or over models: only its cells tell."""
        free = self._free()
        ranks = {c: rank for c in free if (rank := each.lesser_rank(c.name, c.unit)) is not None}
        if each.kind == "number":  # "Period" may stand over intervals, or over their units
            ranks = {c: rank for c, rank in ranks.items() if not self._holds_units_of(c, each)}
        if each.name in self._sheet.needed and each.usual_names:
            fitting = [column for column in free if each.is_chosen_in(_sample(column))]
            ranks = {c: ranks[c] for c in fitting if c in ranks}
            if not ranks and len(fitting) == 1:
                ranks = {fitting[0]: 0}
        for column, rank in ranks.items():
            if rank == min(ranks.values()):  # two that are as good become a question
                self.names[column.name] = each.name

    @staticmethod
    def _holds_units_of(column: Column, each: Field) -> bool:
        texts = _sample(column)
        return _is_most(sum(each.may_be_unit(text) for text in texts), texts)

    def _measured_in(self, column: Column) -> list[Field]:
        """The fields whose unit it would give: by its heading, its cells, or its place."""
        numbers = [f for f in self._sheet.fields if f.units and f.name in self.of_field]
        heading, texts = plain(column.name), _sample(column)
        subject = _UNIT_WORD.sub("", heading)
        says_unit = subject != heading and not heading.endswith(("type", "basis"))
        is_announced = says_unit or self.names[column.name] == UNIT
        fitting = [each for each in numbers if self._holds_units_of(column, each)]
        named = [
            each
            for each in numbers
            if subject
            and (
                each.is_named_by(subject)
                or plain(self.of_field[each.name].name).startswith(subject)
            )
        ]
        if named and (says_unit or set(named) <= set(fitting)):
            return named
        place = self._columns.index(column)
        before = [f for c in self._columns[:place] for f in numbers if c is self.of_field[f.name]]
        beside = [f for f in before[-1:] if self.of_field[f.name] is self._columns[place - 1]]
        # A column of "Y" or "K" alone may be anything.
        is_spelled_out = _is_most(sum(len(text) > 1 for text in texts), texts)
        is_about = [f for f in fitting if f.is_named_by("".join(words_of(column.name)[:-1]))]
        if fitting and (is_announced or is_spelled_out or is_about):
            nearest = (is_about or [each for each in before if each in fitting] or fitting)[-1]
            return [each for each in fitting if each.units == nearest.units]
        has_units = _is_most(sum(bool(canonical_unit(text[:50])) for text in texts), texts)
        return beside if self.names[column.name] == UNIT or (says_unit and has_units) else []

    def _take_as_unit(self, column: Column) -> None:
        fields = self._measured_in(column)
        if not fields and self.names[column.name] == UNIT:
            self.problems.append(f"“{column.name}” is read as a unit, but of no column of numbers.")
        for each in fields:
            self.names[column.name] = UNIT
            if self.units_of.setdefault(each.name, column) is not column:
                self.problems.append(f"Two columns give the unit of “{each.label}”. Choose one.")
