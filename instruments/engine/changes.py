"""The item's change since its last certificate."""

from collections.abc import Iterator, Sequence
from math import hypot, inf

from instruments.engine.inputs import Inputs
from instruments.engine.outcome import Change, Outcome, PointResult
from its90.set_points import SAME_SET_POINT_K

# Added to R(TPW), it lowers S by no more than sound SPRTs differ.
_HARDLY_IN_S_MK = 100


def change_at(inputs: Inputs, point: PointResult, k: float) -> Change | None:
    earlier = inputs.earlier.points if inputs.earlier else ()
    then = min(earlier, key=lambda each: abs(each.t90_c - point.t90_c), default=None)
    if then is None or abs(warmer_k := point.t90_c - then.t90_c) > SAME_SET_POINT_K:
        return None
    size = (point.value - then.value) / point.value_per_unit - 1000 * warmer_k
    return Change(point.name, size, 2 * hypot(point.u_of_value(k), then.u))


def changes_at_points(inputs: Inputs, outcome: Outcome) -> Iterator[tuple[PointResult, Change]]:
    """As found, if it was measured so: an adjustment here is no change since then."""
    points: Sequence[PointResult] = outcome.as_found or outcome.main.points
    for point in points:
        if change := change_at(inputs, point, outcome.coverage_factor):
            yield point, change


def was_much_the_same(outcome: Outcome) -> bool:
    """Whether its last certificate vouches for an S that would else point to a lead in series."""
    return max((abs(each.size) for each in outcome.changes), default=inf) < _HARDLY_IN_S_MK
