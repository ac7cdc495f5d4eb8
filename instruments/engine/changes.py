"""The item's change since its last certificate."""

from collections.abc import Iterator, Sequence
from itertools import product
from math import hypot, inf

from instruments.engine.inputs import EarlierPoint, Inputs
from instruments.engine.outcome import Change, Outcome, PointResult
from its90.set_points import SAME_SET_POINT_K

# Added to R(TPW), it lowers S by no more than sound SPRTs differ.
_HARDLY_IN_S_MK = 100


def size_of_change(then: EarlierPoint | PointResult, now: PointResult) -> float:
    """In the budget's unit, beyond what the difference of their temperatures makes."""
    return (now.value - then.value) / now.value_per_unit - 1000 * (now.t90_c - then.t90_c)


def found_and_left(outcome: Outcome) -> Iterator[tuple[PointResult, PointResult]]:
    """The pairs of points at one set point."""
    for found, left in product(outcome.as_found, outcome.main.points):
        if abs(left.t90_c - found.t90_c) < SAME_SET_POINT_K:
            yield found, left


def change_at(inputs: Inputs, point: PointResult, k: float) -> Change | None:
    earlier = inputs.earlier.points if inputs.earlier else ()
    then = min(earlier, key=lambda each: abs(each.t90_c - point.t90_c), default=None)
    if then is None or abs(point.t90_c - then.t90_c) > SAME_SET_POINT_K:
        return None
    return Change(point.name, size_of_change(then, point), 2 * hypot(point.u_of_value(k), then.u))


def changes_at_points(inputs: Inputs, outcome: Outcome) -> Iterator[tuple[PointResult, Change]]:
    """As found, if it was measured so: an adjustment here is no change since then."""
    points: Sequence[PointResult] = outcome.as_found or outcome.main.points
    for point in points:
        if change := change_at(inputs, point, outcome.coverage_factor):
            yield point, change


def was_much_the_same(outcome: Outcome) -> bool:
    """Whether its last certificate vouches for an S that would else point to a lead in series."""
    return max((abs(each.size) for each in outcome.changes), default=inf) < _HARDLY_IN_S_MK
