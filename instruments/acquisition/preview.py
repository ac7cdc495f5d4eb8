"""What a person needs to see of a file in order to confirm how it is read."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from datetime import UTC
from typing import Any

import numpy as np
from django.utils import timezone

from instruments.acquisition.doubts import Doubt
from instruments.acquisition.extraction import rows_by_label, stated_units
from instruments.acquisition.mapping import (
    MOST_CHANNELS,
    Channel,
    Mapping,
    candidates,
    guess_mapping,
)
from instruments.acquisition.reading import Column, Table
from instruments.acquisition.reading.stated_currents import current_among
from instruments.acquisition.serials import serial_matches, with_instruments
from instruments.acquisition.statements import made_up_names

ROWS_SHOWN = 6


def _cell(column: Column, row: int) -> str:
    value = column.values[row]
    if column.kind == "text":
        return str(value)[:60]
    if np.isnan(value):
        return ""
    if column.kind == "time":
        moment = value.astype("datetime64[us]").item().replace(tzinfo=UTC)
        return f"{timezone.localtime(moment):%Y-%m-%d %H:%M:%S}"
    return f"{value:.15g}"


def _stated_units(table: Table, channels: list[Channel], channel_column: str) -> dict[str, str]:
    rows = rows_by_label(table, Mapping(channel_column=channel_column))
    return {
        channel.name: ", ".join(
            unit
            for unit, _ in stated_units(table.column(channel.column), rows[channel.label])
            if unit
        )
        for channel in channels
    }


def _takes_turns(column: Column) -> bool:
    if column.kind != "text":
        return False
    codes = column.values.codes[:1000]
    changes = np.count_nonzero(np.diff(codes))
    return bool(codes.all() and len(np.unique(codes)) <= len(codes) / 2 <= changes)


def _warnings(table: Table, offered: list[Channel], channel_column: str) -> list[str]:
    warnings = list(table.warnings)
    if len(offered) == MOST_CHANNELS:
        warnings.append(f"Only the first {MOST_CHANNELS} channels are offered.")
    made_up = made_up_names(table)
    if unnamed := [channel.column for channel in offered if channel.column.casefold() in made_up]:
        warnings.append(
            f"A column such as “{unnamed[-1]}” has no name of its own. If you use it, later files "
            "cannot be recognised, and each has to be confirmed."
        )
    for column in () if channel_column else filter(_takes_turns, table.columns):
        warnings.append(
            f"The rows take turns in “{column.name}”. If it names their probes, choose it as the "
            "column of the channel under “Reading options”."
        )
    return warnings


def describe(
    table: Table, mapping: Mapping, names_thermometer: bool, doubts: Sequence[Doubt] = ()
) -> dict[str, Any]:
    """As JSON. `guess` is `mapping` if that has channels, and else what the file suggests."""
    is_mapped = mapping.channels and all(channel.unit for channel in mapping.channels)
    guess = mapping if is_mapped else guess_mapping(table, mapping.channel_column or None)
    offered = candidates(table, guess.channel_column)
    matches = serial_matches(table, offered)
    if not is_mapped and (not names_thermometer or len(guess.channels) > 1):
        guess = with_instruments(guess, matches)
    return {
        "format": table.format,
        "rules": int(table.rules),
        "rows": table.rows,
        "options": table.options.to_json(),
        "sheets": list(table.sheets),
        "columns": [{"name": c.name, "kind": c.kind, "unit": c.unit} for c in table.columns],
        "first_rows": [
            [int(table.lines[row]), *(_cell(column, row) for column in table.columns)]
            for row in range(min(ROWS_SHOWN, table.rows))
        ],
        "candidates": [channel.to_json() for channel in offered],
        "stated_units": _stated_units(table, offered, guess.channel_column),
        "stated_current": current.text if (current := current_among(table.titles)) else "",
        "serials": {name: each.instrument.pk for name, each in matches.items() if each.is_sure},
        "doubts": [asdict(doubt) for doubt in doubts],
        "guess": replace(guess, options=mapping.options).to_json(),
        "questions": [asdict(question) for question in table.questions],
        "warnings": _warnings(table, offered, guess.channel_column),
        "skipped": asdict(table.skipped),
    }
