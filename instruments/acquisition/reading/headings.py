"""Reads a heading of several rows: groups, names, serial numbers, units, kinds of statistic."""

import re
from dataclasses import dataclass

from .heading_units import unit_in_heading, units_in_names
from .names import is_statistic, is_time_name
from .rows import NUMBER, TEXT, Row, is_naming, is_whole, usual_pattern
from .rules import Rules
from .stated_zones import ZONE_LABEL
from .units import canonical_unit, stated_unit

_MOST_ROWS = 6
_UNIT_LABEL = re.compile(r"(?i)(?:units?|einheit|unité|unidad)\W*")
_TIME_FORMAT = re.compile(r"(?i)[(\[]?[ydmhs]{2,4}(?:[-/.: ][ydmhs]{2,4})+[)\]]?")
_ROW_LABEL = re.compile(
    r"(?i)(?:s/?n|serial|seriennummer|(?:channel|sensor|probe|thermometer)s?)[ _.]*"
    r"(?:id|no|nr|name|number|serial|#)?\W*"
)
# Campbell Scientific's loggers: the first line describes the logger, and "TS" opens the units.
_STATION_LINE, _NO_UNITS = "TOA5", ("TS", "RN")


@dataclass(frozen=True)
class Heading:
    rows: list[Row]
    names: list[str]
    units: list[str | None]
    texts: list[tuple[str, ...]]  # all that stands over each column


class HeadingReader:
    """`header` is the row that is likeliest to hold the names, or that the user named."""

    def __init__(self, rows: list[Row], header: Row, spaced: bool) -> None:
        self.rows, self.header, self.spaced = rows, header, spaced
        self.pattern = usual_pattern([row for row in rows if row.line > header.line])
        numbers = [at for at, kind in enumerate(self.pattern) if kind == NUMBER]
        # The first column often counts or times the rows, under a blank or a label.
        self.readings = [at for at in numbers if at] or numbers

    def read(self, is_given: bool) -> Heading | None:
        """None if the header row is all there is to it."""
        if not self.readings or (self.spaced and self.header.filled != len(self.pattern)):
            return None
        at = self.rows.index(self.header)
        while self._continues_below(at + 1) and at < self.rows.index(self.header) + _MOST_ROWS:
            at += 1
        block = [self.rows[at]]
        while at and len(block) < 2 * _MOST_ROWS:
            at -= 1
            is_named = is_given and self.rows[at].line >= self.header.line
            if not (is_named or self._continues_above(self.rows[at], block)):
                break
            block.insert(0, self.rows[at])
        if block == [self.header]:
            return None

        width = max(len(self.pattern), *(row.filled for row in block))
        texts = [tuple(filter(None, column)) for column in self._columns(block, width)]
        names = [self.header.cell(at) for at in range(width)]
        names = names if is_given else self._names(block, width)
        return Heading(block, names, self._units(block, names, texts), texts)

    def _is_units(self, row: Row) -> bool:
        if row.cell(0) == _NO_UNITS[0] and row.cell(1) in (_NO_UNITS[1], ""):
            return True
        if _TIME_FORMAT.fullmatch(row.cell(0)):
            above = [each for each in self.rows if each.line < row.line][-1:]
            if any(is_time_name(each.cell(0)) for each in above):
                return True
        if _UNIT_LABEL.fullmatch(row.cell(0)) and self.pattern[0]:
            return row.filled > 2 or self.readings == [1]
        if row.values or (is_time_name(row.cell(0)) and row.cell(0)[:1] not in "(["):
            return False
        cells = [row.cell(at) for at in self.readings if row.cell(at).strip("-")]
        units = [
            cell for cell in cells if canonical_unit(cell) or re.fullmatch(r"[(\[].*[)\]]", cell)
        ]
        # Channels named A, B and C are not amperes and degrees.
        are_labels = len(set(cells)) > 1 and all(map(re.compile("[A-H]").fullmatch, cells))
        return len(units) >= max(len(cells) / 2, 1) and not (are_labels and cells != units)

    def _is_statistics(self, row: Row) -> bool:
        cells = [row.cell(at) for at in range(row.filled) if row.cell(at)]
        return all(len(cell) > 1 and is_statistic(cell) for cell in cells)

    def _holds_names(self, row: Row) -> bool:
        is_unlabelled = not row.cell(0) and row is not self.header
        is_serials = row.values and (is_unlabelled or _ROW_LABEL.fullmatch(row.cell(0)))
        return not (self._is_units(row) or self._is_statistics(row) or is_serials)

    def _tells_apart(self, names: list[str]) -> bool:
        over_readings = [names[at] for at in self.readings]
        return all(over_readings) and len(set(over_readings)) == len(over_readings)

    def _is_complete(self, row: Row) -> bool:
        return self._tells_apart([row.cell(at) for at in range(len(self.pattern))])

    def _continues_below(self, at: int) -> bool:
        if at + 1 >= len(self.rows):
            return False
        row = self.rows[at]
        if self._is_units(row):
            return not self.spaced or row.filled == len(self.pattern)
        if len(row.cells) <= self.readings[-1] or not is_naming(row, self.pattern):
            return False
        if not row.values:
            return self.readings != [0] and any(row.kinds[at] == TEXT for at in self.readings)
        # Serial numbers, unless the readings are whole numbers too.
        later = [each.cell(at) for each in self.rows[at + 1 : at + 9] for at in self.readings]
        is_labelled = not row.cell(0) or _ROW_LABEL.fullmatch(row.cell(0))
        return bool(is_labelled) and not all(is_whole(cell) for cell in later if cell)

    def _continues_above(self, row: Row, block: list[Row]) -> bool:
        if row.cell(0) == _STATION_LINE or row.filled > max(len(self.pattern), block[0].filled):
            return False
        named = [each for each in block if self._holds_names(each)]
        if row is self.header and not any(map(self._is_complete, named)):
            return True
        over_readings = [row.cell(at) for at in self.readings]
        is_labelled = bool(_ROW_LABEL.fullmatch(row.cell(0)))
        is_setting = row.cell(0).endswith(":") or ZONE_LABEL.search(row.cell(0))
        if is_setting and not (is_labelled or self._is_units(row)):
            return False
        may_be_numbered = is_labelled or not row.cell(0) or not named
        if not any(over_readings) or (
            row.values and not (may_be_numbered and is_naming(row, self.pattern))
        ):
            return False
        if not named:
            return len(row.cells) > self.readings[-1] and (self.readings != [0] or not self.spaced)
        if row.line + row.span < block[0].line or self.spaced:
            return False
        if self._is_units(row):
            return True
        if self.readings == [0] or len(row.cells) <= self.readings[-1]:
            return False
        is_full = all(over_readings) and (len(over_readings) > 1 or is_labelled)
        names_first_column = not block[0].cell(0) and is_time_name(row.cell(0))
        if is_full or names_first_column or not row.cell(0):
            return not any(cell.endswith(":") for cell in over_readings)
        width = len(self.pattern)
        return not self._is_complete(named[-1]) and self._tells_apart(
            self._joined([row, *block], width)
        )

    def _columns(self, block: list[Row], width: int) -> list[tuple[str, ...]]:
        """A group's heading, which stands over its first column only, goes to all of them."""
        grid = [[row.cell(at) for at in range(width)] for row in block]
        for place, row in enumerate(block):
            lower = [
                cells
                for each, cells in zip(block[place + 1 :], grid[place + 1 :], strict=True)
                if not self._is_units(each) or not self._is_complete(row)
            ]
            if not any(map(self._holds_names, block[place + 1 :])) and not self._holds_names(row):
                continue  # below the names, a blank means that the column has no unit
            for at in range(2, width):
                is_grouped = any(cells[at] and cells[at - 1] for cells in lower)
                if not grid[place][at] and is_grouped and at in self.readings:
                    grid[place][at] = grid[place][at - 1]
        return list(zip(*grid, strict=True))

    def _joined(self, block: list[Row], width: int) -> list[str]:
        worded = [not self._is_units(row) for row in block]
        return [
            " ".join(
                dict.fromkeys(c for c, is_word in zip(cells, worded, strict=True) if c and is_word)
            )
            for cells in self._columns(block, width)
        ]

    def _names(self, block: list[Row], width: int) -> list[str]:
        """One row's, if they tell the columns apart, and else the words of all rows together."""
        named = [row for row in block if self._holds_names(row)]
        choices = [row for row in reversed(named) if row.line >= self.header.line] or named[-1:]
        joined = self._joined(block, width)
        if best := next(filter(self._is_complete, choices), None):
            return [best.cell(at) or joined[at] for at in range(width)]
        return [name or self.header.cell(at) for at, name in enumerate(joined)]

    def _units(
        self, block: list[Row], names: list[str], texts: list[tuple[str, ...]]
    ) -> list[str | None]:
        of_units = [place for place, row in enumerate(block) if self._is_units(row)]
        columns, in_names = self._columns(block, len(names)), units_in_names(names, Rules.SECOND)
        units = []
        for at, column in enumerate(columns):
            stated = [
                stated_unit(cell)
                for place in reversed(of_units)
                if (cell := column[place]) not in _NO_UNITS and not _UNIT_LABEL.fullmatch(cell)
            ]
            elsewhere = [unit_in_heading(text) for text in reversed(texts[at]) if text != names[at]]
            units.append(next(filter(None, [*stated, in_names[at], *elsewhere]), None))
        return units
