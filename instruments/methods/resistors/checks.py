"""What is checked of a resistor's result."""

from collections.abc import Iterator
from math import hypot

from instruments.engine.findings import Finding, Rule, Weight
from instruments.engine.inputs import Inputs
from instruments.engine.outcome import Outcome
from instruments.methods.resistors.calculation import (
    ALPHA,
    BETA,
    EARLIER_OHM,
    EARLIER_U,
    PPM,
    REFERENCE_C,
    STANDARD_OHM,
    UNSTEADY_PPM,
)

NOMINAL_WITHIN = 0.01  # as for an outside certificate in the register
# A wire resistor's α can be 10 × 10⁻⁶/K, so even this much can be worth 1 × 10⁻⁶.
WITHOUT_ALPHA_WITHIN_K = 0.1
# Its β can be 0.6 × 10⁻⁶/K², which makes this worth 0.15 × 10⁻⁶.
WITHOUT_BETA_WITHIN_K = 0.5
# The item's coefficients are not measured here, so they are trusted only for a short way.
CORRECTED_WITHIN_K = 1.0
TELL_THE_OWNER_PPM = 10.0
MOST_SHARE_OF_SCATTER = 0.95  # of the variance

FAR_FROM_NOMINAL = Rule(
    "resistor_far_from_nominal",
    Weight.ERROR,
    "The ratio of {day} gives {r_ohm:.7g} Ω, and the item is nominally {nominal_ohm:g} Ω. Check "
    "that the right standard is named, and that the ratio is the item over the standard.",
)
ITEM_WITHOUT_COEFFICIENT = Rule(
    "item_without_coefficient",
    Weight.BLOCK,
    "The item was measured at {t_c:g} °C and has no {symbol}, so its value at {reference_c:g} °C "
    "is not known. Enter its {symbol}, or make that the reference temperature.",
)
ITEM_FAR_FROM_REFERENCE = Rule(
    "item_far_from_reference_temperature",
    Weight.BLOCK,
    "The item was measured at {t_c:g} °C, so its value at {reference_c:g} °C rests on "
    "α = {alpha:g} × 10⁻⁶/K and β = {beta:g} × 10⁻⁶/K², which were not measured here.",
)
LOOKS_INVERTED = Rule(
    "ratio_looks_inverted",
    Weight.BLOCK,
    "It is {change_ppm:+.1f} × 10⁻⁶ from its last certificate, which the inverse of the ratio "
    "would fit. Check that the ratio is the item over the standard.",
)
CHANGED_MUCH = Rule(
    "resistor_changed_much",
    Weight.WARNING,
    "It is {change_ppm:+.1f} × 10⁻⁶ from its last certificate. Check the ratios' digits, and if "
    "they are right, tell its owner.",
)
CHANGED = Rule(
    "resistor_changed", Weight.NOTE, "It is {change_ppm:+z.2f} × 10⁻⁶ from its last certificate."
)
NOT_STEADY = Rule(
    "ratios_not_steady",
    Weight.BLOCK,
    "The ratios of a series moved by {change_ppm:.2g} × 10⁻⁶ while they were read. Let both "
    "resistors settle and measure again, or choose the window on the series' page.",
)
REPEATS_DISAGREE = Rule(
    "repeats_disagree",
    Weight.WARNING,
    "The repeats scatter so much that they make nearly all of U. Look for a mistyped or inverted "
    "ratio among them.",
)


def lacking_coefficient(alpha: float | None, beta: float | None, apart_k: float) -> str:
    """The one that a correction over `apart_k` needs and does not have, if any."""
    if alpha is None and apart_k > WITHOUT_ALPHA_WITHIN_K:
        return "α"
    return "β" if beta is None and apart_k > WITHOUT_BETA_WITHIN_K else ""


def held_still(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    """What a series was still doing, it may have gone on to do, and no scatter shows that."""
    change_ppm = inputs.own.get(UNSTEADY_PPM, 0)
    if change_ppm > outcome.main.points[0].expanded.size / 2:
        yield NOT_STEADY(change_ppm=float(f"{change_ppm:.2g}"))


def repeats_agree(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    rows = outcome.main.points[0].budget.rows
    share = sum(row.share for row in rows if row.source == "scatter")
    if len(inputs.measurements) > 1 and share > MOST_SHARE_OF_SCATTER:
        yield REPEATS_DISAGREE()


def near_its_nominal_value(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    nominal_ohm = inputs.item.nominal_ohm
    assert nominal_ohm
    for each in inputs.measurements:
        if abs((r_ohm := each.reading.value) / nominal_ohm - 1) > NOMINAL_WITHIN:
            yield FAR_FROM_NOMINAL(day=each.day, r_ohm=r_ohm, nominal_ohm=nominal_ohm)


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


def like_its_last_certificate(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    if (earlier_ohm := inputs.own.get(EARLIER_OHM)) is None:
        return
    (point,) = outcome.main.points
    change_ppm = (point.value / earlier_ohm - 1) / PPM
    explained_ppm = hypot(point.expanded.size, inputs.own[EARLIER_U])
    # Between two resistors of one nominal value, the inverse ratio is just as plausible.
    inverted_ppm = (inputs.own.get(STANDARD_OHM, 0) ** 2 / point.value / earlier_ohm - 1) / PPM
    if abs(change_ppm) > 2 * explained_ppm and abs(inverted_ppm) < abs(change_ppm) / 3:
        yield LOOKS_INVERTED(change_ppm=round(change_ppm, 1))
    elif abs(change_ppm) > max(TELL_THE_OWNER_PPM, explained_ppm):
        yield CHANGED_MUCH(change_ppm=change_ppm)
    else:
        yield CHANGED(change_ppm=change_ppm)
