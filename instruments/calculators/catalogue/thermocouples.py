"""Thermocouples of types S, R and B."""

from typing import Any

from django.core.exceptions import ValidationError

from instruments.calculators.calculator import Calculator
from instruments.calculators.catalogue import parts
from instruments.calculators.catalogue.parts import Rows
from instruments.calculators.inputs import Choice, Flag, Number, Numbers, Sheet, Whole
from instruments.calculators.outputs import UNCERTAINTY, Figure, column, rows_of
from its90 import Thermocouple
from labcal.web.refusals import refusing

_CELSIUS = Figure("t_c", "t₉₀ (°C)", ".3f")
_RESIDUAL = Figure("residual_uv", "Residual (µV)", ".3f")
_TYPE = Choice("letter", "Type", ["S", "R", "B"])
_TO_CONVERT = [Numbers("emfs_mv", "Voltages E (mV)"), parts.TEMPERATURES_C]
_CONVERTED = [
    Figure("emf_mv", "E (mV)", ".5f"),
    _CELSIUS,
    Figure("deviation_uv", "E − E(reference) (µV)", ".2f"),
    Figure("sensitivity_uv_per_k", "dE/dt (µV/K)", ".3f"),
]


def _use(couple: Thermocouple, extrapolate: bool = False, **given: list[float]) -> Rows:
    t_c, emf_mv = parts.both_ways(
        lambda emf: couple.temperature(emf, extrapolate=extrapolate),
        lambda t: couple.emf_mv(t, extrapolate=extrapolate),
        **given,
    )
    has_u = couple.statistics and couple.statistics.covariance is not None
    return rows_of(
        t_c=t_c,
        emf_mv=emf_mv,
        deviation_uv=couple.deviation_uv(t_c, extrapolate=True),
        sensitivity_uv_per_k=couple.sensitivity_uv_per_k(t_c, extrapolate=True),
        u_uv=couple.uncertainty_uv(t_c, extrapolate=True) if has_u else None,
    )


def _convert(letter: str, coefficients_uv: list[float], **given: Any) -> dict[str, Any]:
    if len(coefficients_uv) > 4:
        raise ValidationError({"coefficients_uv": "Give at most four, c0 to c3."})
    rows = _use(Thermocouple(letter, coefficients_uv or [0.0]), **given)
    return parts.converted(rows, "{emf_mv:z.4f} mV is {t_c:z.2f} °C")


CONVERSION = Calculator(
    slug="thermocouple",
    title="Thermocouple conversion",
    summary="Types S, R and B both ways, with the reference junction at 0 °C.",
    inputs=[
        _TYPE,
        *_TO_CONVERT,
        Numbers(
            "coefficients_uv",
            "Deviation coefficients (µV)",
            help="c0 to c3 of Σ cᵢ·tⁱ, one a line. Empty for the reference function.",
        ),
    ],
    outputs=[parts.conversions(*_CONVERTED)],
    compute=_convert,
    example={"letter": "S", "temperatures_c": [1000, 500]},
    example_text="NIST's table for type S gives 9.587 mV at 1000 °C and 4.233 mV at 500 °C.",
)


def _fit(letter: str, points: Rows, degree: int, has_constant: bool, **use: Any) -> dict[str, Any]:
    t_c, emf_mv, u_uv = (
        column(points, "t_c"),
        column(points, "emf_mv"),
        parts.weights(points, "u_uv"),
    )
    with refusing("points"):
        couple = Thermocouple.fit(letter, t_c, emf_mv, degree, u_uv, through_zero=not has_constant)
    statistics, rows = couple.statistics, _use(couple, **use)
    assert statistics
    report = parts.fit_report(
        statistics, ["c0 (µV)", "c1 (µV/°C)", "c2 (µV/°C²)", "c3 (µV/°C³)"], "µV"
    )
    report["warnings"] += parts.extrapolated(column(rows, "t_c"), couple.range_c)
    return report | {
        "conversions": rows,
        "residuals": rows_of(t_c=t_c, residual_uv=statistics.residuals),
        "curve": parts.curve_of(statistics, couple.range_c, couple.uncertainty_uv, "t_c"),
    }


FIT = Calculator(
    slug="thermocouple-fit",
    title="Thermocouple fit",
    summary="The deviation of a type S, R or B thermocouple from its reference function.",
    inputs=[
        _TYPE,
        Whole("degree", "Degree", 0, 3, default=2),
        Flag("has_constant", "Fit a constant term", help="Otherwise the deviation is 0 at 0 °C."),
        Sheet(
            "points",
            "Calibration points",
            [
                parts.CELSIUS_CELL,
                Number("emf_mv", "E (mV)"),
                Number("u_uv", "u (µV)", optional=True),
            ],
            help="With the reference junction at 0 °C. u is a standard uncertainty.",
        ),
        *_TO_CONVERT,
        parts.EXTRAPOLATE,
    ],
    outputs=[
        parts.conversions(*_CONVERTED, Figure("u_uv", "u of the curve (µV)", UNCERTAINTY)),
        *parts.fit_outputs("µV", _CELSIUS, _RESIDUAL),
        parts.curve_table(_CELSIUS, "µV"),
    ],
    compute=_fit,
    chart=parts.residual_chart(_CELSIUS, _RESIDUAL),
    example={
        "letter": "S",
        "points": rows_of(
            t_c=[231.928, 419.527, 660.323, 961.78],
            emf_mv=[1.7138, 3.4444, 5.8563, 9.1421],
            u_uv=[0.3, 0.3, 0.4, 0.5],
        ),
        "emfs_mv": [7.34],
    },
    example_text="Simulated voltages of a type S thermocouple at tin, zinc, aluminium and silver.",
)
