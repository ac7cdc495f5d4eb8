"""A file's first rows as text, from which its layout is worked out."""

import unicodedata
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from .cells import EXACT, WIDEST, plain_bytes, shape_of
from .dates import DateStyle, time_form, without_zone_name
from .numbers import FAULT, Style, number_form
from .rules import Rules

EMPTY, TEXT, NUMBER, TIME = "-tnd"


def cell_kind(text: str, rules: Rules) -> str:
    if not text:
        return EMPTY
    shape = shape_of(plain_bytes(text.strip()))
    if rules >= Rules.SECOND and shape.endswith((b")", b"]")):
        shape = without_zone_name(shape)
    if len(shape) > WIDEST:
        return TEXT
    if FAULT.fullmatch(text.strip()):
        return EMPTY
    style = number_form(shape, rules).style
    if style != Style.UNREADABLE:
        return EMPTY if style == Style.EMPTY else NUMBER
    return TEXT if time_form(shape, rules).style == DateStyle.UNREADABLE else TIME


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]
    rules: Rules
    span: int = 1
    source: str = ""  # the line as written

    @cached_property
    def kinds(self) -> str:
        return "".join(cell_kind(cell, self.rules) for cell in self.cells)

    @cached_property
    def filled(self) -> int:
        """The number of cells up to the last that is not blank."""
        return max((at for at, cell in enumerate(self.cells, 1) if cell.strip()), default=0)

    @property
    def values(self) -> int:
        return self.kinds.count(NUMBER) + self.kinds.count(TIME)

    @property
    def text(self) -> str:
        return " ".join(" ".join(self.cells).replace(EXACT, "").split())

    def cell(self, at: int) -> str:
        """Tidied as a name, and blank beyond the row's end."""
        return clean_name(self.cells[at]) if at < len(self.cells) else ""


def clean_name(cell: str) -> str:
    name = " ".join(unicodedata.normalize("NFC", cell).removesuffix(EXACT).strip("\0").split())
    return name.replace("（", "(").replace("）", ")").lstrip("\ufeff").removeprefix("# ")


def is_whole(cell: str) -> bool:
    return cell.removesuffix(EXACT).strip().isdigit()


def usual_width(rows: list[Row]) -> int:
    weights: Counter[int] = Counter()
    for row in rows:
        # A table of channel settings may be the larger one, but it has no time stamps.
        stamped = TIME in row.kinds and NUMBER in row.kinds
        weights[len(row.cells)] += row.values * (10 if stamped else 1)
    return max(weights, key=lambda width: (weights[width], width), default=0)


def value_pattern(rows: list[Row]) -> list[str]:
    """For each column, NUMBER or TIME if it mostly holds those, else nothing."""
    pattern = []
    for kinds in zip(*(row.kinds for row in rows), strict=False):
        kind = max((NUMBER, TIME), key=kinds.count)
        pattern.append(kind if kinds.count(kind) >= max(kinds.count(TEXT), 1) else "")
    return pattern


def usual_pattern(rows: list[Row]) -> list[str]:
    width = usual_width(rows)
    return value_pattern([row for row in rows if len(row.cells) == width and row.values])


def is_naming(row: Row, pattern: list[str]) -> bool:
    """Words stand over the columns of values. Channel numbers may be names too."""
    over = [(at, kind) for at, kind in enumerate(row.kinds[: len(pattern)]) if pattern[at]]
    words = sum(kind == TEXT for _, kind in over)
    others = [row.cells[at] for at, kind in over if kind in (NUMBER, TIME)]
    return all(map(is_whole, others)) and (words > 0 or (bool(others) and not row.cells[0].strip()))
