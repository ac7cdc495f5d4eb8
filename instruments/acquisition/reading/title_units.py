"""Finds the unit and the scale factor that title lines state for a table's readings."""

import re
from collections.abc import Iterator, Sequence

from .heading_units import UNMISTAKABLE, expected_units, is_measured_unit
from .units import BRACKETED, canonical_unit, stated_unit

_LABELLED = (
    re.compile(
        r"(?i)\b(?:units?|einheit|unité|unidad|scale|skala)\b[\s:=,;]+(?:are |is )?([^,;:=]{1,20})"
    ),
    re.compile(r"(?i)^\D*\bin ([^,;:=\d]{1,20}?)\W*$"),
    re.compile(
        r"(?i)\b(?:(?:switched|changed|back) to|now(?: in)?) ((?:deg\w* |° )?[^\s,;.\d]{1,20})"
    ),
    re.compile(r"(?i)^\W*?((?:deg\w* |° )?[^\s,;.\d]{1,20}) from (?:here|now)\b"),
    re.compile(r"(?i)^\W*(?:resistance|temperature|emf|voltage|reading|value)s? ?[(\[](.*)[)\]]$"),
)
_OF_SOMETHING_ELSE = re.compile(
    r"(?i)ambient|room|set ?point|nominal|current|uncertain|toleran|resolution|range|limit|alarm"
    r"|environment|offset|drift|stability|deviation|\b(?:mean|average|min|max|sd|std|stdev)\b"
)
# As in "Bath: 25 (°C)" and "Bath (°C): 25", where the unit is that number's.
_WITH_A_VALUE = re.compile(r"(?:[:=] ?[-+]?\d+|\d[.,]\d+) ?[(\[]|[)\]][ :=,;]*[-+]?[\d.,]+(?: |$)")
_FACTOR = re.compile(
    r"(?i)(?:\b(?:scal(?:e|ing)[ _]?factor|multiplier|multiplikator|skalierung(?:sfaktor)?"
    r"|facteur d.échelle|multipl(?:y|ied) by)|^\W*(?:scale|scaling|fa[ck]tor))"
    r"[ :=,;]+[x×*]? ?([-+]?\d*[.,]?\d+(?:e[-+]?\d+)?)(?![\d.,]* ?(?:-|to|\.\.) ?\d)"
)


def units_in_titles(titles: Sequence[str]) -> list[str]:
    """Lines such as "Unit: kOhm" count before those that only mention one.

    >>> [units_in_titles([title]) for title in ("All values in mV", "Log (°F)", "Bath: 25 °C")]
    [['mV'], ['°F'], []]
    """
    mentioned = (unit for title in titles for unit in _mentioned(title))
    return labelled_units(titles) or list(dict.fromkeys(mentioned))


def labelled_units(titles: Sequence[str]) -> list[str]:
    units = []
    for match in filter(None, (each.search(title) for title in titles for each in _LABELLED)):
        unit, label = stated_unit(match[1]) or "", match.string[: match.start(1)].lower()
        if not unit.endswith("A"):  # the current unit may be the present one
            label = label.replace("current", "")
        if is_measured_unit(unit) and not _OF_SOMETHING_ELSE.search(label):
            units.append(unit)
    return list(dict.fromkeys(units))


def _mentioned(title: str) -> Iterator[str]:
    """In brackets, after "in", or as the last words."""
    if _OF_SOMETHING_ELSE.search(title) or _WITH_A_VALUE.search(title):
        return
    texts = [round_ or square for round_, square in BRACKETED.findall(title)]
    texts += re.findall(r"\bin ((?:deg\w* |° )?[^\s,;]+)", title)
    words = re.findall(r"[^\s:=,;/]+", title.rstrip(". "))
    if not any(word[-1].isdigit() for word in words[-3:-1]):
        texts += [" ".join(words[-2:]), *words[-1:]]
    expected = expected_units(words)
    for text in texts:
        unit = canonical_unit(text)
        if unit and is_measured_unit(unit) and (unit in expected or UNMISTAKABLE.fullmatch(text)):
            yield unit


def factors_in_titles(titles: Sequence[str]) -> list[float]:
    found = filter(None, map(_FACTOR.search, titles))
    return list(dict.fromkeys(float(match[1].replace(",", ".")) for match in found))
