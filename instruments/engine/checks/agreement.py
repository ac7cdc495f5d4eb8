"""Whether an item's points agree with each other, and with its last certificate."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from instruments.engine import limits
from instruments.engine.changes import changes_at_points
from instruments.engine.checks import two_digits
from instruments.engine.checks.lone_change import lone_changes
from instruments.engine.checks.stability import revisit_limit_mk
from instruments.engine.criteria import Criterion
from instruments.engine.findings import Finding, Rule, Weight, figure, met
from instruments.engine.inputs import Inputs
from instruments.engine.method import method_named
from instruments.engine.outcome import Outcome
from instruments.engine.sensors import Sensor
from instruments.engine.strays import Miss, misses
from its90.checks import Array
from its90.set_points import SAME_SET_POINT_K

# A real change follows its usual shapes to about this fraction of its size.
_SHAPE_OF_A_CHANGE = 0.07

CURVE_MISSES_POINT = Rule(
    "curve_misses_point",
    Weight.WARNING,
    "The curve misses the point at {point} by {miss_mk:.3g} mK, more than its U of {u_mk} mK.",
    Criterion.EQUATION,
)
NO_SPARE_POINT = Rule(
    "no_spare_point",
    Weight.NOTE,
    "The curve has no spare point, so U(t) has no term for how well its equation fits.",
    Criterion.EQUATION,
)
_CAUSES = (
    "Look for a mistyped digit, a wrong standard, a temperature that had not settled, a shallow "
    "immersion, or a knock or an adjustment on the way."
)
_IF_IT_BENDS = "If it is a film sensor, enter that as its element. A spare point can clear it too."
# With fewer, any one of them can be made to fit the others.
_FEWEST_TO_NAME_ONE = 4


def _stray_in_words(
    lead: str, point: str, miss_mk: float, rivals: str = "", words: str = ""
) -> str:
    where = f"It is {miss_mk:+g} mK from what the others predict at {point}, or from there on."
    remedy = "Then measure it again, or leave it out."
    if rivals:
        where = f"They cannot show whether the fault is at {point}, or at {rivals}."
        remedy = "Then measure them again, or add a point."
    return f"{lead} {where} {_CAUSES} {remedy} {words}".strip()


STRAY_POINT = Rule(
    "stray_point",
    Weight.BLOCK,
    partial(_stray_in_words, "Its points do not agree."),
    Criterion.POINTS_AGREE,
)
STRAY_CHANGE = Rule(
    "stray_change",
    Weight.BLOCK,
    partial(
        _stray_in_words,
        "Its points have not changed since its last certificate as such a thermometer's do.",
    ),
    Criterion.SAME_ITEM,
)


def _sensor(inputs: Inputs) -> type[Sensor]:
    return method_named(inputs.method).sensor(inputs.item.kind, inputs.curve)


def _worst(
    inputs: Inputs, rule: Rule, names: Sequence[str], found: Sequence[Miss | None], **more: str
) -> Iterator[Finding]:
    """One wrong point spoils its neighbours' predictions too, so only the likeliest is named."""
    judged = [(name, miss) for name, miss in zip(names, found, strict=True) if miss]
    if not judged:
        return
    assert rule.criterion
    name, miss = max(judged, key=lambda pair: (round(pair[1].sigmas, 6), -pair[1].u_mk))
    limit_mk = limits.STRAY_SIGMAS.of(inputs) * miss.u_mk
    what = f"{name} from what the others predict"
    yield figure(rule.criterion, what, abs(miss.size_mk), limit_mk, "mK")
    if abs(miss.size_mk) > limit_mk:
        # Leaving out a rival would satisfy the check as well.
        least = miss.sigmas**2 - limits.STRAY_SIGMAS.of(inputs) ** 2
        is_few = len({each for each, _ in judged}) < _FEWEST_TO_NAME_ONE
        rivals = (n for n, other in judged if n != name and (is_few or other.sigmas**2 > least))
        if named := " or ".join(dict.fromkeys(rivals)):
            more["rivals"] = named
        yield rule(point=name, miss_mk=two_digits(miss.size_mk), **more)


def _had_the_same_bend(inputs: Inputs, t_c: Array) -> bool:
    """Then only its change since can show a wrong point, and `changed_as_a_whole` judges that."""
    then = inputs.earlier.points if inputs.earlier else ()
    is_known = all(any(abs(each.t90_c - t) < SAME_SET_POINT_K for each in then) for t in t_c)
    has_shapes = _sensor(inputs).shapes_of_a_change(inputs.item, t_c, np.zeros(len(t_c)))
    if not (is_known and len(then) >= 3 and has_shapes):
        return False
    columns = np.array([(each.t90_c, each.value, each.u) for each in then]).T
    found = _sensor(inputs).misses(inputs, *columns)
    return any(miss and miss.sigmas > limits.STRAY_SIGMAS.of(inputs) for miss in found)


def strays_among(
    inputs: Inputs, points: Sequence[tuple[str, float, float, float]]
) -> Iterator[Finding]:
    """Each point is its name, its temperature, the item's indication, and its u in mK."""
    if len(points) > 1:
        names, *columns = zip(*points, strict=True)
        t_c, values, u_mk = map(np.array, columns)
        if _had_the_same_bend(inputs, t_c):
            yield met(Criterion.POINTS_AGREE, "Its last certificate shows its unusual shape too.")
        else:
            found = _sensor(inputs).misses(inputs, t_c, values, u_mk)
            has_element = inputs.item.kind == "prt" and bool(inputs.set_points)
            may_bend = has_element and not inputs.item.is_film
            yield from _worst(inputs, STRAY_POINT, names, found, words=_IF_IT_BENDS * may_bend)


def points_agree(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    points = outcome.main.points
    return strays_among(inputs, [(p.name, p.t90_c, p.value, p.budget.combined) for p in points])


def changed_as_a_whole(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    """The last certificate is a spare point at every temperature."""
    pairs = list(changes_at_points(inputs, outcome))
    t_c = np.array([point.t90_c for point, _ in pairs])
    sizes_mk = np.array([change.size for _, change in pairs])
    shapes = len(pairs) > 1 and _sensor(inputs).shapes_of_a_change(inputs.item, t_c, sizes_mk)
    if not shapes:
        yield from lone_changes(inputs, outcome, revisit_limit_mk(inputs))
        return
    u_mk = np.hypot(
        [change.expanded_u / 2 for _, change in pairs], _SHAPE_OF_A_CHANGE * np.abs(sizes_mk).max()
    )
    names = [change.point for _, change in pairs]
    yield from _worst(inputs, STRAY_CHANGE, names, misses(sizes_mk, u_mk, shapes))


def curve_meets_points(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    for point in outcome.main.points:
        if point.residual_mk is not None:
            miss_mk, name = abs(point.residual_mk), f"The curve's miss at {point.name}"
            yield figure(Criterion.EQUATION, name, miss_mk, point.expanded.size, "mK")
            if miss_mk > point.expanded.size:
                yield CURVE_MISSES_POINT(
                    point=point.name, miss_mk=miss_mk, u_mk=point.expanded.text
                )
    if (curve := outcome.main.curve) and curve.lacks_misfit:
        yield NO_SPARE_POINT()
    elif curve and curve.misfit_mk is not None:
        words = f"U(t) holds the equation's miss of up to {two_digits(curve.misfit_mk):g} mK."
        yield met(Criterion.EQUATION, words)
