"""What a part of a DCC's results is about: which item, which channel, in which state."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from instruments.certificates.tracing.dcc.elements import (
    Element,
    find_all,
    ref_types,
    text_at,
    values_of,
)
from instruments.certificates.tracing.dcc.reading import Item
from instruments.certificates.tracing.dcc.units import AMPERE


class State(StrEnum):
    UNSTATED = ""
    AS_FOUND = "as found"
    AS_LEFT = "as left"


_WORK = (
    r"\W*(?:the |der |dem |l.|el |la )?(?:adjust|repair|just|abgleich|reparat|aju|r[ée]gl|répar)"
)
_FOUND = re.compile(
    rf"(?:\b|_)(?:as[\W_]*(?:found|received)|(?:before|pre|prior to|vor|avant|antes del?){_WORK})"
    r"|eingangs(?:prüf|kalib|zustand|mess)|anlieferungszustand|wie vorgefunden|unadjusted",
    re.IGNORECASE,
)
_LEFT = re.compile(
    rf"(?:\b|_)(?:as[\W_]*(?:left|returned)|(?:after|post|nach|après|después del?){_WORK})"
    r"|found\W+(?:and\W+)?left|ausgangs(?:prüf|kalib)|auslieferungszustand",
    re.IGNORECASE,
)
_CHANNEL = re.compile(
    r"\b(?i:channel|chan|ch|kanal|canal|voie|input|eingang|sensor|probe|fühler|sonde)"
    r"(?:[\s._#:-]*(?i:n[or]\.?\s*)?0*(\d{1,4})|[\s._#:-]+([A-Z]\d?))\b"
)
_CONDITIONS = "dcc:influenceConditions/dcc:influenceCondition"
# A condition with a table of its own tells of that table's state, not of the results beside it.
_STATUSES = (
    f"dcc:status | {_CONDITIONS}[not(dcc:data/dcc:list)]"
    "[not(dcc:data/dcc:quantity[contains(@refType, 'basic_referenceValue')])]/dcc:status"
)
_CURRENTS = f"{_CONDITIONS}[contains(@refType, 'gp_current')]/dcc:data/dcc:quantity"
_LONGEST_NAME = 300
_SHORTEST_SERIAL_IN_A_NAME = 3  # "Probe 2" does not name the item with the serial number 2


@dataclass(frozen=True)
class Subject:
    """Whatever is empty here, the DCC does not state."""

    items: frozenset[Item] = frozenset()
    channel: frozenset[str] = frozenset()
    state: State = State.UNSTATED
    current_ma: float | None = None

    def narrowed_by(self, inner: "Subject") -> "Subject":
        return Subject(
            inner.items or self.items,
            self.channel | inner.channel,
            inner.state or self.state,
            self.current_ma if inner.current_ma is None else inner.current_ma,
        )

    def could_be(self, other: "Subject") -> bool:
        """Whether nothing that both state sets them apart."""
        currents = {self.current_ma, other.current_ma} - {None}
        return (
            (not self.items or not other.items or bool(self.items & other.items))
            and (self.channel <= other.channel or other.channel <= self.channel)
            and len({self.state, other.state} - {State.UNSTATED}) < 2
            and len(currents) < 2
        )


def _state(element: Element, words: str) -> State:
    statuses = {(each.text or "").strip() for each in find_all(element, _STATUSES)}
    for status, state in (
        ("afterAdjustment", State.AS_LEFT),
        ("beforeAdjustment", State.AS_FOUND),  # also after a repair: an adjustment followed
        ("afterRepair", State.AS_LEFT),
        ("beforeRepair", State.AS_FOUND),
    ):
        if status in statuses:
            return state
    if _LEFT.search(words):  # "as found and as left" is both, and so the last state
        return State.AS_LEFT
    return State.AS_FOUND if _FOUND.search(words) else State.UNSTATED


def _current_ma(element: Element) -> float | None:
    found = {v.si for each in find_all(element, _CURRENTS) for v in values_of(each, AMPERE)}
    return float(1000 * found.pop()) if len(found) == 1 else None


class Subjects:
    """Each element's subject: that of its parent, narrowed by what it states itself."""

    def __init__(self, items: Sequence[Item]) -> None:
        self._items = items
        self._known: dict[Element, Subject] = {}

    def of(self, element: Element) -> Subject:
        if element not in self._known:
            parent = element.getparent()
            outer = Subject() if parent is None else self.of(parent)
            self._known[element] = outer.narrowed_by(self._stated_by(element))
        return self._known[element]

    def _stated_by(self, element: Element) -> Subject:
        name = text_at(element, "dcc:name")[:_LONGEST_NAME]
        in_any_language = [each.text or "" for each in find_all(element, "dcc:name/dcc:content")]
        words = " ; ".join([element.get("id", ""), *ref_types(element), *in_any_language])
        return Subject(
            self._items_named_by(element, name),
            frozenset(number or letter for number, letter in _CHANNEL.findall(name)),
            _state(element, words[: 3 * _LONGEST_NAME]),
            _current_ma(element),
        )

    def _items_named_by(self, element: Element, name: str) -> frozenset[Item]:
        """By a link in either direction, or else by a serial number in its name."""
        links, own_id = set(element.get("refId", "").split()), element.get("id")
        linked = [item for item in self._items if links & item.ids or own_id in item.links]
        if linked or len(self._items) == 1 or not name:
            return frozenset(linked)
        return frozenset(
            item
            for item in self._items
            for serial in item.serials
            if len(serial) >= _SHORTEST_SERIAL_IN_A_NAME
            and serial.casefold() in name.casefold()
            and re.search(rf"(?<![\w-]){re.escape(serial)}(?![\w-])", name, re.IGNORECASE)
        )
