"""Callendar–Van Dusen, and correction polynomials."""

from typing import Any

import numpy as np
from django.core.exceptions import ValidationError

from instruments.calculators.calculator import Calculator
from instruments.calculators.catalogue import parts
from instruments.calculators.catalogue.parts import Rows
from instruments.calculators.inputs import Choice, Number, Numbers, Sheet, Whole
from instruments.calculators.outputs import UNCERTAINTY, Figure, column, rows_of, words
from its90 import TOLERANCE_CLASSES, CallendarVanDusen, CorrectionPolynomial
from its90.callendar_van_dusen import misfit_k
from its90.conformity import judge
from its90.validation.published.budgets import GUM_H3_CORRECTIONS, GUM_H3_READINGS
from labcal.web.refusals import refusing

_CELSIUS = Figure("t_c", "t₉₀ (°C)", ".4f")
_U_CURVE = Figure("u_k", "u of the curve (K)", UNCERTAINTY)
_CLASS = [
    Choice("tolerance_class", "Tolerance class", list(TOLERANCE_CLASSES), optional=True),
    Choice("element", "Element", {"wire": "Wire-wound", "film": "Film"}, default="wire"),
    Number("nominal_ohm", "Nominal R₀ (Ω)", optional=True, help="To judge it against its class."),
]
_AGAINST_CLASS = [
    Figure("error_k", "Error against IEC 60751 (K)", ".4f"),
    Figure("tolerance_k", "Tolerance (± K)", ".4f"),
    words("verdict", "Class"),
]


def _class_notes(tolerance_class: str | None, nominal_ohm: float | None, **_: Any) -> list[str]:
    if tolerance_class is None:
        return []
    if nominal_ohm is None:
        return ["Give the nominal R₀ to have the sensor judged against its class."]
    return ["The class is judged by simple acceptance, without the measurement's uncertainty."]


def _judge(
    rows: list[dict[str, Any]], tolerance_class: str | None, element: str, nominal_ohm: float | None
) -> None:
    """Add each row's error on a standard readout, and how it stands to the class."""
    if nominal_ohm is not None and rows:
        with refusing("nominal_ohm"):
            standard = CallendarVanDusen.iec60751(nominal_ohm)
            shown_c = standard.temperature(column(rows, "r_ohm"), extrapolate=True)
        for row, t_c in zip(rows, shown_c.tolist(), strict=True):
            row["error_k"] = t_c - row["t_c"]
    if tolerance_class is None:
        return
    limits = TOLERANCE_CLASSES[tolerance_class]
    low_c, high_c = limits.range_c(element)
    for row in rows:
        t_c = round(row["t_c"], 9)
        if not low_c <= t_c <= high_c:
            row["verdict"] = f"{tolerance_class} is not defined here"
            continue
        row["tolerance_k"] = limits.tolerance_k(t_c, element)
        if "error_k" in row:
            is_within = judge(row["error_k"], row["tolerance_k"], 0, "simple") == "pass"
            row["verdict"] = f"{'within' if is_within else 'outside'} {tolerance_class}"


def _use_curve(
    curve: CallendarVanDusen,
    resistances_ohm: list[float],
    temperatures_c: list[float],
    extrapolate: bool = False,
    **against: Any,
) -> list[dict[str, Any]]:
    t_c, r_ohm = parts.both_ways(
        lambda r: curve.temperature(r, extrapolate=extrapolate),
        lambda t: curve.resistance(t, extrapolate=extrapolate),
        resistances_ohm=resistances_ohm,
        temperatures_c=temperatures_c,
    )
    has_u = curve.statistics and curve.statistics.covariance is not None
    rows = rows_of(
        r_ohm=r_ohm,
        t_c=t_c,
        dr_dt_ohm_per_k=curve.sensitivity(t_c, extrapolate=True),
        u_k=curve.uncertainty_k(t_c, extrapolate=True) if has_u else None,
    )
    _judge(rows, **against)
    return rows


def _convert_cvd(
    r0_ohm: float, a: float | None, b: float | None, c: float | None, **use: Any
) -> dict[str, Any]:
    notes = _class_notes(**use)
    if a is None and b is None and c is None:
        curve = CallendarVanDusen.iec60751(r0_ohm)
        notes.append("A, B and C are those of IEC 60751.")
    elif a is None or b is None:
        raise ValidationError("Give both A and B, or leave A, B and C empty for IEC 60751.")
    elif c is None:
        curve = CallendarVanDusen(r0_ohm, a, b, range_c=(0, 850))
    else:
        curve = CallendarVanDusen(r0_ohm, a, b, c)
    rows = _use_curve(curve, **use)
    return {**parts.converted(rows, "{r_ohm:.4f} Ω is {t_c:z.3f} °C"), "notes": notes}


CVD_CONVERSION = Calculator(
    slug="callendar-van-dusen",
    title="Callendar–Van Dusen conversion",
    summary="Resistance to temperature and back, with the tolerance classes of IEC 60751.",
    inputs=[
        Number("r0_ohm", "R₀ (Ω)"),
        Number("a", "A (1/°C)", optional=True, help="Leave A, B and C empty for IEC 60751."),
        Number("b", "B (1/°C²)", optional=True),
        Number("c", "C (1/°C⁴)", optional=True, help="Needed below 0 °C."),
        *_CLASS,
        parts.RESISTANCES,
        parts.TEMPERATURES_C,
    ],
    outputs=[parts.conversions(parts.OHM, _CELSIUS, parts.SLOPE, *_AGAINST_CLASS)],
    compute=_convert_cvd,
    example={"r0_ohm": 100, "tolerance_class": "A", "temperatures_c": [100, 0, -100]},
    example_text="A Pt100 of class A. IEC 60751 gives 138.51 Ω at 100 °C and 60.26 Ω at −100 °C.",
)


def _fit_cvd(points: Rows, **use: Any) -> dict[str, Any]:
    t_c, r_ohm = column(points, "t_c"), column(points, "r_ohm")
    with refusing("points"):
        curve = CallendarVanDusen.fit(t_c, r_ohm, parts.weights(points, "u_ohm"))
    statistics = curve.statistics
    assert statistics
    report = parts.fit_report(statistics, ["R₀", "A", "B", "C"], "Ω")
    residuals = rows_of(
        t_c=t_c,
        r_ohm=r_ohm,
        residual_ohm=statistics.residuals,
        residual_k=statistics.residuals / curve.sensitivity(t_c),
    )
    _judge(residuals, **{entry.name: use[entry.name] for entry in _CLASS})
    rows = _use_curve(curve, **use)
    report["warnings"] += parts.extrapolated(column(rows, "t_c"), curve.range_c)
    report["notes"] += _class_notes(**use)
    misfits_k = misfit_k(t_c, parts.weights(points, "u_ohm"), np.linspace(*curve.range_c, 201))
    if (misfit_mk := 1000 * np.abs(misfits_k).max()) >= 0.1:
        report["notes"].append(
            f"Fitted at these temperatures, the equation misses platinum by up to {misfit_mk:.1f} "
            "mK. The curve's u does not hold that; a certificate's U(t) does."
        )
    return report | {
        "residuals": residuals,
        "conversions": rows,
        "curve": parts.curve_of(statistics, curve.range_c, curve.uncertainty_k, "t_c"),
    }


_RESIDUAL_K = Figure("residual_k", "Residual (K)", ".4f")
CVD_FIT = Calculator(
    slug="callendar-van-dusen-fit",
    title="Callendar–Van Dusen fit",
    summary="R₀, A, B and C from measured points, with the curve's uncertainty and the class.",
    inputs=[
        Sheet(
            "points",
            "Calibration points",
            [parts.CELSIUS_CELL, parts.OHM_CELL, Number("u_ohm", "u (Ω)", optional=True)],
            help="C is fitted if a point lies below −5 °C. u is a standard uncertainty.",
        ),
        *_CLASS,
        parts.RESISTANCES,
        parts.TEMPERATURES_C,
        parts.EXTRAPOLATE,
    ],
    outputs=[
        parts.conversions(parts.OHM, _CELSIUS, parts.SLOPE, _U_CURVE, *_AGAINST_CLASS),
        *parts.fit_outputs(
            "Ω",
            _CELSIUS,
            parts.OHM,
            Figure("residual_ohm", "Residual (Ω)", ".5f"),
            _RESIDUAL_K,
            *_AGAINST_CLASS,
        ),
        parts.curve_table(_CELSIUS, "K"),
    ],
    compute=_fit_cvd,
    chart=parts.residual_chart(_CELSIUS, _RESIDUAL_K),
    example={
        "points": rows_of(
            t_c=[-100, -46, 0, 100, 203, 330, 409],
            r_ohm=[60.26, 81.89, 100, 138.51, 176.96, 222.68, 250.19],
        ),
        "tolerance_class": "A",
        "nominal_ohm": 100,
        "resistances_ohm": [119.4],
    },
    example_text="Rows of the IEC 60751 table, which give back A = 3.9083e-3 within their digits.",
)


def _correct(
    points: Rows, degree: int, origin_c: float, readings_c: list[float], extrapolate: bool
) -> dict[str, Any]:
    at_c, corrections_k = column(points, "reading_c"), column(points, "correction_k")
    with refusing("points"):
        curve = CorrectionPolynomial.fit(
            at_c, corrections_k, degree, parts.weights(points, "u_k"), origin_c=origin_c
        )
    statistics = curve.statistics
    assert statistics
    with refusing("readings_c"):
        found_k = curve.correction_k(readings_c, extrapolate=extrapolate)
    has_u = statistics.covariance is not None
    report = parts.fit_report(statistics, "ABCD", "K")
    report["warnings"] += parts.extrapolated(readings_c, curve.range_c)
    return report | {
        "residuals": rows_of(reading_c=at_c, residual_k=statistics.residuals),
        "curve": parts.curve_of(statistics, curve.range_c, curve.uncertainty_k, "reading_c"),
        "conversions": rows_of(
            reading_c=readings_c,
            correction_k=found_k,
            t_c=found_k + readings_c,
            u_k=curve.uncertainty_k(readings_c, extrapolate=True) if has_u else None,
        ),
    }


_READING = Figure("reading_c", "Reading (°C)", ".4f")
CORRECTION = Calculator(
    slug="correction",
    title="Correction polynomial",
    summary="Δt = A + B·x + C·x² + D·x³ for a direct-reading thermometer.",
    inputs=[
        Sheet(
            "points",
            "Calibration points",
            [
                Number("reading_c", "Reading (°C)"),
                Number("correction_k", "Correction (K)"),
                Number("u_k", "u (K)", optional=True),
            ],
            help="A correction is the reference minus the reading. u is a standard uncertainty.",
        ),
        Whole("degree", "Degree", 0, 3, default=1),
        Number("origin_c", "Origin (°C)", default=0.0, help="x is the reading minus this."),
        Numbers("readings_c", "Readings to correct (°C)"),
        parts.EXTRAPOLATE,
    ],
    outputs=[
        parts.conversions(
            _READING, Figure("correction_k", "Correction (K)", ".4f"), _CELSIUS, _U_CURVE
        ),
        *parts.fit_outputs("K", _READING, _RESIDUAL_K),
        parts.curve_table(_READING, "K"),
    ],
    compute=_correct,
    chart=parts.residual_chart(_READING, _RESIDUAL_K),
    example={
        "points": rows_of(reading_c=GUM_H3_READINGS, correction_k=GUM_H3_CORRECTIONS),
        "origin_c": 20,
        "readings_c": [30],
        "extrapolate": True,
    },
    example_text="JCGM 100, H.3: at 30 °C the correction is −0.1494 K, with u = 0.0041 K.",
)
