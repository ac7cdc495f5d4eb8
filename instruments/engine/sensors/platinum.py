"""What platinum thermometers share, whichever curve describes them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from instruments.engine import limits
from instruments.engine.inputs import Inputs, Item
from instruments.engine.outcome import PointResult
from instruments.engine.sensors.sensor import Sensor
from instruments.engine.strays import ANY_SIZE, Miss, chi_squared, misses, most_sigmas
from its90 import CallendarVanDusen, Sprt, reference_ratio, reference_slope
from its90.checks import Array
from its90.fixed_points import TPW_C

PLATINUM = ("sprt", "prt")  # the kinds in the register
# As a standard uncertainty, where it is not known.
USUAL_HEATING_MK_PER_MA2 = {"sprt": 1.5, "prt": 10.0}
Curve = TypeVar("Curve", Sprt, CallendarVanDusen)

# S = (W − 1)/(Wr − 1) says how pure the platinum is.
COLDEST_WITH_CONSTANT_S_C = -197.0
LEAST_S_OF_AN_SPRT = 0.99942  # from the scale's W(Ga) ≥ 1.11807
S_OF_IEC_60751 = 0.9804
_COLD_C = -50.0  # below it a curve needs a coefficient of its own
# The usual change at W = 2 of a thermometer that has not changed at 0 °C.
_SLOPE_ALONE_MK = {"sprt": 1.5, "prt": 5.0}


def ohm_per_mk(r_ohm: float, t_c: float) -> float:
    """Any platinum thermometer follows the reference function closely enough for a sensitivity."""
    return float(r_ohm / reference_ratio(t_c) * reference_slope(t_c) / 1000)


def rough_r_tpw_ohm(r_ohm: float, t_c: float) -> float:
    """With an S half-way between an SPRT's and an industrial PRT's."""
    return float(r_ohm / (1 + (1 + S_OF_IEC_60751) / 2 * (reference_ratio(t_c) - 1)))


def _departures_of_iec_60751(t_c: Array) -> Array:
    """In W, from platinum that has the same S throughout."""
    standard = CallendarVanDusen.iec60751(1)
    inside_c = np.minimum(t_c, standard.range_c[1])
    ratio = standard.resistance(inside_c) / standard.resistance(TPW_C)
    return np.asarray(ratio - 1 - S_OF_IEC_60751 * (reference_ratio(inside_c) - 1))


def _usual_departures(t_c: Array, bend: float, is_prt: bool) -> list[Array]:
    """From Wr, in W. The sizes are our own, chosen to pass published thermometers with room."""
    wr, is_cold = reference_ratio(t_c), t_c < 0
    x = wr - 1
    shapes = [wr, 0.03 * x, bend * x**2, (5e-6 + bend / 8) * x**3 * ~is_cold]
    shapes += [(2.5e-5 + bend / 2) * x * is_cold, bend * x * np.log(wr) * is_cold]
    if is_prt:
        shapes += [
            0.15 * _departures_of_iec_60751(t_c),
            1e-9 * bend * (t_c - 100) * t_c**3 * is_cold,
        ]
    return [each * 1000 / reference_slope(t_c) for each in shapes]


def _misses(inputs: Inputs, t_c: Array, values: Array, u_mk: Array) -> list[Miss]:
    """Against the kind of sound platinum that suits them best."""
    wr, mk_per_w = reference_ratio(t_c), 1000 / reference_slope(t_c)
    r_tpw_ohm = float(np.median(list(map(rough_r_tpw_ohm, values, t_c))))
    is_prt = inputs.item.kind == "prt"
    s = S_OF_IEC_60751 if is_prt else LEAST_S_OF_AN_SPRT
    if np.ptp(t_c) > 10:
        slope_ohm, r_tpw_ohm = np.polyfit(wr - 1, values, 1)
        s = float(np.clip(1 - abs(1 - slope_ohm / r_tpw_ohm), S_OF_IEC_60751, LEAST_S_OF_AN_SPRT))
    impurity = (1 - s) / (1 - S_OF_IEC_60751)
    # What no shape describes: 2 mK at 200 °C for an industrial PRT, and more in the cold.
    rough_mk = 2 * impurity * np.minimum(np.abs(t_c) / 200, 1) * np.where(t_c < 0, 3, 1)
    u_mk = np.hypot(u_mk, np.hypot(rough_mk, 0.25))  # the last is the scale's own non-uniqueness
    of_wire, of_film = (
        _usual_departures(t_c, np.hypot(2.5e-5, 1e-6 * bend.of(inputs) * impurity), is_prt)
        for bend in (limits.PRT_BEND_PPM, limits.FILM_BEND_PPM)
    )
    from_scale_mk = (values / r_tpw_ohm - wr) * mk_per_w
    if not is_prt:
        return misses(from_scale_mk, u_mk, of_wire)
    from_standard_mk = from_scale_mk - impurity * _departures_of_iec_60751(t_c) * mk_per_w
    as_film = misses(from_standard_mk, u_mk, of_film)
    if inputs.item.is_film:
        return as_film
    as_wire = [(each, misses(each, u_mk, of_wire)) for each in (from_scale_mk, from_standard_mk)]
    # Spare points can show that it only bends more than usual, and that none of them is wrong.
    spare = len(np.unique(np.round(t_c / 10))) - 3 - (t_c.min() < _COLD_C)
    left_by_a_fault = min(
        chi_squared(each, u_mk, of_wire) - most_sigmas(found) ** 2 for each, found in as_wire
    )
    is_bent = spare > 0 and chi_squared(from_standard_mk, u_mk, of_film) < left_by_a_fault
    return min([found for _, found in as_wire] + [as_film] * int(is_bent), key=most_sigmas)


@dataclass(frozen=True)
class PlatinumSensor(Sensor, Generic[Curve]):
    curve: Curve

    unit = "Ω"
    symbol = "R"
    quantity = "Resistance"
    point_field = "resistance_ohm"
    about_errors = "The error is the temperature that the IEC 60751 curve gives for R, minus t₉₀."

    def indication(self, t_c: Array) -> Array:
        return np.asarray(self.curve.resistance(t_c, extrapolate=True))

    def temperature(self, indication: float) -> float:
        return float(self.curve.temperature(indication))

    def sensitivity(self, t_c: Array) -> Array:
        return np.asarray(self.curve.sensitivity(t_c, extrapolate=True))

    @classmethod
    def nominal_per_mk(cls, item: Item, value: float, t_c: float) -> float:
        return ohm_per_mk(value, t_c)

    @classmethod
    def error_k(cls, inputs: Inputs, point: PointResult) -> float | None:
        # Only a tolerance says that the item is meant to follow IEC 60751.
        if not (inputs.item.nominal_ohm and inputs.specification):
            return None
        standard = CallendarVanDusen.iec60751(inputs.item.nominal_ohm)
        return float(standard.temperature(point.value, extrapolate=True) - point.t90_c)

    @classmethod
    def misses(
        cls, inputs: Inputs, t_c: Array, values: Array, u_mk: Array
    ) -> Sequence[Miss | None]:
        is_judged = t_c > COLDEST_WITH_CONSTANT_S_C
        if is_judged.sum() < 2:
            return [None] * len(t_c)
        found = iter(_misses(inputs, t_c[is_judged], values[is_judged], u_mk[is_judged]))
        return [next(found) if each else None for each in is_judged]

    @classmethod
    def shapes_of_a_change(cls, item: Item, t_c: Array, sizes_mk: Array) -> list[Array]:
        """Strain and impurities add one resistance at all temperatures, and oxide one fraction.

        Both show at 0 °C, so the slope changes only as much as the value there bears out.
        """
        if t_c.min() < COLDEST_WITH_CONSTANT_S_C:
            return []
        mk_per_w, x = reference_slope(TPW_C) / reference_slope(t_c), reference_ratio(t_c) - 1
        near_zero_mk = sizes_mk[np.argmin(np.abs(t_c))]
        of_slope_mk = np.hypot(near_zero_mk / 2, _SLOPE_ALONE_MK[item.kind])
        return [ANY_SIZE * mk_per_w * (1 + x / 2), of_slope_mk * mk_per_w * x]
