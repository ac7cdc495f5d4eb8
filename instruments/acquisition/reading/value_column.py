"""What columns of numbers and of times share: blocks of arrays and a style for every cell."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Sequence

import numpy as np

from .cells import Cells, GrowingArray
from .rules import Rules
from .table import LISTED, Array, SkippedLine, SkippedLines

EMPTY, UNREADABLE = 0, 1


class ValueColumn(ABC):
    DTYPES: tuple[type, ...]
    styles: Array
    latest: Array  # the styles of the last block

    def __init__(self, name: str, rules: Rules) -> None:
        self.name, self.rules = name, rules
        self.unreadable = SkippedLines()
        self.texts: dict[int, str] = {}  # by line: the first cells of each style, and all labels
        self._first: dict[int, int] = {}
        self._quoted: Counter[int] = Counter()
        self._growing = [GrowingArray(kind) for kind in (np.uint8, *self.DTYPES)]

    @abstractmethod
    def convert(self, cells: Cells) -> tuple[Array, ...]:
        """The style of each cell, then one array for each of DTYPES."""

    @abstractmethod
    def join(self) -> None:
        """Make whole arrays of the blocks."""

    @abstractmethod
    def keep(self, rows: Array) -> None:
        """Drop all other rows."""

    def add(self, cells: Cells, lines: Array) -> None:
        arrays = self.convert(cells)
        for growing, array in zip(self._growing, arrays, strict=True):
            growing.extend(array)
        styles = self.latest = arrays[0]
        for style in range(max(1, int(styles.min())), int(styles.max()) + 1):
            if self._quoted[style] < LISTED:
                for row in np.flatnonzero(styles == style)[: LISTED - self._quoted[style]]:
                    self.texts[int(lines[row])] = cells.text(row)[:80]
                    self._first.setdefault(style, int(lines[row]))
                    self._quoted[style] += 1

    def fill(self, texts: Sequence[str]) -> Array:
        """Take a whole column at once, and number its cells."""
        lines = np.arange(1, len(texts) + 1)
        if len(texts):
            self.add(Cells.of(texts), lines)
        self.join()
        return lines

    def joined(self) -> list[Array]:
        self.styles, *arrays = (growing.finish() for growing in self._growing)
        return arrays

    def tally(self, *styles: int) -> int:
        seen = [int(style) for style in styles if style in self._first]
        return sum(int(np.count_nonzero(self.styles == style)) for style in seen)

    def restyle(self, rows: Array, style: int) -> None:
        """Give these rows another style. They count as first seen where the column begins."""
        if rows.any():
            self.styles[rows] = style
            self._first.setdefault(style, min(self._first.values()))

    def example(self, *styles: int) -> tuple[int, str]:
        line = min(self._first[style] for style in styles if style in self._first)
        return line, self.texts[line]

    def skipped_lines(self, rows: Array, lines: Array, cause: str) -> SkippedLines:
        found = lines[rows]
        listed = [SkippedLine(at, cause, self.texts.get(at, "")) for at in found[:LISTED].tolist()]
        return SkippedLines(len(found), listed)

    def note_unreadable(self, rows: Array, lines: Array, cause: str) -> None:
        found = self.skipped_lines(rows, lines, cause)
        self.unreadable.add(found.listed, found.count)
