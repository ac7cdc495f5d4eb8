"""One channel's readings apart from their raw file, as a customer's bundle holds them. No Django.

A raw file cannot be cut down, because any heading, comment or cell of it may name someone else.
An extract has the same columns whatever the file's format was, and holds nothing but numbers.
"""

from collections.abc import Collection, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from instruments.acquisition.reading import ReadError
from instruments.acquisition.readings import Readings, new_readings
from instruments.acquisition.recompute import reduce_readings
from instruments.engine.windows import settings_for_window
from its90 import Its90Error
from its90.reduction import Conditions, Reduced, Settings, Span

_ROWS_AT_ONCE = 20_000
_WITHHELD = "withheld"  # in place of a value, which is NaN in an array


def _heading(readings: Readings) -> str:
    return ",".join(readings.dtype.names or ())


def as_csv(readings: Readings) -> Iterator[bytes]:
    """Each number with the fewest digits that read back as exactly that number."""
    yield f"{_heading(readings)}\n".encode()
    row = ",".join("%r" for _ in readings.dtype.names or ()) + "\n"
    for start in range(0, len(readings), _ROWS_AT_ONCE):
        rows = "".join(row % each for each in readings[start : start + _ROWS_AT_ONCE].tolist())
        yield rows.replace("nan", _WITHHELD).encode()


def read_csv(path: Path) -> Readings:
    forms = {_heading(each): each.dtype for each in (new_readings(0, has) for has in (False, True))}
    with path.open(encoding="ascii", errors="replace") as text:
        if (heading := text.readline().strip()) not in forms:
            raise ReadError("its columns are not those of an extract", 1)
        rows = (each.replace(_WITHHELD, "nan") for each in text)
        try:
            return np.loadtxt(rows, forms[heading], comments=None, delimiter=",", ndmin=1)
        except ValueError as error:
            raise ReadError(str(error).rstrip(".")) from None


def reduce_as_recorded(
    readings: Readings, has_times: bool, reduction: dict[str, Any], window: Span | None
) -> Reduced:
    """With a bundled reduction's settings, or over a set point's `window`."""
    settings = Settings.from_dict(reduction["settings"])
    if (withheld := np.isnan(readings["value"])).any():
        # They keep their places, since readings are named by number. Each counts as excluded,
        # and repeats a given value so that it adds no step from which a resolution could be read.
        last_given = np.maximum.accumulate(
            np.where(withheld, withheld.argmin(), np.arange(len(readings)))
        )
        readings = readings.copy()
        readings["value"] = readings["value"][last_given]
        excluded = {*settings.excluded_readings, *np.flatnonzero(withheld).tolist()}
        settings = replace(settings, excluded_readings=tuple(sorted(excluded)))
    return reduce_readings(
        readings,
        has_times,
        reduction["current_ma"],
        settings_for_window(settings, window) if window else settings,
        Conditions.from_dict(reduction["conditions"]),
    )


def _left_out(readings: Readings, settings: Settings, windows: Collection[Span | None]) -> Any:
    def within(spans: Collection[Span | None]) -> Any:
        inside, at_s = np.zeros(len(readings), bool), readings["elapsed_s"]
        for span in filter(None, spans):
            inside |= (span.start_s <= at_s) & (at_s <= span.end_s)
        return inside

    left_out = within(settings.excluded_spans)
    left_out[list(settings.excluded_readings)] = True
    return left_out | ~within([settings.window, *windows]) if settings.window else left_out


def without_those_left_out(
    readings: Readings, has_times: bool, reduction: dict[str, Any], windows: Collection[Span | None]
) -> Readings:
    """What a person left out may be of another item, which had the same channel before or after.

    The search for outliers looks beyond a window, so now and then a result depends on them.
    Then they stay, or the bundle could not be verified.
    """

    def figures(some: Readings) -> list[Any]:
        found = (reduce_as_recorded(some, has_times, reduction, each) for each in windows)
        return [(r.working, r.zero_current, r.self_heating, r.plateau_range) for r in found]

    left_out = _left_out(readings, Settings.from_dict(reduction["settings"]), windows)
    if not left_out.any():
        return readings
    fewer = np.array(readings)
    fewer["value"][left_out] = np.nan
    try:
        return fewer if figures(fewer) == figures(readings) else readings
    except Its90Error:
        return readings
