"""What platinum thermometers share, whichever curve describes them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from instruments.engine import limits
from instruments.engine.inputs import Inputs, Item
from instruments.engine.outcome import PointResult
from instruments.engine.sensors.sensor import Sensor
from instruments.engine.strays import ANY_SIZE, Miss, misses
from its90 import CallendarVanDusen, Sprt, reference_ratio, reference_slope
from its90.checks import Array
from its90.fixed_points import TPW_C

PLATINUM = ("sprt", "prt")  # the kinds in the register
Curve = TypeVar("Curve", Sprt, CallendarVanDusen)

# S = (W − 1)/(Wr − 1) says how pure the platinum is.
COLDEST_WITH_CONSTANT_S_C = -197.0
LEAST_S_OF_AN_SPRT = 0.99942  # from the scale's W(Ga) ≥ 1.11807
# An SPRT may wear until it no longer qualifies. Further below, it is not believed.
LEAST_S_OF_A_WORN_SPRT = 0.9985
S_OF_IEC_60751 = 0.9804


def ohm_per_mk(r_ohm: float, t_c: float) -> float:
    """Any platinum thermometer follows the reference function closely enough for a sensitivity."""
    return float(r_ohm / reference_ratio(t_c) * reference_slope(t_c) / 1000)


def rough_r_tpw_ohm(r_ohm: float, t_c: float) -> float:
    """With an S half-way between an SPRT's and an industrial PRT's."""
    return float(r_ohm / (1 + (1 + S_OF_IEC_60751) / 2 * (reference_ratio(t_c) - 1)))


def _usual_departures(inputs: Inputs, t_c: Array, impurity: float) -> list[Array]:
    """From Wr, in W. The sizes are our own, chosen to pass published thermometers with room."""
    wr, is_cold = reference_ratio(t_c), t_c < 0
    x = wr - 1
    curved = 2.5e-5 + 1e-6 * limits.PRT_BEND_PPM.of(inputs) * impurity / (1 - S_OF_IEC_60751)
    shapes = [wr, 0.03 * x, curved * x**2, (5e-6 + curved / 8) * x**3 * ~is_cold]
    shapes += [1.5 * curved * x * is_cold, curved * x * np.log(wr) * is_cold]
    if inputs.item.kind == "prt":
        # It may follow the curve of IEC 60751 more closely than it follows the scale.
        standard = CallendarVanDusen.iec60751(1)
        inside_c = np.minimum(t_c, standard.range_c[1])
        ratio = standard.resistance(inside_c) / standard.resistance(TPW_C)
        shapes.append((ratio - 1 - S_OF_IEC_60751 * (reference_ratio(inside_c) - 1)) / 2)
        shapes.append(3e-13 * (t_c - 100) * t_c**3 * is_cold)
    return shapes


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
        t_c, values, u_mk = t_c[is_judged], values[is_judged], u_mk[is_judged]
        wr, mk_per_w = reference_ratio(t_c), 1000 / reference_slope(t_c)
        r_tpw_ohm = float(np.median(list(map(rough_r_tpw_ohm, values, t_c))))
        is_sprt = inputs.item.kind == "sprt"
        impurity = 1 - (LEAST_S_OF_AN_SPRT if is_sprt else S_OF_IEC_60751)
        if np.ptp(t_c) > 10:
            slope_ohm, r_tpw_ohm = np.polyfit(wr - 1, values, 1)
            own = abs(1 - slope_ohm / r_tpw_ohm)
            impurity = float(np.clip(own, 1 - LEAST_S_OF_AN_SPRT, 1 - S_OF_IEC_60751))
        # What no shape describes: 3 mK at 200 °C for an industrial PRT, and more in the cold.
        rough_mk = 150 * impurity * np.minimum(np.abs(t_c) / 200, 1) * np.where(t_c < 0, 3, 1)
        rough_mk = np.hypot(rough_mk, 0.25)  # the scale's own non-uniqueness
        shapes = [each * mk_per_w for each in _usual_departures(inputs, t_c, impurity)]
        departures_mk = (values / r_tpw_ohm - wr) * mk_per_w
        found = iter(misses(departures_mk, np.hypot(u_mk, rough_mk), shapes))
        return [next(found) if each else None for each in is_judged]

    @classmethod
    def shapes_of_a_change(cls, item: Item, t_c: Array) -> list[Array]:
        """Strain and impurities add one resistance at all temperatures, and oxide one fraction."""
        if t_c.min() < COLDEST_WITH_CONSTANT_S_C:
            return []
        mk_per_w = ANY_SIZE * reference_slope(TPW_C) / reference_slope(t_c)
        return [mk_per_w, mk_per_w * reference_ratio(t_c)]
