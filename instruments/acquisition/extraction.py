"""From a file's table and a mapping to the readings of each channel. It needs no database."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any

import numpy as np
from numpy.typing import NDArray

from instruments.acquisition.mapping import Channel, Mapping, possible_currents
from instruments.acquisition.quantities import UNITS, UNITS_OF_FIRST_RULES
from instruments.acquisition.reading import Column, ReadError, SkippedLines, Table
from instruments.acquisition.reading.rules import Rules
from instruments.acquisition.reading.units import MILLIAMPERES, is_known_unit
from instruments.acquisition.readings import Readings, new_readings
from its90.reduction.currents import SAME_CURRENT_WITHIN

Rows = NDArray[np.intp] | slice


@dataclass
class Extracted:
    channel: Channel
    readings: Readings
    has_times: bool = False
    started_at: datetime | None = None
    resistor_temperature_c: float | None = None
    skipped: SkippedLines = field(default_factory=SkippedLines)
    warnings: list[str] = field(default_factory=list)
    unknown_unit: str = ""  # as the file writes it, where the channel's unit was taken for it
    most_rows_lost: str = ""  # says so, if they were


def _column(table: Table, name: str) -> Column:
    try:
        return table.column(name)
    except KeyError:
        names = ", ".join(column.name for column in table.columns[:40])
        raise ReadError(f"it has no column “{name}”. Its columns are: {names}") from None


def number_column(table: Table, name: str) -> Column:
    column = _column(table, name)
    if column.kind != "number":
        first = np.flatnonzero(column.present)[:1]
        line = int(table.lines[first[0]]) if len(first) else None
        raise ReadError(f"the column “{column.name}” holds {column.kind}, not numbers", line)
    return column


def stated_units(column: Column, rows: Rows) -> list[tuple[str | None, Any]]:
    """Each unit that the file states for these rows, and where."""
    if column.units is None:
        return [(column.unit, slice(None))]
    codes = column.units.codes[rows]
    used = np.unique(codes[column.present[rows]])
    return [(column.units.labels[code], codes == code) for code in used]


def _unknown_unit(column: Column, rows: Rows, rules: Rules) -> str:
    """The one unit of these rows, if it is none that the reader knows. A person explains it."""
    stated = [unit for unit, _ in stated_units(column, rows)]
    if rules < Rules.SECOND or len(stated) != 1 or not stated[0] or is_known_unit(stated[0]):
        return ""
    return stated[0]


def _values(column: Column, rows: Rows, channel: Channel, rules: Rules) -> NDArray[np.float64]:
    """In the quantity's stored unit. Where the file names a unit, it is right until overruled."""
    values, chosen = column.values[rows], channel.unit
    units, in_file = (
        UNITS if rules >= Rules.SECOND else UNITS_OF_FIRST_RULES,
        stated_units(column, rows),
    )
    if (channel.overrules_file and len(in_file) == 1) or _unknown_unit(column, rows, rules):
        in_file = [(chosen, slice(None))]
    for stated, where in in_file:
        unit = units.get(stated or chosen)
        if chosen == "ratio" and (unit is None or stated == "Ω/Ω"):
            continue  # a ratio has no unit, so this is only a remark in its heading
        if unit is None or unit.quantity != UNITS[chosen].quantity:
            raise ReadError(
                f"the column “{column.name}” is in {stated}, not in {chosen}. "
                "If the file is wrong about that, overrule it when you confirm"
            )
        if (unit.factor, unit.offset) != (1, 0):
            values = values.copy()
            values[where] = values[where] * unit.factor + unit.offset
    return values


def _currents_ma(table: Table, mapping: Mapping, rows: Rows) -> NDArray[np.float64] | None:
    if not mapping.current_column:
        return None
    column = number_column(table, mapping.current_column)
    currents = np.array(column.values[rows])
    is_unknown = _unknown_unit(column, rows, table.rules)
    for stated, where in stated_units(column, rows):
        if (
            unit := mapping.current_unit if is_unknown or not stated else stated
        ) not in MILLIAMPERES:
            raise ReadError(f"the unit of the current in “{column.name}” must be mA, A or µA")
        currents[where] *= MILLIAMPERES[unit]
    return currents


def _resistor_temperature_c(table: Table, mapping: Mapping, rows: Rows) -> float | None:
    if not mapping.resistor_temperature_column:
        return None
    column = number_column(table, mapping.resistor_temperature_column)
    in_celsius = Channel(column.name, "°C")
    temperatures_c = _values(column, rows, in_celsius, table.rules)
    if np.isnan(temperatures_c).all():  # with one row a channel it may have rows of its own
        temperatures_c = _values(column, slice(None), in_celsius, table.rules)
    return float(np.nanmean(temperatures_c)) if column.count else None


def _missing_values(column: Column, lines: NDArray[Any]) -> SkippedLines:
    explained = [*column.overloads.listed, *column.unreadable.listed]
    skipped = SkippedLines()
    skipped.add_lines(lines, "no value")
    causes = {each.line: each for each in explained}
    skipped.listed = [causes.get(each.line, each) for each in skipped.listed]
    return skipped


def _unused_currents(table: Table, rows: Rows) -> Iterator[str]:
    for column in possible_currents(table):
        values = np.abs(column.values[rows])
        if np.fmax.reduce(values) > (1 + 3 * SAME_CURRENT_WITHIN) * np.fmin.reduce(values):
            yield (
                f"“{column.name}” changes, but is not chosen as the column of the current, "
                "so readings at different currents may be averaged."
            )


def _put_in_order(found: Extracted, times: NDArray[Any] | None, elapsed_s: Any) -> None:
    readings = found.readings
    if times is not None:
        start = times.min()
        found.started_at = start.astype("datetime64[us]").item().replace(tzinfo=UTC)
        elapsed_s = (times - start) / np.timedelta64(1, "s")
    if elapsed_s is not None:
        steps = np.diff(elapsed_s)
        if (steps <= 0).all() and (steps < 0).any():  # the newest reading is first
            found.readings, elapsed_s = readings[::-1].copy(), elapsed_s[::-1]
        elif (steps < 0).any():
            line = readings["line"][np.argmax(steps < 0) + 1]
            found.warnings.append(f"The time goes back at line {line}, so readings are numbered.")
            elapsed_s = None
    found.has_times = elapsed_s is not None and bool(elapsed_s[-1] > elapsed_s[0])
    found.readings["elapsed_s"] = (
        elapsed_s - elapsed_s[0] if found.has_times else np.arange(len(readings))
    )


def _extract(table: Table, mapping: Mapping, channel: Channel, rows: Rows) -> Extracted:
    column = number_column(table, channel.column)
    lines, values = table.lines[rows], _values(column, rows, channel, table.rules)
    currents_ma = _currents_ma(table, mapping, rows)
    times = table.times_of(column.name)
    times = None if times is None else times[rows]
    elapsed_s = table.relative_s[rows] if times is None and table.relative_s is not None else None

    usable = ~np.isnan(values)
    skipped = _missing_values(column, lines[~usable])
    for needed, cause in ((currents_ma, "no current"), (times, "no time"), (elapsed_s, "no time")):
        if needed is not None:
            lacking = usable & np.isnan(needed)
            skipped.add_lines(lines[lacking], cause)
            usable &= ~lacking
    if not usable.any():
        raise ReadError(f"the channel “{channel.name}” has no usable reading")

    kept = slice(None) if usable.all() else usable
    readings = new_readings(int(usable.sum()), currents_ma is not None)
    readings["line"], readings["value"] = lines[kept], values[kept]
    if currents_ma is not None:
        readings["current_ma"] = currents_ma[kept]
    found = Extracted(channel, readings, skipped=skipped)
    # An empty cell is no loss: a scanner may fill one channel's cell in each row.
    empty = int(np.count_nonzero(np.isnan(values)))
    lost = len(values) - len(readings) - empty
    lost += min(empty, column.unreadable.count + column.overloads.count)
    of_any_channel, share = table.lost_rows, 1.0
    if mapping.channel_column:
        unnamed = column.present & ~_column(table, mapping.channel_column).present
        skipped.add_lines(table.lines[unnamed], "no channel")
        of_any_channel += int(np.count_nonzero(unnamed))
        share = len(lines) / max(table.rows - int(np.count_nonzero(unnamed)), 1)
    if lost + of_any_channel * share * (1 - empty / len(values)) > len(readings):
        found.most_rows_lost = (
            f"Most rows gave no reading: only {len(readings):,} did. Look at the skipped rows."
        )
    if channel.unit != "ratio":
        found.unknown_unit = _unknown_unit(column, rows, table.rules)
    if found.unknown_unit or (channel.overrules_file and column.unit not in (None, channel.unit)):
        written = found.unknown_unit or column.unit
        found.warnings.append(f"The file's unit “{written}” is taken as {channel.unit}.")
    if channel.unit == "ratio" and column.unit not in (None, "ratio", "Ω/Ω"):
        found.warnings.append(f"The file gives “{column.name}” in {column.unit}, not as a ratio.")
    if currents_ma is None:
        found.warnings += _unused_currents(table, rows)
    found.resistor_temperature_c = _resistor_temperature_c(table, mapping, rows)
    _put_in_order(
        found,
        None if times is None else times[kept],
        None if elapsed_s is None else elapsed_s[kept],
    )
    return found


def rows_by_label(table: Table, mapping: Mapping) -> dict[str, Rows]:
    if not mapping.channel_column:
        return {"": slice(None)}
    return dict(table.rows_by(_column(table, mapping.channel_column).name))


def extract_channels(table: Table, mapping: Mapping) -> Iterator[Extracted]:
    """One channel at a time, so that a large file's channels need not all be in memory."""
    groups = rows_by_label(table, mapping)
    for channel in mapping.channels:
        if channel.label not in groups:
            raise ReadError(f"it has no channel “{channel.label}”")
        yield _extract(table, mapping, channel, groups[channel.label])
