"""English text that remembers its phrase and its parts, so that a certificate can translate it.

Any other `str` among the parts is somebody's own text, such as a serial number, and stays as it is.
"""

import re
from collections.abc import Iterable, Mapping

BLANK = re.compile(r"\{(\w+)\}")


class Figure(str):
    """A number, perhaps with its symbol and unit. It takes the language's decimal mark."""


class Words(str):
    phrase: str
    parts: Mapping[str, str]
    is_strong = False


def words(phrase: str, /, **parts: str) -> Words:
    """With no parts, a phrase has no blanks, so a laboratory's own text can be one.

    >>> said = words("at {current}", current=figure(1.5, "mA"))
    >>> said, said.phrase
    ('at 1.5 mA', 'at {current}')
    """
    made = Words(BLANK.sub(lambda blank: parts[blank[1]], phrase) if parts else phrase)
    made.phrase, made.parts = phrase, parts
    return made


def figure(number: float | str, unit: str = "") -> Figure:
    text = number if isinstance(number, str) else f"{number:zg}"
    return Figure(f"{text} {unit}".strip())


def joined(parts: Iterable[str], between: str = " ") -> Words:
    """Those that are not empty."""
    named = {f"_{place}": each for place, each in enumerate(filter(None, parts))}
    return words(between.join(f"{{{name}}}" for name in named), **named)


def strong(part: str) -> Words:
    made = joined([part])
    made.is_strong = True
    return made


def span(low: str, high: str) -> str:
    return low if low == high else words("{low} to {high}", low=low, high=high)
