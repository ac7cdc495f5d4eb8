"""Where a result's U would now be larger than its certificate states, and why."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from instruments.engine import Inputs, Outcome, tables
from instruments.engine.figures import electrical_u_text
from instruments.engine.measurands import MEASURANDS
from instruments.engine.outcome import CurveResult, PointResult
from its90 import round_result

# Two digits of U can hide as much, and somewhere along a curve the least growth changes a digit.
CURVE_GROWS_FROM = 1.05
_SAME_SAMPLE_K = 1e-6
_LEAST_SHARE = 0.1  # of the added variance, for a row to be named as a cause
_TABLES = {tables.MAIN: "", tables.ZERO_CURRENT: ", at zero current", tables.AS_FOUND: ", as found"}


@dataclass(frozen=True)
class Growth:
    where: str
    of: str  # "point", "value" (U of R or E) or "curve"
    stated: str
    now: str
    unit: str
    cause: str

    @property
    def factor(self) -> float:
        return float(self.now) / float(self.stated)


def _grown_rows(stated: PointResult, now: PointResult) -> str:
    added: dict[str, float] = defaultdict(float)
    for sign, point in ((-1, stated), (1, now)):
        for row in point.budget.rows:
            added[row.name] += sign * row.contribution**2
    grown = {name: more for name, more in added.items() if more > 1e-6 * now.budget.combined**2}
    known, least = {row.name for row in stated.budget.rows}, _LEAST_SHARE * sum(grown.values())
    ordered = sorted(grown, key=lambda name: -grown[name])
    named = [
        f"“{name}” ({'larger' if name in known else 'new'})"
        for name in ordered
        if grown[name] >= least or name == ordered[0]
    ]
    return f"In the budget: {', '.join(named)}." if named else ""


def _at_point(stated: PointResult, now: PointResult, where: str) -> Iterator[Growth]:
    rows, has_grown = _grown_rows(stated, now), now.expanded.size > stated.expanded.size
    if has_grown:
        cause = rows or "The coverage factor is larger."
        if stated.verdict != now.verdict:
            cause += f" The verdict there would be “{now.verdict}”, not “{stated.verdict}”."
        unit = MEASURANDS[stated.measurand].unit_after_number
        yield Growth(where, "point", stated.expanded.text, now.expanded.text, unit, cause)
    texts = electrical_u_text(stated), electrical_u_text(now)
    if not (all(texts) and float(texts[1]) > float(texts[0])):
        return
    if now.u_only_of_value > stated.u_only_of_value:  # else it only repeats the growth above
        cause = "U of R holds the standard resistor, which cancels only in W."
        yield Growth(f"{where}, in {stated.unit}", "value", *texts, stated.unit, cause)


def _pairs(
    stated: tables.ResultTable, now: tables.ResultTable
) -> Iterator[tuple[PointResult, PointResult]]:
    """Points that were stated apart may now be averaged into one."""
    if [each.name for each in stated.points] == [each.name for each in now.points]:
        return zip(stated.points, now.points, strict=True)
    return ((one, _nearest(now, one.t90_c)) for one in stated.points)


def _nearest(table: tables.ResultTable, t_c: float) -> PointResult:
    return min(table.points, key=lambda point: abs(point.t90_c - t_c))


def _least_around(curve: CurveResult, t_c: float) -> float:
    """The smaller of the samples on either side, since U(t) jumps at the end of a CMC."""
    below = bisect_right(curve.t_c, t_c + _SAME_SAMPLE_K) - 1
    above = bisect_left(curve.t_c, t_c - _SAME_SAMPLE_K)
    return min(curve.expanded_u_mk[max(min(below, above), 0) : max(below, above) + 1])


def _along_curve(stated: tables.ResultTable, now: tables.ResultTable) -> Iterator[Growth]:
    if not (stated.curve and now.curve):
        return
    samples = [
        (t_c, stated_mk, _least_around(now.curve, t_c))
        for t_c, stated_mk in zip(stated.curve.t_c, stated.curve.expanded_u_mk, strict=True)
    ]
    t_c, stated_mk, now_mk = max(samples, key=lambda each: each[2] / each[1])
    if now_mk < CURVE_GROWS_FROM * stated_mk:
        return
    causes = [_grown_rows(_nearest(stated, t_c), _nearest(now, t_c))]
    if now.curve.misfit_mk and not stated.curve.misfit_mk:
        causes.insert(0, "U(t) holds the misfit of the equation.")
    yield Growth(
        f"Curve at {t_c:z.0f} °C{_TABLES[stated.key]}",
        "curve",
        round_result(0, stated_mk).uncertainty,
        round_result(0, now_mk).uncertainty,
        "mK",
        " ".join(filter(None, causes)) or "It follows from the points' U and their scatter.",
    )


def growths(inputs: Inputs, stated: Outcome, now: Outcome) -> list[Growth]:
    """The largest first."""
    found: list[Growth] = []
    todays = {table.key: table for table in tables.result_tables(inputs, now)}
    for table in tables.result_tables(inputs, stated):
        if other := todays.get(table.key):
            for one, point in _pairs(table, other):
                found += _at_point(one, point, one.name + _TABLES[table.key])
            found += _along_curve(table, other)
    return sorted(dict.fromkeys(found), key=lambda each: -each.factor)
