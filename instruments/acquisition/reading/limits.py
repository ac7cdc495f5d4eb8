"""How large a file may be."""

from dataclasses import dataclass

from .errors import LimitError

MB = 1_000_000


@dataclass(frozen=True)
class Limits:
    file_bytes: int = 500 * MB
    columns: int = 1000
    line_bytes: int = 100_000
    # Empty cells cost a file next to nothing, so its size alone does not bound memory.
    cells: int = 100_000_000
    # Workbooks and JSON are parsed whole, at many times their size.
    unpacked_bytes: int = 200 * MB
    sheet_cells: int = 10_000_000
    json_bytes: int = 50 * MB
    json_values: int = 5_000_000
    sheets: int = 250
    # A workbook stores a repeated text once and an empty cell not at all, but each costs memory.
    text_bytes: int = 200 * MB
    empty_cells: int = 5_000_000
    # Lines of words among the rows are kept, and each wording is searched for what it states.
    remark_cells: int = 1_000_000
    wordings: int = 10_000

    def check_shape(self, rows: int, columns: int, line: int | None = None) -> None:
        if columns > self.columns:
            raise LimitError(f"{columns:,} columns are over the limit of {self.columns:,}", line)
        if rows * columns > self.cells:
            raise LimitError(f"the table is over the limit of {self.cells:,} cells", line)

    def check_empty_cells(self, count: int) -> None:
        if count > self.empty_cells:
            raise LimitError(
                f"{count:,} empty cells lie among the values, over the limit of "
                f"{self.empty_cells:,}; delete stray cells far from the table, or save it as CSV"
            )

    def check_remarks(self, cells: int, wordings: int, line: int) -> None:
        for count, most, what in (
            (cells, self.remark_cells, "cells of words"),
            (wordings, self.wordings, "different lines of words"),
        ):
            if count > most:
                raise LimitError(f"over the limit of {most:,} {what} stand among the rows", line)

    def line_too_long(self, line: int | None) -> LimitError:
        return LimitError(f"the line is longer than the limit of {self.line_bytes:,} bytes", line)


def check_size(what: str, size: int, limit: int) -> None:
    if size > limit:
        raise LimitError(f"{what} is larger than the limit of {limit / MB:g} MB; split it")
