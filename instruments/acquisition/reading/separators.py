"""Finds what separates the cells of a text file."""

import re

from .job import Job
from .options import NO_SEPARATOR, SEPARATORS, Question
from .rows import NUMBER, TEXT, TIME, Row, usual_width
from .rules import Rules
from .splitting import QUOTED_LINES, quoted_span, split_line

_NEVER_IN_NUMBERS = "\t;|"


def split_rows(lines: list[str], separator: str, rules: Rules) -> list[Row]:
    rows, at = [], 0
    while at < len(lines):
        span = quoted_span(lines[at : at + QUOTED_LINES], separator) or 1
        cells = split_line("\n".join(lines[at : at + span]), separator)
        rows.append(Row(at + 1, cells, rules, span, lines[at]))
        at += span
    return rows


def find_separator(lines: list[str], job: Job) -> str:
    """The separator under which most digits fall into well-formed numbers and times."""
    numbered = [(number, line) for number, line in enumerate(lines, 1) if line.strip()]
    if len(numbered) > 120:  # the top holds the header, and the end surely holds data
        numbered = numbered[:40] + numbered[-80:]
    tables = {
        separator: [
            Row(number, split_line(line, separator), job.rules) for number, line in numbered
        ]
        for separator in SEPARATORS
        if separator == NO_SEPARATOR or any(separator in line for _, line in numbered)
    }
    scores = {separator: _share_read(rows, separator) for separator, rows in tables.items()}
    if job.as_text or not any(scores.values()):
        return _most_regular(tables)
    sure = max(_NEVER_IN_NUMBERS, key=lambda separator: scores.get(separator, 0))
    if scores.get(sure, 0) * 3 > max(scores.values()):
        return sure
    best = [separator for separator, score in scores.items() if score == max(scores.values())]
    if len(best) == 1:
        return best[0]

    example = next(row for row in reversed(tables[best[0]]) if row.values)
    whole = example.kinds.count(NUMBER) < 2  # a date and its time, or a value and its unit
    # Under two names, "09:00:00,77" is a time and a reading, and no fraction of a second.
    is_split = job.rules >= Rules.SECOND and best[0] == "," and example.kinds == TIME + NUMBER
    if is_split and _has_header(tables[","]):
        return ","
    if whole and NO_SEPARATOR in best:
        return NO_SEPARATOR
    # "25,5" is one number or two. A header shows which.
    named = [separator for separator in best if _has_header(tables[separator])]
    if named or whole:
        return named[0] if named else best[-1]
    text = lines[example.line - 1][:80]
    cause = f"the {SEPARATORS[best[0]]} in {text!r} may separate cells or be part of a number"
    choices = tuple((separator, SEPARATORS[separator]) for separator in best)
    job.ask(Question("separator", cause, choices, example.line, text))
    return best[0]


def _share_read(rows: list[Row], separator: str) -> float:
    """Each row counts alike, by the share of its digits that fall into numbers and times."""
    total = 0.0
    for row in rows:
        cells = list(zip(row.cells, row.kinds, strict=True))
        words = [cell for cell, kind in cells if kind == TEXT]
        # Spaces occur in every title and name, so they must not leave another separator behind.
        if separator == " " and any(re.search("[,;|]", word) for word in words):
            continue
        if row.values and (len(cells) > 1 or separator == NO_SEPARATOR):
            digits = sum(map(str.isdigit, "".join(row.cells)))
            total += 1 - sum(map(str.isdigit, "".join(words))) / digits if digits else 1
    return total


def _has_header(rows: list[Row]) -> bool:
    width = usual_width(rows)
    first = next(at for at, row in enumerate(rows) if row.values and len(row.cells) == width)
    return first > 0 and len(rows[first - 1].cells) == width


def _most_regular(tables: dict[str, list[Row]]) -> str:
    """With no numbers to go by: the separator that gives most rows the same several cells."""

    def regularity(separator: str) -> tuple[int, int]:
        widths = [len(row.cells) for row in tables[separator]]
        return max(((widths.count(width), width) for width in set(widths) - {1}), default=(0, 0))

    candidates = [separator for separator in tables if separator not in (" ", NO_SEPARATOR)]
    best = max(candidates, key=lambda separator: regularity(separator)[0], default=NO_SEPARATOR)
    return best if regularity(best)[0] * 3 >= len(tables[best]) else NO_SEPARATOR
