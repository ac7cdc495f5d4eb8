"""Whether the bath and the item had settled, and the item held from visit to visit."""

from collections.abc import Iterator
from math import hypot

from instruments.engine import limits
from instruments.engine.checks import two_digits
from instruments.engine.checks.stability import revisit_limit_mk, tpw_change_limit_mk
from instruments.engine.criteria import Criterion
from instruments.engine.filling import tpw_growth
from instruments.engine.findings import Finding, Rule, Weight, figure
from instruments.engine.inputs import Inputs
from instruments.engine.outcome import Outcome, PointResult
from instruments.methods.comparison.visits import visits_with_points
from its90.set_points import SAME_SET_POINT_K

_SAME_AT_EACH_VISIT = (
    *("reference_calibration", "reference_tpw"),
    *("reference_resistor_calibration", "reference_bridge_calibration"),
    *("resistor_calibration", "bridge_calibration"),
)

CHANGED_BETWEEN_VISITS = Rule(
    "changed_between_visits",
    Weight.BLOCK,
    "The item changed by {change_mk:g} mK between two visits to one set point, which is more than "
    "usual hysteresis. If it was adjusted, put the earlier run in as found. Otherwise look for a "
    "mistyped digit, or for a knock to it or to the reference.",
    Criterion.HELD_STILL,
)
BATH_UNSETTLED = Rule(
    "bath_unsettled",
    Weight.BLOCK,
    "At {point} the bath moved by {moved_mk:g} mK while it was read, so thermometers that follow "
    "it at different speeds disagree. Let it settle and measure again, or leave the set point "
    "out.",
    Criterion.STEADY,
)
ITEM_UNSETTLED = Rule(
    "item_unsettled",
    Weight.BLOCK,
    "At {point} the item still moved by {moved_mk:g} mK against the reference while it was read. "
    "Give it longer to settle, and measure again.",
    Criterion.STEADY,
)


def _u_without(point: PointResult, *sources: str) -> float:
    return hypot(*(row.contribution for row in point.budget.rows if row.source not in sources))


def bath_and_item_had_settled(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    """They may move as much as the bath's record says, and as the budget has room for."""
    for visit, point in visits_with_points(inputs, outcome):
        if not (moves_mk := [abs(p.moved_mk) for p in visit.readings if p.moved_mk is not None]):
            continue
        expanded_mk = 2 * _u_without(point, "scatter", "reference_scatter")  # which hold the move
        rows = point.budget.rows
        range_mk = sum(
            12**0.5 * row.contribution for row in rows if row.source == "medium_stability"
        )
        limit_mk = max(limits.BATH_MOVED_FACTOR.of(inputs) * expanded_mk, 2 * range_mk)
        yield figure(
            Criterion.STEADY, f"The bath's move at {point.name}", max(moves_mk), limit_mk, "mK"
        )
        if max(moves_mk) > limit_mk:
            yield BATH_UNSETTLED(point=point.name, moved_mk=two_digits(max(moves_mk)))
        own_mk = max(
            abs(each.item_moved / point.value_per_unit - (each.moved_mk or 0))
            * bool(each.item_moved)
            for each in visit.readings
        )
        limit_mk += 1000 * (inputs.item.resolution_k or 0)  # its last digit may turn over
        yield figure(
            Criterion.STEADY, f"The item's own move at {point.name}", own_mk, limit_mk, "mK"
        )
        if own_mk > limit_mk:
            yield ITEM_UNSETTLED(point=point.name, moved_mk=two_digits(own_mk))


def held_between_visits(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    if (change_mk := outcome.hysteresis_mk) is None:
        return
    points = outcome.main.points
    revisited = [
        point
        for point in points
        if sum(abs(point.t90_c - other.t90_c) < SAME_SET_POINT_K for other in points) > 1
    ] or list(points)
    own_mk = revisit_limit_mk(inputs)
    if inputs.item.kind == "sprt":
        own_mk = tpw_change_limit_mk(inputs) * max(tpw_growth(p.t90_c) for p in revisited)
    expanded_mk = 2 * max(_u_without(p, "hysteresis") for p in revisited)
    noise_mk = 2**0.5 * max(_u_without(p, "hysteresis", *_SAME_AT_EACH_VISIT) for p in revisited)
    limit_mk = max(own_mk, expanded_mk, limits.STRAY_SIGMAS.of(inputs) * noise_mk)
    yield figure(Criterion.HELD_STILL, "Its change between two visits", change_mk, limit_mk, "mK")
    if change_mk > limit_mk:
        yield CHANGED_BETWEEN_VISITS(change_mk=two_digits(change_mk))
