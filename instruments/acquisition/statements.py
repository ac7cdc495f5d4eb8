"""All that a file says about its columns besides their names. A profile fits only if it agrees."""

import re
from typing import Any

from instruments.acquisition.extraction import rows_by_label, stated_units
from instruments.acquisition.mapping import Channel, Mapping
from instruments.acquisition.quantities import UNITS, Quantity
from instruments.acquisition.reading import Column, Table
from instruments.acquisition.reading.stated_currents import StatedCurrent, current_among
from instruments.acquisition.reading.units import stated_unit

_MADE_UP = re.compile(r"(?i)column ?\d+|unnamed: \d+")


def made_up_names(table: Table) -> set[str]:
    """Those that tell a column only by its place, such as `Column 2` and `R #2`, in lower case."""
    names = {column.name.casefold() for column in table.columns}
    return {
        name
        for name in names
        if _MADE_UP.fullmatch(name) or re.sub(r" #\d+$", "", name) in names - {name}
    }


def uses_made_up_names(mapping: Mapping, table: Table) -> bool:
    used = [channel.column for channel in mapping.channels]
    used += [mapping.channel_column, mapping.current_column, mapping.resistor_temperature_column]
    return not made_up_names(table).isdisjoint(name.casefold() for name in used)


def _other_headings(column: Column) -> list[str]:
    """Those besides its name and its unit, however that is spelled."""
    others = (text for text in column.headings if text != column.name)
    return [
        text.casefold() for text in others if not column.unit or stated_unit(text) != column.unit
    ]


def _channel_units(table: Table, mapping: Mapping) -> dict[str, list[str]]:
    rows = rows_by_label(table, mapping)
    return {
        channel.name: sorted(
            unit
            for unit, _ in stated_units(table.column(channel.column), rows[channel.label])
            if unit
        )
        for channel in mapping.channels
        if channel.label in rows
    }


def stated_current(table: Table, mapping: Mapping, channel: Channel) -> StatedCurrent | None:
    """In the channel's own headings, or else in the titles. A column of currents comes first."""
    unit = UNITS.get(channel.unit)
    if mapping.current_column or (unit and unit.quantity == Quantity.EMF):
        return None
    headings = [channel.name, *table.column(channel.column).headings]
    return current_among(headings) or current_among(table.titles)


def statements_of(table: Table, mapping: Mapping) -> dict[str, Any]:
    """As JSON. Units go by channel, since a file with one row a channel may lack some channels."""
    of_channels = {channel.column.casefold() for channel in mapping.channels}
    named = table.channel_column
    return {
        "headings": [_other_headings(column) for column in table.columns],
        "units": [None if c.name.casefold() in of_channels else c.unit for c in table.columns],
        "channel_units": _channel_units(table, mapping),
        # Whoever saw several channels named in this column, and did not use it, has overruled it.
        "channel_column": named if named and len(table.rows_by(named)) > 1 else None,
        "zones": list(table.stated_zones),
        "notes": list(table.notes),
        "currents": list(current.values_ma) if (current := current_among(table.titles)) else [],
    }


def states_the_same(remembered: dict[str, Any], table: Table, mapping: Mapping) -> bool:
    now = statements_of(table, mapping)
    # The confirmed file may have been too short to show that it has one row a channel.
    is_split = table.channel_column and not mapping.channel_column
    if is_split and table.channel_column != remembered.get("channel_column"):
        return False
    # An answer about notes holds only for the same words.
    if not set(now["notes"]) <= set(remembered.get("notes", ())):
        return False
    if not remembered:
        return _suits_a_bare_mapping(now, table, mapping)
    if not mapping.current_column and now["currents"] != remembered.get("currents", []):
        return False
    units = remembered["channel_units"]
    return all(now[what] == remembered[what] for what in ("headings", "units", "zones")) and all(
        stated == units.get(name) for name, stated in now["channel_units"].items()
    )


def _suits_a_bare_mapping(now: dict[str, Any], table: Table, mapping: Mapping) -> bool:
    """A profile of 0.1.0 holds one row of names, and the units that a person chose.

    It is used where the file says no more than that. Any other heading may have been the right one.
    """
    says_more = any(
        _other_headings(column)
        for column in table.columns
        if column.kind == "number" and column.name not in table.time_columns
    )
    return not says_more and all(
        set(now["channel_units"].get(channel.name, ())) <= {channel.unit}
        for channel in mapping.channels
    )
