"""Finds the header, the row of units and the first row of data among a file's first rows."""

import re
from dataclasses import dataclass
from itertools import takewhile

from .cell_formats import CellFormats
from .errors import ReadError
from .heading_units import units_in_names
from .headings import HeadingReader
from .job import Job
from .names import is_time_name
from .options import Question
from .rows import (
    EMPTY,
    NUMBER,
    TEXT,
    TIME,
    Row,
    clean_name,
    is_naming,
    is_whole,
    usual_pattern,
    usual_width,
    value_pattern,
)
from .rules import Rules
from .side_notes import without_notes_before, without_side_notes
from .table import ABOVE_THE_TABLE, BLANK, SkippedLine, unique_names
from .units import canonical_unit, stated_unit

SAMPLE_ROWS = 1000


@dataclass(frozen=True)
class Layout:
    names: list[str]
    units: list[str | None]
    first_line: int = 1
    required: int = 1  # cells that a row must have
    usual: int = 0  # cells that most rows have
    titles: tuple[str, ...] = ()
    unnamed: frozenset[int] = frozenset()
    headings: tuple[tuple[str, ...], ...] = ()  # by column, where they take several rows
    has_side_notes: bool = False  # to the right of the table
    notes_before: int = 0  # columns to its left that are not read
    formats: CellFormats | None = None


def find_layout(rows: list[Row], job: Job, spaced: bool = False) -> Layout:
    """`spaced` says that spaces separate the cells, so a name may have fallen into pieces."""
    reads_headings = job.rules >= Rules.SECOND and not job.as_text
    notes_before, notes_from = 0, None
    if reads_headings and not spaced:
        rows, notes_before = without_notes_before(rows)
        rows, notes_from = without_side_notes(rows)
    if notes_before or notes_from:
        where = f"after column {notes_from}" if notes_from else f"up to column {notes_before}"
        job.warn(f"The cells {where} are a summary, and are not read.")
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
        if header is None and reads_headings and not spaced:
            header = _header_of_full_columns(filled)

    heading = None
    if header and reads_headings:
        heading = HeadingReader(filled, header, spaced).read(bool(given))
    heading_rows = heading.rows if heading else [header] if header else []
    body = [row for row in filled if not heading_rows or row.line > heading_rows[-1].line]
    unit_row = None
    if header and body and not heading and _is_unit_row(body[0], header):
        heading_rows.append(unit_row := body.pop(0))
    width = usual_width(body)
    typical = [row for row in body if len(row.cells) == width] or body
    if header is None and not job.as_text:
        pattern = value_pattern(typical)
        body = body[next((at for at, row in enumerate(body) if _fits(row, pattern)), 0) :]
    first_line = heading_rows[-1].line + heading_rows[-1].span if heading_rows else body[0].line

    names = [clean_name(cell) for cell in header.cells[: header.filled]] if header else []
    if heading:
        names = heading.names[: max(row.filled for row in heading.rows)]
    elif spaced and header and typical:
        names = _rejoined(header, names, typical[0])
    # A stray cell beyond the header in a few rows is damage, not a column.
    reach = sorted(row.filled for row in typical)[len(typical) // 2] if typical else 0
    count = max(len(names), reach if header else width)
    job.limits.check_shape(0, count, header.line if header else first_line)
    widest = max((len(row.cells) for row in heading_rows if row is not unit_row), default=0)
    if header and not given and ((spaced and len(names) != reach) or widest < reach):
        job.ask(_misfit(header, len(names), reach))
    if header is None and given is None and _may_be_channel_numbers(body):
        job.ask(_header_question(body[0], "these whole numbers may be names or readings"))
    names += [""] * (count - len(names))
    stated = [stated_unit(cell, job.rules) for cell in unit_row.cells] if unit_row else []
    stated = [*(heading.units if heading else stated), *[None] * count]
    units = [stated[at] or unit for at, unit in enumerate(units_in_names(names, job.rules))]

    above = [row for row in rows if row.line < first_line and row not in heading_rows]
    job.skipped.add(
        SkippedLine(row.line, ABOVE_THE_TABLE if row.filled else BLANK, row.text[:80])
        for row in above
    )
    last_value = max((at for at, kind in enumerate(value_pattern(typical), 1) if kind), default=1)
    return Layout(
        unique_names(names),
        units,
        first_line,
        required=1 if job.as_text else min(last_value, count),
        usual=width,
        titles=tuple(row.text[:200] for row in above),
        unnamed=frozenset(at for at, name in enumerate(names) if not name),
        headings=tuple(heading.texts) if heading else (),
        has_side_notes=bool(notes_from),
        notes_before=notes_before,
    )


def _fits(row: Row, pattern: list[str]) -> bool:
    pairs = [(kind, want) for kind, want in zip(row.kinds, pattern, strict=False) if want]
    right = sum(kind == want for kind, want in pairs)
    wrong = sum(kind not in (want, EMPTY) for kind, want in pairs)
    return right > wrong and len(pairs) == len(pattern) - pattern.count("")


def _header(rows: list[Row], spaced: bool) -> Row | None:
    width = usual_width(rows)
    pattern = usual_pattern(rows)
    if not any(pattern):
        return _text_header(rows)
    data = [at for at, row in enumerate(rows) if _fits(row, pattern)]
    naming = [at for at, row in enumerate(rows) if is_naming(row, pattern)]
    first = next((at for at in data if at not in naming), data[0] if data else len(rows))
    needed = max(at for at, kind in enumerate(pattern, 1) if kind)

    def breadth(at: int) -> tuple[bool, bool]:
        kinds = rows[at].kinds[:width]
        count = len(kinds) - kinds.count(EMPTY)
        if rows[at].rules >= Rules.SECOND and rows[at].filled >= needed and not rows[at].cell(0):
            count += 1  # a blank first heading is common over times
        return count > needed / 2, not rows[at].values

    above = [at for at in naming if at < first and (breadth(at)[0] or spaced)]
    if not any(rows[at].filled >= needed for at in above):
        # Settings such as "Serial,1234" can pass for data, but the header then follows them.
        later = [at for at in naming if first < at < first + 40 and all(breadth(at))]
        if later and sum(at > later[0] for at in data) > sum(at < later[0] for at in data):
            above = later[:1]
    if rows[0].rules >= Rules.SECOND:
        above = _names_below_settings(rows, pattern, data) or above
    if not above:
        # A short line of names is no title: it shows that the rows were split wrongly.
        short = first and first - 1 in naming and len(rows[first - 1].cells) > 1
        return rows[first - 1] if short and len(rows[first - 1].cells) < needed else None
    # Prefer the nearest row that has words only, and names the last column too.
    at = max(above, key=lambda at: (at > above[-1] - 3, breadth(at), at))
    if at and rows[at - 1].filled > needed / 2 and _is_unit_row(rows[at], rows[at - 1]):
        return rows[at - 1]
    return rows[at]


def _names_below_settings(rows: list[Row], pattern: list[str], data: list[int]) -> list[int]:
    """A recorder lists each channel's range and scaling over its column, and the names last."""
    start = next((at for at in data if rows[at].kinds[0] in (NUMBER, TIME)), 0)
    settings = [at for at in data if at < start and rows[at].kinds[0] == TEXT]
    return [
        at
        for at in range(settings[-1] + 1 if settings else start, start)
        if is_naming(rows[at], pattern)
        and all(rows[at].cell(place) for place, kind in enumerate(pattern) if kind)
        and any(map(is_time_name, rows[at].cells))
    ][:1]


def _header_of_full_columns(rows: list[Row]) -> Row | None:
    """Stray cells can make a table look wider than its header, which names the full columns."""
    valued = [row for row in rows if row.values]
    pattern = [
        kind if sum(row.kinds[at : at + 1] == kind for row in valued) > len(valued) / 2 else ""
        for at, kind in enumerate(usual_pattern(rows))
    ]
    full = [at for at, kind in enumerate(pattern) if kind]
    above = takewhile(lambda row: not _fits(row, pattern), rows)
    named = [row for row in above if all(row.kinds[at : at + 1] == TEXT for at in full)]
    return named[-1] if named and full else None


def _text_header(rows: list[Row]) -> Row:
    """In a table of mostly text: the first row of words that is about as full as the fullest."""
    counts = [len(row.kinds) - row.kinds.count(EMPTY) for row in rows[:50]]
    usual = sorted(counts)[len(counts) * 3 // 4]
    full = [row for row, count in zip(rows, counts, strict=False) if count >= usual * 0.8]
    return next((row for row in full[:5] if not row.values), full[0])


def _is_unit_row(row: Row, header: Row) -> bool:
    cells = [cell.strip() for cell in row.cells if cell.strip(" -")]
    units = sum(
        bool(canonical_unit(cell, row.rules) or re.fullmatch(r"[(\[].*[)\]]", cell))
        for cell in cells
    )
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
    below = [cell for row in rows[1:6] for cell in row.cells if cell.strip()]
    first = [cell for cell in rows[0].cells if cell.strip()]
    return bool(below) and all(map(is_whole, first)) and not any(map(is_whole, below))


def _misfit(header: Row, names: int, cells: int) -> Question:
    cause = f"the header has {names} names but the rows have {cells} cells"
    if "," in header.source:
        cause += " (commas cannot be both the separator and the decimal mark)"
    return _header_question(header, cause)


def _header_question(row: Row, cause: str) -> Question:
    choices = ((row.line, "these are the names, from the left"), (0, "there is no header"))
    return Question("header_line", cause, choices, row.line, row.text[:80])
