"""Builds a table from blocks of cells, whichever format they come from."""

import re
from collections.abc import Iterable

import numpy as np

from .block_settings import add_block_settings
from .cells import Block, Cells, GrowingArray
from .channel_column import channel_name, find_channel_column
from .clocks import join_dates_and_clocks
from .dates import DateStyle, time_form, without_zone_names
from .daylight_saving import apply_daylight_saving
from .errors import ReadError
from .formatted_columns import apply_format_units, note_format_zone
from .job import Job
from .layout import Layout
from .missing_codes import reject_missing_codes
from .names import NOTES_NAME, is_statistic
from .non_data import drop_non_data
from .notes import ask_about_notes, find_notes
from .number_column import NumberColumn, settle_decimal_marks
from .numbers import FAULT, Style, number_form
from .remark_rows import note_remark_rows
from .remarks import refuse_changes, sort_remarks
from .rules import Rules
from .stated_zones import is_about_times, zone_in_titles, zone_of_column
from .storable import storable
from .table import Array, Column, Table
from .text_column import TextColumn
from .time_column import TimeColumn, settle_date_cells, settle_date_order, settle_exchange
from .unit_columns import apply_title_units, apply_unit_columns
from .value_column import ValueColumn

Builder = NumberColumn | TimeColumn | TextColumn
_TYPED_BY_HAND = ("delimited", "xlsx")
_NUMBER_LIKE = re.compile(r"\W{0,2}\d+[.,]\d+(?:[eE][-+]?\d+)?\D{0,8}")


def assemble(
    format: str, layout: Layout, blocks: Iterable[Block], job: Job, customary: str | None = None
) -> Table:
    """`customary` is the decimal mark that the format implies, if any."""
    builders, lines = _collect(layout, blocks, job, format in _TYPED_BY_HAND)
    lines = drop_non_data(builders, lines, layout.units, job, format in _TYPED_BY_HAND)
    if not len(lines):
        first = next((row for row in job.skipped.listed if row.line >= layout.first_line), None)
        why = f" ({first.cause})" if first else ""
        raise ReadError(f"there are no rows of data{why}", first.line if first else None)
    reads_statements = job.rules >= Rules.SECOND and not job.as_text
    channel = channel_name(builders, job)
    texts = (builder.finish() for builder in builders if isinstance(builder, TextColumn))
    notes = find_notes(texts, lines, channel, job) if reads_statements else {}
    footers = sort_remarks(layout, lines, job) if reads_statements else ()
    formats = (
        {at: layout.formats.of(at, lines) for at in layout.formats.columns}
        if layout.formats
        else {}
    )
    if reads_statements:
        _note_statements(layout, footers, job)
    for at, builder in enumerate(builders):
        if at in formats and isinstance(builder, TimeColumn):
            note_format_zone(builder.name, formats[at], job)

    settle_decimal_marks(
        [b for b in builders if isinstance(b, NumberColumn)], lines, job, customary
    )
    if reads_statements:
        numbers = [b for b in builders if isinstance(b, NumberColumn)]
        reject_missing_codes(numbers, lines, (*job.titles, *footers))
    timed = [builder for builder in builders if isinstance(builder, TimeColumn)]
    for each in timed:
        each.leave_buddhist_era(job)
        if reads_statements and format == "xlsx":
            settle_date_cells(each, job)
    absorbed = join_dates_and_clocks(builders, lines, job)
    if reads_statements:
        between = (text for _, text in job.remarks)
        apply_daylight_saving([*job.titles, *footers, *between, *layout.names], job)
    order = settle_date_order(timed, job)
    if reads_statements:
        for each in timed:
            settle_exchange(each, job, is_past=each is timed[0])

    columns, clocks = [], []
    for at, builder in enumerate(builders):
        if builder in absorbed:
            continue
        if isinstance(builder, NumberColumn):
            column = builder.finish(lines, layout.units[at], bool(channel), job)
            if at in formats:
                apply_format_units(column, formats[at])
        elif isinstance(builder, TimeColumn):
            column = builder.finish(lines, order, job)
            clocks += [column.name] * builder.is_clock
        else:
            column = builder.finish()
            if job.as_text:
                column.unit = layout.units[at]
            else:
                _warn_of_hidden_numbers(column, job)
        column.headings = job.headings.get(column.name, ())
        if at not in layout.unnamed or column.count or column.overloads.count:
            columns.append(column)
    if not columns:
        raise ReadError("there are no values")
    apply_unit_columns(columns, job)
    if job.rules >= Rules.SECOND:
        apply_title_units(columns, (*layout.titles, *footers))
        refuse_changes(columns, layout.titles, job)
    table = Table(format, job.options, columns, lines, time_columns=tuple(clocks))
    table.channel_column = find_channel_column(columns, channel, job)
    if reads_statements:
        table.titles = (*job.titles, *footers)
        add_block_settings(table, layout, job)
        ask_about_notes(notes, table, job)
    return table


def _note_statements(layout: Layout, footers: tuple[str, ...], job: Job) -> None:
    for name, texts in zip(layout.names, layout.headings, strict=False):
        job.headings[name] = tuple(map(storable, texts))
    zones = {name: zone_of_column(job.heading_of(name)) for name in layout.names}
    zones[""] = zone_in_titles((*layout.titles, *filter(is_about_times, footers)))
    job.zones = {name: zone for name, zone in zones.items() if zone}


def _collect(
    layout: Layout, blocks: Iterable[Block], job: Job, has_remarks: bool
) -> tuple[list[Builder], Array]:
    chosen: dict[int, Builder] = {}
    lines, rows = GrowingArray(np.int32), 0
    for block in blocks:
        if not len(block.lines):
            continue
        job.limits.check_shape(rows + len(block.lines), len(layout.names), int(block.lines[0]))
        for at, cells in list(enumerate(block.columns))[layout.notes_before :]:
            if at not in chosen:  # a column shows its kind with its first cells, however late
                kind = TextColumn if job.as_text else _kind(cells, layout.units[at], job.rules)
                if kind is None:
                    continue
                if job.rules >= Rules.SECOND and _are_notes(layout.names[at], cells):
                    kind = TextColumn
                chosen[at] = _with_empty_rows(kind, layout.names[at], rows, job.rules)
            chosen[at].add(cells, block.lines)
        if has_remarks and job.rules >= Rules.SECOND:
            note_remark_rows(block, chosen, job)
        lines.extend(block.lines)
        rows += len(block.lines)
    builders = []
    for at, name in enumerate(layout.names):
        if at not in chosen:
            kind = TextColumn if name.lower().startswith("comment") else NumberColumn
            chosen[at] = _with_empty_rows(kind, name, rows, job.rules)
        chosen[at].join()
        builders.append(chosen[at])
    return builders, lines.finish()


def _are_notes(name: str, cells: Cells) -> bool:
    """A comment such as "1.414 mA" here and there makes no column of numbers."""
    return bool(NOTES_NAME.match(name) and np.mean(cells.ends > cells.starts) <= 0.5)


def _with_empty_rows(kind: type[Builder], name: str, rows: int, rules: Rules) -> Builder:
    builder = kind(name, rules) if issubclass(kind, ValueColumn) else TextColumn(name)
    for done in range(0, rows, 100_000):
        nowhere = np.zeros(min(rows - done, 100_000), np.int64)
        builder.add(Cells(Cells.of([]).buffer, nowhere, nowhere), nowhere)
    return builder


def _kind(cells: Cells, unit: str | None, rules: Rules) -> type[Builder] | None:
    """The kind of most of the cells, or None if they are all empty."""
    numbers = times = words = faults = labels = 0
    for shape, _, digits in without_zone_names(cells, rules).by_shape():
        style = number_form(shape, rules).style
        if style > Style.UNREADABLE:
            numbers += len(digits)
        elif style == Style.EMPTY:
            continue
        elif time_form(shape, rules).style > DateStyle.UNREADABLE:
            times += len(digits)
        elif FAULT.fullmatch(shape.decode(errors="replace").strip()):
            faults += len(digits)
        else:
            words += len(digits)
            labels += rules >= Rules.SECOND and is_statistic(shape.decode(errors="replace"))
    if numbers + times and words == labels:  # a column that is mostly blank, with a summary below
        words = 0
    if words > numbers + times or (faults and not (numbers or times or unit)):
        return TextColumn
    if not numbers + times + faults:
        return None
    return NumberColumn if numbers >= times else TimeColumn


def _warn_of_hidden_numbers(column: Column, job: Job) -> None:
    """Readings end up as text if words come first, or if they are dressed in an unknown way."""
    last = [column.values[row] for row in np.flatnonzero(column.present)[-20:]]
    if last and all(_NUMBER_LIKE.fullmatch(text) for text in last):
        job.warn(f"{column.name!r} is read as text, although it holds the likes of {last[-1]!r}.")
