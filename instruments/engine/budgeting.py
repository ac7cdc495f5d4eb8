"""What every method does with its budgets: fill them, choose k, and state each point."""

import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from statistics import median, stdev

from instruments.engine.claims import report
from instruments.engine.filling import (
    TYPED_K,
    Filled,
    Place,
    RecordedUncertainty,
    Row,
    as_row,
    fill_rows,
    rows_at,
)
from instruments.engine.findings import Incomplete, Rule, Weight
from instruments.engine.inputs import Inputs, Measurement, Reading
from instruments.engine.measurands import MEASURANDS
from instruments.engine.method import method_named
from instruments.engine.outcome import Origin, PointResult, Repeats
from instruments.engine.sources import why_no_record
from instruments.engine.trends import sure_slope
from its90 import round_result

NO_TEMPLATE = Rule(
    "no_template", Weight.BUDGET, "There is no uncertainty at {place}: choose a budget template."
)
ROW_WITHOUT_VALUE = Rule(
    "row_without_value", Weight.BUDGET, "“{row}” has no value at {places}. {cause}"
)


def scatter_of(reading: Reading, prefix: str = "") -> list[RecordedUncertainty]:
    """Nothing if the readings show no scatter: that is their resolution, not their uncertainty."""
    if not reading.u:
        return []
    return [
        RecordedUncertainty(
            f"{prefix}scatter",
            reading.u,
            reading.unit,
            "the series" if reading.reduction_id else "typed with the value",
            reading.link,
            is_electrical=True,
            evaluation="A",
            dof=reading.dof and max(reading.dof, 1),
            estimate=reading.value,
        )
    ]


def origin_of(reading: Reading, label: str) -> Origin:
    return Origin(label, reading.link if reading.reduction_id else "")


@dataclass
class Budgeting:
    """Fills budgets and collects what they lack, so that all of it is reported at once."""

    inputs: Inputs
    lacking: dict[tuple[str, str], list[str]] = field(default_factory=dict)

    def rows(
        self,
        place: Place,
        recorded: Collection[RecordedUncertainty],
        not_applicable: Collection[str] = (),
    ) -> list[Row]:
        where, rules = place.point or f"{place.t_c:z.0f} °C", self.inputs.budget
        if rules is None:
            raise Incomplete(NO_TEMPLATE(place=where))
        typed = {
            each.row: each.value
            for point in ("", place.point)
            for each in rules.typed
            if each.point == point
        }
        rows, missing = fill_rows(rules.rows, place, recorded, typed, not_applicable)
        sources = method_named(self.inputs.method).sources
        for spec in missing:
            cause = why_no_record(spec.source, sources, {each.source for each in recorded})
            self.lacking.setdefault((spec.name, cause), []).append(where)
        present = {spec.source for spec in rows_at(rules.rows, place)}
        return rows + self._rows_by_themselves(place, recorded, {*present, *not_applicable})

    def _rows_by_themselves(
        self, place: Place, recorded: Collection[RecordedUncertainty], left_out: Collection[str]
    ) -> list[Row]:
        """So that no stored template, and no typed U, keeps out what the records show."""
        if self.inputs.rules < 2:
            return []
        specs = method_named(self.inputs.method).rows_by_themselves
        rows, _ = fill_rows(specs, place, recorded, not_applicable=left_out)
        return [row for row in rows if row.contribution]

    def rows_in_cell(
        self,
        measurement: Measurement,
        per_mk: float,
        not_applicable: Collection[str] = (),
    ) -> list[Row]:
        reading = measurement.reading
        place = Place(measurement.t90_c, measurement.point, reading.value, per_mk, reading.unit)
        if measurement.expanded_u_mk is None:
            return self.rows(place, [*scatter_of(reading), *reading.recorded], not_applicable)
        stated = RecordedUncertainty(
            "", measurement.expanded_u_mk / TYPED_K, "mK", "typed with the value"
        )
        return [
            as_row("Stated uncertainty", stated, is_typed=True),
            *self._rows_by_themselves(place, reading.recorded, not_applicable),
        ]

    def check_complete(self) -> None:
        if self.lacking:
            raise Incomplete(
                *(
                    ROW_WITHOUT_VALUE(row=row, places=", ".join(dict.fromkeys(places)), cause=cause)
                    for (row, cause), places in self.lacking.items()
                )
            )

    def coverage_factor(self, budgets: Iterable[Filled]) -> float:
        """One k for the whole certificate: the largest that any point needs."""
        if self.inputs.budget is None or not self.inputs.budget.uses_student_k:
            return 2.0
        return round(max(budget.student_k for budget in budgets), 2)


def _combined_dof(rows: Sequence[Row]) -> float | None:
    """By Welch–Satterthwaite."""
    weight = sum(row.contribution**4 / row.dof for row in rows if row.dof)
    return sum(row.contribution**2 for row in rows) ** 2 / weight if weight else None


def of_repeats(
    budgets: Sequence[Sequence[Row]], values: Sequence[float], unit: str = "mK"
) -> list[Row]:
    """The rows for the mean of repeated values, which are in the budget's `unit`.

    Type B rows are the same error each time, so they stay as the largest. The scatter averages
    down, unless the values differ by more than it allows.
    """
    count, by_name = len(budgets), {}
    for row in sorted((row for rows in budgets for row in rows), key=lambda r: r.contribution):
        by_name[row.name] = row
    rows = [by_name[name] for name in dict.fromkeys(row.name for rows in budgets for row in rows)]
    if count == 1:
        return rows
    own = [row for each in budgets for row in each if row.source == "scatter"]
    within = math.hypot(*(row.contribution for row in own)) / count
    between = stdev(values) / math.sqrt(count)
    dof = count - 1 if between > within else _combined_dof(own)
    scatter = RecordedUncertainty(
        "scatter", max(within, between), unit, f"{count} repeats", evaluation="A", dof=dof
    )
    name = own[0].name if own else "Scatter of the repeats (type A)"
    return [as_row(name, scatter), *(row for row in rows if row.source != "scatter")]


def repeats_of(budgets: Sequence[Sequence[Row]], values: Sequence[float]) -> Repeats | None:
    if len(values) < 2:
        return None
    own = (row.contribution for rows in budgets for row in rows if row.source == "scatter")
    # The median deviation, which one wrong value does not move, times what makes it a σ.
    of_most = 1.48 * median(abs(each - median(values)) for each in values)
    # Values that move in even steps show a drift, and no scatter.
    step = (values[-1] - values[0]) / (len(values) - 1)
    is_drifting = len(values) > 2 and all(
        abs(b - a - step) < abs(step) / 3 for a, b in pairwise(values)
    )
    u = max(of_most * (not is_drifting), *own, 0.0)
    # Three can rise evenly by chance, as the last digit of a bridge does.
    slope = sure_slope(range(len(values)), values) if len(values) > 3 else 0.0
    return Repeats(max(values) - min(values), u, slope * (len(values) - 1))


@dataclass(frozen=True)
class Point:
    """A point before k and the CMC are applied."""

    name: str
    t90_c: float
    value: float
    unit: str
    per_unit: float  # the value's change for one unit of the budget
    budget: Filled
    origins: tuple[Origin, ...]
    in_cmc_at: float | None = None  # its place in a CMC's range, if that is not its temperature
    repeats: Repeats | None = None
    u_only_of_value: float = 0.0


def state_point(point: Point, k: float, inputs: Inputs, is_fixed: bool = True) -> PointResult:
    """A fixed point's temperature is exact; a bath's is rounded like the value."""
    at = point.t90_c if point.in_cmc_at is None else point.in_cmc_at
    measurand = MEASURANDS[point.budget.measurand]
    expanded = report(k * point.budget.combined, k, at, inputs.claims, measurand)
    of_value = math.hypot(expanded.size, k * point.u_only_of_value)
    printed = round_result(point.value, of_value * point.per_unit)
    t90_text = (
        f"{point.t90_c:.10g}" if is_fixed else round_result(point.t90_c, expanded.size / 1000).value
    )
    return PointResult(
        name=point.name,
        t90_c=point.t90_c,
        t90_text=t90_text,
        value=point.value,
        value_text=printed.value,
        unit=point.unit,
        value_per_unit=point.per_unit,
        expanded=expanded,
        expanded_value_text=printed.uncertainty,
        budget=point.budget,
        origins=point.origins,
        measurand=measurand.name,
        repeats=point.repeats,
        u_only_of_value=point.u_only_of_value,
    )


def by_point(measurements: Iterable[Measurement]) -> dict[str, list[Measurement]]:
    """From the coldest up."""
    grouped: dict[str, list[Measurement]] = {}
    for each in sorted(measurements, key=lambda m: m.t90_c):
        grouped.setdefault(each.point, []).append(each)
    return grouped


def at_zero_current(measurements: Sequence[Measurement]) -> list[Measurement] | None:
    """The same measurements at zero current, if every one has such a value."""
    converted = []
    for each in measurements:
        if (value := each.reading.zero_current_value) is None:
            return None
        converted.append(
            replace(each, reading=replace(each.reading, value=value, u=each.reading.zero_current_u))
        )
    return converted


def rows_left_out(inputs: Inputs, point: PointResult) -> dict[str, str]:
    """The template's rows that do not apply at this point, each with the reason."""
    specs = inputs.budget.rows if inputs.budget else ()
    here = {spec.name: spec.source for spec in rows_at(specs, Place(point.t90_c, point.name))}
    reasons = method_named(inputs.method).rows_not_applicable(inputs, point.name)
    elsewhere = [spec.name for spec in specs if spec.name not in here]
    return dict.fromkeys(elsewhere, "the template has it only for other points") | {
        name: reasons[source] for name, source in here.items() if source in reasons
    }
