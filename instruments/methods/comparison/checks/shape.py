"""Whether the points lie as a sound thermometer's would."""

from collections.abc import Iterator
from math import hypot

import numpy as np

from instruments.engine import limits
from instruments.engine.changes import changes_at_points, was_much_the_same
from instruments.engine.checks import two_digits
from instruments.engine.checks.agreement import strays_among
from instruments.engine.criteria import Criterion
from instruments.engine.findings import Finding, Rule, Weight, figure
from instruments.engine.inputs import RESULT, Inputs
from instruments.engine.outcome import Outcome
from instruments.engine.sensors.platinum import (
    COLDEST_WITH_CONSTANT_S_C,
    PLATINUM,
)
from its90 import reference_ratio, reference_slope
from its90.set_points import SAME_SET_POINT_K

_SPAN_FOR_A_LEAD_K = 50
LEAD_IN_SERIES = Rule(
    "lead_in_series",
    Weight.BLOCK,
    "At every point it is {added_ohm:+g} Ω from its last certificate, as if a lead were measured "
    "too, or taken off twice. Test all its leads.",
    Criterion.SAME_ITEM,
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


def no_lead_in_series(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    """Strain adds one resistance throughout too, but seldom this much."""
    pairs = list(changes_at_points(inputs, outcome)) if inputs.item.kind == "prt" else []
    if len(pairs) < 2 or np.ptp([point.t90_c for point, _ in pairs]) < _SPAN_FOR_A_LEAD_K:
        return
    added_ohm = [change.size * point.value_per_unit for point, change in pairs]
    noise_ohm = max(change.expanded_u * point.value_per_unit for point, change in pairs)
    is_large = min(abs(change.size) for _, change in pairs) > limits.SPRT_SHIFT_MK.of(inputs)
    largest_ohm = max(added_ohm, key=abs)
    # A lead warms a little with the bath.
    if is_large and np.ptp(added_ohm) < max(noise_ohm, abs(largest_ohm) / 12):
        yield LEAD_IN_SERIES(added_ohm=two_digits(largest_ohm))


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
    is_unproven_sprt = inputs.item.kind == "sprt" and not was_much_the_same(outcome)
    if is_unproven_sprt and 1 + above + expanded < least_s:
        yield FLATTER_THAN_AN_SPRT(cold=cold.name, hot=hot.name, percent=two_digits(-100 * above))
