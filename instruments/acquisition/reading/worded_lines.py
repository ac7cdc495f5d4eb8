"""Keeps the lines of words that stand among a table's rows, however many there are."""

import re
from dataclasses import dataclass, field

from .cells import EXACT
from .limits import Limits
from .storable import storable

_ONES = str.maketrans("023456789", "1" * 9)
_DATE = r"(?:\d{1,4}(?:[-./]\d\d?[-./]|[-. ]+[^\W\d]{3,9}[-. ]+)\d{1,4})"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )"
_STAMP = re.compile(
    rf"(?i)^[(\[]?(?:{_DATE}[T ,]+)?\d\d?:\d\d[\d:.,]*(?: ?[AP]M\b|Z|[-+][\d:]+)?[)\]]?[-:, ]*"
)
_MONTH_FIRST = re.compile(
    rf"(?i)\b{_WEEKDAY}?((?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*)\.? "
    r"(\d\d?)(?:st|nd|rd|th)?,? (?=\d{4}\b)"
)
_BARE_DATE = re.compile(rf"(?i)\W*{_WEEKDAY}?({_DATE})(?:T00:00:00)?(?:,? [a-z]+day)?\W*")


def with_plain_dates(text: str) -> str:
    """Spelled as the lines that state a day or a start usually are.

    >>> [with_plain_dates(text) for text in ("[2026-03-09]", "Start: Mon Mar 09 2026 10:00")]
    ['Date: 2026-03-09', 'Start: 09 Mar 2026 10:00']
    """
    text = _MONTH_FIRST.sub(r"\2 \1 ", text)
    bare = _BARE_DATE.fullmatch(text)
    return f"Date: {bare[1]}" if bare and re.search(r"\d{4}", bare[1]) else text


def wording(text: str) -> str:
    """The same for lines that differ only in their numbers."""
    return re.sub("1+", "11", text.translate(_ONES))


@dataclass
class WordedLines:
    texts: dict[int, str] = field(default_factory=dict)  # by line
    _cells: int = 0
    _wordings: set[str] = field(default_factory=set)

    def add(self, line: int, text: str, cells: int, limits: Limits) -> None:
        """An event's own time stamp is left out, and with it all of most damaged rows."""
        text = " ".join(storable(text[:200]).replace(EXACT, "").split())
        text = _STAMP.sub("", with_plain_dates(text))
        if any(map(str.isalpha, text)):
            self.texts[line] = text
            self._cells += cells
            self._wordings.add(wording(text))
            limits.check_remarks(self._cells, len(self._wordings), line)
