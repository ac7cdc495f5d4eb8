"""Finds the column that names each row's channel."""

import re
from collections.abc import Sequence

import numpy as np

from .errors import ReadError
from .job import Job
from .names import CHANNEL, PROBE
from .number_column import NumberColumn
from .options import NOT_USED
from .rules import Rules
from .table import Column, TextValues
from .text_column import TextColumn
from .value_column import ValueColumn

_MOST_PROBES = 200


def channel_name(builders: Sequence[ValueColumn | TextColumn], job: Job) -> str | None:
    """The column that the user or its own name says to be it."""
    if told := job.options.channel_column:
        named = [each.name for each in builders if each.name.casefold() == told.casefold()]
        if not named and told != NOT_USED:
            raise ReadError(f"there is no column {told!r} to name the channels")
        return None if told == NOT_USED else named[0]
    for builder in builders:
        is_empty = isinstance(builder, NumberColumn) and not builder.styles.any()
        if CHANNEL.fullmatch(builder.name) and not (is_empty and job.rules >= Rules.SECOND):
            return builder.name
    return None


def find_channel_column(columns: Sequence[Column], named: str | None, job: Job) -> str | None:
    """`named` is it if its values bear that out. Else it is one in which probes take turns."""
    found = next((each for each in columns if each.name == named and _holds_names(each)), None)
    if job.rules >= Rules.SECOND and not job.as_text:
        if not (found or job.options.channel_column):
            found = next(filter(_names_probes, columns), None)
        if found and found.kind == "text":
            _carry_names_down(found, job)
    return found.name if found else None


def _holds_names(column: Column) -> bool:
    """Whether the values can be names of channels, unlike the readings under "Sensor"."""
    if column.kind == "number":
        values = column.values[column.present]
        return bool(np.all(values == np.rint(values)))
    return column.kind == "text"


def _names_probes(column: Column) -> bool:
    """Whether a few names recur in it, unlike the running numbers under "ID"."""
    if not PROBE.fullmatch(column.name) or column.unit or not _holds_names(column):
        return False
    if column.kind == "number" and not re.search(r"(?i)seri|s/?n|id|no|nr|#", column.name):
        return False  # whole readings under "PRT"
    values = column.values.codes if column.kind == "text" else column.values
    return 1 < len(np.unique(values[column.present])) <= min(len(values) / 2, _MOST_PROBES)


def _carry_names_down(column: Column, job: Job) -> None:
    """A name that is written only where it changes holds until the next one."""
    codes = column.values.codes
    if codes[0] and column.count <= len(codes) / 2:
        named_at = np.maximum.accumulate(np.where(codes, np.arange(len(codes)), 0))
        column.values = TextValues(codes[named_at], column.values.labels)
        job.warn(f"A name in {column.name!r} is taken to hold for the rows below it.")
