"""The tables of results. Each result is the outcome's own text, never rounded again."""

from collections.abc import Callable, Sequence
from typing import Any

from instruments.certificates.statement import Statement
from instruments.engine import columns, figures, scope
from instruments.engine.columns import Role
from instruments.engine.inputs import Inputs
from instruments.engine.outcome import CurveResult, PointResult
from instruments.engine.sensors import SENSORS
from instruments.engine.tables import AS_FOUND, ResultTable, result_tables
from labcal.web.tables import Column, table

MARKS: dict[str, tuple[Callable[[PointResult], bool], str]] = {
    "a": (
        lambda point: point.expanded.is_raised,
        "U is raised to the laboratory's calibration and measurement capability (CMC).",
    ),
    "b": (
        lambda point: not point.expanded.service_id,
        "Outside the scope: no CMC of the laboratory covers this point.",
    ),
    "c": (
        figures.is_typed,
        "From values that were typed in, not read from an instrument's file.",
    ),
}


def _marks(point: PointResult) -> str:
    return ", ".join(mark for mark, (applies, _) in MARKS.items() if applies(point))


def _coverage(point: PointResult, k: float) -> str:
    return f"{float(figures.coverage_text(point, k)):.0%}".replace("%", " %")


def _has_low_coverage(points: Sequence[PointResult], k: float) -> bool:
    return any(figures.coverage_text(point, k) != figures.USUAL_COVERAGE for point in points)


def _printed(column: columns.Column) -> Column:
    def text(point: PointResult) -> str:
        entry = column.entry(point).text
        return f"±{entry}" if entry and column.role == Role.TOLERANCE else entry

    return Column(column.title, text, numeric=column.is_numeric)


def _points_table(shown: ResultTable, k: float) -> dict[str, Any]:
    printed = []
    for column in shown.columns:
        printed.append(_printed(column))
        if column.role == Role.UNCERTAINTY and _has_low_coverage(shown.points, k):
            printed.append(Column("Coverage", lambda point: _coverage(point, k), numeric=True))
    if any(map(_marks, shown.points)):
        printed.append(Column("Notes", _marks))
    return table(shown.points, printed)


def _functions(curve: CurveResult | None, inputs: Inputs) -> list[dict[str, Any]]:
    if curve is None:
        return []
    return [
        {
            "title": SENSORS[curve.model].title_of(each),
            "ends": figures.end_texts(each),
            "about_scope": scope.about_function(each, inputs),
            **vars(each),
        }
        for each in curve.functions
    ]


def tables(statement: Statement) -> dict[str, Any]:
    outcome, k = statement.outcome, statement.outcome.coverage_factor
    by_key = {each.key: each for each in result_tables(statement.inputs, outcome)}
    everywhere = [point for each in by_key.values() for point in each.points]
    as_found = by_key.pop(AS_FOUND, None)
    return {
        "solutions": [
            {
                "current": each.at_current,
                "points": _points_table(each, k),
                "curve": each.curve,
                "functions": _functions(each.curve, statement.inputs),
            }
            for each in by_key.values()
        ],
        "as_found": as_found and _points_table(as_found, k),
        "has_low_coverage": _has_low_coverage(everywhere, k),
        "hysteresis": figures.hysteresis_text(outcome),
        "marks": [
            (mark, words)
            for mark, (applies, words) in MARKS.items()
            if any(map(applies, everywhere))
        ],
        "about_cycles": scope.about_cycles(statement.inputs),
        "cycles": [
            (cycle, None if cycle.relative_change is None else 1e6 * cycle.relative_change)
            for cycle in (outcome.stability.cycles if outcome.stability else ())
        ],
    }
