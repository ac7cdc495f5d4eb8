"""Whether a platinum thermometer's R(TPW) held still."""

from collections.abc import Iterator
from math import hypot

from instruments.engine import limits
from instruments.engine.changes import change_at
from instruments.engine.checks import two_digits
from instruments.engine.criteria import Criterion
from instruments.engine.findings import Finding, Rule, Weight, figure
from instruments.engine.inputs import ANNEAL, Inputs, Measurement
from instruments.engine.outcome import Outcome
from instruments.engine.sensors.platinum import PLATINUM
from instruments.engine.stability import instability, shift_mk, tpw_readings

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
CAME_BACK_BY_ITSELF = Rule(
    "came_back_by_itself",
    Weight.BLOCK,
    "As found it was {change_mk:+g} mK from its last certificate, and as left it agrees with that "
    "again, with no anneal on record. Check the readings as found, or enter the anneal.",
    Criterion.SAME_ITEM,
)


def found_as_it_was_left(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    """Platinum cannot be adjusted, so only an anneal brings it back."""
    if inputs.item.kind not in PLATINUM or inputs.measurements_for(ANNEAL):
        return
    as_found = [each.size for each in outcome.changes] if outcome.as_found else []
    if outcome.stability and outcome.stability.shift_on_receipt_mk:
        as_found.append(outcome.stability.shift_on_receipt_mk)
    as_left = [change_at(inputs, each, outcome.coverage_factor) for each in outcome.main.points]
    left_mk = [max(abs(each.size), each.expanded_u) for each in as_left if each]
    found_mk = max(as_found, key=abs, default=0)
    if left_mk and abs(found_mk) > max(limits.ON_RECEIPT_MK.of(inputs), 5 * max(left_mk)):
        yield CAME_BACK_BY_ITSELF(change_mk=two_digits(found_mk))


def unchanged_on_receipt(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    shift = outcome.stability.shift_on_receipt_mk if outcome.stability else None
    if shift is not None and abs(shift) >= limits.ON_RECEIPT_MK.of(inputs):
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
