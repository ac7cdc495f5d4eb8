"""A platinum thermometer with ITS-90 deviation functions."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean
from typing import Any, Self

from instruments.engine.curves import FittedCurve, power_text, printed_terms
from instruments.engine.findings import Incomplete, Rule, Weight
from instruments.engine.inputs import RESULT, Inputs, Item
from instruments.engine.outcome import Coefficient, CurveResult, Function
from instruments.engine.sensors.platinum import PlatinumSensor
from instruments.engine.words import words
from its90 import (
    FIXED_POINTS,
    SUB_RANGES,
    CalibrationError,
    Sprt,
    UncertaintyCurve,
    format_coefficients,
    reference_ratio,
)
from its90.checks import Array
from its90.set_points import SAME_SET_POINT_K

OVERSHOOT_K = 2.0

NO_R_TPW = Rule(
    "no_r_tpw",
    Weight.MISSING,
    "An ITS-90 fit needs R(TPW): measure it, or have a set point within 1 K of 0 °C.",
)


def reaches(sub_range: str, t_c: float) -> bool:
    scale = SUB_RANGES[sub_range]
    low_c = min(scale.low_c, FIXED_POINTS[scale.points[0]].t90_c)
    return low_c - OVERSHOOT_K <= t_c <= scale.high_c + OVERSHOOT_K


def _deviation_equation(name: str) -> str:
    scale = SUB_RANGES[name]
    terms = [
        f"{readout}{power_text('(W − 1)', m)}{power_text('(ln W)', n)}"
        for readout, (m, n) in zip(scale.readout_names, scale.powers, strict=False)
    ]
    above_aluminium = " + d·(W − W(Al))², the last term only above Al" * (name == "TPW-Ag")
    return f"W − Wr = {' + '.join(terms)}{above_aluminium}"


def describe_sprt(sprt: Sprt) -> CurveResult:
    printed = format_coefficients(sprt)
    functions = tuple(
        Function(
            name,
            _deviation_equation(name),
            *sprt.spans_c[name],
            tuple(
                Coefficient(plain, readout, text)
                for (plain, text), readout in zip(
                    texts.items(), SUB_RANGES[name].readout_names, strict=True
                )
            ),
        )
        for name, texts in printed.coefficients.items()
    )
    described = CurveResult(Its90Sensor.model, functions, (), (), printed.r_tpw_ohm)
    try:
        verdict = sprt.qualification
    except CalibrationError:  # the range reaches neither Ga nor Hg
        return described
    return replace(described, qualification=verdict.label, qualification_reason=verdict.reason)


def printed_sprt(curve: CurveResult) -> Sprt:
    return Sprt(
        float(curve.r_tpw_text),
        {function.name: printed_terms(function) for function in curve.functions},
        {function.name: (function.low_c, function.high_c) for function in curve.functions},
    )


def _r_tpw_ohm(inputs: Inputs, points: Sequence[tuple[float, float]]) -> float:
    """As measured in a cell, or else from the (t, R) that lie near 0 °C."""
    if measured := [each for each in inputs.measurements_for(RESULT) if each.point == "TPW"]:
        return measured[-1].reading.value
    near = [point for point in points if abs(point[0]) < SAME_SET_POINT_K]
    if not near:
        raise Incomplete(NO_R_TPW())
    wr, r_ohm = fmean(reference_ratio(t_c) for t_c, _ in near), fmean(r for _, r in near)
    # The thermometer's own slope, towards the next set point, carries it the last bit to TPW.
    others = [point for point in points if point not in near]
    nearest = min(others, key=lambda point: abs(point[0]), default=None)
    if nearest is None:
        return r_ohm / wr
    slope_ohm = (nearest[1] - r_ohm) / (reference_ratio(nearest[0]) - wr)
    return float(r_ohm + slope_ohm * (1 - wr))


class Its90Sensor(PlatinumSensor[Sprt]):
    model = "its90"
    label = "ITS-90 deviation function"
    has_sub_ranges = True

    @classmethod
    def fit(
        cls, inputs: Inputs, t_c: Sequence[float], values: Sequence[float], u_mk: Sequence[float]
    ) -> FittedCurve:
        names, rows, rules = (
            inputs.sub_ranges,
            list(zip(t_c, values, u_mk, strict=True)),
            inputs.budget,
        )
        if outside := [t for t in t_c if not any(reaches(name, t) for name in names)]:
            raise CalibrationError(
                f"the point at {outside[0]:.1f} °C lies in none of the sub-ranges"
            )
        sprt = Sprt.fit(
            _r_tpw_ohm(inputs, [row[:2] for row in rows]),
            {name: [row for row in rows if reaches(name, row[0])] for name in names},
        )
        assert rules
        propagation = UncertaintyCurve(
            sprt,
            {"TPW": 0},
            inconsistency_factor=rules.inconsistency_factor,
            non_uniqueness_mk=rules.non_uniqueness_mk,
        )
        return FittedCurve(
            describe_sprt(sprt),
            sprt.range_c,
            lambda r_ohm: sprt.temperature(r_ohm, extrapolate=True),
            propagation.standard_mk,
            any(fit.statistics.dof for fit in sprt.fits.values()),
        )

    @classmethod
    def as_printed(cls, curve: CurveResult, item: Item) -> Self:
        return cls(printed_sprt(curve))

    @classmethod
    def from_record(cls, record: Any) -> Self | None:
        return cls(record.sprt) if record.sprt else None

    def record_values(self) -> dict[str, Any]:
        return {"sprt": self.curve, "r_tpw_ohm": self.curve.r_tpw_ohm}

    @classmethod
    def title_of(cls, function: Function) -> str:
        number = str(SUB_RANGES[function.name].nist_number)
        return words("Sub-range {name} (NIST {number})", name=function.name, number=number)

    def shifts_k(self, right: Self, t_c: Array) -> dict[str, Array]:
        """A user who measures R(TPW) anew works by W, and is spared an error that all R share."""
        at_same_w = self.indication(t_c) * right.curve.r_tpw_ohm / self.curve.r_tpw_ohm
        return {
            " by R": super().shifts_k(right, t_c)[""],
            " by W": (at_same_w - right.indication(t_c)) / right.sensitivity(t_c),
        }
