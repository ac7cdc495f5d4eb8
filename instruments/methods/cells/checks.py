"""What is checked of a cell against a cell."""

from collections.abc import Iterator
from datetime import date

from instruments.engine import limits
from instruments.engine.checks import two_digits
from instruments.engine.criteria import Criterion
from instruments.engine.filling import tpw_growth
from instruments.engine.findings import Finding, Rule, Weight, figure
from instruments.engine.inputs import RESULT, Inputs
from instruments.engine.outcome import Outcome
from instruments.engine.sensors.platinum import ohm_per_mk

# Each day may have a thermometer of its own, and two thermometers differ by more than this.
_SAME_THERMOMETER_MK = 100

# The name of its own input. Typed readings have no clock, and may be half a day apart.
DAYS_BETWEEN_CELLS, HALF_A_DAY = "days_between_cells", 0.5

THERMOMETER_DRIFTED = Rule(
    "thermometer_drifted",
    Weight.BLOCK,
    "The reading in the reference cell moved by {rate_mk:+g} mK a day, so it also moved between "
    "the two cells. Find out whether the thermometer, the resistor or the bridge drifts, and "
    "measure again.",
    Criterion.STEADY,
)
OFFSET_TOO_LARGE = Rule(
    "offset_too_large",
    Weight.BLOCK,
    "Its offset comes out as {offset_mk:+g} mK, which few sound cells have. Check the digits, the "
    "currents, and that both cells were on their plateaus.",
    Criterion.IDENTITY,
)


def near_its_fixed_point(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    (point,) = outcome.main.points
    limit = limits.TPW_OFFSET_MK if inputs.item.fixed_point == "TPW" else limits.CELL_OFFSET_MK
    limit_mk = limit.of(inputs) + point.expanded.size
    yield figure(Criterion.IDENTITY, "Its offset", abs(point.value), limit_mk, "mK")
    if abs(point.value) > limit_mk:
        yield OFFSET_TOO_LARGE(offset_mk=two_digits(point.value))


def thermometer_held_still(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    """A steady drift puts the same error into each day's difference, so the days still agree."""
    first, *_, last = (each for each in inputs.measurements_for(RESULT) if not each.is_in_item)
    per_mk = ohm_per_mk(first.reading.value, first.t90_c)
    change_mk = (last.reading.value - first.reading.value) / per_mk
    if abs(change_mk) > _SAME_THERMOMETER_MK:
        return
    days = (date.fromisoformat(last.day) - date.fromisoformat(first.day)).days
    rate_mk = change_mk / days
    limit_mk = max(limits.CELL_DAY_MK.of(inputs), 2 * outcome.main.points[0].expanded.size)
    # A drift matters only as far as it had time to act between the two cells. But one that is more
    # than an SPRT may change in a calibration need not have been even through the day.
    by_clocks_mk = (
        limit_mk * HALF_A_DAY / max(inputs.own.get(DAYS_BETWEEN_CELLS, HALF_A_DAY), 1 / 24)
    )
    at_most_mk = max(limit_mk, limits.SPRT_TPW_CHANGE_MK.of(inputs) * tpw_growth(first.t90_c))
    limit_mk = min(by_clocks_mk, at_most_mk)
    yield figure(Criterion.STEADY, "The thermometer's drift a day", abs(rate_mk), limit_mk, "mK")
    if abs(rate_mk) > limit_mk:
        yield THERMOMETER_DRIFTED(rate_mk=two_digits(rate_mk))
