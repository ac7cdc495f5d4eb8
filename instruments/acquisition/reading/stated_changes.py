"""Words which say that a setting changed, but not to what, such as "current doubled"."""

import re

from .names import PROBE_WORDS
from .stated_currents import current_in
from .stated_probes import is_probe_change, probe_in
from .title_units import units_in_titles

_CHANGED = r"(?:chang|switch|doubl|halv|rais|lower|increas|reduc|adjust)(?:e|ed)?|set|geändert"


def _change_of(words: str, other_signs: str) -> re.Pattern[str]:
    return re.compile(
        rf"(?i)\b(?:(?:{words}) (?:\w+ )?(?:{_CHANGED})|(?:{_CHANGED}) (?:the )?(?:{words}))\b"
        rf"|{other_signs}"
    )


_CHANGES = {
    "current": _change_of("current|excitation|(?:mess)?strom", r"√|sqrt|root ?\d"),
    "unit": _change_of("units?|einheit", r"\bnew units?\b"),
    "time": _change_of("clock|time ?zone|uhr", r"\b(?:now|to) (?:UTC|GMT)"),
    "probe": _change_of(
        "channel|kanal", rf"\b(?:now|to) (?:\w+ )?(?:{PROBE_WORDS}|channel) (?:\w*\d|\w$)"
    ),
}


def changed_setting(text: str) -> str | None:
    """None also if it gives a new value that is understood.

    >>> [changed_setting(text) for text in ("x sqrt2", "current set to 2 mA", "set point changed")]
    ['current', None, None]
    """
    if current_in(text) or probe_in(text) or is_probe_change(text) or units_in_titles([text]):
        return None
    return next((name for name, words in _CHANGES.items() if words.search(text)), None)
