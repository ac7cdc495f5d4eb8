"""Units as loggers spell them."""

import re
import unicodedata

from .rules import LATEST, Rules
from .storable import storable
from .unit_spellings import spelled_unit, without_mojibake

# Letter case carries no meaning in these spellings.
_SPELLINGS = {
    "Ω": "ω ohm ohms",
    "kΩ": "kω kohm kohms",
    "°C": "°c c degc deg.c celsius cel oc",
    "°F": "°f f degf fahrenheit",
    "K": "kelvin",
    "s": "s sec secs second seconds sek",
    "ms": "ms msec milliseconds",
    "min": "min mins minute minutes",
    "h": "h hr hrs hour hours",
    "d": "day days",
    "V": "v volt volts vdc",
    "A": "amp amps adc",
    "%": "%",
    "%RH": "%rh",
    "Pa": "pa",
    "hPa": "hpa",
    "kPa": "kpa",
    "bar": "bar",
    "mbar": "mbar",
    "psi": "psi",
    "Hz": "hz",
    "ppm": "ppm",
    "ratio": "ratio",
}
_ANY_CASE = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
# Here it does: mΩ is not MΩ, and a lone k may mean thousands.
_EXACT = re.compile(
    r"[nμumkM]?(?:Ω|[Oo]hms?|OHMS?|[KVAWNgms]|Pa|Hz)|cm|m?[lL](?:/min)?|m/s|Torr|mmHg|°|Ω/Ω|dB"
)
MILLIAMPERES = {"mA": 1.0, "A": 1e3, "µA": 1e-3}
BRACKETED = re.compile(r"\(([^()]*)\)|\[([^\[\]]*)\]")
_TRAILING = re.compile(r"(?:/|,|_|\sin\s|\s(?=[°Ω%]))\s*([^\s/,_]+)$")


def canonical_unit(text: str, rules: Rules = LATEST) -> str | None:
    """The usual symbol for a unit's spelling, or None if it is not known as a unit.

    >>> [canonical_unit(text) for text in ("OHM", "deg C", "mOhm", "MOhm", "bath")]
    ['Ω', '°C', 'mΩ', 'MΩ', None]
    """
    if rules >= Rules.SECOND:
        text = without_mojibake(text)
    text = unicodedata.normalize("NFKC", text.replace("º", "°")).replace(" ", "")
    if known := _ANY_CASE.get(text.lower()) or (rules >= Rules.SECOND and spelled_unit(text)):
        return known
    if text.startswith("MOHM"):  # capitals throughout: milli or mega
        return text
    if _EXACT.fullmatch(text):
        return re.sub("^[uμ]", "µ", re.sub("(?i)ohms?", "Ω", text))
    return None


def is_known_unit(unit: str) -> bool:
    """MOHM is a unit, but leaves open whether milli or mega."""
    return canonical_unit(unit) == unit and not re.match("M(?:OHM|ОМ)|МОМ", unit)


def stated_unit(text: str, rules: Rules = LATEST) -> str | None:
    """The unit in a place that is meant for one, kept as written if it is unknown."""
    text = storable(text).strip().strip("()[]")
    if rules >= Rules.SECOND and text in ("O", "kO"):  # readouts that have no Ω
        return text.replace("O", "Ω")
    return canonical_unit(text, rules) or (text if text.strip("-") else None)


def unit_in_name(name: str, rules: Rules) -> str | None:
    """The unit in a column name such as `R (Ohm)`, `R [Ω]`, `R / Ω` or `r_ohm`."""
    name = unicodedata.normalize("NFKC", name.replace("º", "°"))
    for round_, square in reversed(BRACKETED.findall(name)):
        if unit := canonical_unit(round_, rules) or stated_unit(square, rules):
            return unit
    trailing = _TRAILING.search(name)
    # "sensor_A" and "sensor_C" are labels, and "t_min" is as likely a minimum.
    if trailing and not re.search(r"(?i)_(?:[a-jlmnt-z]|min)$", name):
        return canonical_unit(trailing[1], rules)
    return None
