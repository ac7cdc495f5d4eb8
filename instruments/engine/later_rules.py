"""Whether a result of earlier rules still stands, now that later ones give one too."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from instruments.engine.columns import Role
from instruments.engine.inputs import Inputs, Reading
from instruments.engine.outcome import Outcome
from instruments.engine.sameness import is_same
from instruments.engine.tables import result_tables

# A budget is not known better than this, so a U that grows by less was not wrong.
MOST_GROWTH = 1.1


def _bare(reading: Reading) -> Reading:
    return replace(reading, recorded=())


def _what_was_entered(inputs: Inputs, then: Inputs) -> Inputs:
    """Later rules take more from the records. What that does to the result shows in its U."""
    return replace(
        inputs,
        earlier=None,
        own={name: value for name, value in inputs.own.items() if name in then.own},
        measurements=tuple(replace(m, reading=_bare(m.reading)) for m in inputs.measurements),
        set_points=tuple(
            replace(
                point,
                item=_bare(point.item),
                references=tuple(replace(r, reading=_bare(r.reading)) for r in point.references),
                follows_on=False,
            )
            for point in inputs.set_points
        ),
    )


def _verdicts(inputs: Inputs, outcome: Outcome) -> list[list[str]]:
    """With one entry a point, so that points that are now averaged differ too."""
    roles = (Role.VERDICT, Role.TOLERANCE)
    return [
        [each.entry(point).text for each in table.columns if each.role in roles]
        for table in result_tables(inputs, outcome)
        for point in table.points
    ]


def _growths(inputs: Inputs, then: Outcome, now: Outcome) -> Iterator[float]:
    for old, new in zip(result_tables(inputs, then), result_tables(inputs, now), strict=True):
        for one, other in zip(old.points, new.points, strict=True):
            stated = max(one.expanded.own, one.expanded.size)
            yield np.hypot(other.expanded.own, now.coverage_factor * other.u_only_of_value) / stated
        if old.curve and new.curve:
            now_mk = np.interp(old.curve.t_c, new.curve.t_c, new.curve.expanded_u_mk)
            yield float(np.max(now_mk / old.curve.expanded_u_mk))


def still_stands(then: tuple[Inputs, Outcome], now: tuple[Inputs, Outcome]) -> bool:
    return (
        is_same(_what_was_entered(then[0], then[0]), _what_was_entered(now[0], then[0]))
        and _verdicts(*then) == _verdicts(*now)
        and not (now[1].conformity and now[1].conformity.is_partial)  # it would not say so
        and max(_growths(then[0], then[1], now[1])) <= MOST_GROWTH
    )
