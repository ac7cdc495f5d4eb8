"""Whether the item is what it is said to be, and the same as last time."""

from collections.abc import Iterator, Sequence
from math import hypot, log

from instruments.engine import limits
from instruments.engine.changes import change_at, changes_at_points
from instruments.engine.checks import two_digits
from instruments.engine.criteria import Criterion
from instruments.engine.findings import Finding, Rule, Weight, figure, met
from instruments.engine.inputs import ANNEAL, Inputs, Lookalike, Reading
from instruments.engine.measurands import MEASURANDS
from instruments.engine.outcome import Outcome
from instruments.engine.sensors.platinum import PLATINUM, rough_r_tpw_ohm

_USUAL_RESISTORS_OHM = (0.1, 1, 10, 25, 50, 100, 200, 300, 400, 1000, 10000)
_NEAR_TPW_K = 50
# In the change's own U. A smaller change, or a looser fit, is too often a real change by chance.
_SURE_FROM, _SURE_FIT = 10.0, 1.2
_MUCH_CHANGE = 4.0

_NOMINAL = "Its resistance at 0 °C comes out as {r_ohm:g} Ω, but it is nominally {nominal_ohm:g} Ω."
FAR_FROM_NOMINAL = Rule(
    "far_from_nominal",
    Weight.BLOCK,
    f"{_NOMINAL} Check the unit, the leads, the channel, and which standard resistor is named.",
    Criterion.IDENTITY,
)
OTHER_RESISTOR = Rule(
    "another_resistor_fits",
    Weight.BLOCK,
    f"{_NOMINAL} A standard resistor of {{fitting_ohm:g}} Ω would fit, and one of "
    "{named_ohm:g} Ω is named. Name the resistor that was connected.",
    Criterion.IDENTITY,
)
ERROR_TOO_LARGE = Rule(
    "error_too_large",
    Weight.BLOCK,
    "At {point} it is {error_k:+g} K off. Check the digits, the sign, the unit, the leads and the "
    "channel, and a thermocouple's type and reference junction.",
    Criterion.IDENTITY,
)
ANOTHER_THERMOMETER = Rule(
    "another_thermometer",
    Weight.BLOCK,
    "At {point} it is {change_mk:+g} mK from its last certificate, more than an SPRT changes "
    "undamaged. Check its serial number, its channel, and the standards that are named.",
    Criterion.SAME_ITEM,
)
OTHER_STANDARD = Rule(
    "another_standard_fits",
    Weight.BLOCK,
    "It is {change:+g} {unit} from its last certificate, and would agree with it if {name}. "
    "Name the equipment as it was connected.",
    Criterion.SAME_ITEM,
)
MAYBE_OTHER_STANDARD = Rule(
    "another_standard_may_fit",
    Weight.WARNING,
    "It is {change:+g} {unit} from its last certificate. That may be a real change, but it would "
    "be about as much if {name}.",
    Criterion.SAME_ITEM,
)
CHANGED_MUCH = Rule(
    "changed_much",
    Weight.WARNING,
    "At {point} it is {change:+g} {unit} from its last certificate. Make sure of its leads and its "
    "readings, and if they are right, tell its owner.",
    Criterion.SAME_ITEM,
)
ITS_CHECK_DIFFERS = Rule(
    "its_check_differs",
    Weight.BLOCK,
    "It is {change:+g} {unit} from its own check of {day}. Check the readings and the standards of "
    "both. If it was annealed in between, enter that.",
    Criterion.SAME_ITEM,
)


def _nearest_to_zero(inputs: Inputs) -> Iterator[tuple[float, Reading]]:
    """Of each state of the item, since each may have been read with another resistor."""
    readings = [
        *((each.purpose, each.t90_c, each.reading) for each in inputs.measurements),
        *((each.purpose, each.t90_c, each.item) for each in inputs.set_points),
    ]
    for purpose in dict.fromkeys(each[0] for each in readings):
        own = (each[1:] for each in readings if each[0] == purpose)
        yield min(own, key=lambda each: abs(each[0]))


def _far_from_nominal(r_ohm: float, nominal_ohm: float, reading: Reading) -> Finding:
    about = {"r_ohm": float(f"{r_ohm:.5g}"), "nominal_ohm": nominal_ohm}
    named = (each.estimate for each in reading.recorded if each.source == "resistor_calibration")
    if (named_ohm := next(named, None)) and r_ohm > 0:
        needed_ohm = named_ohm * nominal_ohm / r_ohm
        for usual_ohm in _USUAL_RESISTORS_OHM:
            if abs(log(usual_ohm / needed_ohm)) < 0.05 < abs(log(usual_ohm / named_ohm)):
                return OTHER_RESISTOR(
                    fitting_ohm=usual_ohm, named_ohm=two_digits(named_ohm), **about
                )
    return FAR_FROM_NOMINAL(**about)


def near_its_nominal_value(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    nominal_ohm, limit = inputs.item.nominal_ohm, limits.NOMINAL_PERCENT.of(inputs)
    if not (inputs.item.kind in PLATINUM and nominal_ohm):
        return
    if inputs.item.is_high_temperature:  # a few turns of wire are hard to trim
        limit *= 4
    for t_c, reading in _nearest_to_zero(inputs):
        r_ohm = rough_r_tpw_ohm(reading.value, t_c)
        percent = 100 * abs(r_ohm / nominal_ohm - 1)
        yield figure(Criterion.IDENTITY, "From its nominal resistance", percent, limit, "%")
        if percent > limit:
            yield _far_from_nominal(r_ohm, nominal_ohm, reading)


def near_its_standard_curve(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    """A thermometer can be far out of tolerance and still be the one that it is said to be."""
    if inputs.item.kind in PLATINUM:
        return
    is_thermocouple = inputs.item.kind == "thermocouple"
    limit = limits.THERMOCOUPLE_ERROR_K if is_thermocouple else limits.DISPLAY_ERROR_K
    for point in (*outcome.main.points, *outcome.as_found):
        error_k, limit_k = point.error_k or 0, limit.of(inputs) + point.expanded.size / 1000
        yield figure(Criterion.IDENTITY, f"Its error at {point.name}", abs(error_k), limit_k, "K")
        if abs(error_k) > limit_k:
            yield ERROR_TOO_LARGE(point=point.name, error_k=two_digits(error_k))


def _mix_up(
    sizes: Sequence[float], shifts: Sequence[float], expanded: Sequence[float], sure_from: float
) -> Rule | None:
    """If a change is significant, and all but gone once `shifts` are added to it."""
    noise = len(sizes) ** 0.5
    before = hypot(*(size / u for size, u in zip(sizes, expanded, strict=True))) / noise
    after = hypot(*((s + d) / u for s, d, u in zip(sizes, shifts, expanded, strict=True))) / noise
    if before * noise > sure_from and after < max(_SURE_FIT, before / 30):
        return OTHER_STANDARD
    is_near = before > 1.5 and after < max(before / 5, min(1, before / 2))
    return MAYBE_OTHER_STANDARD if is_near else None


def _shift(lookalike: Lookalike, value: float, value_per_unit: float) -> float:
    return (value * lookalike.relative + lookalike.added) / value_per_unit


def same_as_last_time(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    """A real change is a result. Only one that a mix-up explains better is stopped."""
    if not (inputs.earlier and (pairs := list(changes_at_points(inputs, outcome)))):
        return
    point, largest = max(pairs, key=lambda pair: abs(pair[1].size))
    unit = MEASURANDS[point.measurand].unit_after_number
    if inputs.item.kind == "sprt":
        # Near 0 °C, where a change of R(TPW) is not magnified.
        _, at_zero = min(pairs, key=lambda pair: abs(pair[0].t90_c))
        limit = limits.SPRT_SHIFT_MK.of(inputs)
        name = f"Its change at {at_zero.point}"
        yield figure(Criterion.SAME_ITEM, name, abs(at_zero.size), limit, unit)
        if abs(at_zero.size) > limit:
            yield ANOTHER_THERMOMETER(point=at_zero.point, change_mk=two_digits(at_zero.size))
    words = f"Its largest change is {two_digits(largest.size):+zg} {unit}, at {point.name}."
    yield met(Criterion.SAME_ITEM, words, inputs.earlier.link)
    if abs(largest.size) > _MUCH_CHANGE * largest.expanded_u:
        yield CHANGED_MUCH(point=point.name, change=two_digits(largest.size), unit=unit)
    sizes, expanded = [c.size for _, c in pairs], [c.expanded_u for _, c in pairs]
    for each in inputs.lookalikes:
        shifts = [_shift(each, p.value, p.value_per_unit) for p, _ in pairs]
        sure_from = _MUCH_CHANGE if each.is_exchange else _SURE_FROM
        if rule := _mix_up(sizes, shifts, expanded, sure_from):
            change = two_digits(largest.size)
            yield rule(each.link, name=each.words, change=change, unit=unit)


def agrees_with_its_checks(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    """Both are counted from its last certificate. A thermometer's checks are at TPW."""
    point = min(outcome.main.points, key=lambda each: abs(each.t90_c))
    is_far = inputs.item.kind in PLATINUM and abs(point.t90_c) > _NEAR_TPW_K
    if is_far or not (change := change_at(inputs, point, outcome.coverage_factor)):
        return
    unit = MEASURANDS[point.measurand].unit_after_number
    for check in inputs.item_checks:
        if check.is_after or not inputs.measurements_for(ANNEAL):
            size, limit = change.size - check.change, check.limit + change.expanded_u
            name = f"From its check of {check.day}"
            yield figure(Criterion.SAME_ITEM, name, abs(size), limit, unit, check.link)
            if abs(size) > limit:
                yield ITS_CHECK_DIFFERS(
                    check.link, change=two_digits(size), unit=unit, day=check.day
                )
