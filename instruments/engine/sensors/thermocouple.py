"""A thermocouple, with its deviation from its type's reference function."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from instruments.engine.curves import (
    FittedCurve,
    one_function,
    per_degree,
    power_text,
    printed_terms,
)
from instruments.engine.inputs import Inputs, Item
from instruments.engine.outcome import CurveResult, PointResult
from instruments.engine.sensors.sensor import Sensor
from instruments.engine.strays import ANY_SIZE, Miss, misses, size_of_fault
from its90 import Thermocouple
from its90.checks import Array


@dataclass(frozen=True)
class ThermocoupleSensor(Sensor):
    curve: Thermocouple

    model = "thermocouple"
    label = "Deviation from the reference function"
    unit = "µV"
    symbol = "E"
    quantity = "Thermoelectric voltage"
    point_field = "emf_uv"
    about_values = "E is stated for a reference junction at 0 °C."
    about_errors = (
        "The error is the temperature that the type's reference function gives for E, minus t₉₀."
    )

    def indication(self, t_c: Array) -> Array:
        return np.asarray(1000 * self.curve.emf_mv(t_c))

    def temperature(self, indication: float) -> float:
        return float(self.curve.temperature(indication / 1000))

    def sensitivity(self, t_c: Array) -> Array:
        return np.asarray(self.curve.sensitivity_uv_per_k(t_c))

    @classmethod
    def fit(
        cls, inputs: Inputs, t_c: Sequence[float], values: Sequence[float], u_mk: Sequence[float]
    ) -> FittedCurve:
        letter = inputs.item.thermocouple_type
        u_uv = cls._in_own_unit(inputs.item, t_c, values, u_mk)
        fit = Thermocouple.fit(letter, t_c, np.divide(values, 1000), inputs.degree, u_uv)
        terms = [
            (f"c{power}", value, per_degree("µV", power))
            for power, value in enumerate(fit.coefficients_uv)
        ][1:]
        series = " + ".join(
            f"{term[0]}{power_text('t', power)}" for power, term in enumerate(terms, 1)
        )
        equation = (
            f"E − E(reference, type {letter}) = {series}, with the reference junction at 0 °C"
        )
        # The fit passes through zero at 0 °C, but no budget speaks for what lies below the points.
        range_c = float(min(t_c)), float(max(t_c))

        def temperature(value_uv: float) -> float:
            nearest_c = t_c[int(np.argmin(np.abs(np.subtract(values, value_uv))))]
            excess_uv = value_uv - 1000 * fit.emf_mv(nearest_c)
            return float(nearest_c + excess_uv / fit.sensitivity_uv_per_k(nearest_c))

        return FittedCurve(
            one_function(cls.model, cls.label, equation, range_c, terms),
            range_c,
            temperature,
            lambda t: 1000 * fit.uncertainty_uv(t) / fit.sensitivity_uv_per_k(t),
            len(t_c) > len(terms),
        )

    @classmethod
    def as_printed(cls, curve: CurveResult, item: Item) -> Self:
        terms = printed_terms(curve.functions[0]).values()
        return cls(Thermocouple(item.thermocouple_type, [0, *terms]))

    @classmethod
    def nominal_per_mk(cls, item: Item, value: float, t_c: float) -> float:
        return float(Thermocouple(item.thermocouple_type).sensitivity_uv_per_k(t_c) / 1000)

    @classmethod
    def error_k(cls, inputs: Inputs, point: PointResult) -> float | None:
        ideal_uv = 1000 * Thermocouple(inputs.item.thermocouple_type).emf_mv(point.t90_c)
        return float((point.value - ideal_uv) / point.value_per_unit / 1000)

    @classmethod
    def _shapes(cls, item: Item, t_c: Array, sizes_k: Sequence[float]) -> list[Array]:
        """Rising powers of t in its voltage, each worth its size at 1000 °C."""
        standard = Thermocouple(item.thermocouple_type)
        gain = standard.sensitivity_uv_per_k(1000) / standard.sensitivity_uv_per_k(t_c)
        return [1000 * size * gain * (t_c / 1000) ** power for power, size in enumerate(sizes_k)]

    @classmethod
    def _errors_and_shapes(cls, item: Item, t_c: Array, values: Array) -> tuple[Array, list[Array]]:
        """Its deviation is smooth, and next to nothing where its two junctions are equal."""
        standard = Thermocouple(item.thermocouple_type)
        deviations_uv = values - 1000 * standard.emf_mv(t_c)
        errors_mk = 1000 * deviations_uv / standard.sensitivity_uv_per_k(t_c)
        return errors_mk, cls._shapes(item, t_c, (0.03, 10, 0.8, 0.3))

    @classmethod
    def misses(
        cls, inputs: Inputs, t_c: Array, values: Array, u_mk: Array
    ) -> Sequence[Miss | None]:
        errors_mk, shapes = cls._errors_and_shapes(inputs.item, t_c, values)
        return misses(errors_mk, u_mk, shapes)

    @classmethod
    def common_voltage_uv(
        cls, item: Item, t_c: Array, values: Array, u_mk: Array, is_change: bool = False
    ) -> tuple[float, float]:
        """What all its readings have too much, and the standard uncertainty of that.

        `values` are its voltages, or else its changes in mK since its last certificate.
        """
        if is_change:
            errors_mk, shapes = values, cls.shapes_of_a_change(item, t_c, values)
        else:
            errors_mk, shapes = cls._errors_and_shapes(item, t_c, values)
        mk_per_uv = 1000 / Thermocouple(item.thermocouple_type).sensitivity_uv_per_k(t_c)
        found = size_of_fault(np.asarray(mk_per_uv), errors_mk, u_mk, shapes)
        return found.size_mk, found.u_mk

    @classmethod
    def shapes_of_a_change(cls, item: Item, t_c: Array, sizes_mk: Array) -> list[Array]:
        return cls._shapes(item, t_c, (0.01, ANY_SIZE / 1000, 0.3))
