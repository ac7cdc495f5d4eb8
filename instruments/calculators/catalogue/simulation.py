"""The Monte Carlo check of a budget sheet."""

from typing import Any

from django.core.exceptions import ValidationError

from instruments.calculators.calculator import Calculator
from instruments.calculators.catalogue import parts
from instruments.calculators.catalogue.budgets import ROWS, UNIT, budget_of
from instruments.calculators.catalogue.parts import Rows
from instruments.calculators.inputs import Number, Whole
from instruments.calculators.outputs import (
    UNCERTAINTY,
    Figure,
    OutputTable,
    Result,
    rows_of,
    words,
)
from its90 import MonteCarlo, monte_carlo, round_result
from labcal.web.templatetags.display import grouped

MAX_TRIALS = 5_000_000
MAX_DRAWS = 60_000_000  # rows times trials: a few seconds at worst


def _simulate(rows: Rows, correlations: Rows, unit: str | None, **settings: Any) -> dict[str, Any]:
    if len(rows) * settings["trials"] > MAX_DRAWS:
        most = MAX_DRAWS // len(rows)
        raise ValidationError({"trials": f"With {len(rows)} rows, take at most {most}."})
    budget = budget_of(rows, correlations)
    check = monte_carlo(budget, **settings)
    verdict = "The linear result holds" if check.linear_holds else "The linear result does not hold"
    if not check.is_conclusive:
        verdict = "Too close to call"
    suffix = f" {unit}" if unit else ""
    return {
        **vars(check),
        "answer": f"{verdict}: the ends of the {100 * check.probability:g} % "
        f"intervals differ by {check.difference:.2g}{suffix}, and {check.tolerance:g} is allowed.",
        "linear_holds": check.linear_holds,
        "is_conclusive": check.is_conclusive,
        "intervals": rows_of(
            method=["Monte Carlo", "Linear"],
            estimate=[check.estimate, budget.estimate],
            u=[check.standard_uncertainty, budget.combined],
            low=[check.interval[0], check.linear_interval[0]],
            high=[check.interval[1], check.linear_interval[1]],
        ),
        "warnings": _warnings(check),
    }


def _warnings(check: MonteCarlo) -> list[str]:
    found = []
    if not check.is_conclusive:
        found.append("Another seed might give the other verdict. Take more trials.")
    if not check.has_variance:
        found.append(
            "A row with ν ≤ 2 is drawn from a Student's t that has no variance, so the Monte Carlo "
            "estimate and u change with the seed. Read only its interval."
        )
    return found


def _to_four_digits(name: str, label: str) -> Figure:
    def show(row: Result) -> str:
        # Not to the digits of u, which can be vast where there is no variance.
        size = min(row["u"], (row["high"] - row["low"]) / 2)
        return grouped(round_result(row[name], size, digits=4).value if size else row[name])

    return Figure(name, label, show)


MONTE_CARLO = Calculator(
    slug="monte-carlo",
    title="Monte Carlo check",
    summary="Whether a budget's linear result holds, by JCGM 101. A seed always gives the same.",
    inputs=[
        ROWS,
        UNIT,
        Number("probability", "Probability", default=0.95),
        Whole("trials", "Trials", 1000, MAX_TRIALS, default=1_000_000),
        Whole("seed", "Seed", 0, 2**32, default=0),
        Whole("digits", "Digits of u that must agree", 1, 3, default=2),
        parts.CORRELATIONS,
    ],
    outputs=[
        Figure("linear_holds", "The linear result holds", kind=bool),
        Figure("is_conclusive", "The verdict is clear of sampling noise", kind=bool),
        Figure("tolerance", "Allowed difference", ".1g"),
        Figure("sampling_error", "Sampling error of an interval's end", UNCERTAINTY),
        Figure("trials", "Trials", ".0f", kind=int),
        Figure("seed", "Seed", kind=int),
        OutputTable(
            "intervals",
            "Coverage intervals",
            [
                words("method", "Method"),
                _to_four_digits("estimate", "Estimate"),
                _to_four_digits("u", "u"),
                _to_four_digits("low", "From"),
                _to_four_digits("high", "To"),
            ],
        ),
    ],
    compute=_simulate,
    example={
        "rows": [
            {"name": f"X{n}", "distribution": "rectangular", "figure": 1, "divisor": 1}
            for n in range(1, 5)
        ],
        "trials": MAX_TRIALS,
    },
    example_text="JCGM 101, 9.2: four rectangular inputs with u = 1 give ±3.88, not ±3.92.",
)
