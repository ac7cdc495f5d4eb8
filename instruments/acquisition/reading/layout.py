"""Finds the header, the row of units and the first row of data among a file's first rows."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from .cells import EXACT, WIDEST, plain_bytes, shape_of
from .dates import DateStyle, time_form
from .errors import ReadError
from .job import Job
from .numbers import FAULT, Style, number_form
from .options import Question
from .table import BLANK, SkippedLine, unique_names
from .units import canonical_unit, stated_unit, unit_in_name

SAMPLE_ROWS = 1000
EMPTY, TEXT, NUMBER, TIME = "-tnd"


def cell_kind(text: str) -> str:
    shape = shape_of(plain_bytes(text.strip()))
    if len(shape) > WIDEST:
        return TEXT
    if FAULT.fullmatch(text.strip()):
        return EMPTY
    style = number_form(shape).style
    if style != Style.UNREADABLE:
        return EMPTY if style == Style.EMPTY else NUMBER
    return TEXT if time_form(shape).style == DateStyle.UNREADABLE else TIME


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]
    span: int = 1
    source: str = ""  # the line as written

    @cached_property
    def kinds(self) -> str:
        return "".join(map(cell_kind, self.cells))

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


@dataclass(frozen=True)
class Layout:
    names: list[str]
    units: list[str | None]
    first_line: int = 1
    required: int = 1  # cells that a row must have
    usual: int = 0  # cells that most rows have
    titles: tuple[str, ...] = ()
    unnamed: frozenset[int] = frozenset()

    @classmethod
    def named(cls, names: list[str]) -> "Layout":
        return cls(unique_names(names), [unit_in_name(name) for name in names])


def usual_width(rows: list[Row]) -> int:
    weights: Counter[int] = Counter()
    for row in rows:
        # A table of channel settings may be the larger one, but it has no time stamps.
        stamped = TIME in row.kinds and NUMBER in row.kinds
        weights[len(row.cells)] += row.values * (10 if stamped else 1)
    return max(weights, key=lambda width: (weights[width], width), default=0)


def find_layout(rows: list[Row], job: Job, spaced: bool = False) -> Layout:
    """`spaced` says that spaces separate the cells, so a name may have fallen into pieces."""
    filled = [row for row in rows if row.filled]
    if not filled:
        raise ReadError("the file is empty")
    given = job.options.header_line
    if given:
        header = next((row for row in filled if row.line == given), None)
        if header is None:
            raise ReadError("the header is set to this line, but there is nothing on it", given)
    elif given == 0:
        header = None
    else:
        header = _text_header(filled) if job.as_text else _header(filled, spaced)

    body = [row for row in filled if header is None or row.line > header.line]
    unit_row = body.pop(0) if header and body and _is_unit_row(body[0], header) else None
    width = usual_width(body)
    typical = [row for row in body if len(row.cells) == width] or body
    if header is None and not job.as_text:
        pattern = _pattern(typical)
        body = body[next((at for at, row in enumerate(body) if _fits(row, pattern)), 0) :]
    last_above = unit_row or header
    first_line = last_above.line + last_above.span if last_above else body[0].line

    names = [clean_name(cell) for cell in header.cells[: header.filled]] if header else []
    if spaced and header and typical:
        names = _rejoined(header, names, typical[0])
    # A stray cell beyond the header in a few rows is damage, not a column.
    reach = sorted(row.filled for row in typical)[len(typical) // 2] if typical else 0
    count = max(len(names), reach if header else width)
    job.limits.check_shape(0, count, header.line if header else first_line)
    if header and not given and ((spaced and len(names) != reach) or len(header.cells) < reach):
        job.ask(_misfit(header, len(names), reach))
    if header is None and given is None and _may_be_channel_numbers(body):
        job.ask(_header_question(body[0], "these whole numbers may be names or readings"))
    names += [""] * (count - len(names))
    stated = [*(unit_row.cells if unit_row else []), *[""] * count]
    units = [stated_unit(stated[at]) or unit_in_name(name) for at, name in enumerate(names)]

    above = [row for row in rows if row.line < first_line and row not in (header, unit_row)]
    job.skipped.add(
        SkippedLine(row.line, "above the table" if row.filled else BLANK, row.text[:80])
        for row in above
    )
    last_value = max((at for at, kind in enumerate(_pattern(typical), 1) if kind), default=1)
    return Layout(
        unique_names(names),
        units,
        first_line,
        required=1 if job.as_text else min(last_value, count),
        usual=width,
        titles=tuple(row.text[:200] for row in above),
        unnamed=frozenset(at for at, name in enumerate(names) if not name),
    )


def clean_name(cell: str) -> str:
    name = " ".join(unicodedata.normalize("NFC", cell).removesuffix(EXACT).strip("\0").split())
    return name.replace("（", "(").replace("）", ")").lstrip("\ufeff").removeprefix("# ")


def _pattern(rows: list[Row]) -> list[str]:
    """For each column, NUMBER or TIME if it mostly holds those, else nothing."""
    pattern = []
    for kinds in zip(*(row.kinds for row in rows), strict=False):
        kind = max((NUMBER, TIME), key=kinds.count)
        pattern.append(kind if kinds.count(kind) >= max(kinds.count(TEXT), 1) else "")
    return pattern


def _fits(row: Row, pattern: list[str]) -> bool:
    pairs = [(kind, want) for kind, want in zip(row.kinds, pattern, strict=False) if want]
    right = sum(kind == want for kind, want in pairs)
    wrong = sum(kind not in (want, EMPTY) for kind, want in pairs)
    return right > wrong and len(pairs) == len(pattern) - pattern.count("")


def _is_naming(row: Row, pattern: list[str]) -> bool:
    """Words stand over the columns of values. Channel numbers may be names too."""
    over = [(at, kind) for at, kind in enumerate(row.kinds[: len(pattern)]) if pattern[at]]
    words = sum(kind == TEXT for _, kind in over)
    others = [row.cells[at] for at, kind in over if kind in (NUMBER, TIME)]
    numbered = all(cell.removesuffix(EXACT).strip().isdigit() for cell in others)
    return numbered and (words > 0 or (bool(others) and not row.cells[0].strip()))


def _header(rows: list[Row], spaced: bool) -> Row | None:
    width = usual_width(rows)
    pattern = _pattern([row for row in rows if len(row.cells) == width and row.values])
    if not any(pattern):
        return _text_header(rows)
    data = [at for at, row in enumerate(rows) if _fits(row, pattern)]
    naming = [at for at, row in enumerate(rows) if _is_naming(row, pattern)]
    first = next((at for at in data if at not in naming), data[0] if data else len(rows))
    needed = max(at for at, kind in enumerate(pattern, 1) if kind)

    def breadth(at: int) -> tuple[bool, bool]:
        kinds = rows[at].kinds[:width]
        return len(kinds) - kinds.count(EMPTY) > needed / 2, not rows[at].values

    above = [at for at in naming if at < first and (breadth(at)[0] or spaced)]
    if not any(rows[at].filled >= needed for at in above):
        # Settings such as "Serial,1234" can pass for data, but the header then follows them.
        later = [at for at in naming if first < at < first + 40 and all(breadth(at))]
        if later and sum(at > later[0] for at in data) > sum(at < later[0] for at in data):
            above = later[:1]
    if not above:
        # A short line of names is no title: it shows that the rows were split wrongly.
        short = first and first - 1 in naming and len(rows[first - 1].cells) > 1
        return rows[first - 1] if short and len(rows[first - 1].cells) < needed else None
    # Prefer the nearest row that has words only, and names the last column too.
    at = max(above, key=lambda at: (at > above[-1] - 3, breadth(at), at))
    if at and rows[at - 1].filled > needed / 2 and _is_unit_row(rows[at], rows[at - 1]):
        return rows[at - 1]
    return rows[at]


def _text_header(rows: list[Row]) -> Row:
    """In a table of mostly text: the first row of words that is about as full as the fullest."""
    counts = [len(row.kinds) - row.kinds.count(EMPTY) for row in rows[:50]]
    usual = sorted(counts)[len(counts) * 3 // 4]
    full = [row for row, count in zip(rows, counts, strict=False) if count >= usual * 0.8]
    return next((row for row in full[:5] if not row.values), full[0])


def _is_unit_row(row: Row, header: Row) -> bool:
    cells = [cell.strip() for cell in row.cells if cell.strip(" -")]
    units = sum(bool(canonical_unit(cell) or re.fullmatch(r"[(\[].*[)\]]", cell)) for cell in cells)
    # Channels named A, C or F under a title are not amperes and degrees.
    letters = all(len(cell) == 1 for cell in cells[1:]) and header.filled < row.filled
    return not row.values and not header.values and not letters and units >= max(len(cells) / 2, 1)


def _rejoined(header: Row, pieces: list[str], data: Row) -> list[str]:
    """Names that hold spaces themselves, where spaces also separate the cells."""
    aligned = re.split(r"\s{2,}", header.source.strip("# "))
    names: list[str] = []
    for piece in pieces:
        numbered = piece.isdigit() and len(pieces) > data.filled
        if names and (piece.startswith(("(", "[")) or numbered):
            names[-1] += f" {piece}"
        elif piece != "#":
            names.append(piece)
    if len(names) > data.filled and len(aligned) > 1:
        names = [clean_name(name) for name in aligned]
    if len(names) == data.filled - 1 and TIME * 2 in data.kinds:  # one name for date and time
        names.insert(data.kinds.index(TIME * 2) + 1, "")
    return names


def _may_be_channel_numbers(rows: list[Row]) -> bool:
    def whole(cell: str) -> bool:
        return cell.removesuffix(EXACT).strip().isdigit()

    below = [cell for row in rows[1:6] for cell in row.cells if cell.strip()]
    first = [cell for cell in rows[0].cells if cell.strip()]
    return bool(below) and all(map(whole, first)) and not any(map(whole, below))


def _misfit(header: Row, names: int, cells: int) -> Question:
    cause = f"the header has {names} names but the rows have {cells} cells"
    if "," in header.source:
        cause += " (commas cannot be both the separator and the decimal mark)"
    return _header_question(header, cause)


def _header_question(row: Row, cause: str) -> Question:
    choices = ((row.line, "these are the names, from the left"), (0, "there is no header"))
    return Question("header_line", cause, choices, row.line, row.text[:80])
