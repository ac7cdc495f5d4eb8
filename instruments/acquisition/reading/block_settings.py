"""A probe or a current that lines between the rows change becomes a column of its own."""

import re
from collections.abc import Sequence
from functools import cache

import numpy as np

from .errors import ReadError
from .job import Job
from .layout import Layout
from .options import NOT_USED, Question
from .stated_currents import StatedCurrent, current_among, current_in, has_column_of_currents
from .stated_probes import is_probe_change, probe_in
from .table import Array, Column, Table, TextValues, unique_names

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
    job.warn(f"The column {column.name!r} is made from the words among the rows.")


def _add_currents(table: Table, above: Sequence[str], job: Job) -> None:
    stated_in = cache(current_in)
    later = {line: each for line, text in job.remarks if (each := stated_in(text))}
    if not later or has_column_of_currents(table):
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
    first_ma = first.values_ma[0] if first else _first_current_ma(*next(iter(later.items())), job)
    values = np.array([first_ma, *changes.values()])
    _append(table, Column("Current", "number", values[_block_of_rows(table, changes)], "mA"), job)


def _first_current_ma(line: int, stated: StatedCurrent, job: Job) -> float:
    """Of the rows above the first line that states one. NaN leaves them out."""
    job.notes_answered.append(stated.text)
    if not (told := job.options.first_current):
        # Bridges step by √2, and write it as 1.414.
        near = (f"{stated.values_ma[0] * factor:.4g}" for factor in (1 / 1.414, 1, 1.4142))
        choices = ((NOT_USED, "leave those rows out"), *((ma, f"{ma} mA") for ma in near))
        cause = f"the rows above {stated.text!r} state no current; say which they had"
        job.ask(Question("first_current", cause, choices, line, stated.text))
    return float(told) if told and told != NOT_USED else np.nan


def _probes(above: Sequence[str], job: Job) -> list[tuple[str, str, dict[int, str]]]:
    """For each label: the name for the first rows, and the later ones by line."""
    first = {label.casefold(): name for label, name in filter(None, map(probe_in, above))}
    named_in, is_change = cache(probe_in), cache(is_probe_change)
    changes: dict[str, dict[int, str]] = {}
    for line, text in job.remarks:
        if probe := named_in(text):
            changes.setdefault(probe[0].casefold(), {})[line] = probe[1]
        elif is_change(text):
            changes.setdefault(next(iter(first), "probe"), {})[line] = f"(from line {line})"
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
