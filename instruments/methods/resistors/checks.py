"""What is checked of a resistor's result."""

from collections.abc import Iterator
from statistics import fmean

from instruments.engine import limits
from instruments.engine.checks import two_digits
from instruments.engine.checks.lone_change import lone_changes
from instruments.engine.coefficients import lacking_coefficient
from instruments.engine.criteria import Criterion
from instruments.engine.findings import Finding, Rule, Weight, figure
from instruments.engine.inputs import Inputs
from instruments.engine.outcome import Outcome
from instruments.engine.trends import sure_slope
from instruments.methods.resistors.calculation import (
    ALPHA,
    BETA,
    PPM,
    REFERENCE_C,
    STANDARD_OHM,
    UNSTEADY_PPM,
    at_reference_ohm,
)

NOMINAL_WITHIN = 0.01  # as for an outside certificate in the register
# The item's coefficients are not measured here, so they are trusted only for a short way.
CORRECTED_WITHIN_K = 1.0

FAR_FROM_NOMINAL = Rule(
    "resistor_far_from_nominal",
    Weight.ERROR,
    "The ratio of {day} gives {r_ohm:.7g} Ω, and the item is nominally {nominal_ohm:g} Ω. Check "
    "that the right standard is named, and that the ratio is the item over the standard.",
    Criterion.IDENTITY,
)
OFF_NOMINAL = Rule(
    "resistor_off_nominal",
    Weight.BLOCK,
    "It is {off_ppm:+g} × 10⁻⁶ from its nominal value, which few standard resistors are. Check the "
    "ratio's digits, and that all four leads of both resistors are sound.",
    Criterion.IDENTITY,
)
ITEM_WITHOUT_COEFFICIENT = Rule(
    "item_without_coefficient",
    Weight.BLOCK,
    "The item was measured at {t_c:g} °C and has no {symbol}, so its value at {reference_c:g} °C "
    "is not known. Enter its {symbol}, or make that the reference temperature.",
    Criterion.CHAIN,
)
ITEM_FAR_FROM_REFERENCE = Rule(
    "item_far_from_reference_temperature",
    Weight.BLOCK,
    "The item was measured at {t_c:g} °C, so its value at {reference_c:g} °C rests on "
    "α = {alpha:g} × 10⁻⁶/K and β = {beta:g} × 10⁻⁶/K², which were not measured here. "
    "Measure it nearer to that temperature, or make its own the reference temperature.",
    Criterion.CHAIN,
)
LOOKS_INVERTED = Rule(
    "ratio_looks_inverted",
    Weight.BLOCK,
    "It is {change_ppm:+.1f} × 10⁻⁶ from its last certificate, which the inverse of the ratio "
    "would fit. Check that the ratio is the item over the standard.",
    Criterion.SAME_ITEM,
)
ANOTHER_RESISTOR = Rule(
    "another_resistor",
    Weight.BLOCK,
    "It is {change_ppm:+g} × 10⁻⁶ from its last certificate, more than a standard resistor changes "
    "undamaged. Check its serial number, the ratio's digits, and all four leads of both resistors.",
    Criterion.SAME_ITEM,
)
FOLLOWS_TEMPERATURE = Rule(
    "follows_temperature",
    Weight.BLOCK,
    "After the correction, its value still follows its temperature by {slope_ppm:+g} × 10⁻⁶/K. "
    "Check the sign and the size of its α.",
    Criterion.REPEATS,
)
FOLLOWS_STANDARDS_TEMPERATURE = Rule(
    "follows_standards_temperature",
    Weight.BLOCK,
    "After the correction, its value still follows the standard's temperature by {slope_ppm:+g} "
    "× 10⁻⁶/K. Check the sign and the size of the standard's α.",
    Criterion.REPEATS,
)
NOT_STEADY = Rule(
    "ratios_not_steady",
    Weight.BLOCK,
    "The ratios of a series moved by {change_ppm:.2g} × 10⁻⁶ while they were read. Let both "
    "resistors settle and measure again, or choose the window on the series' page.",
    Criterion.STEADY,
)


def held_still(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    """What a series was still doing, it may have gone on to do, and no scatter shows that."""
    if (change_ppm := inputs.own.get(UNSTEADY_PPM)) is None:
        return
    limit_ppm = outcome.main.points[0].expanded.size / 2
    yield figure(Criterion.STEADY, "The change within a series", change_ppm, limit_ppm, "× 10⁻⁶")
    if change_ppm > limit_ppm:
        yield NOT_STEADY(change_ppm=float(f"{change_ppm:.2g}"))


def near_its_nominal_value(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    nominal_ohm = inputs.item.nominal_ohm
    assert nominal_ohm
    for each in inputs.measurements:
        if abs((r_ohm := each.reading.value) / nominal_ohm - 1) > NOMINAL_WITHIN:
            yield FAR_FROM_NOMINAL(day=each.day, r_ohm=r_ohm, nominal_ohm=nominal_ohm)
    off_ppm = (outcome.main.points[0].value / nominal_ohm - 1) / PPM
    limit_ppm = 1e4 * limits.RESISTOR_PERCENT.of(inputs)
    yield figure(Criterion.IDENTITY, "From its nominal value", abs(off_ppm), limit_ppm, "× 10⁻⁶")
    was_so = any(abs(change.size) < limit_ppm / 2 for change in outcome.changes)
    if limit_ppm < abs(off_ppm) <= NOMINAL_WITHIN / PPM and not was_so:
        yield OFF_NOMINAL(off_ppm=two_digits(off_ppm))


def near_the_reference_temperature(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    reference_c = inputs.own[REFERENCE_C]
    t_c = max((each.t90_c for each in inputs.measurements), key=lambda t: abs(t - reference_c))
    apart_k = round(abs(t_c - reference_c), 9)
    if symbol := lacking_coefficient(inputs.own.get(ALPHA), inputs.own.get(BETA), apart_k):
        yield ITEM_WITHOUT_COEFFICIENT(t_c=t_c, reference_c=reference_c, symbol=symbol)
    elif apart_k > CORRECTED_WITHIN_K:
        # The coefficients are a part of what a reviewer accepts.
        coefficients = {"alpha": inputs.own[ALPHA], "beta": inputs.own[BETA]}
        yield ITEM_FAR_FROM_REFERENCE(t_c=t_c, reference_c=reference_c, **coefficients)


def corrected_for_its_temperature(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    """Repeats at several temperatures measure what is left of the item's α, or the standard's."""
    (point,) = outcome.main.points
    measurements, limit_ppm = inputs.measurements, point.expanded.size
    off_ppm = [(at_reference_ohm(inputs, each) / point.value - 1) / PPM for each in measurements]
    standards = [m.reading.typed_ratio.resistor for m in measurements if m.reading.typed_ratio]
    of_item_k = [each.t90_c - inputs.own[REFERENCE_C] for each in measurements]
    of_standard_k = [each.temperature_c - each.reference_temperature_c for each in standards]
    for rule, whose, warmer_k in (
        (FOLLOWS_TEMPERATURE, "its", of_item_k),
        (FOLLOWS_STANDARDS_TEMPERATURE, "the standard's", of_standard_k),
    ):
        if len(warmer_k) == len(measurements) > 2 and len(set(warmer_k)) > 1:
            slope_ppm = sure_slope(warmer_k, off_ppm)
            error_ppm, name = abs(slope_ppm * fmean(warmer_k)), f"Left by {whose} temperature"
            yield figure(Criterion.REPEATS, name, error_ppm, limit_ppm, "× 10⁻⁶")
            if error_ppm > limit_ppm:
                yield rule(slope_ppm=two_digits(slope_ppm))


def like_its_last_certificate(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    (point,) = outcome.main.points
    for change in outcome.changes:
        # Between two resistors of one nominal value, the inverse ratio is just as plausible.
        standard_ohm = inputs.own.get(STANDARD_OHM, point.value)
        inverted_ppm = change.size + ((standard_ohm / point.value) ** 2 - 1) / PPM
        limit_ppm = limits.RESISTOR_SHIFT_PPM.of(inputs) + change.expanded_u
        yield figure(Criterion.SAME_ITEM, "Its change", abs(change.size), limit_ppm, "× 10⁻⁶")
        if abs(change.size) > 2 * change.expanded_u and abs(inverted_ppm) < abs(change.size) / 3:
            yield LOOKS_INVERTED(change_ppm=round(change.size, 1))
        elif abs(change.size) > limit_ppm:
            yield ANOTHER_RESISTOR(change_ppm=two_digits(change.size))
        elif inputs.earlier:
            yield from lone_changes(inputs, outcome, inputs.earlier.points[0].usual_drift)
