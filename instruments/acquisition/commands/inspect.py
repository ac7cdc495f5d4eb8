"""Show how a file would be read, with no database."""

import argparse
import io
import json
import sys
from dataclasses import fields
from datetime import UTC
from pathlib import Path
from typing import Any

import numpy as np

from instruments.acquisition.reading import (
    AmbiguityError,
    Column,
    Question,
    ReadError,
    ReadOptions,
    SkippedLines,
    Table,
    read_table,
)
from instruments.acquisition.reading.options import (
    DATE_CELLS,
    DATE_ORDERS,
    DECIMAL_MARKS,
    FOOTERS,
    NOTES,
    SEPARATORS,
    TIME_NUMBERS,
)
from instruments.acquisition.reading.table import BLANK
from instruments.acquisition.reading.zone_names import zone_named

# Marks are awkward to type in a shell, so each also goes by a word.
_WORDS = {"separator": SEPARATORS, "decimal": DECIMAL_MARKS}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="FILE", help="delimited text, lvm, TDMS, xlsx or JSON")
    add("--json", action="store_true", help="print the result as JSON")
    add("--encoding", help="code page of a file that is not Unicode, such as cp1251")
    add("--separator", help=f"between cells: {', '.join(SEPARATORS.values())}")
    add("--decimal", help="decimal mark: point or comma")
    add("--date-order", choices=DATE_ORDERS, help="order of day, month and year")
    add("--time-zone", help="zone of times that state none, such as Europe/Lisbon")
    add("--sheet", help="sheet of a workbook, or group of a TDMS file")
    add("--header-line", type=int, metavar="N", help="line of the column names; 0 for none")
    add("--time-numbers", choices=TIME_NUMBERS, help="what numbers in a time column count")
    add("--start", metavar="TIME", help="when elapsed time was zero, in ISO 8601")
    add("--file-zone", metavar="ZONE", help="what a zone in a heading or title means, or none")
    add("--time-column", metavar="NAME", help="the column that times the rows, or none")
    add("--channel-column", metavar="NAME", help="the column that names channels, or none")
    add("--footer", choices=FOOTERS, help="what the last rows are, if they look like statistics")
    add("--date-cells", choices=DATE_CELLS, help="whether a spreadsheet exchanged day and month")
    add("--notes", choices=NOTES, help="whether what notes beside the readings state is used")
    add("--first-current", metavar="MA", help="of the rows above the first stated current, or none")


def run(args: argparse.Namespace) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):  # a console that lacks Ω must not stop us
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        options = _options(args)
    except ValueError as error:
        print(error, file=sys.stderr)
        return 1
    try:
        table = read_table(args.file, options)
    except AmbiguityError as error:
        for question in error.questions:
            doubt = ReadError(question.text, question.line, error.name)
            print(f"{doubt}. Settle it with {_flags(question)}.", file=sys.stderr)
        return 1
    except ReadError as error:
        print(error, file=sys.stderr)
        return 1
    print(json.dumps(_summary(table), indent=2) if args.json else _report(table))
    return 0


def _options(args: argparse.Namespace) -> ReadOptions:
    given = {field.name: getattr(args, field.name) for field in fields(ReadOptions)}
    for option, words in _WORDS.items():
        marks = {word: mark for mark, word in words.items()}
        given[option] = marks.get(given[option], given[option])
    return ReadOptions(**given)


def _flags(question: Question) -> str:
    flag = f"--{question.option.replace('_', '-')}"
    words = _WORDS.get(question.option, {})
    answers = (words.get(str(value), str(value)) for value, _ in question.choices)
    return " or ".join(
        f"{flag} {answer if ' ' not in answer else repr(answer)}" for answer in answers
    )


def _summary(table: Table) -> dict[str, Any]:
    columns = [_describe(column, table.options.time_zone) for column in table.columns]
    return {"rows": table.rows, "columns": columns, "warnings": _warnings(table, blanks=False)}


def _describe(column: Column, time_zone: str | None) -> dict[str, Any]:
    rows = np.flatnonzero(column.present)
    first = last = mean = None
    if len(rows):
        first, last = (_shown(column, row, time_zone) for row in (rows[0], rows[-1]))
        mean = float(column.values[rows].mean()) if column.kind == "number" else None
    return {
        "name": column.name,
        "kind": column.kind,
        "count": len(rows),
        "first": first,
        "last": last,
        "mean": mean,
    }


def _shown(column: Column, row: int, time_zone: str | None) -> str | float:
    value = column.values[row]
    return _iso(value, time_zone, column.states_zone) if column.kind == "time" else value


def _iso(time: np.datetime64, time_zone: str | None, states_zone: bool) -> str:
    """With an offset only where one is known: otherwise the time is shown as written."""
    moment: Any = time.item()
    if time_zone or states_zone:
        moment = moment.replace(tzinfo=UTC).astimezone(zone_named(time_zone or "UTC"))
    return moment.isoformat()


def _warnings(table: Table, blanks: bool) -> list[str]:
    warnings = [
        f"{f'Line {question.line}: ' if question.line else ''}{question.text}. "
        f"Change it with --{question.option}."
        for question in table.questions
    ]
    warnings += table.warnings
    warnings += _listing(table.skipped, "is skipped", "rows are skipped", blanks)
    for column in table.columns:
        for skipped in (column.unreadable, column.overloads):
            what = f"has no value in {column.name!r}"
            warnings += _listing(skipped, what, f"cells of {column.name!r} have no value", True)
    return warnings


def _listing(skipped: SkippedLines, what: str, more: str, blanks: bool) -> list[str]:
    lines = [
        f"Line {found.line} {what}: {found.cause}{f' ({found.text!r})' if found.text else ''}."
        for found in skipped.listed
        if blanks or found.cause != BLANK
    ]
    if unlisted := skipped.count - len(skipped.listed):
        lines.append(f"{unlisted:,} more {more}.")
    return lines


def _report(table: Table) -> str:
    settings = [
        f"{name.replace('_', ' ')} {_WORDS.get(name, {}).get(value, value)}"
        for name, value in table.options.to_json().items()
    ]
    grid = [["Column", "Kind", "Unit", "Count", "First", "Last", "Mean"]]
    for column in table.columns:
        name, kind, *figures = _describe(column, table.options.time_zone).values()
        if figures[-1] is not None:
            figures[-1] = f"{figures[-1]:.12g}"
        cells = [name, kind, column.unit, *figures]
        grid.append([_printable("" if cell is None else str(cell)) for cell in cells])
    widths = [max(map(len, cells)) for cells in zip(*grid, strict=True)]
    lines = [
        f"Format: {', '.join([table.format, *settings])}",
        f"Rows: {table.rows:,} read, {table.skipped.count:,} skipped",
        f"Time from: {', '.join(table.time_columns) or _other_time_source(table)}",
        "",
        *("  ".join(map(str.ljust, row, widths)).rstrip() for row in grid),
        "",
        *_warnings(table, blanks=True),
    ]
    return "\n".join(lines).rstrip()


def _other_time_source(table: Table) -> str:
    return "nothing" if table.elapsed_s is None else "the file's header"


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)
