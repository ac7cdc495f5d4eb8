"""The budget sheet."""

import math
from typing import TYPE_CHECKING, Any

from django.core.exceptions import ValidationError

from instruments.calculators.calculator import Calculator, Chart
from instruments.calculators.catalogue import parts
from instruments.calculators.catalogue.parts import Rows
from instruments.calculators.inputs import Choice, Number, Sheet, Text
from instruments.calculators.outputs import (
    UNCERTAINTY,
    Figure,
    OutputTable,
    Result,
    column,
    words,
)
from its90 import DISTRIBUTIONS, Budget, Input, round_result
from its90.inputs import HALF_WIDTH_DIVISORS
from its90.validation.published.budgets import COMPARISON
from labcal.web.charts import BLUE
from labcal.web.refusals import refusing

if TYPE_CHECKING:
    from matplotlib.axes import Axes

ROWS = Sheet(
    "rows",
    "Budget",
    [
        Text("name", "Quantity"),
        Number("estimate", "Estimate", default=0.0),
        Choice("evaluation", "Type", ["A", "B"], optional=True),
        Choice("distribution", "Distribution", DISTRIBUTIONS),
        Number("figure", "Figure"),
        Number("divisor", "Divisor", optional=True),
        Number("sensitivity", "Sensitivity", default=1.0),
        Number("dof", "ν", optional=True),
    ],
    max_rows=60,
    help="The figure is u for “standard”; U for “normal”, with its k as the divisor; otherwise a "
    "half-width, unless the divisor is 1. An empty type is B. ν is the degrees of freedom, "
    "infinite if empty.",
)
UNIT = Text("unit", "Unit of the result", optional=True)


def _input(figure: float, divisor: float | None, **row: Any) -> Input:
    name, distribution = row["name"], row["distribution"]
    if distribution == "normal" and (divisor is None or divisor <= 0):
        raise ValidationError({"rows": f"“{name}” is normal, so it needs its k as the divisor."})
    if distribution != "normal" and divisor not in (None, 1):
        raise ValidationError(
            {"rows": f"“{name}” is {distribution}: leave its divisor empty, or give 1 for a u."}
        )
    row["dof"] = math.inf if row["dof"] is None else row["dof"]
    row["evaluation"] = row["evaluation"] or "B"
    return Input(u=figure / (divisor or HALF_WIDTH_DIVISORS.get(distribution, 1)), **row)


def budget_of(rows: Rows, correlations: Rows) -> Budget:
    with refusing("rows"):
        inputs = [_input(**row) for row in rows]
    return Budget(inputs, parts.pairs(correlations))


def _finite(dof: float) -> float | None:
    return dof if math.isfinite(dof) else None


def _stated(estimate: float, expanded: float, unit: str | None) -> str:
    suffix = f" {unit}" if unit else ""
    if not expanded:
        return f"U = 0{suffix}"
    value, uncertainty = round_result(estimate, expanded)
    stated = f"U = {uncertainty}{suffix}"
    return f"{value}{suffix} with {stated}" if estimate else stated


def _evaluate(
    rows: Rows, correlations: Rows, unit: str | None, k: float | None, probability: float | None
) -> dict[str, Any]:
    budget = budget_of(rows, correlations)
    expanded = budget.expanded(k, probability=probability)
    k = budget.coverage_factor(probability) if probability else k or 2.0
    largest = max(budget.rows, key=lambda row: row.share)
    answer = f"{_stated(budget.estimate, expanded, unit)} (k = {k:.3g})."
    if expanded:
        answer += f" “{largest.name}” gives {100 * largest.share:.0f} % of the variance."
    student_k = budget.coverage_factor() if budget.has_dof else None
    warnings = []
    if student_k is None:
        warnings.append("Correlated rows have finite ν, so Welch–Satterthwaite gives no ν here.")
    elif k == 2 and student_k > 2.1:
        warnings.append(f"With so few degrees of freedom, 95 % needs k = {student_k:.2f}.")
    return {
        "answer": answer,
        "unit": unit,
        "estimate": budget.estimate,
        "combined": budget.combined,
        "dof": _finite(budget.dof) if budget.has_dof else None,
        "k": k,
        "expanded": expanded,
        "student_k_95": student_k,
        "lower_bound": budget.bounds[0],
        "upper_bound": budget.bounds[1],
        "correlations": correlations,
        "warnings": warnings,
        "rows": [
            {
                **given,
                **vars(row.input),
                "dof": _finite(row.input.dof),
                "contribution": row.contribution,
                "share_percent": 100 * row.share,
            }
            for given, row in zip(rows, budget.rows, strict=True)
        ],
    }


def _draw_contributions(axes: "Axes", result: Result) -> None:
    rows = sorted(result["rows"], key=lambda row: row["contribution"])
    names = [name if len(name) < 38 else f"{name[:36]}…" for name in column(rows, "name")]
    bars = axes.barh(range(len(rows)), column(rows, "contribution"), color=BLUE, tick_label=names)
    axes.bar_label(bars, [f"{row['share_percent']:z.0f} %" for row in rows], padding=3)
    axes.grid(visible=False, axis="y")
    axes.margins(x=0.08, y=0.02)
    unit = f" ({result['unit']})" if result["unit"] else ""
    axes.set(xlabel=f"Contribution |c|·u{unit}, with its share of the variance", xlim=(0, None))


BUDGET = Calculator(
    slug="budget",
    title="Uncertainty budget",
    summary="A sheet that recomputes as you type, with correlations, bounds and Student's k.",
    inputs=[
        ROWS,
        UNIT,
        Number("k", "Coverage factor k", optional=True, help="2, unless you give one."),
        Number("probability", "Or a probability", optional=True, help="0.95 takes Student's k."),
        parts.CORRELATIONS,
    ],
    outputs=[
        words("unit", "Unit"),
        Figure("estimate", "Estimate", ".12g"),
        Figure("combined", "Combined standard uncertainty", ".4g"),
        Figure("dof", "Effective degrees of freedom, if finite", ".1f"),
        Figure("k", "Coverage factor k", ".3g"),
        Figure("expanded", "Expanded uncertainty U", UNCERTAINTY),
        Figure("student_k_95", "Student's k for 95 %", ".3g"),
        Figure("lower_bound", "Correlation unknown: from the root sum of squares", ".4g"),
        Figure("upper_bound", "Correlation unknown: up to the plain sum", ".4g"),
        OutputTable(
            "rows",
            "Contributions",
            [
                words("name", "Quantity"),
                Figure("estimate", "Estimate"),
                words("evaluation", "Type"),
                words("distribution", "Distribution"),
                Figure("figure", "Figure"),
                Figure("u", "u", ".4g"),
                Figure("sensitivity", "Sensitivity"),
                Figure("dof", "ν"),
                Figure("contribution", "Contribution", ".4g"),
                Figure("share_percent", "Share (%)", ".1f"),
            ],
        ),
        OutputTable("correlations", "Correlations used", [*parts.COVARIANCE[:2], Figure("r", "r")]),
    ],
    compute=_evaluate,
    chart=Chart(
        "The rows' contributions, largest first",
        "rows",
        _draw_contributions,
        lambda result: {"height_in": 1.1 + 0.22 * len(result["rows"]), "left": 0.3},
    ),
    is_live=True,
    hands_on=("Check by Monte Carlo", "monte-carlo"),
    example={
        "unit": "mK",
        "rows": [
            {
                "name": name,
                "evaluation": "A" if "scatter" in name else "B",
                "distribution": shape,
                "figure": u,
                "divisor": 1,
                "sensitivity": sensitivity,
            }
            for name, shape, (u, sensitivity), _ in COMPARISON
        ],
    },
    example_text="A comparison from −40 to 200 °C (R. Vendt, University of Tartu, 2008), whose "
    "combined uncertainty is 4.0 mK.",
)
