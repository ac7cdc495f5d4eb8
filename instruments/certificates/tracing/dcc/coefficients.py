"""A DCC's ITS-90 or Callendar–Van Dusen coefficients."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from instruments.certificates.tracing.dcc.elements import (
    Element,
    find_all,
    label_of,
    name_of,
    quantities_in,
    values_of,
)
from instruments.certificates.tracing.dcc.subjects import Subject, Subjects
from instruments.certificates.tracing.dcc.units import KELVIN, OHM, ONE, Dimension, per_kelvin
from instruments.register.kinds import Kind
from its90 import SUB_RANGES

_CALLENDAR_VAN_DUSEN = {
    "R0": ("r0_ohm", OHM),
    "A": ("cvd_a", per_kelvin(1)),
    "B": ("cvd_b", per_kelvin(2)),
    "C": ("cvd_c", per_kelvin(4)),
}
_SYMBOLS = {
    *_CALLENDAR_VAN_DUSEN,
    *(name for s in SUB_RANGES.values() for name in (*s.coefficient_names, *s.readout_names)),
}

Labelled = dict[str, Element]


@dataclass(frozen=True, eq=False)
class CoefficientSet:
    place: Element
    subject: Subject
    values: dict[str, float]  # keywords for the record
    sub_ranges: dict[str, dict[str, float]]

    @property
    def is_a_curve(self) -> bool:
        return bool(self.sub_ranges) or "r0_ohm" in self.values

    def agrees_with(self, other: "CoefficientSet") -> bool:
        ours, theirs = ({**each.values, **each.sub_ranges} for each in (self, other))
        return all(theirs.get(name, value) == value for name, value in ours.items())


def _number(quantity: Element | None, dimension: Dimension) -> float | None:
    values = [] if quantity is None else values_of(quantity, dimension)
    return float(values[0].si) if len(values) == 1 else None


def _callendar_van_dusen(labelled: Labelled) -> dict[str, Any]:
    """All of them or none: a curve that has lost its C would be wrong below 0 °C."""
    values = {
        name: _number(labelled[label], dimension)
        for label, (name, dimension) in _CALLENDAR_VAN_DUSEN.items()
        if label in labelled
    }
    return values if {"R0", "A", "B"} <= set(labelled) and None not in values.values() else {}


def _r_tpw(labelled: Labelled) -> dict[str, float]:
    in_capitals = {label.upper(): each for label, each in labelled.items()}
    return {"r_tpw_ohm": ohm} if (ohm := _number(in_capitals.get("RTPW"), OHM)) else {}


def _sub_ranges(labelled: Labelled, titles: set[str]) -> dict[str, dict[str, float]]:
    """Known by the result's name, or by the numbered symbols that readouts use (a8, b8)."""
    found = {}
    for name, scale in SUB_RANGES.items():
        plain = scale.coefficient_names
        is_named = name in titles and plain[0] in labelled
        labels = plain if is_named else scale.readout_names
        numbers = [n for label in labels if (n := _number(labelled.get(label), ONE)) is not None]
        if (is_named or labels != plain) and len(numbers) == len(plain):
            found[name] = dict(zip(plain, numbers, strict=True))
    return {name: values for name, values in found.items() if name in titles} or found


def _labelled_groups(holder: Element, subjects: Subjects) -> Iterator[Labelled]:
    """A symbol that comes again, or a change of item, channel or state, starts another group."""
    group: Labelled = {}
    subject = None
    for quantity in quantities_in(holder):
        if (label := label_of(quantity)).upper() != "RTPW" and label not in _SYMBOLS:
            continue
        if group and (label in group or subjects.of(quantity) != subject):
            yield group
            group = {}
        group[label], subject = quantity, subjects.of(quantity)
    if group:
        yield group


def coefficient_sets(result: Element, kind: str, subjects: Subjects) -> Iterator[CoefficientSet]:
    for labelled in _labelled_groups(result, subjects):
        first = next(iter(labelled.values()))
        place = first.getparent()
        values = _callendar_van_dusen(labelled) if kind == Kind.PRT else {}
        sub_ranges = {} if values else _sub_ranges(labelled, {name_of(result), name_of(place)})
        if (values := values or _r_tpw(labelled)) or sub_ranges:
            yield CoefficientSet(place, subjects.of(first), values, sub_ranges)


def stated_ends_c(place: Element) -> list[float]:
    """Of the range of validity, which the result, a statement about it or a general one gives."""
    result = next(iter(find_all(place, "ancestor::dcc:result")), place)
    own_ids = {"", *find_all(result, "descendant-or-self::*/@id")}
    statements = [
        each
        for each in find_all(result, "//dcc:statement")
        if own_ids & set(each.get("refId", "").split() or [""])
    ]
    return [
        float(value.celsius)
        for holder in (result, *statements)
        for end in find_all(holder, ".//dcc:quantity[contains(@refType, 'basic_validityRangeM')]")
        for value in values_of(end, KELVIN)
    ]
