"""What a user can tell the reader, and what the reader can ask."""

import reprlib
from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields
from datetime import datetime
from typing import Any

from .storable import storable
from .zone_names import is_zone

NO_SEPARATOR = "none"
NOT_USED = "none"  # in place of a column's name or a zone's
SEPARATORS = {
    "\t": "tab",
    ";": "semicolon",
    "|": "bar",
    ",": "comma",
    " ": "space",
    NO_SEPARATOR: "none",
}
DECIMAL_MARKS = {".": "point", ",": "comma"}
DATE_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
TIME_NUMBERS = {
    "excel": "Excel days",
    "unix": "seconds since 1970",
    "labview": "seconds since 1904",
    "ms": "elapsed milliseconds",
    "s": "elapsed seconds",
    "min": "elapsed minutes",
    "h": "elapsed hours",
    "hhmmss": "times of day, as 130500 or 13.05.00",
    "hhmm": "times of day, as 1305 or 13.05",
    "dates": "dates, as 13.05.26",
}
_SHORT = reprlib.Repr()  # a value may be of any size or depth
_SHORT.maxstring = 100
FOOTERS = {"summary": "statistics, to be left out", "readings": "readings"}
NOTES = {"ignore": "they are only remarks", "hold": "each holds from its row on"}
DATE_CELLS = {"exchanged": "day and month are exchanged", "right": "they are right"}


@dataclass(frozen=True)
class ReadOptions:
    """How to read a file. `None` leaves the choice to the evidence in the file."""

    encoding: str | None = None  # of a file that is not Unicode
    separator: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    time_zone: str | None = None  # of times that state none; without it they count as UTC
    sheet: str | None = None  # or the group of a TDMS file
    header_line: int | None = None  # from 1; 0 says that there is no header
    time_numbers: str | None = None  # what plain numbers in a time column count
    start: str | None = None  # ISO 8601; when elapsed time was zero
    file_zone: str | None = None  # what a zone in a heading or title means, or NOT_USED
    time_column: str | None = None  # the column that times the rows, or NOT_USED
    channel_column: str | None = None  # the column that names each row's channel, or NOT_USED
    footer: str | None = None  # what the last rows are, if they look like statistics
    date_cells: str | None = None  # whether a spreadsheet exchanged day and month
    notes: str | None = None  # whether what notes beside the readings state is used
    first_current: str | None = None  # in mA, of the rows above the first stated one; or NOT_USED

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if value is not None and not _is_valid(name, value):
                raise ValueError(f"{_SHORT.repr(value)} is not a valid {name.replace('_', ' ')}")

    def to_json(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if value is not None}

    @classmethod
    def from_json(cls, saved: Mapping[str, Any]) -> "ReadOptions":
        if unknown := set(saved) - {field.name for field in fields(cls)}:
            raise ValueError(f"unknown reading option: {min(unknown)!r}")
        return cls(**saved)


def _is_valid(name: str, value: Any) -> bool:
    if name == "header_line":
        return type(value) is int and 0 <= value < 2**31
    if not isinstance(value, str) or storable(value) != value:
        return False
    try:
        if name == "encoding":
            "a".encode(value)  # also refuses codecs that are not for text
        elif name in ("time_zone", "file_zone"):
            return is_zone(value) or (name, value) == ("file_zone", NOT_USED)
        elif name == "first_current":
            return value == NOT_USED or 0 < float(value) <= 1000
        elif name == "start":
            return 1900 <= datetime.fromisoformat(value).year < 2200
    except (LookupError, ValueError, OSError):
        return False
    choices = {
        "separator": SEPARATORS,
        "decimal": DECIMAL_MARKS,
        "date_order": DATE_ORDERS,
        "time_numbers": TIME_NUMBERS,
        "footer": FOOTERS,
        "date_cells": DATE_CELLS,
        "notes": NOTES,
    }
    return name not in choices or value in choices[name]


@dataclass(frozen=True)
class Question:
    """A doubt that the file cannot settle. A preview is read with the first choice."""

    option: str  # the field of ReadOptions that takes the answer
    text: str
    choices: tuple[tuple[str | int, str], ...]  # (value of the option, label)
    line: int | None = None
    value: str = ""
    blocking: bool = True  # False where no answer could change a number
