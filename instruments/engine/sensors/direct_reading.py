"""A thermometer that shows °C, with its correction as a polynomial in the reading."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.polynomial.polynomial import polyval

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
from instruments.engine.strays import ANY_SIZE, Miss, misses
from instruments.engine.words import words
from its90 import CorrectionPolynomial
from its90.checks import Array


@dataclass(frozen=True)
class DirectReadingSensor(Sensor):
    correction_k: tuple[float, ...]  # by rising power of the reading

    model = "polynomial"
    label = "Correction polynomial"
    unit = "°C"
    symbol = quantity = "Reading"
    point_field = "reading_c"
    about_errors = "The error is the reading minus t₉₀."

    def indication(self, t_c: Array) -> Array:
        """A correction is small, so its polynomial in the reading is taken as one in `t_c`."""
        return t_c - polyval(t_c, self.correction_k)

    def temperature(self, indication: float) -> float:
        return float(indication + polyval(indication, self.correction_k))

    def sensitivity(self, t_c: Array) -> Array:
        return np.ones_like(t_c)

    @classmethod
    def fit(
        cls, inputs: Inputs, t_c: Sequence[float], values: Sequence[float], u_mk: Sequence[float]
    ) -> FittedCurve:
        u_k = cls._in_own_unit(inputs.item, t_c, values, u_mk)
        fit = CorrectionPolynomial.fit(values, np.subtract(t_c, values), inputs.degree, u_k)
        terms = [
            ("ABCD"[power], value, per_degree("K", power))
            for power, value in enumerate(fit.coefficients)
        ]
        series = " + ".join(
            f"{term[0]}{power_text('x', power)}" for power, term in enumerate(terms)
        )
        equation = f"t₉₀ = x + {series}, where x is the reading"
        range_c = float(min(t_c)), float(max(t_c))
        return FittedCurve(
            one_function(cls.model, cls.label, equation, range_c, terms),
            range_c,
            lambda value: fit.temperature(value, extrapolate=True),
            lambda t: 1000 * fit.uncertainty_k(t, extrapolate=True),
            len(t_c) > len(terms),
        )

    @classmethod
    def as_printed(cls, curve: CurveResult, item: Item) -> Self:
        return cls(tuple(printed_terms(curve.functions[0]).values()))

    @classmethod
    def nominal_per_mk(cls, item: Item, value: float, t_c: float) -> float:
        return 1e-3

    @classmethod
    def error_k(cls, inputs: Inputs, point: PointResult) -> float | None:
        return point.value - point.t90_c

    @classmethod
    def misses(
        cls, inputs: Inputs, t_c: Array, values: Array, u_mk: Array
    ) -> Sequence[Miss | None]:
        """No law gives its errors, so a point may depart by a part of what the others vary.

        Whoever fits a curve says that they are smooth, and is held to that.
        """
        if (span_k := float(np.ptp(t_c))) < 1:
            return [None] * len(t_c)
        errors_mk, x = 1000 * (values - t_c), 2 * (t_c - t_c.min()) / span_k - 1
        is_smooth = inputs.curve == cls.model

        def miss(place: int) -> Miss:
            varies_mk = float(np.ptp(np.delete(errors_mk, place)))
            # A sensor's bend that its display leaves in is about a thousandth of the span.
            bent_mk = varies_mk + span_k
            shapes = [ANY_SIZE * x**0, ANY_SIZE * x, bent_mk * x**2]
            shapes += [bent_mk / 3 * x**3] * (not is_smooth or inputs.degree > 2)
            rough_mk = 0 if is_smooth else 0.15 * varies_mk
            return misses(errors_mk, np.hypot(u_mk, rough_mk), shapes)[place]

        return [miss(place) for place in range(len(t_c))]

    def table(self, t_c: Array) -> tuple[list[str], Array, Array | None]:
        return [words("Reading (°C)"), words("Correction (K)")], t_c - self.indication(t_c), None
