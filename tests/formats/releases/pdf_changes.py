"""How today's PDF may differ from that of release 0.1.0."""

import re
from decimal import Decimal

# The chart's legend has become a sentence, which can move where a page ends.
_ADDED = "Its line is U(t), and its dots are U at the points."
_RUNNING = re.compile(r"No\. \S+ +Page \d+ of \d+|(?<=\f)\s*Calibration certificate")
_NUMBER = re.compile(r"[-±]?(\d+(?:\.\d+)?)")


def pdf_words(text):
    return " ".join(_RUNNING.sub("", text).split()).replace(_ADDED, "").split()


def _rows(text):
    lines = (line.split() for line in text.splitlines())
    return [
        [Decimal(word.lstrip("±")) for word in line if _NUMBER.fullmatch(word)]
        for line in lines
        if len(line) > 3 and all(map(_NUMBER.fullmatch, line[:4]))
    ]


def _marks_apart(text):
    """In smaller type, pdftotext puts a raised mark on a line of its own."""
    words = pdf_words(re.sub(r"(?<=\d)([ab])\b", r" \1", text))
    return [each for each in words if each not in "ab"], [each for each in words if each in "ab"]


def assert_same_rows_in_celsius(kept, now):
    """For a display. A row was t₉₀, reading, U in mK and error; the annex is as it was."""
    (kept, kept_annex), (now, annex) = (each.split("Annex A") for each in (kept, now))
    expected = [[t, reading, error, u / 1000, *rest] for t, reading, u, error, *rest in _rows(kept)]
    assert _rows(now) == expected != []
    assert _marks_apart(annex) == _marks_apart(kept_annex)
