"""A cell's offset: the mean of its daily differences from the reference cell."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import hypot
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
from instruments.engine.filling import Place, Row, combine
from instruments.engine.findings import Finding, Incomplete, Rule, Weight
from instruments.engine.inputs import RESULT, Inputs, Measurement
from instruments.engine.outcome import Outcome, Solution
from instruments.engine.sensors.platinum import ohm_per_mk
from instruments.engine.sources import DRIFT_OF_A_CELL
from its90 import FIXED_POINTS, CalibrationError

FEWEST_DAYS = 2
LARGEST_OFFSET_MK = 100
_OF_THE_REFERENCE_ALONE = ("cell_calibration", *(row.source for row in DRIFT_OF_A_CELL))

Day = tuple[list[Measurement], list[Measurement]]  # in the cell under test, in the reference

REFERENCE_CELL_MISSING = Rule(
    "reference_cell_missing", Weight.MISSING, "The reference cell is not measured on {day}."
)
TESTED_CELL_MISSING = Rule(
    "tested_cell_missing", Weight.MISSING, "The cell under test is not measured on {day}."
)
TOO_FEW_DAYS = Rule(
    "too_few_days",
    Weight.MISSING,
    "Measure this cell and a reference cell on each of at least {fewest} days.",
)


def _days(inputs: Inputs) -> dict[str, Day]:
    days: dict[str, Day] = {}
    for each in inputs.measurements_for(RESULT):
        days.setdefault(each.day, ([], []))[not each.is_in_item].append(each)
    return days


def _missing(inputs: Inputs) -> Iterator[Finding]:
    days = _days(inputs)
    for day, (tested, reference) in days.items():
        if not (tested and reference):
            yield (REFERENCE_CELL_MISSING if tested else TESTED_CELL_MISSING)(day=day)
    if len(days) < FEWEST_DAYS:
        yield TOO_FEW_DAYS(fewest=FEWEST_DAYS)


def _rows(budgeting: Budgeting, day: Day, place: Place) -> list[Row]:
    tested, reference = day
    if stated := [each for each in (*tested, *reference) if each.expanded_u_mk is not None]:
        largest_mk = max(each.expanded_u_mk or 0 for each in stated)
        return budgeting.rows_in_cell(replace(reference[0], expanded_u_mk=largest_mk), 1)
    recorded = [
        *(f for each in reference for f in each.reading.recorded),
        *(
            f
            for each in tested
            for f in each.reading.recorded
            if f.source not in _OF_THE_REFERENCE_ALONE
        ),
    ]
    both = hypot(*(max(each.reading.u or 0 for each in side) for side in day))
    return budgeting.rows(place, [*recorded, *scatter_of(replace(tested[0].reading, u=both))])


def _difference_ohm(tested: Sequence[Measurement], reference: Sequence[Measurement]) -> float:
    """The cell under test keeps its own offset, which is what is being measured."""
    in_tested_ohm = fmean(each.reading.value - each.reading.cell_offset for each in tested)
    return in_tested_ohm - fmean(each.reading.value for each in reference)


def calculate(inputs: Inputs) -> Outcome:
    if missing := list(_missing(inputs)):
        raise Incomplete(*missing)
    budgeting, days = Budgeting(inputs), list(_days(inputs).values())
    name, measurements = inputs.item.fixed_point, inputs.measurements_for(RESULT)
    t_c, r_ohm = FIXED_POINTS[name].t90_c, days[0][1][0].reading.value
    per_mk = ohm_per_mk(r_ohm, t_c)
    differences_mk = [_difference_ohm(*day) / per_mk for day in days]
    if (largest_mk := max(map(abs, differences_mk))) > LARGEST_OFFSET_MK:
        raise CalibrationError(
            f"the cells differ by {largest_mk:.0f} mK; is it one thermometer in both?"
        )
    place = Place(t_c, name, r_ohm, per_mk)
    budgets = [_rows(budgeting, day, place) for day in days]
    budgeting.check_complete()

    origins = tuple(
        origin_of(
            each.reading, f"{'Cell under test' if each.is_in_item else 'Reference'} on {each.day}"
        )
        for each in measurements
    )
    budget, repeats = (
        combine(of_repeats(budgets, differences_mk)),
        repeats_of(budgets, differences_mk),
    )
    point = Point(name, t_c, fmean(differences_mk), "mK", 1, budget, origins, repeats=repeats)
    k = budgeting.coverage_factor([point.budget])
    return Outcome(k, (Solution(inputs.current_ma, (state_point(point, k, inputs),)),))
