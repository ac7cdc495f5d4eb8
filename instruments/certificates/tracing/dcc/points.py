"""A DCC's table of results as a record's points, or as a cell's or a resistor's value."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise
from typing import Any

import numpy as np
from django.core.exceptions import ValidationError

from instruments.certificates.tracing.dcc.elements import Value
from instruments.certificates.tracing.dcc.tables import SAME_SET_POINT_K, ResultTable
from instruments.certificates.tracing.dcc.units import KELVIN, OHM, VOLT, Dimension
from instruments.register.kinds import INDICATION, PLATINUM, Kind
from instruments.register.models import Instrument
from instruments.register.records import check_point_count
from its90 import FIXED_POINTS, Thermocouple, reference_ratio, reference_slope
from labcal.web.refusals import refusing

_SHOWN_IN: dict[str, tuple[Dimension, str]] = {
    **dict.fromkeys((*PLATINUM, Kind.RESISTOR), (OHM, "resistances")),
    Kind.THERMOCOUPLE: (VOLT, "voltages"),
    Kind.THERMOMETER: (KELVIN, "readings in kelvin or degrees Celsius"),
    Kind.CELL: (KELVIN, "a cell's offset"),
}
# Further than this from the reference, a value is no reading of that temperature.
_LARGEST_ERROR_K = 100
_SAME_POINT_K = 0.1
_NOISE_K = Decimal("1e-9")  # of a program that prints its floats in full


def _t90_c(table: ResultTable) -> list[Decimal]:
    return [value.celsius for value in table.references]


def _check_shape(table: ResultTable) -> None:
    count = len(table.references)
    check_point_count(count)
    for column in (table.readings, table.errors, table.own_u):
        if count and column and len(column) != count:
            raise ValidationError(
                f"The DCC's table has {count} temperatures, but {len(column)} results."
            )
    if table.is_named_a_correction:
        raise ValidationError(
            "The DCC names its results a correction, but marks them as a reading or an error, "
            "so their sign is in doubt. Type the certificate in."
        )


def _checked_errors(table: ResultTable) -> list[str]:
    """Notes on stated errors that are not reading minus reference; a refusal if it matters."""
    wrong, opposite = [], True
    for reference, reading, error in zip(
        table.references, table.readings, table.errors, strict=False
    ):
        difference = reading.celsius - reference.celsius
        rounding = reference.rounding_si + reading.rounding_si + error.rounding_si + _NOISE_K
        opposite &= abs(difference + error.si) <= rounding
        if (apart := abs(difference - error.si)) > rounding:
            matters = apart > (error.expanded_u_si or reading.expanded_u_si or 0) / 2
            wrong.append((not matters, reference.celsius, error.si, difference))
    if not wrong:
        return []
    if opposite:
        return [
            "Its errors are reference minus reading, the opposite sign. The readings are taken."
        ]
    is_small, t_c, stated, difference = min(wrong)
    finding = (
        f"At {t_c:f} °C the stated error is {stated:f} K, "
        f"but reading minus reference is {difference:f} K."
    )
    if not is_small:
        raise ValidationError(f"{finding} Ask the issuer which is right.")
    return [f"{finding} That is less than half of U apart, and the readings are taken."]


def _repeats(table: ResultTable) -> list[str]:
    """One or two temperatures come again to show hysteresis; all of them, for another reason."""
    t_c = sorted(_t90_c(table))
    repeats = sum(high - low < SAME_SET_POINT_K for low, high in pairwise(t_c))
    if not repeats or 2 * repeats < len(t_c):
        return []
    return ["Its temperatures come more than once. Check that all are of one sensor in one state."]


def _indications(table: ResultTable, kind: str) -> list[Decimal]:
    if kind in PLATINUM:
        return [value.si for value in table.readings]
    if kind == Kind.THERMOCOUPLE:
        return [value.si.scaleb(6) for value in table.readings]
    readings_c = [value.celsius for value in table.readings] or [
        t_c + error.si for t_c, error in zip(_t90_c(table), table.errors, strict=False)
    ]
    pairs = zip(readings_c, _t90_c(table), strict=False)
    return readings_c if all(abs(a - b) < _LARGEST_ERROR_K for a, b in pairs) else []


def _slopes_si(table: ResultTable, instrument: Instrument) -> Any:
    """The indication's change with temperature. For platinum the points give its own."""
    t_c = np.array(_t90_c(table), float)
    if instrument.kind == Kind.THERMOCOUPLE:
        return 1e-6 * Thermocouple(instrument.thermocouple_type).sensitivity_uv_per_k(t_c)
    if instrument.kind not in PLATINUM:
        return np.ones_like(t_c)
    wr, r_ohm = reference_ratio(t_c), np.array([value.si for value in table.readings], float)
    per_wr = np.polyfit(wr, r_ohm, 1)[0] if np.ptp(t_c) > 5 else r_ohm / wr
    return per_wr * reference_slope(t_c)


def _have_u(values: Sequence[Value]) -> bool:
    return bool(values) and all(value.expanded_u and value.coverage_factor for value in values)


def _uncertainties(table: ResultTable, instrument: Instrument) -> tuple[list[float], float] | None:
    """Each point's U in mK, at one coverage factor: the largest."""
    source = table.errors if _have_u(table.errors) else table.readings
    if not _have_u(source):
        return None
    factors = np.array([value.coverage_factor for value in source], float)
    u_k, digits = np.array([value.expanded_u_si for value in source], float), 12
    if table.own_u:
        u_k = np.array([value.si for value in table.own_u], float)
    elif source is table.readings:
        with refusing(about="The DCC's temperatures"):
            slopes = _slopes_si(table, instrument)
        if not np.all(slopes > 0):
            raise ValidationError("The DCC's results do not rise with its temperatures.")
        u_k, digits = u_k / slopes, 3
    u_mk = 1000 * u_k * factors.max() / factors
    return [float(f"{each:.{digits}g}") for each in u_mk], float(factors.max())


def _of_thermometer(table: ResultTable, instrument: Instrument) -> dict[str, Any]:
    if not table.references or not (indications := _indications(table, instrument.kind)):
        return {}
    points = [
        {"t90_c": float(t_c), INDICATION[instrument.kind]: float(shown)}
        for t_c, shown in zip(_t90_c(table), indications, strict=True)
    ]
    if (found := _uncertainties(table, instrument)) is None:
        return {"points": points}
    for point, u_mk in zip(points, found[0], strict=True):
        point["expanded_u_mk"] = u_mk
    return {"points": points, "coverage_factor": found[1]}


def _of_cell(table: ResultTable, instrument: Instrument) -> dict[str, Any]:
    if len(table.references) != 1 or not table.readings:
        return {}
    (t_c,), (value,) = _t90_c(table), table.readings
    if abs(float(t_c) - FIXED_POINTS[instrument.fixed_point].t90_c) > _SAME_POINT_K:
        raise ValidationError(f"The DCC is of a cell at {t_c} °C, not of {instrument.short_name}.")
    is_offset = not value.unit.is_celsius and abs(value.si) < 1
    values = {"offset_mk": float(1000 * (value.si if is_offset else value.celsius - t_c))}
    if found := _uncertainties(table, instrument):
        values |= {"expanded_u_mk": found[0][0], "coverage_factor": found[1]}
    return values


def _of_resistor(table: ResultTable) -> dict[str, Any]:
    if len(table.readings) != 1 or (value := table.readings[0]).si <= 0:
        return {}
    values = {"value_ohm": float(value.si)}
    if table.references:
        values["reference_temperature_c"] = float(_t90_c(table)[0])
    if value.expanded_u_si and value.coverage_factor:
        values["expanded_u_ppm"] = float(f"{(value.expanded_u_si / value.si).scaleb(6):.3g}")
        values["coverage_factor"] = float(value.coverage_factor)
    return values


def measured_values(table: ResultTable, instrument: Instrument) -> tuple[dict[str, Any], list[str]]:
    """Keywords for the record, and notes. No keywords if it is no table for this kind."""
    _check_shape(table)
    if instrument.kind == Kind.RESISTOR:
        return _of_resistor(table), []
    if instrument.kind == Kind.CELL:
        return _of_cell(table, instrument), []
    values = _of_thermometer(table, instrument)
    is_direct = values and instrument.kind == Kind.THERMOMETER
    return values, [*(_checked_errors(table) if is_direct else []), *_repeats(table)]


def dimension_of(instrument: Instrument) -> Dimension:
    return _SHOWN_IN[instrument.kind][0]


def wanted_of(instrument: Instrument) -> str:
    return _SHOWN_IN[instrument.kind][1]


IMPORTED_KINDS = tuple(_SHOWN_IN)
