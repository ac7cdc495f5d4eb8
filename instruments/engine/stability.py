"""A platinum thermometer's R(TPW) as found and through its annealing cycles."""

from collections.abc import Sequence

from instruments.engine.budgeting import origin_of
from instruments.engine.criteria import Criterion
from instruments.engine.findings import Finding, Rule, Weight
from instruments.engine.inputs import ANNEAL, AS_FOUND, RESULT, Inputs, Measurement
from instruments.engine.outcome import Cycle, Stability
from instruments.engine.words import figure, words
from its90 import reference_slope
from its90.fixed_points import TPW_C

REPEATS_WITHIN, HIGH_TEMPERATURE_REPEATS_WITHIN = 5e-7, 4e-6
MOST_CYCLES = 5


_UNKNOWN = "Its stability is unknown: R(TPW) before the anneal is missing."


def _change_in_words(change_ppm: float, anneals: int) -> str:
    change = figure(f"{change_ppm:.2f}", "× 10⁻⁶")
    if anneals == 1:
        return words("R(TPW) changed by {change} in its one cycle", change=change)
    phrase = "R(TPW) changed by {change} in the last of {count} cycles"
    return words(phrase, change=change, count=str(anneals))


STABILITY_UNKNOWN = Rule(
    "stability_unknown", Weight.BLOCK, lambda: words(_UNKNOWN), Criterion.HELD_STILL
)
NOT_STABLE = Rule(
    "not_stable",
    Weight.BLOCK,
    lambda change_ppm, anneals, limit_ppm: words(
        "It is not stable: {change}, more than {limit}.",
        change=_change_in_words(change_ppm, anneals),
        limit=figure(limit_ppm, "× 10⁻⁶"),
    ),
    Criterion.HELD_STILL,
)
TOO_MANY_ANNEALS = Rule(
    "too_many_anneals",
    Weight.BLOCK,
    lambda most: words("It is not stable: it needed more than {count} cycles.", count=str(most)),
    Criterion.HELD_STILL,
)


def shift_mk(r_ohm: float, from_ohm: float) -> float:
    return float(1000 * (r_ohm / from_ohm - 1) / reference_slope(TPW_C))


def _anneals(cycles: Sequence[Cycle]) -> int:
    return sum(cycle.anneal_c is not None for cycle in cycles)


def instability(cycles: Sequence[Cycle], limit: float) -> Finding | None:
    """Why an annealed thermometer is not known to be stable, if it is not."""
    anneals, change = _anneals(cycles), cycles[-1].relative_change
    if not anneals:
        return None
    if change is None:
        return STABILITY_UNKNOWN()
    if round(abs(change), 12) > limit:
        change_ppm = round(1e6 * abs(change), 2)
        return NOT_STABLE(change_ppm=change_ppm, anneals=anneals, limit_ppm=1e6 * limit)
    return TOO_MANY_ANNEALS(most=MOST_CYCLES) if anneals > MOST_CYCLES else None


def judge_stability(cycles: Sequence[Cycle], limit: float) -> tuple[bool | None, str]:
    """Whether it is stable, and that in words."""
    if not (anneals := _anneals(cycles)):
        return None, words("It was not annealed.")
    if finding := instability(cycles, limit):
        return False, finding.sentence
    change = _change_in_words(1e6 * abs(cycles[-1].relative_change or 0), anneals)
    within = figure(1e6 * limit, "× 10⁻⁶")
    return True, words("It is stable: {change}, within {limit}.", change=change, limit=within)


def tpw_readings(inputs: Inputs) -> list[Measurement]:
    """Those that must agree: the result's own, and the last before them if a point comes first.

    An anneal is meant to change R(TPW), so nothing before it counts, unless it came only later.
    """
    own = inputs.measurements_for(RESULT)
    cycles = [*inputs.measurements_for(AS_FOUND)[:1], *inputs.measurements_for(ANNEAL)]
    before = [each for each in cycles if own and each.day <= own[0].day][-1:]
    begins_with_a_point = own and own[0].point != "TPW"
    return [*(before if begins_with_a_point else ()), *(m for m in own if m.point == "TPW")]


def stability_of(inputs: Inputs, as_left_ohm: float | None = None) -> Stability | None:
    as_found, item = inputs.measurements_for(AS_FOUND)[:1], inputs.item
    cycles: list[Cycle] = []
    for each in [*as_found, *inputs.measurements_for(ANNEAL)]:
        r_ohm = each.reading.value
        change = r_ohm / cycles[-1].r_tpw_ohm - 1 if cycles else None
        origin = origin_of(each.reading, f"TPW on {each.day}")
        cycles.append(
            Cycle(
                each.day, r_ohm, f"{r_ohm:#.8g}", origin, change, each.anneal_c, each.anneal_hours
            )
        )
    water = tpw_readings(inputs) if inputs.rules >= 2 else []
    ends = tuple(f"{water[at].reading.value:#.8g}" for at in (0, -1) if len(water) > 1)
    if not cycles:
        return Stability(first_and_last_tpw=ends) if ends else None
    limit = HIGH_TEMPERATURE_REPEATS_WITHIN if item.is_high_temperature else REPEATS_WITHIN
    on_receipt_mk = as_left_mk = None
    if as_found:
        reading = as_found[0].reading
        # Compared only at the earlier certificate's own current.
        by_current = {0.0: reading.zero_current_value, inputs.current_ma: reading.value}
        if item.earlier_r_tpw_ohm and (comparable_ohm := by_current.get(item.earlier_current_ma)):
            on_receipt_mk = shift_mk(comparable_ohm, item.earlier_r_tpw_ohm)
        as_left_mk = shift_mk(as_left_ohm, reading.value) if as_left_ohm else None
    return Stability(
        tuple(cycles), limit, *judge_stability(cycles, limit), on_receipt_mk, as_left_mk, ends
    )
