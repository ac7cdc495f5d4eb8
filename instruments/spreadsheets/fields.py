"""What a spreadsheet's columns can hold, and which one a heading names."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import Any, Literal

from instruments.acquisition.reading import canonical_unit

OHMS = {"Ω": 1.0, "kΩ": 1e3, "mΩ": 1e-3}
LONGEST_HEADING = 200
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]\s*$")
_BETWEEN_WORDS = re.compile(r"[\s/,_:()\[\]]+|(?<=[a-z]{2})(?=[A-Z][a-z])")


@lru_cache(maxsize=4096)
def _plain(words: str) -> str:
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", words).casefold())


def plain(words: str) -> str:
    """Without letter case, spaces or punctuation. Of a long text, only its start."""
    return _plain(words[:LONGEST_HEADING])


def listed(names: str) -> list[str]:
    """Names between commas, each made `plain`."""
    return [each for name in names.split(",") if (each := plain(name))]


def words_of(heading: str) -> list[str]:
    return [word for word in _BETWEEN_WORDS.split(heading[:LONGEST_HEADING]) if word]


@lru_cache(maxsize=1024)
def unit_symbol(text: str) -> str:
    return canonical_unit(text) or unicodedata.normalize("NFKC", text).replace(" ", "").casefold()


@dataclass(frozen=True, eq=False)
class Field:
    name: str
    label: str
    kind: Literal["text", "number", "date"] = "text"
    aliases: str = ""  # other headings, between commas
    units: Mapping[str, float] = field(default_factory=dict)  # factors to the first, the label's
    # Headings that are taken only if no column has a better one; the first is the best.
    lesser_aliases: str = ""
    choices: Mapping[str, str] = field(default_factory=dict)  # label by value
    is_shared: bool = False  # one value can be given for all rows
    shared_with: Callable[[dict[str, Any]], bool] = lambda values: True  # those rows, by values
    # Other names of a choice, made `plain`, each with the values that it stands for, by field.
    usual_names: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    blanks: str = "n/a, #n/a, n.a., none, null, nil, k.A."  # words that say that there is no value
    # What a person can say that a word means, if not the `choices`: label by text.
    meanings: Mapping[str, str] = field(default_factory=dict)
    # Rows of these kinds need it. Where they lack it, it is asked once for each model.
    asked_for_kinds: Sequence[str] = ()
    stand_in: str = ""  # the field whose value is taken in a row that has none of this
    is_past: bool = True  # of a date: it cannot be a plan
    is_identifier: bool = False  # a spreadsheet must not have turned it into a number or a date

    @cached_property
    def _own_names(self) -> dict[str, Mapping[str, Any]]:
        pairs = self.choices.items()
        return {
            plain(name): {self.name: value} for value, label in pairs for name in (value, label)
        }

    @cached_property
    def _blanks(self) -> frozenset[str]:
        return frozenset(self.blanks.replace(" ", "").casefold().split(","))

    @cached_property
    def _headings(self) -> frozenset[str]:
        return frozenset([plain(self.label), *listed(self.aliases)])

    @cached_property
    def _units_by_symbol(self) -> dict[str, str]:
        return {unit_symbol(name): name for name in self.units}

    def meaning_of(self, text: str) -> Mapping[str, Any]:
        """Empty if the text names no choice. “Pt100” gives a kind and a nominal resistance."""
        return self._own_names.get(plain(text)) or self.usual_names.get(plain(text), {})

    def is_own_word(self, text: str) -> bool:
        """Whether it is LabCal's own word, so that nothing is guessed in reading it."""
        if self.choices:
            return plain(text) in self._own_names
        return self.kind != "text" or not self.meanings

    def could_be_a_word(self, text: str) -> bool:
        """Of a cell that gives no number: if not, it is a slip, to be corrected in its row."""
        return any(map(str.isalpha, text)) and not any(map(str.isdigit, text))

    def described(self, values: Mapping[str, Any]) -> str:
        """What a cell that gave these values was read as."""
        return str(self.choices.get(values[self.name], values[self.name]))

    def is_blank(self, text: str) -> bool:
        return not text.strip("-–— ") or text[:40].replace(" ", "").casefold() in self._blanks

    def is_chosen_in(self, texts: Sequence[str]) -> bool:
        return 2 * sum(bool(self.meaning_of(text)) for text in texts) > len(texts)

    @property
    def heading(self) -> str:
        return f"{self.label} ({next(iter(self.units))})" if self.units else self.label

    def _spellings(self, heading: str, unit: str | None) -> list[str]:
        heading = heading[:LONGEST_HEADING]
        without_units = [w for w in words_of(heading) if w != "in" and not self.may_be_unit(w)]
        spellings = [
            heading,
            _BRACKETS.sub("", heading),
            *["".join(without_units)] * bool(self.units),
        ]
        if unit:
            spellings.append(re.sub(r"(\sin)?[\s/,_]+[^\s/,_]+$", "", heading))
        return [plain(spelling) for spelling in spellings]

    def is_named_by(self, heading: str, unit: str | None = None) -> bool:
        return heading == self.name or not self._headings.isdisjoint(self._spellings(heading, unit))

    def lesser_rank(self, heading: str, unit: str | None = None) -> int | None:
        spellings = self._spellings(heading, unit)
        return next((n for n, a in enumerate(listed(self.lesser_aliases)) if a in spellings), None)

    def unit_in(self, heading: str, unit: str | None) -> str | None:
        """What the heading gives as the unit, known or not."""
        bracketed = _BRACKETS.search(heading[-LONGEST_HEADING:])
        if bracketed and plain(bracketed[1]) not in ("tpw", ""):
            return bracketed[1]
        if heading == self.name and self.units:  # the API's names are in the field's own unit
            return next(iter(self.units))
        *others, last = words_of(heading) or [""]
        if others and not unit and (self.may_be_unit(last) or canonical_unit(last)):
            return last
        return unit or next((w for w in [*others, last] if len(w) > 1 and self.unit_named(w)), None)

    def unit_named(self, text: str) -> str | None:
        """Which of its `units` that is."""
        return self._units_by_symbol.get(unit_symbol(text[:LONGEST_HEADING]))

    def may_be_unit(self, text: str) -> bool:
        """Also of a letter that has two meanings, and so is asked about."""
        return bool(self.unit_named(text))

    def respelled(self, text: str) -> str:
        """A cell as a number and a unit, where words can stand for both."""
        return text

    def converted(self, number: float, unit: str | None) -> dict[str, Any]:
        """The row's values that this gives, by name. `unit` is one of its own."""
        factor = self.units[unit] if unit else 1
        return {self.name: float(Decimal(repr(number)) * Decimal(repr(factor)))}

    def unstated_unit(self, cells: Sequence[tuple[str, Mapping[str, Any]]]) -> str | None:
        """That of numbers for which the file states none, each with the other values of its row.

        None if a person has to say.
        """
        return next(iter(self.units))
