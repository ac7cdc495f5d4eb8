"""What the properties of an lvm or TDMS file state, as lines of words."""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache
from numbers import Real
from typing import Any

from .stated_currents import current_in
from .storable import storable

_MOST_PROPERTIES = 1000
_MOST_LINES = 20  # two that differ already make it a question
_FREE_TEXT = re.compile(r"(?i)(?:\w+_)?(?:description|notes?|comments?|title|name|project|series)")
_DAQMX_AMPERES = re.compile(r"NI_Scale\[\d+\]_RTD_Current_Excitation")


def lines_of_currents(properties: Mapping[str, Any]) -> list[str]:
    """
    >>> lines_of_currents({"ExcitationCurrent_mA": 1.0, "Notes": "Bath 2\\nAt 1 mA", "Gain": 2})
    ['Excitation Current mA: 1', 'At 1 mA']
    """
    lines = []
    for name, value in list(properties.items())[:_MOST_PROPERTIES]:
        if isinstance(value, bool) or not isinstance(value, str | Real):
            continue
        # A single-precision 0.001 is not quite that.
        text = value[:2000] if isinstance(value, str) else f"{float(value):.7g}"
        if _FREE_TEXT.fullmatch(name[:100]):
            lines += text.splitlines()
        elif _DAQMX_AMPERES.fullmatch(name):
            lines.append(f"Excitation current: {text} A")
        else:
            label = re.sub("_|(?<=[a-z])(?=[A-Z][a-z])", " ", name[:100])
            lines.append(f"{label}: {text}")
    return distinct_lines(storable(line[:200]) for line in lines if _has_current(line))


@lru_cache(maxsize=4096)  # each segment may state the same again
def _has_current(line: str) -> bool:
    return bool(current_in(line))


def other_lines(properties: Mapping[str, Any]) -> list[str]:
    """Those of descriptions and notes, which count as titles, but for the lines of currents."""
    texts = (
        value[:2000]
        for name, value in list(properties.items())[:_MOST_PROPERTIES]
        if isinstance(value, str) and _FREE_TEXT.fullmatch(name[:100])
    )
    lines = (storable(line[:200]) for text in texts for line in text.splitlines())
    return [line for line in lines if line and not _has_current(line)]


def distinct_lines(lines: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(lines))[:_MOST_LINES]
