"""Holds the size of a series against its instrument, to catch a wrong column, unit or channel."""

import numpy as np

from instruments.acquisition.quantities import QUANTITY_LABELS, STORED_UNITS, Quantity
from instruments.acquisition.readings import Readings
from instruments.register.kinds import PLATINUM, Kind
from instruments.register.models import Instrument
from its90 import FIXED_POINTS

Bounds = tuple[float, float]

# Each is somewhat wider than anything that such an instrument can show.
_PLATINUM_W = (0.15, 4.8)  # −200 °C to the copper point
_CRYOGENIC_W, _CRYOGENIC_BELOW_C = 2e-4, -200
_PLATINUM_C = (-273.15, 1100)
_NOBLE_METAL_UV = (-300, 21_500)  # types S, R and B
_ANY_THERMOMETER_C = (-273.15, 3000)
_OF_NOMINAL = (0.9, 1.1)
_SAMPLED = 1000


def _is_cryogenic(item: Instrument, cell: Instrument | None) -> bool:
    lowest_c = [item.range_low_c, FIXED_POINTS[cell.fixed_point].t90_c if cell else None]
    return any(t_c is not None and t_c < _CRYOGENIC_BELOW_C for t_c in lowest_c)


def _what_it_shows(item: Instrument, cell: Instrument | None) -> dict[str, Bounds]:
    """By quantity, in the stored unit."""
    nominal_ohm = item.nominal_ohm or 0
    if item.kind in PLATINUM:
        lowest_w = _CRYOGENIC_W if _is_cryogenic(item, cell) else _PLATINUM_W[0]
        ohms = (lowest_w * nominal_ohm, _PLATINUM_W[1] * nominal_ohm)
        return {Quantity.RESISTANCE: ohms, Quantity.TEMPERATURE: _PLATINUM_C}
    if item.kind == Kind.RESISTOR:
        return {Quantity.RESISTANCE: (_OF_NOMINAL[0] * nominal_ohm, _OF_NOMINAL[1] * nominal_ohm)}
    if item.kind == Kind.THERMOCOUPLE:
        return {Quantity.EMF: _NOBLE_METAL_UV, Quantity.TEMPERATURE: _ANY_THERMOMETER_C}
    return {Quantity.TEMPERATURE: _ANY_THERMOMETER_C}


def size_doubt(
    readings: Readings,
    quantity: str,
    item: Instrument | None,
    resistor: Instrument | None,
    cell: Instrument | None,
) -> str | None:
    """Why these readings cannot be that instrument's, if they cannot."""
    if item is None:
        return None
    typical = float(np.median(readings["value"][:: len(readings) // _SAMPLED + 1]))
    shows = _what_it_shows(item, cell)
    if quantity == Quantity.RATIO and Quantity.RESISTANCE in shows:
        if not (resistor and resistor.nominal_ohm):
            return None
        typical, quantity = typical * resistor.nominal_ohm, Quantity.RESISTANCE
    unit = STORED_UNITS[quantity]
    found = f"The readings are about {typical:.6g} {unit}".rstrip()
    advice = "Check the column, its unit and the equipment."
    if quantity not in shows:
        return (
            f"{found}, but {item.short_name} gives no {QUANTITY_LABELS[quantity].lower()}. {advice}"
        )
    low, high = shows[quantity]
    if low <= typical <= high:
        return None
    if item.kind == Kind.SPRT and quantity == Quantity.RESISTANCE and 0 < typical < low:
        advice += f" If it is used below {_CRYOGENIC_BELOW_C} °C, enter its range."
    return f"{found}, but {item.short_name} gives {low:.6g} to {high:.6g} {unit}. {advice}"
