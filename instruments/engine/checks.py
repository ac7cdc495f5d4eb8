"""The checks that methods share. A check is a function from inputs and outcome to findings."""

from collections.abc import Iterator

from instruments.engine.findings import Finding, Rule, Weight
from instruments.engine.inputs import Inputs
from instruments.engine.outcome import Outcome
from instruments.engine.stability import instability

TELL_THE_CUSTOMER_MK = 10.0

CURVE_MISSES_POINT = Rule(
    "curve_misses_point",
    Weight.WARNING,
    "The curve misses the point at {point} by {miss_mk:.3g} mK, more than its U of {u_mk} mK.",
)
SHIFT_ON_RECEIPT = Rule(
    "shift_on_receipt",
    Weight.WARNING,
    "On receipt, R(TPW) was {shift_mk:+.1f} mK from its last certificate: tell its owner.",
)


def curve_meets_points(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    for point in outcome.main.points:
        if (miss_mk := abs(point.residual_mk or 0)) > point.expanded.size:
            yield CURVE_MISSES_POINT(point=point.name, miss_mk=miss_mk, u_mk=point.expanded.text)


def unchanged_on_receipt(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    shift_mk = outcome.stability.shift_on_receipt_mk if outcome.stability else None
    if shift_mk is not None and abs(shift_mk) >= TELL_THE_CUSTOMER_MK:
        yield SHIFT_ON_RECEIPT(shift_mk=shift_mk)


def stable_after_annealing(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    stability = outcome.stability
    if (
        stability
        and stability.limit
        and (finding := instability(stability.cycles, stability.limit))
    ):
        yield finding
