"""Whether a platinum thermometer's R(TPW) held still."""

from collections.abc import Iterator
from math import hypot

from instruments.engine import limits
from instruments.engine.changes import found_and_left, size_of_change
from instruments.engine.checks import two_digits
from instruments.engine.criteria import Criterion
from instruments.engine.findings import Finding, Rule, Weight, figure
from instruments.engine.inputs import ANNEAL, AS_FOUND, RESULT, Inputs, Measurement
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
CHANGED_SINCE_FOUND = Rule(
    "changed_since_found",
    Weight.BLOCK,
    "As left it is {change_mk:+g} mK from what it was as found, with no anneal on record. Check "
    "the digits, leads and standards of both, or enter the anneal.",
    Criterion.HELD_STILL,
)


def revisit_limit_mk(inputs: Inputs) -> float:
    return (limits.FILM_REVISIT_MK if inputs.item.is_film else limits.REVISIT_MK).of(inputs)


def _changes_since_found(inputs: Inputs, outcome: Outcome) -> Iterator[tuple[float, float]]:
    """Each in mK, with its U."""
    for found in inputs.measurements_for(AS_FOUND)[:1]:
        for left in [each for each in inputs.measurements_for(RESULT) if each.point == "TPW"][-1:]:
            noise_mk = 2 * hypot(_scatter_mk(found), _scatter_mk(left))
            yield shift_mk(left.reading.value, found.reading.value), noise_mk
    for before, after in found_and_left(outcome):
        # The slope that carries one to the other may be 2 % off.
        of_slope_mk = 20 * (after.t90_c - before.t90_c)
        expanded_mk = hypot(before.expanded.size, after.expanded.size, of_slope_mk)
        yield size_of_change(before, after), expanded_mk


def found_as_it_was_left(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    """Platinum cannot be adjusted, so only an anneal changes it."""
    if inputs.item.kind not in PLATINUM or inputs.measurements_for(ANNEAL):
        return
    is_sprt = inputs.item.kind == "sprt"
    own_mk = limits.ON_RECEIPT_MK.of(inputs) if is_sprt else revisit_limit_mk(inputs)
    if changes := list(_changes_since_found(inputs, outcome)):
        change_mk, expanded_mk = max(changes, key=lambda each: abs(each[0]) - each[1])
        limit_mk, name = own_mk + expanded_mk, "From as found to as left"
        yield figure(Criterion.HELD_STILL, name, abs(change_mk), limit_mk, "mK")
        if abs(change_mk) > limit_mk:
            yield CHANGED_SINCE_FOUND(change_mk=two_digits(change_mk))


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
