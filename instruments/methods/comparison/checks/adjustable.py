"""What is checked of a display, and of any other item that can be adjusted."""

from collections.abc import Collection, Iterator, Sequence
from math import remainder

from instruments.engine.changes import found_and_left
from instruments.engine.checks import two_digits
from instruments.engine.criteria import Criterion
from instruments.engine.findings import Finding, Rule, Weight
from instruments.engine.inputs import Inputs, Reading
from instruments.engine.outcome import Outcome
from instruments.engine.sensors.platinum import PLATINUM

_BEYOND_CHANCE = 3000  # five readings whose last digit is 0 or 5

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


def _ends_in_zeros(readings: Sequence[Reading], resolution_k: float, zeros: int) -> bool:
    step_k = resolution_k * 10**zeros
    return all(abs(remainder(each.value, step_k)) < resolution_k / 1000 for each in readings)


def _other_step_k(values: Collection[float], resolution_k: float) -> float:
    """Some count in halves, in sixteenths or in fives. Nothing if chance could explain it."""
    for step_k in (0.5, 0.25, 0.125, 0.0625, 0.05):
        is_on_steps = all(abs(remainder(each, step_k)) < 0.51 * resolution_k for each in values)
        if is_on_steps and (step_k / resolution_k) ** min(len(values), 20) >= _BEYOND_CHANCE:
            return step_k
    return 0


def shows_its_resolution(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    """Three last digits are all zero by chance once in a thousand times."""
    if not (resolution_k := inputs.item.resolution_k):
        return
    points = [each for each in inputs.set_points if each.item.unit == "°C"]
    readings = [each.item for each in points]
    zeros = next((n for n in (3, 2, 1) if _ends_in_zeros(readings, resolution_k, n)), 0)
    step_k = float(f"{resolution_k * 10**zeros:g}")
    # A good display in a bath at a round temperature must read round, which proves nothing.
    telling = [p.item for p in points if abs(p.item.value - p.t90_c) > 1.5 * resolution_k]
    # The bath may have been set by a round one that is typed.
    by_chance = {each.value for each in telling if each.value % 5 or each.reduction_id}
    matters = 500 * step_k > min(point.expanded.size for point in outcome.main.points)
    if zeros * len(by_chance) >= 3:
        yield COARSER_THAN_ENTERED(step_k=step_k, resolution_k=resolution_k)
    elif other_k := _other_step_k(by_chance, resolution_k):
        yield COARSER_THAN_ENTERED(step_k=other_k, resolution_k=resolution_k)
    elif zeros and len({each.value for each in telling}) >= 3 and matters:
        yield ONLY_ROUND_READINGS(step_k=step_k, resolution_k=resolution_k)


def adjustment_helped(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    if inputs.item.kind in PLATINUM or not (pairs := list(found_and_left(outcome))):
        return
    found_k = max(abs(found.error_k or 0) for found, _ in pairs)
    left_k = max(abs(left.error_k or 0) for _, left in pairs)
    expanded_k = max(point.expanded.size for point in outcome.main.points) / 1000
    if left_k > 2 * (found_k + expanded_k):
        yield WORSE_AS_LEFT(found_k=two_digits(found_k), left_k=two_digits(left_k))
