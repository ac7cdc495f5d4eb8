"""What is checked of a display, and of any other item that can be adjusted."""

from collections.abc import Iterator
from math import remainder

from instruments.engine.changes import found_and_left
from instruments.engine.checks import two_digits
from instruments.engine.criteria import Criterion
from instruments.engine.findings import Finding, Rule, Weight
from instruments.engine.inputs import Inputs
from instruments.engine.outcome import Outcome
from instruments.engine.sensors.platinum import PLATINUM

COARSER_THAN_ENTERED = Rule(
    "coarser_than_entered",
    Weight.BLOCK,
    "All its readings are multiples of {step_k:g} K, but its resolution is entered as "
    "{resolution_k:g} K. Enter the resolution that it was read with.",
    Criterion.POSSIBLE_U,
)
ONLY_ROUND_READINGS = Rule(
    "only_round_readings",
    Weight.BLOCK,
    "Its readings are all round, so its resolution may be {step_k:g} K or coarser, and not the "
    "{resolution_k:g} K that U holds. Enter the resolution that it was read with. If the bath "
    "was set by its display, add one reading that shows its last digit.",
    Criterion.POSSIBLE_U,
)
WORSE_AS_LEFT = Rule(
    "worse_as_left",
    Weight.BLOCK,
    "Its largest error is {left_k:g} K as left, and was only {found_k:g} K as found. Check that "
    "the two runs are not exchanged.",
    Criterion.DATES,
)


def shows_its_resolution(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    """Three readings end in a zero by chance once in a thousand times."""
    readings = [point.item for point in inputs.set_points if point.item.unit == "°C"]
    shown = {each.value for each in readings}
    if len(shown) < 3 or not (resolution_k := inputs.item.resolution_k):
        return
    step_k = float(f"{10 * resolution_k:g}")
    if any(abs(remainder(value, step_k)) > resolution_k / 1000 for value in shown):
        return
    # The bath may have been set by a round one that is typed.
    by_chance = {each.value for each in readings if each.value % 5 or each.reduction_id}
    if len(by_chance) >= 3:
        yield COARSER_THAN_ENTERED(step_k=step_k, resolution_k=resolution_k)
    elif 500 * step_k > min(point.expanded.size for point in outcome.main.points):
        yield ONLY_ROUND_READINGS(step_k=step_k, resolution_k=resolution_k)


def adjustment_helped(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    if inputs.item.kind in PLATINUM or not (pairs := list(found_and_left(outcome))):
        return
    found_k = max(abs(found.error_k or 0) for found, _ in pairs)
    left_k = max(abs(left.error_k or 0) for _, left in pairs)
    expanded_k = max(point.expanded.size for point in outcome.main.points) / 1000
    if left_k > 2 * (found_k + expanded_k):
        yield WORSE_AS_LEFT(found_k=two_digits(found_k), left_k=two_digits(left_k))
