"""Whether a platinum thermometer's R(TPW) held still."""

from collections.abc import Iterator
from math import hypot

from instruments.engine import limits
from instruments.engine.checks import two_digits
from instruments.engine.criteria import Criterion
from instruments.engine.findings import Finding, Rule, Weight, figure
from instruments.engine.inputs import Inputs, Measurement
from instruments.engine.outcome import Outcome
from instruments.engine.stability import instability, shift_mk, tpw_readings

TELL_THE_CUSTOMER_MK = 10.0

SHIFT_ON_RECEIPT = Rule(
    "shift_on_receipt",
    Weight.WARNING,
    "On receipt, R(TPW) was {shift_mk:+.1f} mK from its last certificate: tell its owner.",
    Criterion.SAME_ITEM,
)
TPW_CHANGED = Rule(
    "tpw_changed",
    Weight.BLOCK,
    "R(TPW) changed by {change_mk:+g} mK during the calibration, between {first} and {second}. "
    "Check the digits, the current and the standards of those readings. If they are right, the "
    "thermometer was knocked or is unstable: anneal it and measure again.",
    Criterion.HELD_STILL,
)


def unchanged_on_receipt(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    shift = outcome.stability.shift_on_receipt_mk if outcome.stability else None
    if shift is not None and abs(shift) >= TELL_THE_CUSTOMER_MK:
        yield SHIFT_ON_RECEIPT(shift_mk=shift)


def stable_after_annealing(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    stability = outcome.stability
    if (
        stability
        and stability.limit
        and (finding := instability(stability.cycles, stability.limit))
    ):
        yield finding


def tpw_change_limit_mk(inputs: Inputs) -> float:
    is_steady = inputs.item.kind == "sprt" and not inputs.item.is_high_temperature
    return (limits.SPRT_TPW_CHANGE_MK if is_steady else limits.PRT_TPW_CHANGE_MK).of(inputs)


def _scatter_mk(each: Measurement) -> float:
    return shift_mk(each.reading.value + (each.reading.u or 0), each.reading.value)


def tpw_held_still(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    if len(water := tpw_readings(inputs)) < 2:
        return
    values_ohm = [each.reading.value for each in water]
    places = sorted(values_ohm.index(pick(values_ohm)) for pick in (min, max))
    one, other = (water[place] for place in places)
    change_mk = shift_mk(other.reading.value, one.reading.value)
    limit_mk = tpw_change_limit_mk(inputs) + 2 * hypot(_scatter_mk(one), _scatter_mk(other))
    yield figure(Criterion.HELD_STILL, "The change of R(TPW)", abs(change_mk), limit_mk, "mK")
    if abs(change_mk) > limit_mk:
        first, second = (f"{each.reading.value:#.8g} Ω on {each.day}" for each in (one, other))
        yield TPW_CHANGED(change_mk=two_digits(change_mk), first=first, second=second)
