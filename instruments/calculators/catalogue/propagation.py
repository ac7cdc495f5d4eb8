"""U(t) over the range of an ITS-90 calibration."""

from typing import Any

import numpy as np
from django.core.exceptions import ValidationError

from instruments.calculators.calculator import Calculator
from instruments.calculators.catalogue import parts, platinum
from instruments.calculators.catalogue.parts import Rows
from instruments.calculators.inputs import Number, Sheet
from instruments.calculators.outputs import (
    UNCERTAINTY,
    Figure,
    OutputTable,
    column,
    rows_of,
    words,
)
from its90 import Sprt, UncertaintyCurve, reference_ratio, round_result
from its90.propagation import INCONSISTENCY_FACTOR
from labcal.web.refusals import refusing

EXPANDED = [
    Figure("t_c", "t₉₀ (°C)", ".4f"),
    Figure("expanded_u_mk", "U (mK)", UNCERTAINTY),
]


def _thermometer(r_tpw_ohm: float | None, points: Rows) -> Sprt:
    missing = [r_ohm is None for r_ohm in (r_tpw_ohm, *column(points, "r_ohm"))]
    if any(missing) and not all(missing):
        raise ValidationError({"points": "Give R(TPW) and every resistance, or none of them."})
    with refusing("points"):
        if r_tpw_ohm is not None:
            return platinum.fitted(r_tpw_ohm, points)
        return platinum.fitted(1, [{**p, "r_ohm": reference_ratio(p["t_c"])} for p in points])


def _curve(
    r_tpw_ohm: float | None,
    points: Rows,
    u_tpw_mk: float,
    correlations: Rows,
    k: float,
    temperatures_c: list[float],
    **terms: Any,
) -> dict[str, Any]:
    sprt = _thermometer(r_tpw_ohm, points)
    curve = UncertaintyCurve(sprt, {"TPW": u_tpw_mk}, parts.pairs(correlations), **terms)
    grid_c = np.union1d(np.linspace(*sprt.range_c, 201), [0.01])
    expanded_mk = curve.expanded_mk(grid_c, k)
    worst_c, largest_mk = grid_c[expanded_mk.argmax()], expanded_mk.max()
    with refusing("temperatures_c"):
        wanted = rows_of(t_c=temperatures_c, expanded_u_mk=curve.expanded_mk(temperatures_c, k))
    return {
        "answer": f"U is at most {round_result(0, largest_mk).uncertainty} mK (k = {k:g}), "
        f"near {worst_c:z.0f} °C.",
        "k": k,
        "largest_u_mk": largest_mk,
        "values": wanted,
        "curve": rows_of(t_c=grid_c, expanded_u_mk=expanded_mk),
        "points": [{"t_c": p["t_c"], "expanded_u_mk": k * p["u_mk"]} for p in points],
        "budget": [
            {
                "name": row.name,
                "u_mk": row.input.u,
                "sensitivity": row.input.sensitivity,
                "contribution_mk": row.contribution,
            }
            for row in curve.budget(worst_c).rows
        ],
        "notes": ["U includes neither drift since the calibration nor the user's own bridge."],
    }


CURVE = Calculator(
    slug="uncertainty-curve",
    title="U(t) of a calibration",
    summary="How the points' uncertainties, the water point and non-uniqueness spread.",
    inputs=[
        Sheet(
            "points",
            "Calibration points",
            [
                platinum.SUB_RANGE,
                parts.CELSIUS_CELL,
                Number("u_mk", "u (mK)"),
                Number("r_ohm", "R (Ω)", optional=True),
            ],
            max_rows=100,
            help="u is a standard uncertainty. Without resistances the thermometer is ideal.",
        ),
        Number(
            "u_tpw_mk",
            "u of the calibration's TPW (mK)",
            help="0 if each point's u includes it; then give the next one.",
        ),
        Number(
            "u_tpw_in_use_mk",
            "u of the TPW in use (mK)",
            optional=True,
            help="If R(TPW) is measured anew.",
        ),
        Number("r_tpw_ohm", "R(TPW) (Ω)", optional=True),
        Number("non_uniqueness_mk", "Further non-uniqueness u (mK)", default=0.0),
        Number(
            "inconsistency_factor",
            "Sub-range inconsistency factor",
            default=INCONSISTENCY_FACTOR,
            help="Between TPW and Zn. The default is from a secondary source: check it.",
        ),
        Number("k", "Coverage factor k", default=2.0),
        parts.CORRELATIONS,
        parts.TEMPERATURES_C,
    ],
    outputs=[
        Figure("largest_u_mk", "Largest U (mK)", UNCERTAINTY),
        Figure("k", "k"),
        OutputTable("values", "At your temperatures", EXPANDED),
        OutputTable(
            "budget",
            "Budget where U is largest",
            [
                words("name", "Source"),
                Figure("u_mk", "u (mK)", UNCERTAINTY),
                Figure("sensitivity", "Sensitivity", ".3f"),
                Figure("contribution_mk", "Contribution (mK)", ".3f"),
            ],
        ),
        OutputTable("points", "The points' own U", EXPANDED, folded=True),
        OutputTable("curve", "The whole curve", EXPANDED, folded=True),
    ],
    compute=_curve,
    chart=parts.uncertainty_chart("The points' own U"),
    example={
        "points": rows_of(sub_range=["TPW-Zn"] * 2, t_c=[231.928, 419.527], u_mk=[0.45, 0.39]),
        "u_tpw_mk": 0.06,
        "temperatures_c": [100, 231.928, 300],
    },
    example_text="Tin and zinc, after the budgets of the Slovak Institute of Metrology (2010) "
    "without their TPW rows.",
)
