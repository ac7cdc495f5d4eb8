"""What platinum thermometers share, whichever curve describes them."""

from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from instruments.engine.inputs import Inputs, Item
from instruments.engine.outcome import PointResult
from instruments.engine.sensors.sensor import Sensor
from its90 import CallendarVanDusen, Sprt, reference_ratio, reference_slope
from its90.checks import Array

PLATINUM = ("sprt", "prt")  # the kinds in the register
Curve = TypeVar("Curve", Sprt, CallendarVanDusen)


def ohm_per_mk(r_ohm: float, t_c: float) -> float:
    """Any platinum thermometer follows the reference function closely enough for a sensitivity."""
    return float(r_ohm / reference_ratio(t_c) * reference_slope(t_c) / 1000)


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
