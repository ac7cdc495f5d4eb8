"""W and its budget at each point, and the deviation functions through them."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from statistics import fmean

from instruments.engine import curves
from instruments.engine.budgeting import (
    Budgeting,
    Point,
    at_zero_current,
    by_point,
    of_repeats,
    origin_of,
    repeats_of,
    state_point,
)
from instruments.engine.filling import RecordedUncertainty, Row, as_row, bounded, combine
from instruments.engine.findings import Finding, Incomplete, Rule, Weight
from instruments.engine.inputs import RESULT, Inputs, Measurement
from instruments.engine.outcome import (
    CurveResult,
    Origin,
    Outcome,
    PointResult,
    Solution,
)
from instruments.engine.sensors.sprt import describe_sprt, reaches
from instruments.engine.stability import shift_mk, stability_of, tpw_readings
from instruments.methods.fixed_points.budget import TPW_CHANGE, TPW_PROPAGATION
from its90 import SUB_RANGES, CalibrationError, Sprt, UncertaintyCurve, round_result
from its90.fixed_points import FIXED_POINTS, TPW_C
from its90.propagation import INCONSISTENCY_FACTOR
from its90.reduction import resistance_ratio

Pair = tuple[Measurement, list[Measurement]]  # a point, and the TPW readings that make its W

TPW_MISSING = Rule("tpw_missing", Weight.MISSING, "TPW {side} the {point} of {day} is missing.")
POINT_MISSING = Rule("point_missing", Weight.MISSING, "{point} is not measured yet.")


def _pairs(measurements: Sequence[Measurement], is_bracketed: bool) -> Iterator[Pair | Finding]:
    water = [place for place, each in enumerate(measurements) if each.point == "TPW"]
    for place, each in enumerate(measurements):
        if place in water or not water:
            continue
        after = [measurements[at] for at in water if at > place][:1]
        before = [measurements[at] for at in water if at < place][-1:]
        if len(water) == 1 and not is_bracketed:
            yield each, after or before
        elif after and (before or not is_bracketed):
            yield each, after + before * is_bracketed
        else:
            yield TPW_MISSING(side="before" if after else "after", point=each.point, day=each.day)


def _missing(inputs: Inputs) -> list[Finding]:
    measurements = inputs.measurements_for(RESULT)
    needed = {"TPW", *(point for name in inputs.sub_ranges for point in SUB_RANGES[name].points)}
    absent = needed - {each.point for each in measurements}
    hottest_first = sorted(absent, key=lambda name: -FIXED_POINTS[name].t90_c)
    problems = [POINT_MISSING(point=name) for name in hottest_first]
    return problems + [
        p for p in _pairs(measurements, inputs.is_bracketed) if isinstance(p, Finding)
    ]


def _with_tpw_changes(inputs: Inputs) -> list[Measurement]:
    """The result's measurements, each with the change of R(TPW) across it.

    W may be wrong by all of it, or by half if it takes the mean of both readings.
    """
    water, own = tpw_readings(inputs), inputs.measurements_for(RESULT)
    passed = len(water) - sum(each.point == "TPW" for each in own)
    marked = []
    for each in own:
        is_water = each.point == "TPW"
        if not is_water and 0 < passed < len(water):
            change_mk = shift_mk(water[passed].reading.value, water[passed - 1].reading.value)
            half_width_mk = change_mk / 2 if inputs.is_bracketed else change_mk
            change = bounded(TPW_CHANGE, half_width_mk, "mK", "the TPW readings around it")
            recorded = (*each.reading.recorded, change)
            each = replace(each, reading=replace(each.reading, recorded=recorded))
        marked.append(each)
        passed += is_water
    return marked


def _rows_of_movement(inputs: Inputs, rows_at_tpw: Sequence[Row]) -> list[Row]:
    """If R(TPW) moved by more than its U, nothing says whether the item moved or the bridge did.

    The last reading, and every R with it, may then be wrong by all of that.
    """
    values_ohm = [each.reading.value for each in tpw_readings(inputs)]
    spread_mk = shift_mk(max(values_ohm), min(values_ohm))
    if inputs.rules < 2 or spread_mk <= 2 * math.hypot(*(r.contribution for r in rows_at_tpw)):
        return []
    moved = bounded(TPW_CHANGE, spread_mk, "mK", "the TPW readings")
    return [as_row("Change of R(TPW) during the calibration", moved)]


def _ratio(pair: Pair) -> float:
    at_point, water = pair
    return resistance_ratio(at_point.reading.value, *(each.reading.value for each in water)).w


def _fit(inputs: Inputs, r_tpw_ohm: float, rows: Sequence[tuple[float, ...]]) -> Sprt:
    """A point that defines none of the sub-ranges is redundant in each one that it lies in."""
    defining_c = [
        FIXED_POINTS[p].t90_c for name in inputs.sub_ranges for p in SUB_RANGES[name].points
    ]

    def serves(name: str, t_c: float) -> bool:
        def is_at(points_c: list[float]) -> bool:
            return any(abs(t_c - point_c) < 0.2 for point_c in points_c)

        own_c = [FIXED_POINTS[point].t90_c for point in SUB_RANGES[name].points]
        return is_at(own_c) or (reaches(name, t_c) and not is_at(defining_c))

    if outside := [row[0] for row in rows if not any(serves(n, row[0]) for n in inputs.sub_ranges)]:
        raise CalibrationError(f"the point at {outside[0]:g} °C lies in none of the sub-ranges")
    return Sprt.fit(
        r_tpw_ohm,
        {name: [row for row in rows if serves(name, row[0])] for name in inputs.sub_ranges},
    )


def _rows_of_ratio(
    budgeting: Budgeting, pair: Pair, per_mk: float, tpw_per_mk: float
) -> tuple[list[Row], float]:
    """The budget of W, and the u in mK that R has beside it.

    An error that both readings share, as their resistor's, cancels in W but not in R.
    """
    at_point, water = pair
    growth = _ratio(pair) * tpw_per_mk / per_mk
    of_water = [budgeting.rows_in_cell(each, tpw_per_mk, [TPW_PROPAGATION]) for each in water]
    own = budgeting.rows_in_cell(at_point, per_mk, [TPW_PROPAGATION])
    shared = [{row.shared: row for row in rows if row.shared} for rows in of_water]
    common = {row.shared for row in own}.intersection(*shared)
    note = "The same at TPW, so it cancels in W."
    rows = [
        replace(row, sensitivity=0.0, note=note) if row.shared in common else row for row in own
    ]
    of_r_mk = growth * math.hypot(*(shared[0][key].contribution for key in sorted(common)))
    if at_point.expanded_u_mk is not None:
        return rows, of_r_mk
    rest_mk = max(
        math.hypot(*(row.contribution for row in rows if row.shared not in common))
        for rows in of_water
    )
    propagated = RecordedUncertainty(
        TPW_PROPAGATION, rest_mk, "mK", "the budget at TPW", shared="TPW"
    )
    return [*rows, as_row("TPW propagation", propagated, growth)], of_r_mk


def _points(budgeting: Budgeting, measurements: Sequence[Measurement]) -> list[Point]:
    """TPW first. R at each other point is its mean W times the last R(TPW)."""
    inputs = budgeting.inputs
    water = [each for each in measurements if each.point == "TPW"][-1]
    r_tpw_ohm = water.reading.value
    pairs = [pair for pair in _pairs(measurements, inputs.is_bracketed) if isinstance(pair, tuple)]
    groups = {
        name: [pair for pair in pairs if pair[0].point == name]
        for name in by_point(pair[0] for pair in pairs)
    }
    means = {
        name: (fmean(p[0].t90_c for p in group), r_tpw_ohm * fmean(map(_ratio, group)))
        for name, group in groups.items()
    }
    rough = _fit(inputs, r_tpw_ohm, list(means.values()))
    tpw_per_mk = rough.sensitivity(TPW_C) / 1000
    per_mk = {n: rough.sensitivity(t_c, extrapolate=True) / 1000 for n, (t_c, _) in means.items()}
    water_rows = budgeting.rows_in_cell(water, tpw_per_mk, [TPW_PROPAGATION])
    moved = _rows_of_movement(inputs, water_rows)
    filled = {
        name: [_rows_of_ratio(budgeting, pair, per_mk[name], tpw_per_mk) for pair in group]
        for name, group in groups.items()
    }
    budgeting.check_complete()

    def point(name: str) -> Point:
        group, budgets = groups[name], [rows for rows, _ in filled[name]]
        values_mk = [r_tpw_ohm * _ratio(p) / per_mk[name] - 1000 * p[0].t90_c for p in group]
        growth = means[name][1] / r_tpw_ohm * tpw_per_mk / per_mk[name]
        of_resistor_mk = max(u for _, u in filled[name]) if inputs.rules >= 2 else 0.0
        return Point(
            name,
            *means[name],
            "Ω",
            per_mk[name],
            combine(of_repeats(budgets, values_mk)),
            _origins(each for at_point, waters in group for each in (at_point, *waters)),
            repeats=repeats_of(budgets, values_mk),
            u_only_of_value=math.hypot(of_resistor_mk, *(growth * r.contribution for r in moved)),
        )

    at_tpw = Point(
        "TPW", TPW_C, r_tpw_ohm, "Ω", tpw_per_mk, combine(water_rows + moved), _origins([water])
    )
    return [at_tpw, *map(point, groups)]


def _origins(behind: Iterable[Measurement]) -> tuple[Origin, ...]:
    return tuple(origin_of(m.reading, f"{m.point} on {m.day}") for m in dict.fromkeys(behind))


def _correlations(points: Sequence[PointResult], k: float) -> dict[tuple[str, str], float]:
    def shared_mk(point: PointResult) -> dict[str, float]:
        return {row.shared: row.u * row.sensitivity for row in point.budget.rows if row.shared}

    return {
        (one.name, other.name): sum(
            size_mk * shared_mk(other).get(key, 0) for key, size_mk in shared_mk(one).items()
        )
        / (_standard_mk(one, k) * _standard_mk(other, k))
        for one, other in combinations(points, 2)
    }


def _standard_mk(point: PointResult, k: float) -> float:
    return max(point.expanded.size / k, point.budget.combined)


def _curve(inputs: Inputs, sprt: Sprt, points: Sequence[PointResult], k: float) -> CurveResult:
    """The points' budgets hold TPW already, so it enters once more only as the user's R(TPW)."""
    water, *others = points
    rules = inputs.budget
    curve = UncertaintyCurve(
        sprt,
        {"TPW": 0, **{point.name: _standard_mk(point, k) for point in others}},
        _correlations(others, k),
        u_tpw_in_use_mk=_standard_mk(water, k),
        inconsistency_factor=rules.inconsistency_factor if rules else INCONSISTENCY_FACTOR,
        non_uniqueness_mk=rules.non_uniqueness_mk if rules else 0,
    )
    t_c = curves.sample_temperatures(sprt.range_c, points)
    return curves.with_uncertainty(describe_sprt(sprt), t_c, curve.standard_mk(t_c), k, inputs)


def _residuals_mk(sprt: Sprt, points: Sequence[PointResult]) -> list[float | None]:
    """The largest in any sub-range that reaches the point without having to pass through it."""
    singles = {
        n: Sprt(sprt.r_tpw_ohm, {n: c}, {n: sprt.spans_c[n]}) for n, c in sprt.coefficients.items()
    }

    def residual_mk(point: PointResult) -> float | None:
        misses_mk = [
            1000 * (point.t90_c - single.temperature(point.value, extrapolate=True))
            for name, single in singles.items()
            if point.name != "TPW"
            and reaches(name, point.t90_c)
            and (sprt.fits[name].statistics.dof or point.name not in SUB_RANGES[name].points)
        ]
        return max(misses_mk, key=abs, default=None)

    return [residual_mk(point) for point in points]


def _solve(inputs: Inputs, points: Sequence[Point], k: float, current_ma: float | None) -> Solution:
    r_tpw_ohm = points[0].value
    stated = [state_point(point, k, inputs) for point in points]
    sprt = _fit(inputs, r_tpw_ohm, [(p.t90_c, p.value, p.budget.combined) for p in points[1:]])
    for place, point in enumerate(stated[1:], 1):
        w, expanded_w = (
            point.value / r_tpw_ohm,
            point.expanded.size * point.value_per_unit / r_tpw_ohm,
        )
        stated[place] = replace(point, w=w, w_text=round_result(w, expanded_w).value)
    curve = _curve(inputs, sprt, stated, k)
    residuals_mk = _residuals_mk(sprt, stated)
    final = [replace(p, residual_mk=r) for p, r in zip(stated, residuals_mk, strict=True)]
    return Solution(current_ma, tuple(sorted(final, key=lambda p: p.t90_c)), curve)


def calculate(inputs: Inputs) -> Outcome:
    if missing := _missing(inputs):
        raise Incomplete(*missing)
    budgeting, measurements = Budgeting(inputs), _with_tpw_changes(inputs)
    by_current = {inputs.current_ma: _points(budgeting, measurements)}
    if inputs.current_ma and (at_zero := at_zero_current(measurements)):
        by_current[0.0] = _points(budgeting, at_zero)
    k = budgeting.coverage_factor(
        point.budget for points in by_current.values() for point in points
    )
    return Outcome(
        k,
        tuple(_solve(inputs, points, k, current_ma) for current_ma, points in by_current.items()),
        stability=stability_of(inputs, by_current[inputs.current_ma][0].value),
    )
