"""What a spreadsheet's columns can hold, and which one a heading names."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from instruments.acquisition.reading import canonical_unit

OHMS = {"Ω": 1.0, "kΩ": 1e3, "mΩ": 1e-3}
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]\s*$")


def plain(words: str) -> str:
    """Without letter case, spaces or punctuation."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", words).casefold())


def unit_symbol(text: str) -> str:
    return canonical_unit(text) or unicodedata.normalize("NFKC", text).replace(" ", "").casefold()


@dataclass(frozen=True)
class Field:
    name: str
    label: str
    kind: Literal["text", "number", "date"] = "text"
    aliases: str = ""  # other headings, between commas
    units: Mapping[str, float] = field(default_factory=dict)  # factors to the first, the label's
    choices: Mapping[str, str] = field(default_factory=dict)  # label by value
    is_shared: bool = False  # one value can be given for all rows
    shared_with: Callable[[dict[str, Any]], bool] = lambda values: True  # those rows, by values
    # Other names of a choice, made `plain`, each with the values that it stands for, by field.
    usual_names: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)

    def meaning_of(self, text: str) -> Mapping[str, Any]:
        """Empty if the text names no choice. “Pt100” gives a kind and a nominal resistance."""
        for value, label in self.choices.items():
            if plain(text) in (plain(value), plain(label)):
                return {self.name: value}
        return self.usual_names.get(plain(text), {})

    def is_chosen_in(self, texts: Sequence[str]) -> bool:
        return 2 * sum(bool(self.meaning_of(text)) for text in texts) > len(texts)

    @property
    def heading(self) -> str:
        return f"{self.label} ({next(iter(self.units))})" if self.units else self.label

    def is_named_by(self, heading: str, unit: str | None) -> bool:
        known = {plain(name) for name in (self.label, *self.aliases.split(","))} - {""}
        spellings = [heading, _BRACKETS.sub("", heading)]
        if unit:
            spellings.append(re.sub(r"(\sin)?[\s/,_]+[^\s/,_]+$", "", heading))
        return heading == self.name or any(plain(spelling) in known for spelling in spellings)

    def unit_in(self, heading: str, unit: str | None) -> str | None:
        """What the heading gives as the unit, known or not."""
        bracketed = _BRACKETS.search(heading)
        if bracketed and plain(bracketed[1]) != "tpw":
            return bracketed[1]
        last_word = re.split(r"[\s_]+", heading)[-1]
        is_unit = last_word != heading and (self.factor(last_word) or canonical_unit(last_word))
        return unit or (last_word if is_unit else None)

    def factor(self, unit: str) -> float | None:
        return {unit_symbol(name): value for name, value in self.units.items()}.get(
            unit_symbol(unit)
        )


@dataclass(frozen=True)
class Outcome:
    """What became of a row."""

    is_new: bool
    url: str
    note: str = ""
    warning: str = ""


@dataclass(frozen=True)
class Sheet:
    """A kind of spreadsheet."""

    fields: Sequence[Field]
    identity: Callable[[dict[str, Any]], Any]  # equal for two rows that state the same thing
    add_row: Callable[[dict[str, Any]], Outcome]
    template_fields: Sequence[str]
    needed: Sequence[str]  # by every row
    origin_field: str = ""  # its text is to end with the line and the file that the row is from

    def guess(self, heading: str, unit: str | None) -> str:
        named = [each for each in self.fields if each.is_named_by(heading, unit)]
        if len(named) > 1:  # fields of one name differ by their unit
            named = [each for each in named if each.factor(each.unit_in(heading, unit) or "")]
        return named[0].name if len(named) == 1 else ""
