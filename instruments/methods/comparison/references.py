"""References that differ by more than their own budgets allow add a row, and are flagged."""

from collections.abc import Iterator, Sequence
from math import hypot

from instruments.engine.filling import Row, as_row, bounded
from instruments.engine.findings import Finding, Rule, Weight
from instruments.engine.inputs import AS_FOUND, RESULT, Inputs, SetPoint
from instruments.engine.outcome import Outcome

_BETWEEN_REFERENCES = ("reference_", "medium_radial", "medium_axial")

REFERENCES_DISAGREE = Rule(
    "references_disagree",
    Weight.WARNING,
    "At {t_c:z.1f} °C the references {name} differ by {spread_mk:.1f} mK, "
    "more than the {allowed_mk:.1f} mK that their uncertainties allow.",
)


def _spread_mk(point: SetPoint) -> float:
    temperatures_c = [each.t90_c for each in point.references]
    return 1000 * (max(temperatures_c) - min(temperatures_c))


def _allowed_mk(rows: Sequence[Row]) -> float:
    """U at k = 2 of the difference between two references."""
    own = (row.contribution for row in rows if row.source.startswith(_BETWEEN_REFERENCES))
    return float(2 * 2**0.5 * hypot(*own))


def rows_of_disagreement(point: SetPoint, rows: Sequence[Row]) -> list[Row]:
    if (spread_mk := _spread_mk(point)) <= _allowed_mk(rows):
        return []
    half_spread = bounded("", spread_mk / 2, "mK", "the references' readings")
    return [as_row("References: disagreement", half_spread)]


def references_agree(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    set_points = [*inputs.set_points_for(RESULT), *inputs.set_points_for(AS_FOUND)]
    for point, stated in zip(set_points, [*outcome.main.points, *outcome.as_found], strict=True):
        if (spread_mk := _spread_mk(point)) > (allowed_mk := _allowed_mk(stated.budget.rows)):
            yield REFERENCES_DISAGREE(
                name=" and ".join(each.reference.name for each in point.references),
                t_c=point.t90_c,
                spread_mk=spread_mk,
                allowed_mk=allowed_mk,
            )
