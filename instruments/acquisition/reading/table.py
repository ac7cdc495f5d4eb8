"""The result of reading a file."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from .options import Question, ReadOptions
from .rules import LATEST, Rules
from .storable import storable

Kind = Literal["time", "number", "text"]
Array = NDArray[Any]
LISTED = 100
BLANK, ABOVE_THE_TABLE = "empty row", "above the table"


@dataclass(frozen=True, order=True)
class SkippedLine:
    """A row or a cell that gave no reading."""

    line: int
    cause: str
    text: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "text", storable(self.text))


@dataclass
class SkippedLines:
    """Counts them all, and lists the first hundred."""

    count: int = 0
    listed: list[SkippedLine] = field(default_factory=list)

    def add(self, findings: Iterable[SkippedLine], count: int | None = None) -> None:
        """`count` is the true number where the caller passes only the first ones."""
        new = list(findings)
        self.count += len(new) if count is None else count
        self.listed += new
        if len(self.listed) > LISTED:
            # Empty rows must not crowd out the rows that someone needs to look at.
            self.listed.sort(key=lambda each: (each.cause == BLANK, each.line))
            del self.listed[LISTED:]
        self.listed.sort()

    def add_lines(self, lines: Array, cause: str) -> None:
        if len(lines):
            self.add((SkippedLine(line, cause) for line in lines[:LISTED].tolist()), len(lines))


@dataclass(frozen=True, eq=False)
class TextValues:
    """Text cells as an index into their distinct values. Label 0 is the empty cell."""

    codes: Array
    labels: tuple[str, ...]

    @classmethod
    def of(cls, texts: Iterable[str]) -> "TextValues":
        known = {"": 0}
        codes = [known.setdefault(text, len(known)) for text in texts]
        return cls(np.array(codes, np.int32), tuple(known))

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, row: int) -> str:
        return self.labels[self.codes[row]]

    def tolist(self) -> list[str]:
        return [self.labels[code] for code in self.codes.tolist()]

    def distinct(self) -> list[str]:
        """The values that occur, but for the empty one."""
        return [self.labels[code] for code in np.flatnonzero(np.bincount(self.codes)) if code]


@dataclass(eq=False)
class Column:
    name: str
    kind: Kind
    values: Any  # float64 with NaN, datetime64[us] in UTC with NaT, or TextValues
    unit: str | None = None
    units: TextValues | None = None  # a unit a row, only where rows differ; `unit` is then None
    unreadable: SkippedLines = field(default_factory=SkippedLines)
    overloads: SkippedLines = field(default_factory=SkippedLines)
    states_zone: bool = False  # the file itself fixed these times in UTC
    times: Array | None = None  # only where this channel has other times than the table
    headings: tuple[str, ...] = ()  # all that stands over it, where that is several rows

    @property
    def present(self) -> Array:
        """Which rows hold a value."""
        if self.kind == "text":
            return self.values.codes != 0
        return ~np.isnan(self.values)

    @property
    def count(self) -> int:
        return int(np.count_nonzero(self.present))


@dataclass(eq=False)
class Table:
    format: str  # delimited, lvm, tdms, xlsx or json
    options: ReadOptions  # as given, and as far as the file settled the rest
    columns: list[Column]
    lines: Array  # of each row: its line, sheet row, or position in JSON and TDMS
    times: Array | None = None  # datetime64[us] in UTC
    relative_s: Array | None = None  # elapsed seconds as the file gives them
    time_columns: tuple[str, ...] = ()  # the columns that the time axis comes from
    channel_column: str | None = None  # names the channel, if there is one row a channel
    skipped: SkippedLines = field(default_factory=SkippedLines)
    warnings: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    cut_off: bool = False
    sheets: tuple[str, ...] = ()
    rules: Rules = LATEST
    stated_zones: tuple[str, ...] = ()  # the zones of headings and titles that were used or asked
    titles: tuple[str, ...] = ()  # lines above and below the rows, which speak for all of them
    notes: tuple[str, ...] = ()  # statements among the rows that a person was or is asked about
    lost_rows: int = 0  # skipped rows that may have held readings, unlike titles and summaries

    @property
    def rows(self) -> int:
        return len(self.lines)

    @property
    def open_questions(self) -> list[Question]:
        """While there are any, the values are a preview and must not be stored."""
        return [question for question in self.questions if question.blocking]

    @cached_property
    def elapsed_s(self) -> Array | None:
        """Seconds on the file's own elapsed scale, or else since its earliest time."""
        if self.relative_s is not None or self.times is None:
            return self.relative_s
        return (self.times - np.fmin.reduce(self.times)) / np.timedelta64(1, "s")

    def column(self, name: str) -> Column:
        """The column of that name, or else of that name in another letter case."""
        for column in sorted(self.columns, key=lambda column: column.name != name):
            if column.name.casefold() == name.strip().casefold():
                return column
        raise KeyError(name)

    def times_of(self, name: str) -> Array | None:
        own = self.column(name).times
        return self.times if own is None else own

    def rows_by(self, name: str) -> dict[str, Array]:
        """Row indexes for each value of a column, which splits one row a channel."""
        column = self.column(name)
        rows = np.flatnonzero(column.present)
        keys = (column.values.codes if column.kind == "text" else column.values)[rows]
        order = np.argsort(keys, kind="stable")
        distinct, firsts = np.unique(keys[order], return_index=True)
        if column.kind == "text":
            labels = [column.values.labels[key] for key in distinct]
        else:
            labels = [str(key).removesuffix(".0") for key in distinct]
        return dict(zip(labels, np.split(rows[order], firsts[1:]), strict=False))


def unique_names(names: Iterable[str]) -> list[str]:
    """A repeated name gets a number, and a blank one its place.

    >>> unique_names(["t", "T", "T", ""])
    ['t', 'T', 'T #2', 'Column 4']
    """
    wanted = [storable(name) or f"Column {place}" for place, name in enumerate(names, 1)]
    reserved = set(wanted)
    unique: list[str] = []
    for name in wanted:
        candidate, number = name, 1
        while candidate in (reserved if number > 1 else unique):
            number += 1
            candidate = f"{name} #{number}"
        reserved.add(candidate)
        unique.append(candidate)
    return unique
