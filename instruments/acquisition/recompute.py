"""From a raw file to its reduced value. It imports without Django being set up."""

from pathlib import Path
from typing import Any

from instruments.acquisition.extraction import Extracted, extract_channels
from instruments.acquisition.mapping import Mapping
from instruments.acquisition.reading import read_table
from instruments.acquisition.reading.rules import Rules
from instruments.acquisition.readings import Readings, currents_of
from its90.reduction import Conditions, Reduced, Settings, reduce


def extract_series(path: Path, source: dict[str, Any]) -> Extracted:
    """The readings of the series with this `source`, read afresh from its raw file."""
    mapping = Mapping.from_json(source)
    table = read_table(path, mapping.read_options("UTC"), rules=source.get("rules", Rules.FIRST))
    (found,) = extract_channels(table, mapping)
    return found


def reduce_readings(
    readings: Readings,
    has_times: bool,
    current_ma: float | None,
    settings: Settings,
    conditions: Conditions,
) -> Reduced:
    logged_ma = currents_of(readings)
    return reduce(
        readings["elapsed_s"] if has_times else None,
        readings["value"],
        current_ma if logged_ma is None else logged_ma,
        settings,
        conditions,
    )
