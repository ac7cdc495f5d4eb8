"""A probe or a current that lines between the rows change becomes a column of its own."""

import re
from collections.abc import Sequence
from functools import cache

import numpy as np

from .errors import ReadError
from .job import Job
from .layout import Layout
from .names import CURRENT
from .options import NOT_USED
from .stated_currents import current_among, current_in
from .stated_probes import probe_in
from .table import Array, Column, Table, TextValues, unique_names
from .units import MILLIAMPERES

UNNAMED = "(not named)"
_NO_NAME = re.compile(r"(?i)[:=]|\b(?:page|seite)\b|(?:\S+ ){3}")


def add_block_settings(table: Table, layout: Layout, job: Job) -> None:
    above = [*job.titles, *map(" ".join, zip(*layout.headings, strict=False))]
    _add_currents(table, above, job)
    for label, first, changes in [*_probes(above, job), *_block_titles(table, job)]:
        if len({first, *changes.values()}) > 1:
            names = TextValues.of([first, *changes.values()])
            values = TextValues(names.codes[_block_of_rows(table, changes)], names.labels)
            _add_probes(table, Column(label, "text", values), min(changes), job)
            return


def _block_of_rows(table: Table, changes: dict[int, str] | dict[int, float]) -> Array:
    return np.searchsorted(list(changes), table.lines, "right")


def _append(table: Table, column: Column, job: Job) -> None:
    column.name = unique_names([*(each.name for each in table.columns), column.name])[-1]
    table.columns.append(column)
    job.warn(f"The column {column.name!r} is made from the lines between the rows.")


def _add_currents(table: Table, above: Sequence[str], job: Job) -> None:
    stated_in = cache(current_in)
    later = {line: each for line, text in job.remarks if (each := stated_in(text))}
    if not later or any(CURRENT.search(c.name) or c.unit in MILLIAMPERES for c in table.columns):
        return
    first = current_among(above)
    if first and {(each.values_ma, each.is_sure) for each in later.values()} == {
        (first.values_ma, first.is_sure)
    }:
        return
    for line, each in [(min(later), first), *later.items()]:
        if each and not each.is_sure:
            cause = f"the current changes, but {each.text!r} is not one current with its unit"
            raise ReadError(f"{cause}; split the file here", line)
    changes = {line: each.values_ma[0] for line, each in later.items()}
    values = np.array([first.values_ma[0] if first else np.nan, *changes.values()])
    _append(table, Column("Current", "number", values[_block_of_rows(table, changes)], "mA"), job)


def _probes(above: Sequence[str], job: Job) -> list[tuple[str, str, dict[int, str]]]:
    """For each label: the name for the first rows, and the later ones by line."""
    first = {label.casefold(): name for label, name in filter(None, map(probe_in, above))}
    named_in = cache(probe_in)
    changes: dict[str, dict[int, str]] = {}
    for line, text in job.remarks:
        if probe := named_in(text):
            changes.setdefault(probe[0].casefold(), {})[line] = probe[1]
    return [(key.capitalize(), first.get(key, UNNAMED), each) for key, each in changes.items()]


def _block_titles(table: Table, job: Job) -> list[tuple[str, str, dict[int, str]]]:
    """Tables below one another, each under a short title of its own and the same header."""
    titles = [*filter(None, job.titles)][-1:] + list(job.block_titles.values())
    is_explained = any(map(current_in, titles)) or table.channel_column
    if len(titles) == len(job.block_titles) or is_explained or any(map(_NO_NAME.search, titles)):
        return []
    is_alike = len({len(title.split()) for title in titles}) == 1
    return [("Block", titles[0], job.block_titles)] if is_alike else []


def _add_probes(table: Table, column: Column, line: int, job: Job) -> None:
    if table.channel_column:
        cause = f"the {column.name.lower()} changes, beside the column {table.channel_column!r}"
        raise ReadError(f"{cause}; split the file here", line)
    # It is added even if it is not to be used, so that no profile of one probe's log fits.
    _append(table, column, job)
    if job.options.channel_column != NOT_USED:
        table.channel_column = column.name
