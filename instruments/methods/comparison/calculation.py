"""Each set point's value and budget, and the curve through them."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from math import hypot

from instruments.engine import curves
from instruments.engine.budgeting import (
    Budgeting,
    Point,
    of_repeats,
    origin_of,
    repeats_of,
    scatter_of,
    state_point,
)
from instruments.engine.conformity import conformity_of, with_errors
from instruments.engine.filling import TYPED_K, Place, RecordedUncertainty, Row, bounded, combine
from instruments.engine.findings import Incomplete, Rule, Weight
from instruments.engine.inputs import AS_FOUND, RESULT, Inputs, SetPoint
from instruments.engine.outcome import Origin, Outcome, Solution
from instruments.engine.sensors import Sensor
from instruments.engine.sources import OF_A_RESISTOR
from instruments.engine.stability import shift_mk, stability_of, tpw_readings
from instruments.methods.comparison.budget import (
    ITEM_TPW_CHANGE,
    ROWS_BY_THEMSELVES,
    not_applicable,
)
from instruments.methods.comparison.references import rows_of_disagreement
from instruments.methods.comparison.visits import Visit, visits_for
from its90 import reference_slope
from its90.fixed_points import TPW_C
from its90.set_points import SAME_SET_POINT_K

# The same resistor serves at TPW and at the set points, so its errors cancel in W.
_OF_RESISTANCE = tuple(row.source for row in OF_A_RESISTOR)
_BY_THEMSELVES = {row.source for row in ROWS_BY_THEMSELVES} - {"reference_drift"}

NO_SET_POINTS = Rule(
    "no_set_points", Weight.MISSING, "It needs set points for the result, from a comparison run."
)
CHOOSE_A_TEMPLATE = Rule("choose_a_template", Weight.BUDGET, "Choose a budget template.")


def _recorded_of_item(inputs: Inputs, hysteresis_mk: float | None) -> Iterator[RecordedUncertainty]:
    if hysteresis_mk is not None:
        yield bounded("hysteresis", hysteresis_mk / 2, "mK", "repeated set points")
    if resolution_k := inputs.item.resolution_k:
        yield bounded("resolution", 500 * resolution_k, "mK", "its resolution")
    if len(values_ohm := [each.reading.value for each in tpw_readings(inputs)]) > 1:
        change_mk = shift_mk(max(values_ohm), min(values_ohm))
        yield bounded(ITEM_TPW_CHANGE, change_mk, "mK", "its TPW measurements")
    for water in inputs.measurements_for(RESULT)[-1:]:
        per_mk = water.reading.value * reference_slope(TPW_C) / 1000
        parts = [*scatter_of(water.reading), *water.reading.recorded]
        sizes_mk = [
            f.u * f.converted(per_mk).sensitivity for f in parts if f.source not in _OF_RESISTANCE
        ]
        if water.expanded_u_mk or any(f.source == "cell_calibration" for f in parts):
            u_mk = water.expanded_u_mk / TYPED_K if water.expanded_u_mk else hypot(*sizes_mk)
            label = "its TPW measurement"
            yield RecordedUncertainty("item_tpw", u_mk, "mK", label, water.reading.link)


def _recorded_of_references(point: SetPoint) -> list[RecordedUncertainty]:
    recorded = []
    for each in point.references:
        is_celsius = each.reading.unit == "°C"
        per_mk = 1e-3 if is_celsius else each.reference.sprt.sensitivity(each.t90_c) / 1000
        own = [*scatter_of(each.reading, "reference_"), *each.reading.recorded]
        recorded += [f.converted(per_mk) for f in own]
    # One reference's record cannot speak for another, where a typed value could.
    counts = Counter(f.source for f in recorded)
    return [
        f
        for f in recorded
        if counts[f.source] >= len(point.references) or f.source in _BY_THEMSELVES
    ]


@dataclass
class _Calculation:
    inputs: Inputs
    sensor: type[Sensor]
    budgeting: Budgeting

    def per_mk(self, visit: Visit) -> float:
        return self.sensor.nominal_per_mk(self.inputs.item, visit.value, visit.t90_c)

    def fit(self, visits: Sequence[Visit], u_mk: Sequence[float]) -> curves.FittedCurve | None:
        if self.inputs.curve != self.sensor.model:
            return None
        t_c, values = [visit.t90_c for visit in visits], [visit.value for visit in visits]
        return self.sensor.fit(self.inputs, t_c, values, u_mk)

    def hysteresis_mk(self, visits: Sequence[Visit]) -> float | None:
        """The largest change of the item between two visits to one set point."""
        curve = self.fit(visits, [1.0] * len(visits))  # unweighted: the budgets need this figure

        def change_mk(one: Visit, other: Visit) -> float:
            shown_mk = (other.value - one.value) / self.per_mk(one)
            if curve:
                shown_mk = 1000 * (curve.temperature(other.value) - curve.temperature(one.value))
            return abs(shown_mk - 1000 * (other.t90_c - one.t90_c))

        changes_mk = [
            change_mk(one, other)
            for one, other in combinations(visits, 2)
            if abs(one.t90_c - other.t90_c) < SAME_SET_POINT_K
        ]
        return max(changes_mk, default=None)

    def rows(self, point: SetPoint, of_item: Sequence[RecordedUncertainty]) -> list[Row]:
        item = point.item
        recorded = [*point.recorded, *scatter_of(item), *item.recorded, *of_item]
        recorded += _recorded_of_references(point)
        place = Place(point.t90_c, "", item.value, self.per_mk(Visit([point])), item.unit)
        return self.budgeting.rows(place, recorded, not_applicable(self.inputs, item.unit))

    def point(self, visit: Visit, budgets: Sequence[list[Row]]) -> Point:
        per_mk = self.per_mk(visit)
        errors_mk = [each.item.value / per_mk - 1000 * each.t90_c for each in visit.readings]
        rows = of_repeats(budgets, errors_mk)
        return Point(
            f"{visit.t90_c:z.0f} °C",
            visit.t90_c,
            visit.value,
            visit.readings[0].item.unit,
            per_mk,
            combine([*rows, *rows_of_disagreement(visit, rows)]),
            tuple(dict.fromkeys(origin for each in visit.readings for origin in _origins(each))),
            repeats=repeats_of(budgets, errors_mk),
        )

    def points(
        self, visits: Sequence[Visit], of_item: Sequence[RecordedUncertainty]
    ) -> list[Point]:
        budgets = [[self.rows(each, of_item) for each in visit.readings] for visit in visits]
        self.budgeting.check_complete()
        return list(map(self.point, visits, budgets))


def _origins(point: SetPoint) -> Iterator[Origin]:
    yield origin_of(point.item, "The item")
    yield from (origin_of(each.reading, each.reference.name) for each in point.references)


def calculate(inputs: Inputs, sensor: type[Sensor]) -> Outcome:
    if not (as_left := visits_for(inputs, RESULT)):
        raise Incomplete(NO_SET_POINTS())
    if inputs.budget is None:
        raise Incomplete(CHOOSE_A_TEMPLATE())
    calculation = _Calculation(inputs, sensor, Budgeting(inputs))
    hysteresis_mk = calculation.hysteresis_mk(as_left)
    of_item = list(_recorded_of_item(inputs, hysteresis_mk))
    points = calculation.points(as_left, of_item)
    found_points = calculation.points(visits_for(inputs, AS_FOUND), of_item)
    k = calculation.budgeting.coverage_factor(point.budget for point in [*points, *found_points])

    stated, stated_as_found = (
        with_errors([state_point(point, k, inputs, is_fixed=False) for point in each], inputs)
        for each in (points, found_points)
    )
    curve_result = None
    if curve := calculation.fit(as_left, [point.budget.combined for point in points]):
        stated = curves.with_residuals(stated, curve)
        curve_result = curves.state_curve(curve, stated, k, inputs)
    return Outcome(
        k,
        (Solution(inputs.current_ma, stated, curve_result),),
        stated_as_found,
        stability_of(inputs),
        hysteresis_mk,
        conformity_of(inputs, stated, stated_as_found),
    )
