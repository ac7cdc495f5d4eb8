"""Whether repeated measurements agree."""

from collections.abc import Iterator
from math import hypot

from instruments.engine import limits
from instruments.engine.checks import two_digits
from instruments.engine.criteria import Criterion
from instruments.engine.findings import Finding, Rule, Weight, figure
from instruments.engine.inputs import Inputs
from instruments.engine.measurands import MEASURANDS
from instruments.engine.outcome import Outcome

REPEATS_DISAGREE = Rule(
    "repeats_disagree",
    Weight.WARNING,
    "The repeats scatter so much that they make nearly all of U. Look for a mistyped digit, a "
    "wrong sign or an inverted ratio among them.",
    Criterion.REPEATS,
)
STRAY_REPEAT = Rule(
    "stray_repeat",
    Weight.BLOCK,
    "The repeats at {point} span {spread:g} {unit}, far more than all else in its budget explains. "
    "Look for a mistyped digit, a wrong sign or standard, or a knock between them.",
    Criterion.REPEATS,
)
REPEATS_DRIFT = Rule(
    "repeats_drift",
    Weight.BLOCK,
    "The repeats at {point} move steadily, by {drift:+g} {unit} in all, so their mean is not where "
    "they end. Let the item and the standards settle, and measure again.",
    Criterion.REPEATS,
)
_MOST_SHARE_OF_SCATTER = 0.95  # of the variance


def repeats_agree(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    """Their scatter is in U, but U would then speak for a mistake and not for the item."""
    for point in (*outcome.main.points, *outcome.as_found):
        if (repeats := point.repeats) is None:
            continue
        rows = point.budget.rows
        u_of_others = hypot(*(row.contribution for row in rows if row.source != "scatter"))
        u_of_one = hypot(repeats.u, u_of_others)
        # Twice what a difference of two may be: a budget seldom knows all that varies by the day.
        limit = 2 * limits.STRAY_SIGMAS.of(inputs) * 2**0.5 * u_of_one
        unit = MEASURANDS[point.measurand].unit_after_number
        name = f"The spread of the repeats at {point.name}"
        yield figure(Criterion.REPEATS, name, repeats.spread, limit, unit)
        if repeats.spread > limit:
            yield STRAY_REPEAT(point=point.name, spread=two_digits(repeats.spread), unit=unit)
        elif abs(repeats.drift) > 2 * u_of_others:
            yield REPEATS_DRIFT(point=point.name, drift=two_digits(repeats.drift), unit=unit)
        elif sum(row.share for row in rows if row.source == "scatter") > _MOST_SHARE_OF_SCATTER:
            yield REPEATS_DISAGREE()
