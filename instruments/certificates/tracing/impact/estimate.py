"""How far a result moves when it is calculated again from corrected inputs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from instruments import engine
from instruments.calibration.models import Result
from instruments.certificates.tracing.impact.faults import Fault, NoEstimate, corrected_inputs
from instruments.engine.conformity import conformity_of, with_errors
from instruments.engine.inputs import Item
from instruments.engine.measurands import TEMPERATURE, Measurand
from instruments.engine.method import Method, method_named
from instruments.engine.outcome import CurveResult, PointResult
from instruments.engine.sensors import printed_sensor
from its90 import Its90Error


@dataclass(frozen=True)
class Shift:
    """How far a result is off at one place (see `Method.shifts`), in its measurand's unit."""

    where: str
    t90_c: float
    size: float
    expanded_u: float
    measurand: Measurand = TEMPERATURE
    stated_verdict: str = ""
    corrected_verdict: str = ""

    @property
    def share_of_u(self) -> float:
        return abs(self.size) / self.expanded_u

    @property
    def shift_mk(self) -> float | None:
        return self.size if self.measurand == TEMPERATURE else None

    @property
    def expanded_u_mk(self) -> float | None:
        return self.expanded_u if self.measurand == TEMPERATURE else None

    @property
    def exceeds_u(self) -> bool:
        return self.share_of_u > 1

    @property
    def changes_verdict(self) -> bool:
        return self.stated_verdict != self.corrected_verdict


@dataclass(frozen=True)
class Estimate:
    shifts: list[Shift]
    notes: list[str]
    corrected: engine.Outcome
    corrected_conformity: str


def _at_points(
    method: Method,
    stated: Sequence[PointResult],
    corrected: Sequence[PointResult],
    suffix: str = "",
) -> Iterator[Shift]:
    for old, new in zip(stated, corrected, strict=True):
        verdicts = old.verdict, new.verdict
        for where, size in method.shifts(old, new).items():
            yield Shift(
                where + suffix, old.t90_c, size, old.expanded.size, method.measurand, *verdicts
            )


def _along_curve(old: CurveResult, new: CurveResult, item: Item) -> Iterator[Shift]:
    """A fit spreads a point's error, and may magnify it: this is where it is worst against U."""
    stated, right = printed_sensor(old, item), printed_sensor(new, item)
    for suffix, shifts_k in stated.shifts_k(right, np.array(old.t_c)).items():
        at = int(np.argmax(np.abs(shifts_k) / old.expanded_u_mk))
        where = f"Curve at {old.t_c[at]:z.0f} °C{suffix}"
        yield Shift(where, old.t_c[at], 1000 * float(shifts_k[at]), old.expanded_u_mk[at])


def _judged(
    stated: Sequence[PointResult], corrected: Sequence[PointResult], inputs: engine.Inputs
) -> tuple[PointResult, ...]:
    """With the U that was stated, so that only the shift can change a verdict."""
    pairs = zip(stated, corrected, strict=True)
    points = tuple(replace(new, expanded=old.expanded) for old, new in pairs)
    return with_errors(points, inputs) if inputs.specification else points


def _estimate(result: Result, faults: Sequence[Fault]) -> Estimate:
    inputs, old = result.inputs, result.outcome
    changed, notes = corrected_inputs(inputs, old, faults)
    new = engine.calculate(changed)
    points = _judged(old.main.points, new.main.points, inputs)
    as_found, method = _judged(old.as_found, new.as_found, inputs), method_named(inputs.method)
    shifts = [
        *_at_points(method, old.main.points, points),
        *_at_points(method, old.as_found, as_found, " as found"),
    ]
    if old.main.curve and new.main.curve:
        shifts += _along_curve(old.main.curve, new.main.curve, inputs.item)
    conformity = conformity_of(inputs, points)
    return Estimate(shifts, notes, new, conformity.verdict if conformity else "")


def estimate(result: Result, faults: Sequence[Fault]) -> Estimate:
    try:
        return _estimate(result, faults)
    except (Its90Error, engine.Incomplete) as error:
        raise NoEstimate(f"With this offset the calculation stops: {error}.") from error
