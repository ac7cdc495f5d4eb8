"""Platinum thermometers on the ITS-90: conversion, fit and qualification."""

from collections import defaultdict
from typing import Any

import numpy as np
from django.core.exceptions import ValidationError

from instruments.calculators.calculator import Calculator
from instruments.calculators.catalogue import parts
from instruments.calculators.catalogue.parts import Rows
from instruments.calculators.inputs import Choice, Number, Sheet, Text
from instruments.calculators.outputs import UNCERTAINTY, Figure, OutputTable, rows_of, words
from instruments.register.models.records import SUB_RANGE_CHOICES
from its90 import SUB_RANGES, CalibrationError, Point, Qualification, Sprt
from labcal.web.refusals import refusing

SUB_RANGE = Choice("sub_range", "Sub-range", dict(SUB_RANGE_CHOICES))
TODAYS_R_TPW = Number(
    "todays_r_tpw_ohm",
    "Today's R(TPW) (Ω)",
    optional=True,
    help="In place of the certificate's, at the same current.",
)
_R_TPW = Number("r_tpw_ohm", "R(TPW) (Ω)", help="At 0.01 °C, not at 0 °C.")
_TO_CONVERT = [parts.RESISTANCES, parts.TEMPERATURES_C, parts.EXTRAPOLATE]
_SUB_RANGE = words("sub_range", "Sub-range")
_VERDICT = [words("qualifies_as", "Qualifies as"), words("criteria", "Criteria")]
_THERMOMETER: list[Figure | OutputTable] = [
    Figure("low_c", "Valid from (°C)"),
    Figure("high_c", "Valid to (°C)"),
    *_VERDICT,
    Figure("shift_mk", "Today's R(TPW) minus the certificate's (mK)", ".2f"),
    parts.conversions(parts.OHM, parts.CELSIUS, Figure("w", "W", ".9f"), parts.SLOPE, _SUB_RANGE),
]
_IPQ = "An IPQ (Portugal) certificate, as quoted in the project lmbacelar/tuscan"


def _use(
    certified: Sprt, todays_r_tpw_ohm: float | None, extrapolate: bool, **given: list[float]
) -> dict[str, Any]:
    sprt, result = certified, dict[str, Any]()
    if todays_r_tpw_ohm is not None:
        with refusing("todays_r_tpw_ohm"):
            sprt = certified.with_r_tpw(todays_r_tpw_ohm)
        shift_ohm = todays_r_tpw_ohm - certified.r_tpw_ohm
        result["shift_mk"] = 1000 * shift_ohm / certified.sensitivity(0.01)
    try:
        result |= _verdict(sprt.qualification)
    except CalibrationError as error:
        result["criteria"] = f"Not judged: {error}."
    t_c, r_ohm = parts.both_ways(
        lambda r: sprt.temperature(r, extrapolate=extrapolate),
        lambda t: sprt.resistance(t, extrapolate=extrapolate),
        **given,
    )
    served_by = np.empty(len(t_c), object)
    for deviation, mask in sprt.segments.split(t_c, sprt.segments.edges_c):
        served_by[mask] = deviation.sub_range.name
    return result | {
        "low_c": sprt.range_c[0],
        "high_c": sprt.range_c[1],
        "warnings": parts.extrapolated(t_c, sprt.range_c),
        "conversions": rows_of(
            r_ohm=r_ohm,
            t_c=t_c,
            w=r_ohm / sprt.r_tpw_ohm,
            dr_dt_ohm_per_k=sprt.sensitivity(t_c, extrapolate=True),
            sub_range=served_by,
        ),
    }


def _verdict(qualification: Qualification) -> dict[str, Any]:
    return {"qualifies_as": qualification.label, "criteria": qualification.reason}


def _convert(r_tpw_ohm: float, coefficients: Rows, **use: Any) -> dict[str, Any]:
    by_range: dict[str, dict[str, float]] = defaultdict(dict)
    for row in coefficients:
        if row["name"] in by_range[row["sub_range"]]:
            raise ValidationError(
                {"coefficients": f"{row['name']} of {row['sub_range']} is given twice."}
            )
        by_range[row["sub_range"]][row["name"]] = row["value"]
    result = _use(Sprt(r_tpw_ohm, by_range), **use)
    return result | parts.converted(result["conversions"], "{r_ohm:.6f} Ω is {t_c:z.4f} °C")


CONVERSION = Calculator(
    slug="sprt",
    title="SPRT conversion",
    summary="Resistance to temperature and back, with dR/dT, from a certificate's coefficients.",
    inputs=[
        _R_TPW,
        TODAYS_R_TPW,
        Sheet(
            "coefficients",
            "Coefficients",
            [SUB_RANGE, Text("name", "Coefficient"), Number("value", "Value")],
            max_rows=40,
            help="A row each, named a, b, c, d, c1 to c5, or as on a readout (a8, b8). "
            "Where sub-ranges overlap, the narrower one serves.",
        ),
        *_TO_CONVERT,
    ],
    outputs=_THERMOMETER,
    compute=_convert,
    example={
        "r_tpw_ohm": 25.319871,
        "coefficients": rows_of(
            sub_range=["TPW-Zn"] * 2, name=["a", "b"], value=[-1.2134e-4, -9.919e-6]
        ),
        "resistances_ohm": [47.922451, 65.039218],
        "temperatures_c": [100],
    },
    example_text=f"{_IPQ}: its two resistances are the tin and zinc points.",
)


def fitted(r_tpw_ohm: float, points: Rows) -> Sprt:
    by_range = defaultdict(list)
    for point in points:
        by_range[point["sub_range"]].append(Point(point["t_c"], point["r_ohm"], point["u_mk"]))
    return Sprt.fit(r_tpw_ohm, by_range)


def _fit(r_tpw_ohm: float, points: Rows, **use: Any) -> dict[str, Any]:
    sprt = fitted(r_tpw_ohm, points)
    result, answers = defaultdict(list, _use(sprt, **use)), []
    for name, fit in sprt.fits.items():
        report = parts.fit_report(fit.statistics, SUB_RANGES[name].coefficient_names, "mK")
        for row, alias in zip(report["coefficients"], SUB_RANGES[name].readout_names, strict=True):
            row["readout_name"] = alias
        report["fits"] = [{key: report[key] for key in ("dof", "residual_sd", "chi_squared")}]
        report["residuals"] = [
            {"point": point.name, "t_c": point.t_c, "residual_mk": residual_mk}
            for point, residual_mk in zip(fit.points, fit.residuals_mk, strict=True)
        ]
        report["curve"] = parts.curve_of(fit.statistics, fit.span_c, fit.uncertainty_mk, "t_c")
        for key in ("coefficients", "covariance", "fits", "residuals", "curve"):
            result[key] += [{"sub_range": name, **row} for row in report[key]]
        for key in ("warnings", "notes"):
            result[key] += [f"{name}: {text}" for text in report[key]]
        answers.append(f"{name}: {report['answer']}")
    if result["curve"]:
        # Where sub-ranges overlap, only the one that serves is kept.
        result["curve"] = sorted(
            (row for row in result["curve"] if sprt.sub_range_at(row["t_c"]) == row["sub_range"]),
            key=lambda row: row["t_c"],
        )
        result["notes"].append(
            "The curve's uncertainty is the fit's alone. “U(t) of a calibration” adds the water "
            "point, correlations and non-uniqueness."
        )
    return {**result, "answer": " ".join(answers)}


_RESIDUAL = Figure("residual_mk", "Residual (mK)", ".3f")
FIT = Calculator(
    slug="sprt-fit",
    title="SPRT fit",
    summary="Coefficients of one or more sub-ranges, from fixed points or a comparison.",
    inputs=[
        _R_TPW,
        TODAYS_R_TPW,
        Sheet(
            "points",
            "Calibration points",
            [
                SUB_RANGE,
                parts.CELSIUS_CELL,
                parts.OHM_CELL,
                Number("u_mk", "u (mK)", optional=True),
            ],
            help="Spare points are fitted by least squares, weighted by the standard uncertainty "
            "u. Enter a point once for each sub-range that uses it.",
        ),
        *_TO_CONVERT,
    ],
    outputs=[
        *_THERMOMETER,
        OutputTable(
            "coefficients",
            "Coefficients",
            [
                _SUB_RANGE,
                parts.COEFFICIENT[0],
                words("readout_name", "On a readout"),
                *parts.COEFFICIENT[1:],
            ],
        ),
        OutputTable(
            "residuals",
            "Residuals: the point's temperature minus the curve's",
            [_SUB_RANGE, words("point", "Point"), parts.CELSIUS, _RESIDUAL],
        ),
        OutputTable(
            "fits",
            "Statistics of the fit",
            [
                _SUB_RANGE,
                Figure("dof", "Degrees of freedom", kind=int),
                Figure("residual_sd", "Standard deviation of the residuals (mK)", UNCERTAINTY),
                Figure("chi_squared", "χ²", ".2f"),
            ],
            folded=True,
        ),
        OutputTable(
            "covariance",
            "Covariance of the coefficients",
            [_SUB_RANGE, *parts.COVARIANCE],
            folded=True,
        ),
        parts.curve_table(parts.CELSIUS, "mK"),
    ],
    compute=_fit,
    chart=parts.residual_chart(parts.CELSIUS, _RESIDUAL),
    example={
        "r_tpw_ohm": 25.319871,
        "points": rows_of(
            sub_range=["TPW-Zn"] * 2,
            t_c=[231.928, 419.527],
            r_ohm=[47.922451, 65.039218],
            u_mk=[0.47, 0.43],
        ),
        "temperatures_c": [100],
    },
    example_text=f"{_IPQ}, which states a = −1.2134e-4 and b = −9.919e-6. The u are simulated.",
)


def _qualify(**ratios: float | None) -> dict[str, Any]:
    verdict = Qualification(**ratios)
    answer = "It qualifies as an SPRT." if verdict.is_sprt else "It is a PRT, not an SPRT."
    return {"answer": answer, **_verdict(verdict)}


QUALIFICATION = Calculator(
    slug="qualification",
    title="SPRT qualification",
    summary="Whether the platinum is pure enough, from W at gallium or mercury, and at silver.",
    inputs=[
        Number("w_ga", "W(Ga)", optional=True),
        Number("w_hg", "W(Hg)", optional=True),
        Number("w_ag", "W(Ag)", optional=True, help="For use up to the silver point."),
    ],
    outputs=_VERDICT,
    compute=_qualify,
    example={"w_ga": 1.118124, "w_hg": 0.844161},
    example_text="Simulated ratios, against the limits 1.11807 and 0.844235.",
)
