"""What is checked of a comparison alone. The references have a module of their own."""

from collections.abc import Iterator
from math import hypot, remainder

import numpy as np

from instruments.engine import limits
from instruments.engine.checks import two_digits
from instruments.engine.checks.agreement import strays_among
from instruments.engine.checks.stability import revisit_limit_mk, tpw_change_limit_mk
from instruments.engine.criteria import Criterion
from instruments.engine.filling import tpw_growth
from instruments.engine.findings import Finding, Rule, Weight, figure
from instruments.engine.inputs import AS_FOUND, RESULT, Inputs
from instruments.engine.outcome import Outcome, PointResult
from instruments.engine.sensors.platinum import (
    COLDEST_WITH_CONSTANT_S_C,
    PLATINUM,
)
from instruments.methods.comparison.visits import visits_for
from its90 import reference_ratio, reference_slope
from its90.set_points import SAME_SET_POINT_K

_SAME_AT_EACH_VISIT = [
    whose + source
    for whose in ("", "reference_")
    for source in ("calibration", "tpw", "resistor_calibration", "bridge_calibration")
]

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
    "it at different speeds disagree. Let it settle and measure again, narrow the run's band, or "
    "leave the set point out.",
    Criterion.STEADY,
)
ITEM_UNSETTLED = Rule(
    "item_unsettled",
    Weight.BLOCK,
    "At {point} the item still moved by {moved_mk:g} mK against the reference while it was read. "
    "Give it longer to settle, and measure again.",
    Criterion.STEADY,
)
COARSER_THAN_ENTERED = Rule(
    "coarser_than_entered",
    Weight.BLOCK,
    "All its readings are multiples of {step_k:g} K, but its resolution is entered as "
    "{resolution_k:g} K. Enter the resolution that it was read with.",
    Criterion.POSSIBLE_U,
)
WORSE_AS_LEFT = Rule(
    "worse_as_left",
    Weight.BLOCK,
    "Its largest error is {left_k:g} K as left, and was only {found_k:g} K as found. Check that "
    "the two runs are not exchanged.",
    Criterion.DATES,
)
STEEPER_THAN_PLATINUM = Rule(
    "steeper_than_platinum",
    Weight.BLOCK,
    "From {cold} to {hot} its resistance rises {percent:g} % faster than that of pure platinum. "
    "Check the digits, and that its channel and the reference's are not swapped.",
    Criterion.POINTS_AGREE,
)
FLATTER_THAN_AN_SPRT = Rule(
    "flatter_than_an_sprt",
    Weight.BLOCK,
    "From {cold} to {hot} its resistance rises {percent:g} % more slowly than an SPRT's. Check "
    "that all four leads are sound, and that it is an SPRT.",
    Criterion.POINTS_AGREE,
)


def _u_without(point: PointResult, *sources: str) -> float:
    return hypot(*(row.contribution for row in point.budget.rows if row.source not in sources))


def bath_and_item_had_settled(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    """They may move as much as the bath's record says, and as the budget has room for."""
    visits = [*visits_for(inputs, RESULT), *visits_for(inputs, AS_FOUND)]
    for visit, point in zip(visits, [*outcome.main.points, *outcome.as_found], strict=True):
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
    ]
    own_mk = revisit_limit_mk(inputs)
    if inputs.item.kind == "sprt":
        own_mk = tpw_change_limit_mk(inputs) * max(tpw_growth(p.t90_c) for p in revisited or points)
    expanded_mk, noise_mk = (
        max(_u_without(point, "hysteresis", *sources) for point in revisited or points) * factor
        for sources, factor in (((), 2), (_SAME_AT_EACH_VISIT, 2**0.5))
    )
    limit_mk = max(own_mk, expanded_mk, limits.STRAY_SIGMAS.of(inputs) * noise_mk)
    yield figure(Criterion.HELD_STILL, "Its change between two visits", change_mk, limit_mk, "mK")
    if change_mk > limit_mk:
        yield CHANGED_BETWEEN_VISITS(change_mk=two_digits(change_mk))


def shows_its_resolution(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    """Three readings end in a zero by chance once in a thousand times."""
    shown = {point.item.value for point in inputs.set_points if point.item.unit == "°C"}
    shown = {value for value in shown if value % 5}  # else the bath may have been set by it
    if len(shown) < 3 or not (resolution_k := inputs.item.resolution_k):
        return
    if all(abs(remainder(value, 10 * resolution_k)) < resolution_k / 1000 for value in shown):
        yield COARSER_THAN_ENTERED(
            step_k=float(f"{10 * resolution_k:g}"), resolution_k=resolution_k
        )


def adjustment_helped(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    if outcome.as_found and inputs.item.kind not in PLATINUM:
        pairs = [
            (abs(found.error_k or 0), abs(left.error_k or 0))
            for found in outcome.as_found
            for left in outcome.main.points
            if abs(found.t90_c - left.t90_c) < SAME_SET_POINT_K
        ]
        found_k, left_k = np.max([(0, 0), *pairs], axis=0)
        if left_k > 2 * found_k + max(point.expanded.size for point in outcome.main.points) / 500:
            yield WORSE_AS_LEFT(found_k=two_digits(found_k), left_k=two_digits(left_k))


def points_agree_with_tpw(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    """R(TPW) from a cell is a point too, and the only one that owes nothing to the reference."""
    points = [(p.name, p.t90_c, p.value, p.budget.combined) for p in outcome.main.points]
    # Its own budget is not filled, and a cell is no worse than a bath.
    u_mk = min(each[-1] for each in points)
    in_cell = [("TPW", m.t90_c, m.reading.value, u_mk) for m in inputs.measurements_for(RESULT)]
    yield from strays_among(inputs, [*points, *in_cell[-1:]])
    as_found = [
        (f"{p.name} as found", p.t90_c, p.value, p.budget.combined) for p in outcome.as_found
    ]
    yield from strays_among(inputs, as_found)


def slope_is_that_of_platinum(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    """S = (W − 1)/(Wr − 1), from the coldest point and the hottest."""
    points = [each for each in outcome.main.points if each.t90_c > COLDEST_WITH_CONSTANT_S_C]
    if inputs.item.kind not in PLATINUM or not points:
        return
    cold, hot = (pick(points, key=lambda point: point.t90_c) for pick in (min, max))
    if hot.t90_c - cold.t90_c < SAME_SET_POINT_K:
        return
    x_cold, x_hot = (reference_ratio(point.t90_c) - 1 for point in (cold, hot))
    slope_ohm = (hot.value - cold.value) / (x_hot - x_cold)
    above = slope_ohm / (cold.value - slope_ohm * x_cold) - 1
    of_both = hypot(
        (1 + x_hot) * cold.expanded.size * reference_slope(cold.t90_c),
        (1 + x_cold) * hot.expanded.size * reference_slope(hot.t90_c),
    )
    expanded = of_both / 1000 / (x_hot - x_cold)
    limit = 1e-6 * limits.S_ABOVE_ONE_PPM.of(inputs) + expanded
    yield figure(Criterion.POINTS_AGREE, "S − 1", 1e6 * above, 1e6 * limit, "× 10⁻⁶")
    if above > limit:
        yield STEEPER_THAN_PLATINUM(cold=cold.name, hot=hot.name, percent=two_digits(100 * above))
    least_s = 1 - 1e-6 * limits.S_BELOW_ONE_PPM.of(inputs)
    is_new_sprt = inputs.item.kind == "sprt" and not outcome.changes
    if is_new_sprt and 1 + above + expanded < least_s:
        yield FLATTER_THAN_AN_SPRT(cold=cold.name, hot=hot.name, percent=two_digits(-100 * above))
