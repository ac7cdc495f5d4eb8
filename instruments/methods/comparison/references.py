"""References that differ by more than their own budgets allow add a row, or stop the result."""

from collections.abc import Iterator, Sequence
from math import hypot
from statistics import fmean

from instruments.engine import limits
from instruments.engine.checks import two_digits
from instruments.engine.criteria import Criterion
from instruments.engine.filling import Row, as_row, bounded
from instruments.engine.findings import Finding, Rule, Weight, figure
from instruments.engine.inputs import Inputs
from instruments.engine.outcome import Outcome
from instruments.methods.comparison.visits import Visit, visits_with_points

_BETWEEN_REFERENCES = ("reference_", "medium_radial", "medium_axial")

REFERENCES_DISAGREE = Rule(
    "references_disagree",
    Weight.WARNING,
    "At {t_c:z.1f} °C the references {name} differ by {spread_mk:.1f} mK, "
    "more than the {allowed_mk:.1f} mK that their uncertainties allow.",
    Criterion.REFERENCES_AGREE,
)
REFERENCES_FAR_APART = Rule(
    "references_far_apart",
    Weight.BLOCK,
    "The references {name} differ by up to {spread_mk:g} mK, so one of them is wrong. Check their "
    "channels, digits and currents, and check both at TPW.",
    Criterion.REFERENCES_AGREE,
)


def _spread_mk(visit: Visit) -> float:
    by_reference = zip(*(point.references for point in visit.readings), strict=True)
    temperatures_c = [fmean(each.t90_c for each in own) for own in by_reference]
    return 1000 * (max(temperatures_c) - min(temperatures_c))


def _allowed_mk(rows: Sequence[Row]) -> float:
    """U at k = 2 of the difference between two references."""
    own = (row.contribution for row in rows if row.source.startswith(_BETWEEN_REFERENCES))
    return float(2 * 2**0.5 * hypot(*own))


def rows_of_disagreement(visit: Visit, rows: Sequence[Row]) -> list[Row]:
    if (spread_mk := _spread_mk(visit)) <= _allowed_mk(rows):
        return []
    half_spread = bounded("", spread_mk / 2, "mK", "the references' readings")
    return [as_row("References: disagreement", half_spread)]


def references_agree(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    far_apart: dict[str, float] = {}
    for visit, stated in visits_with_points(inputs, outcome):
        if len(references := visit.readings[0].references) < 2:
            continue
        name = " and ".join(each.reference.name for each in references)
        spread_mk, allowed_mk = _spread_mk(visit), _allowed_mk(stated.budget.rows)
        limit_mk = limits.REFERENCES_FACTOR.of(inputs) * allowed_mk
        what = f"Their difference at {stated.name}"
        yield figure(Criterion.REFERENCES_AGREE, what, spread_mk, limit_mk, "mK")
        if spread_mk > limit_mk:
            far_apart[name] = max(spread_mk, far_apart.get(name, 0))
        if spread_mk > allowed_mk:
            yield REFERENCES_DISAGREE(
                name=name, t_c=visit.t90_c, spread_mk=spread_mk, allowed_mk=allowed_mk
            )
    for name, spread_mk in far_apart.items():
        yield REFERENCES_FAR_APART(name=name, spread_mk=two_digits(spread_mk))
