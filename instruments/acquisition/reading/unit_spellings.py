"""Units that are spelled out, in another language, or damaged by a wrong code page."""

import re

_PREFIXES = {
    "n": "nano n н",
    "µ": "micro mikro u μ мк 微",
    "m": "milli mili m м 毫",
    "k": "kilo kil k к 千",
    "M": "mega meg 兆",
}
_PREFIX_OF = {word: prefix for prefix, words in _PREFIXES.items() for word in words.split()}
_ELECTRICAL = re.compile(
    rf"(?:dc)?(?P<prefix>{'|'.join(_PREFIX_OF)})?"
    r"(?:(?P<Ω>ohm(?:s|e|en|ios?)?|ω|ом|欧姆?)|(?P<V>volt(?:s|ios?)?|v|в|伏特?)"
    r"|(?P<A>amp(?:s|[eè]res?|erios?)?|(?<=[muμм])[aа]))(?:dc|[234]w(?:ire)?)?"
)
_DEGREES = r"(?:[°?*'\ufffd]|deg(?:s|rees?|rés?)?|grad(?:en|os?|i)?|graus)"
_OTHERS = {
    "°C": rf"{_DEGREES}[cс]|{_DEGREES}?(?:cel[sc]ius|cent[ií]grad(?:es?|os|i))",
    "°F": rf"{_DEGREES}f|{_DEGREES}?(?:fah?renheit|fahr)",
    "K": rf"{_DEGREES}k|{_DEGREES}?kelvins?",
    "mK": "millikelvins?",
    "m°C": rf"m(?:illi)?{_DEGREES}c(?:elsius)?",
    "µs": "[uμ]secs?|microseconds?",
    "ms": "msecs|millis|millisec(?:ond)?|millisekunden",
    "s": "sekunden?|secondes|segundos",
    "min": "minuten|minutos",
    "h": "stunden|heures|horas",
}


def spelled_unit(text: str) -> str | None:
    """The symbol for a spelling that has no spaces.

    >>> [spelled_unit(text) for text in ("kilo-ohms", "VoltDC", "mv", "degreesF", "кОм", "MОм")]
    ['kΩ', 'V', 'mV', '°F', 'kΩ', 'MΩ']
    """
    lowered = re.sub(r"(?<=\w)[-_.]", "", text.lower())
    if match := _ELECTRICAL.fullmatch(lowered):
        base = next(unit for unit in "ΩVA" if match[unit])
        if base == "Ω" and match["prefix"] in ("m", "м") and text[0].isupper():
            return text if text.isupper() else "MΩ"  # capitals throughout: milli or mega
        return _PREFIX_OF.get(match["prefix"], "") + base
    return next((unit for unit, words in _OTHERS.items() if re.fullmatch(words, lowered)), None)


def without_mojibake(text: str) -> str:
    """UTF-8 that some program read as Windows-1252 and saved again."""
    for damaged, sign in (("Â°", "°"), ("Âµ", "µ"), ("Î¼", "µ"), ("Î©", "Ω"), ("â„¦", "Ω")):
        text = text.replace(damaged, sign)
    return text.replace("˚", "°")
