"""Finds a block of statistics that someone typed beside the readings."""

from dataclasses import replace

from .names import is_statistic
from .rows import NUMBER, TEXT, TIME, Row

_MOST_ROWS = 30


def without_side_notes(rows: list[Row]) -> tuple[list[Row], int | None]:
    """The rows cut to the table's width, and that width if anything was beside the table."""
    valued = [row for row in rows if row.values]
    ends = sorted(row.filled for row in valued)
    if len(ends) < 2:
        return rows, None
    # Notes are few, so they begin beyond the end of all rows but the longest.
    first = ends[-_MOST_ROWS - 1] if len(ends) > _MOST_ROWS else 1
    for width in range(first, min(ends[-1], first + 50)):
        if _notes_begin_at(width, rows, valued):
            return [replace(row, cells=row.cells[:width]) for row in rows], width
    return rows, None


def without_notes_before(rows: list[Row]) -> tuple[list[Row], int]:
    """The rows with the notes to their left blanked, and the number of columns that those took."""
    for gap in range(2, 5):
        table = [row for row in rows if NUMBER in row.kinds[gap + 1 :]]
        if len(table) < 2 or any(row.cell(gap) for row in table):
            continue
        notes = [row.cells[:gap] for row in table if "".join(row.cells[:gap]).strip()]
        labels = [cell for cells in notes for cell in cells if is_statistic(cell)]
        if labels and len(set(labels)) == len(labels) and len(notes) < len(table):
            blank = [""] * gap
            return [replace(row, cells=[*blank, *row.cells[gap:]]) for row in rows], gap
    return rows, 0


def _notes_begin_at(width: int, rows: list[Row], valued: list[Row]) -> bool:
    data = [row for row in valued if NUMBER in row.kinds[:width]]
    if len(data) < 2:
        return False
    above = [r for r in rows if r.line < data[0].line and r.filled >= width and TEXT in r.kinds]
    noted = [row for row in (*above[-1:], *data) if row.filled > width]
    if not any(NUMBER in row.kinds[width + 1 :] for row in noted):
        return False
    if any(TIME in row.kinds[width:] for row in noted):
        return False  # another channel, with times of its own
    headings = [
        row.cell(at)
        for row in above[-1:]
        for at in range(width, row.filled)
        if row.cell(at) and row.kinds[at] != NUMBER
    ]
    if not all(map(is_statistic, headings)):
        return False
    labels = [row.cell(width) for row in noted if row.cell(width)]
    if all(row.filled > width for row in data[1:]) and sum(map(is_statistic, labels)) < 2:
        return False
    if labels:
        is_worded = all(NUMBER not in row.kinds[width : width + 1] for row in noted)
        return is_worded and len(set(labels)) == len(labels) and any(map(is_statistic, labels))
    return len(noted) <= len(data) / 2 or any(
        is_statistic(cell) for row in noted for cell in row.cells[width:]
    )
