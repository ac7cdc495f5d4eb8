"""A platinum thermometer with the Callendar–Van Dusen equation of IEC 60751."""

from collections.abc import Sequence
from typing import Any, Self

from instruments.engine.curves import FittedCurve, one_function, printed_terms
from instruments.engine.inputs import Inputs, Item
from instruments.engine.outcome import CurveResult
from instruments.engine.sensors.platinum import PlatinumSensor
from its90 import CallendarVanDusen
from its90.callendar_van_dusen import misfit_k


class CallendarVanDusenSensor(PlatinumSensor[CallendarVanDusen]):
    model = "cvd"
    label = "Callendar–Van Dusen"

    @classmethod
    def fit(
        cls, inputs: Inputs, t_c: Sequence[float], values: Sequence[float], u_mk: Sequence[float]
    ) -> FittedCurve:
        u_ohm = cls._in_own_unit(inputs.item, t_c, values, u_mk)
        fit = CallendarVanDusen.fit(t_c, values, u_ohm)
        terms = [("R0", fit.r0_ohm, "Ω"), ("A", fit.a, "1/°C"), ("B", fit.b, "1/°C²")]
        equation = "R = R0·(1 + A·t + B·t²)"
        if fit.c:
            terms.append(("C", fit.c, "1/°C⁴"))
            equation = "R = R0·[1 + A·t + B·t² + C·(t − 100 °C)·t³], C only below 0 °C"
        return FittedCurve(
            one_function(cls.model, cls.label, equation, fit.range_c, terms),
            fit.range_c,
            lambda value: fit.temperature(value, extrapolate=True),
            lambda t: 1000 * fit.uncertainty_k(t),
            len(t_c) > len(terms),
            lambda t: 1000 * misfit_k(t_c, u_ohm, t),
        )

    @classmethod
    def as_printed(cls, curve: CurveResult, item: Item) -> Self:
        (function,) = curve.functions
        own, span_c = printed_terms(function), (function.low_c, function.high_c)
        return cls(CallendarVanDusen(own["R0"], own["A"], own["B"], own.get("C", 0), span_c))

    @classmethod
    def from_record(cls, record: Any) -> Self | None:
        return cls(curve) if (curve := record.callendar_van_dusen) else None

    def record_values(self) -> dict[str, Any]:
        curve = self.curve
        return {
            "r0_ohm": curve.r0_ohm,
            "cvd_a": curve.a,
            "cvd_b": curve.b,
            "cvd_c": curve.c or None,
        }
