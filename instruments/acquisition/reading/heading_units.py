"""Finds the unit in a heading or a title line, wherever it stands."""

import re
import unicodedata
from collections.abc import Iterator, Sequence

from .rules import Rules
from .unit_spellings import without_mojibake
from .units import BRACKETED, canonical_unit, unit_in_name

_MEASURED = re.compile(r"[nµmkM]?[ΩVA]|m?°[CF]|m?K|M(?:OHM|ОМ).*")
_DURATIONS = ("µs", "ms", "s", "min", "h", "d")
# Among other words, only these are surely units: MA may be a moving average, and ADC a converter.
UNMISTAKABLE = re.compile(
    r"(?i:.*(?:ohm|ω|volt|°|deg|grad|celsius|fahrenheit|amps|ampere|ом|欧).*|.?vdc)"
    r"|[nuμm][Vv]|[uμm]A|(?:м|мк)[ВА]"
)
# After one of these words, even a lone letter is a unit.
_QUANTITIES = (
    (re.compile(r"(?i)temp(?:erat(?:ure?|ura))?"), ("°C", "°F", "K")),
    (re.compile(r"(?i)emf|voltage|spannung"), ("V", "mV", "µV", "nV")),
    (re.compile(r"(?i)resistance|res|widerstand"), ("Ω", "kΩ", "mΩ", "µΩ", "MΩ")),
    (re.compile(r"(?i)current|strom"), ("mA", "µA")),
    (re.compile(r"(?i)time|elapsed|zeit|duration"), _DURATIONS),
)
_FACTOR = re.compile(
    r"(?i)(?:[×*]|(?<![a-z\d])x|(?<!\d)/) ?10+(?![\w.])|\b10 ?(?:\^ ?[-−]?|−)\d+|\b1e[-+]?\d+"
)
_LOST_SIGN = re.compile(r"[kKmMμu] ?[?O\ufffd]|[?\ufffd]V|(?i:kilo|milli|micro)\w*")
_CHANNEL_WORD = re.compile(r"(?i)ch|chan|channel|kanal|canal|voie|input|no|nr")
_NUMBER = re.compile(r"\d+(?:\.\d+)?")
_CONDITION = re.compile(r"(?i)(?:\b(?:at|bei)\b|@) ?[-+]?\d[\d.,]* ?[^\s()\[\],_]*")


def is_measured_unit(unit: str | None) -> bool:
    """Whether it is a unit of resistance, voltage, current or temperature."""
    return bool(unit and _MEASURED.fullmatch(unit))


def unit_in_heading(heading: str, rules: Rules = Rules.SECOND) -> str | None:
    """What may be a unit but is not certain comes back as written, for a person to explain.

    >>> [unit_in_heading(name) for name in ("R kilo ohms", "TempF", "Rs 1 kOhm", "R at 0 °C")]
    ['kΩ', '°F', '1 kOhm', None]
    """
    if rules < Rules.SECOND:
        return unit_in_name(heading, rules)
    heading = unicodedata.normalize("NFKC", without_mojibake(heading[:300]).replace("º", "°"))
    heading = _CONDITION.sub("", heading).strip()
    placed = unit_in_name(heading, rules) or unit_in_name(BRACKETED.sub("", heading).strip(), rules)
    # A lone letter in brackets may be a sensor's label or a thermocouple's type.
    is_sure = placed and canonical_unit(placed) and not re.search(r"[(\[][A-Z][)\]]", heading)
    unit = placed if is_sure else next(_among_words(heading), placed)
    if factor := _FACTOR.search(heading):
        return f"{unit or ''} {factor[0]}".strip()
    brackets = (round_ or square for round_, square in BRACKETED.findall(heading))
    return unit or next(filter(_LOST_SIGN.fullmatch, brackets), None)


def expected_units(words: Sequence[str]) -> set[str]:
    """Those of the quantities that the words name."""
    return {u for pattern, units in _QUANTITIES for u in units if any(map(pattern.match, words))}


def _among_words(heading: str) -> Iterator[str]:
    spaced = re.sub(r"(?<![^\W_])(\d+(?:\.\d+)?)(?=[^\W\d_]|°)|(?<=\w)(?=°)", r"\1 ", heading)
    words = re.findall(r"\d+\.\d+|(?:[^\W_]|°)+", spaced)
    expected = expected_units(words)
    at = 0
    while at < len(words):
        pair = "".join(words[at : at + 2])
        length = 2 if UNMISTAKABLE.fullmatch(pair) and canonical_unit(pair) else 1
        text, before = " ".join(words[at : at + length]), words[:at]
        at += length
        unit = canonical_unit(text)
        is_expected = unit in expected and at >= len(words) and text != "Min"
        if unit and (is_expected or (is_measured_unit(unit) and UNMISTAKABLE.fullmatch(text))):
            if not _follows_an_amount(before):
                yield unit
            elif unit not in ("Ω", "mA", "µA", "°C"):  # "Rs 1 kOhm" may well be logged in ohms
                yield f"{before[-1]} {text}"
        elif joined := _after_a_quantity(text):
            yield joined
        elif not unit and re.fullmatch(r"(?i)\w+(?:ohm|volt)s?", text):
            yield text


def _follows_an_amount(words: list[str]) -> bool:
    """As in "Rs 25 Ohm", but not in "Channel 25 Ohm"."""
    if len(words) > 1 and _NUMBER.fullmatch(words[-1]):
        return not _CHANNEL_WORD.fullmatch(words[-2])
    return bool(words) and words[-1].lower() in ("type", "typ")


def _after_a_quantity(word: str) -> str | None:
    """As in TempF or ResistancekOhm."""
    for pattern, units in _QUANTITIES:
        if (start := pattern.match(word)) and (rest := word[start.end() :].lstrip("0123456789")):
            unit = canonical_unit(rest)
            if unit in units and not (len(rest) == 1 and rest.islower()):
                return unit
    return None


def units_in_names(names: Sequence[str], rules: Rules) -> list[str | None]:
    """Beside "Probe (B)", "Probe (A)" and "Probe (C)" are not in amperes and degrees."""
    units = [unit_in_heading(name, rules) for name in names]
    if rules < Rules.SECOND:
        return units
    lettered = [re.fullmatch(r"(.*[^A-Z°])([A-Z])([)\]]?)", name) for name in names]
    labelled = {match[1] for match in lettered if match and match[2] in "BDE"}
    return [
        unit_in_heading(match[1]) if match and match[1] in labelled else unit
        for match, unit in zip(lettered, units, strict=True)
    ]
