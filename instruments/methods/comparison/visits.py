"""A visit is one stay of the bath at a set point. Its readings are repeats, not hysteresis."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import fmean

from instruments.engine.inputs import AS_FOUND, RESULT, Inputs, SetPoint
from instruments.engine.outcome import Outcome, PointResult
from its90.set_points import SAME_SET_POINT_K


@dataclass(frozen=True)
class Visit:
    readings: Sequence[SetPoint]

    @property
    def t90_c(self) -> float:
        return fmean(each.t90_c for each in self.readings)

    @property
    def value(self) -> float:
        return fmean(each.item.value for each in self.readings)


def visits_for(inputs: Inputs, purpose: str) -> list[Visit]:
    groups: list[list[SetPoint]] = []
    for point in inputs.set_points_for(purpose):
        first = groups[-1][0] if groups and point.follows_on else None
        if first and abs(point.t90_c - first.t90_c) < SAME_SET_POINT_K:
            groups[-1].append(point)
        else:
            groups.append([point])
    return [Visit(each) for each in groups]


def visits_with_points(inputs: Inputs, outcome: Outcome) -> Iterator[tuple[Visit, PointResult]]:
    """Those of the result, and then those as found."""
    visits = [*visits_for(inputs, RESULT), *visits_for(inputs, AS_FOUND)]
    return zip(visits, [*outcome.main.points, *outcome.as_found], strict=True)
