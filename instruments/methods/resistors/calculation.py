"""R = (R_s + drift + δT_s)·r_c·r − δT_x, as in EA-4/02, example S3.

Each reading is the first term already: the ratio, corrected, times the standard on that day.
"""

from dataclasses import replace
from statistics import fmean

from instruments.engine.budgeting import (
    Budgeting,
    Point,
    of_repeats,
    origin_of,
    repeats_of,
    scatter_of,
    state_point,
)
from instruments.engine.claims import claim_at
from instruments.engine.filling import Place, combine
from instruments.engine.findings import Incomplete, Rule, Weight
from instruments.engine.inputs import Inputs, Measurement
from instruments.engine.measurands import RESISTANCE
from instruments.engine.outcome import Outcome, PointResult, Solution
from instruments.engine.words import Figure, joined, words
from its90 import round_result

PPM = 1e-6
# The names of its own inputs. Only the first is always there.
REFERENCE_C = "reference_temperature_c"
ALPHA, BETA = "alpha_ppm_per_k", "beta_ppm_per_k2"  # the item's, at the reference temperature
STANDARD_OHM = "standard_ohm"  # as corrected
UNSTEADY_PPM = "unsteady_ppm"  # the largest change within a series that is more than its noise

NO_RATIO = Rule("no_ratio", Weight.MISSING, "No ratio is measured yet.")


def place_of(r_ohm: float, t_c: float) -> Place:
    return Place(t_c, "", r_ohm, PPM * r_ohm, "Ω", RESISTANCE)


def coefficients_in_words(inputs: Inputs) -> str:
    forms = {ALPHA: "α = {:g} × 10⁻⁶/K", BETA: "β = {:g} × 10⁻⁶/K²"}
    stated = [Figure(form.format(inputs.own[n])) for n, form in forms.items() if n in inputs.own]
    if len(stated) == 2:
        return words("{one} and {other}", one=stated[0], other=stated[1])
    return joined(stated)


def at_reference_ohm(inputs: Inputs, measurement: Measurement) -> float:
    warmer_k = measurement.t90_c - inputs.own[REFERENCE_C]
    change_ppm = (inputs.own.get(ALPHA, 0) + inputs.own.get(BETA, 0) * warmer_k) * warmer_k
    return measurement.reading.value / (1 + PPM * change_ppm)


def _has_typed_scatter(inputs: Inputs) -> bool:
    if inputs.budget is None:
        return False
    typed = {each.row for each in inputs.budget.typed}
    rows = (spec for spec in inputs.budget.rows if spec.source == "scatter")
    return any(spec.value is not None or spec.name in typed for spec in rows)


def _stated(point: Point, k: float, inputs: Inputs) -> PointResult:
    """U in ohms is rounded once more, which must not take it below the CMC."""
    stated, nominal_ohm = state_point(point, k, inputs), point.in_cmc_at or 0
    if claim := claim_at(nominal_ohm, k, inputs.claims):
        least_ohm = PPM * claim.floor(nominal_ohm, k) * nominal_ohm
        if float(stated.expanded_value_text) < least_ohm * (1 - 1e-9):
            raised = round_result(point.value, least_ohm, round_up=True)
            return replace(stated, value_text=raised.value, expanded_value_text=raised.uncertainty)
    return stated


def calculate(inputs: Inputs) -> Outcome:
    if not (measurements := inputs.measurements):
        raise Incomplete(NO_RATIO())
    values_ohm = [at_reference_ohm(inputs, each) for each in measurements]
    r_ohm, t_c, budgeting = fmean(values_ohm), inputs.own[REFERENCE_C], Budgeting(inputs)
    # Repeats show their own scatter, unless a coarse display has made them all the same.
    as_read = {m.reading.typed_ratio.ratio if m.reading.typed_ratio else m for m in measurements}
    needs_no_scatter = len(as_read) > 1 and not _has_typed_scatter(inputs)
    budgets = [
        budgeting.rows(
            place_of(r_ohm, t_c),
            [*scatter_of(each.reading), *each.reading.recorded],
            ["scatter"] if needs_no_scatter and not each.reading.u else [],
        )
        for each in measurements
    ]
    budgeting.check_complete()
    values_ppm = [(each / r_ohm - 1) / PPM for each in values_ohm]
    rows = of_repeats(budgets, values_ppm, RESISTANCE.unit)
    origins = (origin_of(each.reading, f"Ratio on {each.day}") for each in measurements)
    point = Point(
        f"{t_c:g} °C",
        t_c,
        r_ohm,
        "Ω",
        PPM * r_ohm,
        combine(rows, RESISTANCE),
        tuple(dict.fromkeys(origins)),
        in_cmc_at=inputs.item.nominal_ohm,
        repeats=repeats_of(budgets, values_ppm),
    )
    k = budgeting.coverage_factor([point.budget])
    return Outcome(k, (Solution(inputs.current_ma, (_stated(point, k, inputs),)),))
