"""What is checked of a calibration at the fixed points alone."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, pairwise
from math import hypot
from statistics import median, median_low

from instruments.engine import limits
from instruments.engine.changes import changes_at_points, was_much_the_same
from instruments.engine.checks import two_digits
from instruments.engine.checks.agreement import points_agree
from instruments.engine.criteria import Criterion
from instruments.engine.findings import Finding, Rule, Weight, figure
from instruments.engine.inputs import RESULT, Inputs
from instruments.engine.outcome import Outcome, PointResult
from instruments.engine.sensors.platinum import (
    COLDEST_WITH_CONSTANT_S_C,
    LEAST_S_OF_AN_SPRT,
    ohm_per_mk,
)
from its90 import reference_ratio, reference_slope

# Of its distance from an SPRT's S, how much a PRT's S may differ between points.
_SPREAD_OF_A_PRT = 0.1
_CAUSES = (
    "Look for a mistyped digit, a wrong cell or resistor, a plateau that was none, or a knock "
    "before the TPW reading."
)

ONE_TPW_READING = Rule(
    "one_tpw_reading",
    Weight.WARNING,
    "One TPW reading serves every point, so a change of R(TPW) would go unseen.",
    Criterion.HELD_STILL,
)
NOT_HOTTEST_FIRST = Rule(
    "not_hottest_first", Weight.WARNING, "The points were not measured from the hottest down."
)
NOT_AN_SPRT = Rule(
    "not_an_sprt",
    Weight.WARNING,
    "It does not qualify as an SPRT, and is called a PRT: {words}.",
    Criterion.IDENTITY,
)
S_DIFFERS = Rule(
    "s_differs",
    Weight.BLOCK,
    "{point} and {other} do not agree: S = (W − 1)/(Wr − 1) differs between them by "
    f"{{difference_ppm:g}} × 10⁻⁶, which is {{miss_mk:g}} mK at {{point}}. {_CAUSES}",
    Criterion.POINTS_AGREE,
)
S_IMPOSSIBLE = Rule(
    "s_impossible",
    Weight.BLOCK,
    f"W at {{point}} is {{miss_mk:+g}} mK from that of pure platinum, which no {{kind}} is. "
    f"Check that all four leads are sound. {_CAUSES}",
    Criterion.POINTS_AGREE,
)
W_CHANGED_ALONE = Rule(
    "w_changed_alone",
    Weight.BLOCK,
    "W at {point} is {change_mk:+g} mK from its last certificate, and R(TPW) has not changed to "
    f"match. {_CAUSES}",
    Criterion.SAME_ITEM,
)
ODD_SELF_HEATING = Rule(
    "odd_self_heating",
    Weight.BLOCK,
    "Its self-heating at {point} on {day} is {heating_mk:g} mK, and {usual_mk:g} mK in most of its "
    "readings. Check the digits of R at zero current, and that each current had settled.",
    Criterion.POINTS_AGREE,
)


def spare_points_agree(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    """A spare point shows an error that is too small to show in S."""
    if any(abs(p.residual_mk or 0) > p.expanded.size for p in outcome.main.points):
        yield from points_agree(inputs, outcome)


def self_heating_is_alike(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    """The result at zero current differs from the one that is checked by nothing else."""
    if len(outcome.solutions) < 2:
        return
    heatings_mk = [
        (
            m,
            (m.reading.value - (m.reading.zero_current_value or 0))
            / ohm_per_mk(m.reading.value, m.t90_c),
        )
        for m in inputs.measurements_for(RESULT)
        if m.t90_c > COLDEST_WITH_CONSTANT_S_C
    ]
    expanded_mk = {each.name: each.expanded.size for each in outcome.solutions[1].points}
    usual_mk = median_low(size for _, size in heatings_mk)
    for each, heating_mk in heatings_mk:
        # It depends on the cell, and grows with the resistance.
        gain = max(1, reference_ratio(each.t90_c))
        limit_mk = 2 * gain * abs(usual_mk) + 2 * expanded_mk[each.point]
        name = f"Self-heating at {each.point}"
        yield figure(Criterion.POINTS_AGREE, name, heating_mk, limit_mk, "mK")
        if heating_mk > limit_mk:
            sizes = {"heating_mk": two_digits(heating_mk), "usual_mk": two_digits(usual_mk)}
            yield ODD_SELF_HEATING(point=each.point, day=each.day, **sizes)


def tpw_is_repeated(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    points = [each.point for each in inputs.measurements_for(RESULT)]
    if points.count("TPW") == 1 and len(points) > 2:
        yield ONE_TPW_READING()


def hottest_first(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    """Only a file's clock vouches for the order, so typed values are passed over."""
    measurements = inputs.measurements_for(RESULT)
    hot_c = [each.t90_c for each in measurements if each.t90_c > 1 and each.reading.reduction_id]
    if any(later > earlier + 1 for earlier, later in pairwise(hot_c)):
        yield NOT_HOTTEST_FIRST()


def qualifies_as_sprt(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    curve = outcome.main.curve
    if curve and curve.qualification == "PRT" and inputs.item.kind == "sprt":
        yield NOT_AN_SPRT(words=curve.qualification_reason)


@dataclass(frozen=True)
class _Purity:
    """S = (W − 1)/(Wr − 1) at one point. It is nearly the same at all points of a thermometer."""

    point: PointResult

    @property
    def s(self) -> float:
        return float(((self.point.w or 1) - 1) / (reference_ratio(self.point.t90_c) - 1))

    @property
    def per_mk(self) -> float:
        t_c = self.point.t90_c
        return float(reference_slope(t_c) / abs(reference_ratio(t_c) - 1) / 1000)

    @property
    def expanded_u(self) -> float:
        return self.point.expanded.size * self.per_mk


def _purities(outcome: Outcome) -> list[_Purity]:
    points = outcome.main.points
    return [_Purity(each) for each in points if each.w and each.t90_c > COLDEST_WITH_CONSTANT_S_C]


def _spread_allowed(inputs: Inputs, one: _Purity, other: _Purity) -> float:
    of_a_prt = _SPREAD_OF_A_PRT * max(0, LEAST_S_OF_AN_SPRT - max(one.s, other.s))
    is_cold = min(one.point.t90_c, other.point.t90_c) < 0
    natural = (1e-6 * limits.S_SPREAD_PPM.of(inputs) + of_a_prt) * (2 if is_cold else 1)
    return natural + hypot(one.expanded_u, other.expanded_u)


def s_is_the_same(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    purities = _purities(outcome)
    pairs = [
        (abs(one.s - other.s), _spread_allowed(inputs, one, other), one, other)
        for one, other in combinations(purities, 2)
    ]
    if not pairs:
        return
    difference, allowed, *both = max(pairs, key=lambda pair: pair[0] / pair[1])
    usual = median(each.s for each in purities)
    other, one = sorted(both, key=lambda each: round(abs(each.s - usual), 12))
    name = f"The difference in S between {other.point.name} and {one.point.name}"
    yield figure(Criterion.POINTS_AGREE, name, 1e6 * difference, 1e6 * allowed, "× 10⁻⁶")
    if difference > allowed:
        yield S_DIFFERS(
            point=one.point.name,
            other=other.point.name,
            difference_ppm=two_digits(1e6 * difference),
            miss_mk=two_digits(difference / one.per_mk),
        )


def s_is_possible(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    """Impurity only lowers S. So do leads in series, which its last certificate would show."""
    purities = _purities(outcome)
    least_s = 1 - 1e-6 * limits.S_BELOW_ONE_PPM.of(inputs)
    is_unproven_sprt = inputs.item.kind == "sprt" and not was_much_the_same(outcome)
    for each in purities:
        limit = 1e-6 * limits.S_ABOVE_ONE_PPM.of(inputs) + each.expanded_u
        name, above = f"S − 1 at {each.point.name}", each.s - 1
        yield figure(Criterion.POINTS_AGREE, name, 1e6 * above, 1e6 * limit, "× 10⁻⁶")
        if above > limit or (is_unproven_sprt and each.s + each.expanded_u < least_s):
            kind = "thermometer" if above > 0 else "SPRT"
            miss_mk = two_digits(above / each.per_mk * (1 if each.point.t90_c > 0 else -1))
            yield S_IMPOSSIBLE(point=each.point.name, miss_mk=miss_mk, kind=kind)


def lone_point_changed_with_tpw(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    """What lowers S raises R(TPW) by the same fraction (Matthiessen's rule).

    With more points, their changes are held against each other.
    """
    pairs = {point.name: (point, change) for point, change in changes_at_points(inputs, outcome)}
    if len(pairs) != 2 or "TPW" not in pairs:
        return
    water, at_water = pairs.pop("TPW")
    ((point, change),) = pairs.values()
    relative = at_water.size * water.value_per_unit / water.value
    of_w_mk = change.size - relative * point.value / point.value_per_unit
    explained_mk = abs(relative * (point.value - water.value) / point.value_per_unit)
    u_mk = hypot(change.expanded_u, at_water.expanded_u) / 2
    limit_mk = 2 * explained_mk + limits.STRAY_SIGMAS.of(inputs) * u_mk
    yield figure(
        Criterion.SAME_ITEM, f"The change of W at {point.name}", abs(of_w_mk), limit_mk, "mK"
    )
    if abs(of_w_mk) > limit_mk:
        yield W_CHANGED_ALONE(point=point.name, change_mk=two_digits(of_w_mk))
