"""Numbers as people type or paste them: decimal commas, spaced groups, spreadsheet rows."""

import math
import re

from django.core.exceptions import ValidationError

MOST_PASTED_LINES = 20_000
LONGEST_PASTE = 2_000_000  # characters
_SPACES = " \u00a0\u2009\u202f"
_NUMBER = re.compile(
    rf"""[+-]?(?=[.,]?\d)
    (\d{{1,3}}([{_SPACES}]\d{{3}})+|\d*)
    ([.,]((\d{{3}}[{_SPACES}])+\d{{1,4}}|\d*))?
    ([eE][+-]?\d+)?""",
    re.VERBOSE | re.ASCII,
)


def parse_number(text: str) -> float:
    """A comma is always the decimal mark; only spaces group digits."""
    typed = text.strip().replace("−", "-").replace("–", "-")
    if not _NUMBER.fullmatch(typed):
        raise ValidationError(
            f"“{text.strip()[:40]}” is not a number. Write it like 25.3199, 25,3199 or 1.2e-4."
        )
    number = float(re.sub(f"[{_SPACES}]", "", typed).replace(",", "."))
    if not math.isfinite(number):
        raise ValidationError(f"“{typed[:40]}” is too large.")
    return number


def _cells(line: str, width: int) -> list[str]:
    for separator in "\t;":
        if separator in line:
            return line.rstrip(f"{separator} ").split(separator)
    if width == 1:
        return [line]
    if ", " in line or " " not in line.strip():
        return line.split(",")
    return re.split(" +", line.strip())


def check_size_of_paste(text: str) -> None:
    if len(text) > LONGEST_PASTE or len(text.splitlines()) > MOST_PASTED_LINES:
        raise ValidationError(
            f"Paste at most {MOST_PASTED_LINES:,} lines and {LONGEST_PASTE:,} characters."
        )


def parse_rows(text: str, names: list[str]) -> list[tuple[float, ...]]:
    """Rows of one number a name. The first line may be a heading; blank lines are passed over."""
    check_size_of_paste(text)
    lines = [
        (n, line) for n, line in enumerate(text.splitlines(), 1) if line.strip(f"\t;{_SPACES}")
    ]
    if len(lines) > 1 and not any(
        re.match(r"\s*[-+−–]?[.,]?\d", cell) for cell in _cells(lines[0][1], len(names))
    ):
        del lines[0]
    rows = []
    for line_number, line in lines:
        cells = _cells(line, len(names))
        if len(cells) != len(names):
            raise ValidationError(
                f"Line {line_number} has {len(cells)} values, but needs {len(names)}: "
                f"{', '.join(names)}. Separate them with tabs or semicolons."
            )
        try:
            rows.append(tuple(parse_number(cell) for cell in cells))
        except ValidationError as error:
            raise ValidationError(f"Line {line_number}: {error.messages[0]}") from error
    return rows
