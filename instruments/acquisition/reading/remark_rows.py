"""Finds the rows that have the table's width, but words in place of its values."""

from collections.abc import Mapping

import numpy as np

from .cells import Block, Cells
from .dates import DateStyle
from .job import Job
from .number_column import NumberColumn
from .numbers import FAULT
from .table import Array
from .text_column import TextColumn
from .time_column import TimeColumn
from .value_column import UNREADABLE, ValueColumn


def note_remark_rows(
    block: Block, builders: Mapping[int, ValueColumn | TextColumn], job: Job
) -> None:
    """While the block's cells are at hand. The builders have just taken it."""
    valued = {at: each for at, each in sorted(builders.items()) if isinstance(each, ValueColumn)}
    if not any(isinstance(each, NumberColumn) for each in valued.values()):
        return
    if all(each.latest.min() > UNREADABLE for each in valued.values()) and not any(
        _dates_among_clocks(each).any() for each in valued.values()
    ):
        return
    first = next(iter(valued.values()))
    is_keyed = (first.latest > UNREADABLE) & ~_dates_among_clocks(first)
    has_word, has_phrase, has_number = np.zeros((3, len(block.lines)), bool)
    for at, column in valued.items():
        _mark_words(block.columns[at], column.latest == UNREADABLE, has_word, has_phrase)
        has_number |= isinstance(column, NumberColumn) & (column.latest > UNREADABLE)
    for at in builders.keys() - valued.keys():
        _mark_words(block.columns[at], ~has_number, has_word, has_phrase)

    rows = np.flatnonzero(~is_keyed & (has_word | _dates_among_clocks(first)))
    if len(rows):
        _note_whole_rows(block, rows, valued, job)
    # Beside its time, one word is a reading's status, and several are an event.
    before = ""
    for row in np.flatnonzero(is_keyed & has_phrase).tolist():
        text = " ".join(
            block.columns[at].text(row)
            for at in sorted(builders)
            if (valued[at].latest[row] == UNREADABLE if at in valued else not has_number[row])
        )
        if text != before:
            job.note_remark(int(block.lines[row]), before := text)


def _note_whole_rows(
    block: Block, rows: Array, valued: Mapping[int, ValueColumn], job: Job
) -> None:
    lines = block.lines[rows].tolist()
    texts = [
        Cells(each.buffer, each.starts[rows], each.ends[rows]).texts() for each in block.columns
    ]
    counts = np.zeros(len(rows), int)
    for at, column in valued.items():
        counts += (unread := column.latest[rows] == UNREADABLE)
        column.texts.update((lines[n], texts[at][n][:80]) for n in np.flatnonzero(unread).tolist())
    for line, cells, count in zip(lines, zip(*texts, strict=True), counts.tolist(), strict=True):
        job.note_remark(line, " ".join(cells), count)


def _dates_among_clocks(column: ValueColumn) -> Array:
    styles = column.latest
    if not isinstance(column, TimeColumn) or styles.min() > DateStyle.CLOCK:
        return np.zeros(len(styles), bool)
    is_mostly_clocks = np.count_nonzero(styles == DateStyle.CLOCK) > len(styles) / 2
    return (styles > DateStyle.CLOCK) & is_mostly_clocks


def _mark_words(cells: Cells, among: Array, has_word: Array, has_phrase: Array) -> None:
    rows = np.flatnonzero(among & (cells.ends > cells.starts))
    if not len(rows):
        return
    chosen = Cells(cells.buffer, cells.starts[rows], cells.ends[rows])
    for _, alike, _ in chosen.by_shape():
        text = cells.text(rows[alike][0])
        if any(map(str.isalpha, text)) and not FAULT.fullmatch(text):
            has_word[rows[alike]] = True
            has_phrase[rows[alike]] |= " " in text or ":" in text or "=" in text
