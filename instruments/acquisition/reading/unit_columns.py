"""Gives columns of numbers the unit that a column of units, or a title line, states for them."""

import re
from collections.abc import Sequence

import numpy as np

from .heading_units import is_measured_unit
from .job import Job
from .names import CHANNEL, CURRENT, is_time_name
from .rules import Rules
from .table import Column, TextValues
from .time_numbers import is_unnamed_counter
from .title_units import factors_in_titles, labelled_units, units_in_titles
from .units import canonical_unit, stated_unit

_UNIT = re.compile(r"(?i)(?:.*[ _])?(?:units?|einheit|unité|unidad|uom)(?: ?#?\d+)?")
_MORE_UNIT_NAMES = re.compile(r"(?i)(?:units?|einheit(?:en)?|unit[àé]s?|unidade?|eenheid)\b.*")
_OF_ITS_OWN_KIND = re.compile(rf"{CURRENT.pattern}|ratio|humid|press|ambient|room")


def apply_unit_columns(columns: list[Column], job: Job) -> None:
    """A column of units belongs to the numbers before it, or else to those after it."""
    places = [at for at, column in enumerate(columns) if holds_units(column, job.rules)]
    for at in places:
        column = columns[at]
        labels = (stated_unit(label, job.rules) or "" for label in column.values.labels)
        renamed = TextValues.of(labels)
        units = TextValues(renamed.codes[column.values.codes], renamed.labels)
        used = units.distinct()
        for values in _served(columns, at, len(places) == 1, job.rules) if used else ():
            if job.rules >= Rules.SECOND and values.unit not in (None, *used):
                job.warn(f"{values.name!r} is headed {values.unit}, but its rows are in {used[0]}.")
            if len(used) == 1:
                values.unit = used[0]
            else:
                values.unit, values.units = None, _carried_down(units, job.rules)
    for column in columns:
        if column.units is not None:
            listed = ", ".join(column.units.distinct())
            job.warn(f"The rows of {column.name!r} are in different units: {listed}.")


def holds_units(column: Column, rules: Rules) -> bool:
    if column.kind != "text" or len(column.values.labels) > 100:
        return False
    written = column.values.distinct()
    # Without a telling name, A and C are as likely to be channels or grades.
    evident = all(canonical_unit(unit, rules) for unit in written) and not all(
        len(unit) == 1 and unit.isascii() for unit in written
    )
    if rules >= Rules.SECOND and not column.present[0] and column.count <= len(column.values) / 2:
        evident = False  # a note, which says nothing of the rows above it
    named = _UNIT.fullmatch(column.name) or (
        rules >= Rules.SECOND
        and _MORE_UNIT_NAMES.fullmatch(column.name)
        and any(map(canonical_unit, written))
    )
    return bool(written and (evident or named))


def _served(columns: list[Column], at: int, is_only: bool, rules: Rules) -> list[Column]:
    beside = columns[max(at - 1, 0) : at] + columns[at + 1 : at + 2]
    values = [c for c in beside if c.kind == "number" and not CHANNEL.fullmatch(c.name)]
    if rules < Rules.SECOND:
        return values[:1]
    of_time = set(map(canonical_unit, columns[at].values.distinct())) <= {"ms", "s", "min", "h"}
    values = [c for c in values if c.count and (of_time or not _is_time(c))]
    if not is_only or of_time:
        return values[:1]
    # The table's only column of units speaks for every reading that has no unit of its own.
    others = [c for c in columns if _lacks_unit(c)]
    nearest = next((c for c in values if c in others or c.unit or not others), None)
    if nearest and (nearest not in others or len(columns[at].values.distinct()) > 1):
        return [nearest]
    return others


def _is_time(column: Column) -> bool:
    return column.unit == "s" or is_time_name(column.name) or is_unnamed_counter(column)


def _lacks_unit(column: Column, may_be_whole: bool = False) -> bool:
    """Whether it may hold readings, unlike a counter or a setting, and states no unit."""
    if column.kind != "number" or column.unit or column.units or _is_time(column):
        return False
    first = column.values[column.present][:1000]
    is_named_otherwise = _OF_ITS_OWN_KIND.search(column.name) or re.search(
        r"(?i)digits|range|limit|fraction", column.name
    )
    may_be_whole = may_be_whole and not CHANNEL.fullmatch(column.name)
    return not is_named_otherwise and (may_be_whole or bool(np.any(first != np.rint(first))))


def _carried_down(units: TextValues, rules: Rules) -> TextValues:
    """A unit that is written only where it changes holds until the next one."""
    if rules < Rules.SECOND:
        return units
    stated_at = np.maximum.accumulate(np.where(units.codes != 0, np.arange(len(units)), 0))
    return TextValues(units.codes[stated_at], units.labels)


def apply_title_units(columns: list[Column], titles: Sequence[str]) -> None:
    """Titles that disagree, or a factor, make an unknown unit, which a person then explains."""
    units = units_in_titles(titles)
    factors = "".join(f" x{factor:.12g}" for factor in factors_in_titles(titles) if factor != 1)
    if not (units or factors):
        return
    readings = [c for c in columns if _lacks_unit(c) or _is_measured(c)]
    for column in readings or [c for c in columns if _lacks_unit(c, may_be_whole=True)]:
        if column.units:
            labels = tuple(label and label + factors for label in column.units.labels)
            column.units = TextValues(column.units.codes, labels)
        else:
            column.unit = ((column.unit or " or ".join(units)) + factors).strip()
    for unit in sorted(set(labelled_units(titles)) - {column.unit for column in columns}):
        for column in readings:
            if column.unit and column.unit != unit and _quantity(column.unit) == _quantity(unit):
                column.unit += f" or {unit}"


def _quantity(unit: str) -> str | None:
    return unit[-1].translate(str.maketrans("CF", "KK")) if is_measured_unit(unit) else None


def _is_measured(column: Column) -> bool:
    has_unit = column.units or is_measured_unit(column.unit) or column.unit in ("ratio", "Ω/Ω")
    return column.kind == "number" and bool(has_unit) and not CURRENT.search(column.name)
