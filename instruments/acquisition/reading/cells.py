"""Cells as places in a buffer of UTF-8, so that a column converts without a loop over rows.

A cell's *shape* is its text with every digit turned into 0. A logger writes very few shapes, so
the grammar of numbers and dates runs once a shape and numpy does the arithmetic on the digits.
"""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from .table import Array

WIDEST = 64  # bytes; no number or time is longer
# Follows a number that a workbook or JSON holds as a number: its point is beyond doubt.
EXACT = "\ue000"
# Stands in for NUL, which would be mistaken for the padding of a short cell.
NUL = b"\x1a"
_PADDING = bytes(WIDEST + 8)
_MASKS = np.tril(np.full((WIDEST + 1, WIDEST), 255, np.uint8), -1)
_AS_FORMULA = re.compile(rb'\s*="([^"]*)"\s*')
_ZEROED = bytes.maketrans(b"123456789", b"0" * 9)
_NARROW = {wide: wide - 0xFEE0 for wide in range(0xFF0B, 0xFF1B)}


def shape_of(cell: bytes) -> bytes:
    return cell.translate(_ZEROED)


def unwrapped(shape: bytes) -> bytes:
    """Exports write ="…" to keep a spreadsheet from converting a cell. Spaces keep the places."""
    match = _AS_FORMULA.fullmatch(shape)
    return b" " * match.start(1) + match[1] if match else shape


def plain_bytes(text: str) -> bytes:
    """A cell as the grammars take it: full-width digits and signs become ordinary ones."""
    return text.translate(_NARROW).encode(errors="replace").replace(b"\0", NUL)


def integers(digits: Array, places: Sequence[int]) -> Array:
    """The whole number that each row spells at those places, of which there are up to 18."""
    if len(places) > 9:
        high = integers(digits, places[:-9]).astype(np.int64)
        return high * 10**9 + integers(digits, places[-9:])
    total = np.zeros(len(digits), np.int32)
    for place in places:
        total *= 10
        total += digits[:, place]
    return total


@dataclass(frozen=True)
class Cells:
    """The cells of one column in one block of rows."""

    buffer: bytes  # padded, so that a window of WIDEST bytes fits after any start
    starts: Array
    ends: Array

    @classmethod
    def of(cls, texts: Sequence[str]) -> "Cells":
        encoded = [text.encode(errors="replace") for text in texts]
        lengths = np.fromiter(map(len, encoded), np.int64, len(encoded))
        ends = np.cumsum(lengths)
        return cls(padded(b"".join(encoded)), ends - lengths, ends)

    def __len__(self) -> int:
        return len(self.starts)

    def text(self, row: int) -> str:
        cell = self.buffer[self.starts[row] : self.ends[row]]
        return _composed(cell.strip(NUL).decode(errors="replace")).strip()

    def raw(self, rows: Array | slice = slice(None)) -> list[bytes]:
        places = zip(self.starts[rows].tolist(), self.ends[rows].tolist(), strict=True)
        return [self.buffer[start:end] for start, end in places]

    def texts(self) -> list[str]:
        """Every cell as `text` gives it, decoded in one go."""
        if NUL in self.buffer or (self.ends - self.starts).max() > WIDEST:
            cells = [cell.strip(NUL) for cell in self.raw()]
        else:
            matrix = self.matrix()
            cells = matrix.view(f"S{matrix.shape[1]}").ravel().tolist()
        joined = b"\0".join(cells).decode(errors="replace")
        return list(map(str.strip, _composed(joined).split("\0")))

    def matrix(self) -> Array:
        """A row of bytes for each cell, filled with zeros and cut at WIDEST."""
        lengths = np.minimum(self.ends - self.starts, WIDEST)
        width = max(8, -(-int(lengths.max()) // 8) * 8)
        windows: Array = np.ndarray(
            len(self.buffer) - width + 1, f"V{width}", self.buffer, strides=(1,)
        )
        matrix = windows[self.starts].view(np.uint8).reshape(-1, width)
        if lengths.min() == lengths.max():
            for place in range(lengths[0], width):
                matrix[:, place] = 0
        else:
            matrix &= _MASKS[:, :width].take(lengths, axis=0)
        return matrix

    def by_shape(self) -> Iterator[tuple[bytes, Array | slice, Array]]:
        """Each shape with its rows and their bytes less `0`, which makes digits their values."""
        matrix = self.matrix()
        if matrix.max() >= 0xEF and (matrix == 0xEF).any():  # may hold full-width digits
            texts = [cell.decode(errors="replace").translate(_NARROW) for cell in self.raw()]
            matrix = Cells.of(texts).matrix()
        if matrix.shape[1] == WIDEST:
            matrix[self.ends - self.starts > WIDEST] = ord("?")
        digits = matrix - np.uint8(48)
        matrix -= digits * (digits < 10).view(np.uint8)
        for first, rows in equal_rows(matrix):
            chosen = digits if isinstance(rows, slice) else digits.take(rows, axis=0)
            yield matrix[first].tobytes().rstrip(b"\0"), rows, chosen


def equal_rows(matrix: Array) -> Iterator[tuple[int, Array | slice]]:
    """Groups of equal rows, each after its first row."""
    words = list(matrix.view(np.uint64).T)
    rows = np.arange(len(matrix))
    for _ in range(4):  # the few common groups come off without sorting
        same = words[0] == words[0][0]
        for word in words[1:]:
            same &= word == word[0]
        if same.all():
            yield rows[0], slice(None) if len(rows) == len(matrix) else rows
            return
        yield rows[0], rows[same]
        others = np.flatnonzero(~same)
        rows, words = rows[others], [word[others] for word in words]
    order = np.lexsort(words)
    changes = np.any([np.diff(word[order]) != 0 for word in words], axis=0)
    for group in np.split(rows[order], np.flatnonzero(changes) + 1):
        yield group[0], group


class GrowingArray:
    """Grows in place. Joining blocks at the end would hold every value twice."""

    def __init__(self, dtype: type) -> None:
        self._dtype = dtype
        self._bytes = bytearray()

    def extend(self, values: Array) -> None:
        self._bytes += np.ascontiguousarray(values, self._dtype).data

    def finish(self) -> Array:
        grown, self._bytes = self._bytes, bytearray()
        return np.frombuffer(grown, self._dtype)


def padded(data: bytes) -> bytes:
    return data.replace(b"\0", NUL) + _PADDING


def _composed(text: str) -> str:
    return unicodedata.normalize("NFC", text.replace(EXACT, ""))


@dataclass(frozen=True)
class Block:
    """Some rows of a table, column by column."""

    lines: Array
    columns: list[Cells]

    @classmethod
    def of(cls, lines: Sequence[int], rows: Sequence[Sequence[str]], width: int) -> "Block":
        columns = [[row[at] if at < len(row) else "" for row in rows] for at in range(width)]
        return cls(np.array(lines, np.int32), [Cells.of(column) for column in columns])
