"""Turns a laboratory's file into typed columns. No Django; see docs/file-formats.md."""

from .errors import AmbiguityError, LimitError, ReadError
from .formats import read_table
from .limits import Limits
from .number_column import parse_numbers
from .options import Question, ReadOptions
from .table import Column, SkippedLine, SkippedLines, Table, TextValues
from .time_column import parse_dates
from .units import canonical_unit

# The names that these had in 0.1.0.
Finding, Findings = SkippedLine, SkippedLines

__all__ = [
    "AmbiguityError",
    "Column",
    "Finding",
    "Findings",
    "LimitError",
    "Limits",
    "Question",
    "ReadError",
    "ReadOptions",
    "SkippedLine",
    "SkippedLines",
    "Table",
    "TextValues",
    "canonical_unit",
    "parse_dates",
    "parse_numbers",
    "read_table",
]
