"""The measuring current that a heading or a line of words states."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from .names import CURRENT
from .table import Table
from .units import MILLIAMPERES, canonical_unit

_NUMBER = r"(?<![\w.,])(?:\d{1,6}(?:[.,]\d{1,12})?|\.\d{1,12})(?:[eE][-+]?\d\d?)?"
_NUMBERS = rf"(?P<numbers>{_NUMBER}(?:(?: ?[-/;&,] ?| and | or | ){_NUMBER}){{0,20}})"
_SMALL = r"(?:[mµμu]A|м[к]?А|(?i:m(?:illi|icro)[- ]?amp\w*))"
_ANY = rf"(?P<unit>{_SMALL}|A|(?i:amps?|amperes?|[mu]a))(?:rms|dc)?(?!\w)"
_LABEL = (
    r"(?i:current|excitation|strom|courant|corriente|corrente|stroom|\bток|电流|電流"
    r"|^\W*I(?= ?[:=(]))"
)
_LINK = r"(?:[ :=,;：]|\b(?:is|of|now|(?:set|changed|switched) to)\b)*"
_FORMS = (
    re.compile(rf"{_LABEL}[ (\[/]*(?:in )?{_ANY}[)\]]?{_LINK}{_NUMBERS}"),
    re.compile(rf"{_LABEL}{_LINK}{_NUMBERS} ?[(\[]?{_ANY}"),
    re.compile(rf"{_NUMBERS} ?(?P<unit>{_SMALL})(?:rms|dc)?(?!\w)"),
    re.compile(rf"{_LABEL}{_LINK}{_NUMBERS}(?P<unit>)(?![\d:.-])"),
)
_OF_SOMETHING_ELSE = re.compile(
    r"(?i)\b(?:heat|heiz|supply|loop|range|limit|max|fuse|output|batter|pump|motor|peltier|leak)"
    r"[^\d;]*$"
)
# After any other word, it may be the current of something else, such as a lamp.
_OF_THE_READINGS = re.compile(
    r"(?i)(?:^|[;@\d]|\b(?:meas\w*|mess|sens\w+|excitation|bridge|test|source|drive|probe|the"
    r"|thermometer|s?prt|dc|ac|new|now|(?:set|changed|switched|back) to"
    r"|at|bei|with|r\d?|resistance|ratio))\W*$"
)
_QUALIFIED = re.compile(r"(?i)√|sqrt|root|A ?[x×*] ?\d|\b(?:some|part of the) readings")


@dataclass(frozen=True)
class StatedCurrent:
    text: str
    values_ma: tuple[float, ...]  # what it may mean; a number with no unit counts as milliamperes
    is_sure: bool


def current_in(text: str) -> StatedCurrent | None:
    """
    >>> [current_in(text).values_ma for text in ("Current (µA): 500", "R at 1/1,414 mA")]
    [(0.5,), (1.0, 1.414)]
    """
    values: list[float] = []
    is_sure = not _QUALIFIED.search(text)
    words = text[:200].replace("_", " ")
    for form in _FORMS:
        for match in form.finditer(words):
            if _OF_SOMETHING_ELSE.search(words, 0, match.start("numbers")):
                continue
            is_sure = is_sure and bool(_OF_THE_READINGS.search(words, 0, match.start()))
            factor = MILLIAMPERES.get(canonical_unit(match["unit"]) or "")
            for number in re.findall(_NUMBER, match["numbers"]):
                values.append(float(f"{float(number.replace(',', '.')) * (factor or 1):.12g}"))
                may_be_grouped = factor == 1e-3 and re.fullmatch(r"[1-9]\d?[.,]\d{3}", number)
                is_sure = is_sure and bool(factor and values[-1]) and not may_be_grouped
        words = form.sub("…", words)
    distinct = tuple(dict.fromkeys(values))
    return StatedCurrent(text[:80], distinct, is_sure and len(distinct) == 1) if values else None


def current_among(texts: Iterable[str]) -> StatedCurrent | None:
    """Lines that disagree leave it open."""
    found = list(filter(None, map(current_in, texts)))
    values = tuple(dict.fromkeys(value for each in found for value in each.values_ma))
    text = "; ".join(dict.fromkeys(each.text for each in found))[:160]
    is_sure = len(values) == 1 and all(each.is_sure for each in found)
    return StatedCurrent(text, values, is_sure) if found else None


def for_some_readings(lines: Iterable[str]) -> list[str]:
    """Worded so that they are asked about, and not taken for all readings."""
    return [f"{line} (for some readings only)" for line in lines]


def has_column_of_currents(table: Table) -> bool:
    return any(CURRENT.search(c.name) or c.unit in MILLIAMPERES for c in table.columns)
