"""A merged cell shows one value across several cells, but only the first of them holds it."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace

from python_calamine import CalamineSheet

from .cells import EXACT
from .limits import Limits, check_size
from .rows import TEXT, Row


class MergedCells:
    def __init__(self, sheet: CalamineSheet, limits: Limits) -> None:
        self.limits = limits
        left = sheet.start[1] if sheet.start else 0
        # By the line on which a range begins: its first column, its last line and its last column.
        self.ranges: dict[int, dict[int, tuple[int, int]]] = defaultdict(dict)
        for (top, first), (bottom, last) in sheet.merged_cell_ranges or ():
            if first >= left:
                self.ranges[top + 1][first - left] = (bottom + 1, last - left)

    def across(self, row: Row) -> Row:
        """Spread a heading over its columns. A title, which is alone in its row, stays as it is."""
        if row.line not in self.ranges or row.values or row.kinds.count(TEXT) < 2:
            return row
        cells = list(row.cells)
        for first, (_, last) in self.ranges[row.line].items():
            for at in range(first + 1, min(last + 1, len(cells))):
                cells[at] = cells[at] or cells[first]
        return replace(row, cells=cells)

    def down(self, rows: Iterable[Row], settings: Collection[int]) -> Iterator[Row]:
        """Repeat a value in each row that it spans.

        A number is repeated only in the columns of `settings`, since a reading must count once.
        """
        running: dict[int, tuple[int, str]] = {}
        size = 0
        for row in rows:
            running = {at: each for at, each in running.items() if each[0] >= row.line}
            if running and row.cells:
                cells = list(row.cells)
                for at, (_, text) in running.items():
                    cells[at] = cells[at] or text
                    size += len(text)
                check_size("the text of all cells together", size, self.limits.text_bytes)
                row = replace(row, cells=cells)
            for at, (bottom, _) in self.ranges.get(row.line, {}).items():
                if at < len(row.cells) and (at in settings or not row.cells[at].endswith(EXACT)):
                    running[at] = (bottom, row.cells[at])
            yield row
