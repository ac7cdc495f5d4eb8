"""Reads one sheet of an xlsx workbook through python-calamine."""

import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from itertools import chain, islice
from pathlib import Path
from typing import Any

import numpy as np
from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetVisibleEnum

from .assembly import assemble
from .cell_comments import comments_by_line
from .cell_formats import CellFormats
from .cells import EXACT, Block
from .error_cells import warn_of_error_cells
from .errors import ReadError
from .formatted_columns import with_units_in_cells
from .job import Job
from .layout import SAMPLE_ROWS, find_layout
from .merged_cells import MergedCells
from .names import CHANNEL, CURRENT
from .rows import NUMBER, TEXT, Row, cell_kind
from .rules import Rules
from .stated_currents import current_in
from .stated_zones import ZONE_LABEL
from .table import BLANK, Table
from .time_axis import add_time_axis
from .title_units import labelled_units
from .workbook_size import check_workbook

_BLOCK_ROWS = 10_000
_SETTINGS_ROWS, _SETTINGS_COLUMNS = 100, 8


def read_workbook(path: Path, job: Job) -> Table:
    try:
        with zipfile.ZipFile(path) as archive:
            check_workbook(archive, job)
        # From a file object, calamine goes by the content and not by the extension.
        with path.open("rb") as file, CalamineWorkbook.from_filelike(file) as book:
            visible = [
                sheet.name
                for sheet in book.sheets_metadata
                if sheet.visible == SheetVisibleEnum.Visible or sheet.name == job.options.sheet
            ]
            sheets, notes = _survey(book, visible, job) if len(visible) > 1 else ((*visible,), {})
            chosen = job.choose_sheet(sheets, "sheet")
            elsewhere = [line for name in notes if name != chosen for line in notes[name]]
            table = _read_sheet(path, book.get_sheet_by_name(chosen), elsewhere, job)
        warn_of_error_cells(path, chosen, job)
    except ReadError:
        raise
    except BaseException as error:
        # A panic in calamine's Rust arrives as a BaseException that cannot be imported.
        damage = (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError)
        if not isinstance(error, damage) and type(error).__name__ != "PanicException":
            raise
        raise ReadError(f"the workbook is damaged or cut off ({str(error)[:200]})") from error
    table.sheets = sheets
    return table


def _survey(
    book: CalamineWorkbook, names: list[str], job: Job
) -> tuple[tuple[str, ...], dict[str, list[str]]]:
    """The sheets to choose from, which the empty ones and those with a few lines of notes are not,
    and what each sheet of settings states."""
    tables, notes = [], {}
    for name in names:
        sheet = book.get_sheet_by_name(name)
        if sheet.start is None:
            continue
        cells = (cell for row in islice(sheet.iter_rows(), SAMPLE_ROWS) for cell in row)
        if job.as_text:
            tabular = min(sheet.height, sheet.width) > 1
        else:
            tabular = any(
                cell_kind(_text(cell), job.rules) == NUMBER for cell in cells if cell != ""
            )
        if tabular or name == job.options.sheet:
            tables.append(name)
        if job.rules >= Rules.SECOND and not job.as_text:
            notes[name] = _settings(sheet, job.rules)
    return tuple(tables), notes


def _settings(sheet: CalamineSheet, rules: Rules) -> list[str]:
    """The zone, unit and current on a small sheet of labels and values, such as a logger's "Info".

    The titles of another table speak for that table alone.
    """
    if sheet.total_height > _SETTINGS_ROWS or sheet.width > _SETTINGS_COLUMNS:
        return []
    cells = ([text[:200] for text in _texts(row)] for row in sheet.iter_rows())
    rows = [row for row in (Row(0, each, rules) for each in cells) if row.filled]
    labels = [next(filter(None, row.cells)) for row in rows]
    if len(set(labels)) < len(labels) or any(cell_kind(each, rules) != TEXT for each in labels):
        return []
    lines = (row.text[:200] for row in rows)
    return [
        line
        for line in lines
        if ZONE_LABEL.search(line) or labelled_units([line]) or current_in(line)
    ]


def _read_sheet(path: Path, sheet: CalamineSheet, notes: list[str], job: Job) -> Table:
    if sheet.start is None:
        raise ReadError(f"the sheet {sheet.name!r} is empty")
    # Rows come from the top of the sheet, columns from the first that is used.
    rows = (Row(line, _texts(row), job.rules) for line, row in enumerate(sheet.iter_rows(), 1))
    sample = list(islice(rows, SAMPLE_ROWS + (job.options.header_line or 0)))
    merged = MergedCells(sheet, job.limits) if job.rules >= Rules.SECOND else None
    layout = find_layout(
        list(map(merged.across, sample)) if merged and not job.as_text else sample, job
    )
    layout = replace(layout, titles=(*notes[:SAMPLE_ROWS], *layout.titles))
    body: Iterator[Row] = (row for row in chain(sample, rows) if row.line >= layout.first_line)
    if merged and merged.ranges:
        settings = {
            at
            for at, name in enumerate(layout.names)
            if job.as_text or CHANNEL.fullmatch(name) or CURRENT.search(name)
        }
        body = merged.down(body, settings)
    blocks = _blocks(body, len(layout.names), sheet.total_height, job)
    if job.rules >= Rules.SECOND:
        formats = CellFormats(path, sheet.name, sheet.start[1])
        if job.as_text:
            blocks = with_units_in_cells(blocks, formats)
        else:
            layout = replace(layout, formats=formats)
            # One on a heading or a title speaks for the rows from the first on.
            first_line = next(
                (r.line for r in sample if r.line >= layout.first_line and r.filled), 0
            )
            for line, texts in comments_by_line(path, sheet.name).items():
                job.note_beside(max(line, first_line), "; ".join(texts))
    table = assemble("xlsx", layout, blocks, job)
    add_time_axis(table, job, layout.titles)
    if job.as_text and not job.options.decimal:
        job.detected["decimal"] = "."  # as the sheet's numbers are spelled here
    return table


def _blocks(rows: Iterator[Row], width: int, height: int, job: Job) -> Iterator[Block]:
    while batch := list(islice(rows, _BLOCK_ROWS)):
        # Cells cannot slip in a sheet, so a note beside the table costs its row nothing.
        if noted := [row for row in batch if any(row.cells[width:])]:
            job.warn(f"Line {noted[0].line}: cells to the right of the header are not read.")
        for row in noted:
            job.note_beside(row.line, replace(row, cells=row.cells[width:]).text)
        # In a single column, an empty row is a missing reading and keeps its place.
        if width > 1 and job.rules >= Rules.SECOND:
            job.skipped.add_lines(np.array([row.line for row in batch if not row.cells]), BLANK)
            kept = [row for row in batch if row.cells]
        else:
            kept = batch
        yield Block.of([row.line for row in kept], [row.cells for row in kept], width)
        job.progress(0.9 * min(batch[-1].line / (height + 1), 1))


def _texts(row: list[Any]) -> list[str]:
    """No cells at all for an empty row, of which a sheet may have very many."""
    return [] if row.count("") == len(row) else list(map(_text, row))


def _text(value: Any) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0") + EXACT
    if isinstance(value, timedelta):
        minutes, microseconds = divmod(value // timedelta(microseconds=1), 60_000_000)
        return f"{minutes // 60}:{minutes % 60:02}:{microseconds / 1e6:09.6f}"
    if isinstance(value, date | datetime | time):
        return value.isoformat()
    return str(value)
