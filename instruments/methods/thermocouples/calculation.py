"""The voltage and its budget at each freezing point, and the deviation through them."""

from statistics import fmean

from instruments.engine import curves
from instruments.engine.budgeting import (
    Budgeting,
    Point,
    by_point,
    of_repeats,
    origin_of,
    repeats_of,
    state_point,
)
from instruments.engine.conformity import conformity_of, with_errors
from instruments.engine.filling import combine
from instruments.engine.findings import Incomplete, Rule, Weight
from instruments.engine.inputs import RESULT, Inputs
from instruments.engine.outcome import Outcome, Solution
from instruments.engine.sensors.thermocouple import ThermocoupleSensor
from its90 import FIXED_POINTS

USUAL_POINTS = ("Ag", "Al", "Zn", "Sn")

TOO_FEW_POINTS = Rule(
    "too_few_points", Weight.MISSING, "At least {count} more of {points} must be measured."
)


def calculate(inputs: Inputs) -> Outcome:
    measured = by_point(inputs.measurements_for(RESULT))
    if (short := max(inputs.degree, 2) - len(measured)) > 0:
        others = ", ".join(name for name in USUAL_POINTS if name not in measured)
        raise Incomplete(TOO_FEW_POINTS(count=short, points=others))
    budgeting, drafts = Budgeting(inputs), []
    for name, group in measured.items():
        t_c = FIXED_POINTS[name].t90_c
        per_mk = ThermocoupleSensor.nominal_per_mk(inputs.item, group[0].reading.value, t_c)
        emfs_uv = [each.reading.value - per_mk * 1000 * (each.t90_c - t_c) for each in group]
        budgets = [budgeting.rows_in_cell(each, per_mk) for each in group]
        origins = tuple(origin_of(each.reading, f"{name} on {each.day}") for each in group)
        drafts.append((name, t_c, emfs_uv, per_mk, budgets, origins))
    budgeting.check_complete()
    points = []
    for name, t_c, emfs_uv, per_mk, budgets, origins in drafts:
        values_mk = [emf_uv / per_mk for emf_uv in emfs_uv]
        budget, repeats = combine(of_repeats(budgets, values_mk)), repeats_of(budgets, values_mk)
        points.append(
            Point(name, t_c, fmean(emfs_uv), "µV", per_mk, budget, origins, repeats=repeats)
        )

    k = budgeting.coverage_factor(point.budget for point in points)
    curve = ThermocoupleSensor.fit(
        inputs,
        [point.t90_c for point in points],
        [point.value for point in points],
        [point.budget.combined for point in points],
    )
    stated = with_errors([state_point(point, k, inputs) for point in points], inputs)
    stated = curves.with_residuals(stated, curve)
    solution = Solution(None, stated, curves.state_curve(curve, stated, k, inputs))
    return Outcome(k, (solution,), conformity=conformity_of(inputs, stated))
