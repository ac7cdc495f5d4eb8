"""The annex: the points' budgets side by side, and a table made from the printed coefficients."""

import math
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import count, zip_longest
from typing import Any

import numpy as np

from instruments.certificates.statement import Statement
from instruments.engine import scope
from instruments.engine.claims import report
from instruments.engine.filling import Row
from instruments.engine.measurands import MEASURANDS
from instruments.engine.outcome import CurveResult, PointResult
from instruments.engine.sensors import printed_sensor
from instruments.engine.tables import result_tables
from instruments.engine.words import Figure, joined, words
from its90 import round_result

POINTS_ACROSS = 7
MOST_STEPS = 72
# A bath set to 150 °C may settle at 149.98 °C; its table still ends at 150 °C.
END_GRACE_K = 0.05


def _keyed_rows(point: PointResult) -> dict[tuple[str, int], Row]:
    """Two references give two rows of one name."""
    seen: Counter[str] = Counter()
    keyed = {}
    for row in point.budget.rows:
        seen[row.name] += 1
        keyed[row.name, seen[row.name]] = row
    return keyed


def _budget(points: Sequence[PointResult]) -> dict[str, Any]:
    by_point = [_keyed_rows(point) for point in points]
    decimals = max(0, 2 - math.floor(math.log10(min(p.budget.combined for p in points))))
    lines = []
    for key in dict.fromkeys(key for rows in by_point for key in rows):
        rows = [each.get(key) for each in by_point]
        manners = dict.fromkeys((row.evaluation, row.distribution) for row in rows if row)
        manner = joined((joined([kind, words(shape)], ", ") for kind, shape in manners), "; ")
        cells = [row and (Figure(f"{row.contribution:.{decimals}f}"), row.is_typed) for row in rows]
        lines.append({"name": words(key[0]), "manner": manner, "cells": cells})
    return {
        "points": points,
        "names": [Figure(point.name) for point in points],
        "lines": lines,
        "combined": [Figure(f"{point.budget.combined:.{decimals}f}") for point in points],
    }


def budgets(points: Sequence[PointResult]) -> list[dict[str, Any]]:
    across = math.ceil(len(points) / math.ceil(len(points) / POINTS_ACROSS))
    return [_budget(points[at : at + across]) for at in range(0, len(points), across)]


def _steps_c(low_c: float, high_c: float) -> list[float]:
    """Round temperatures, 1, 2 or 5 times a power of ten apart, and the ends that they miss."""
    steps_k = (digit * 10.0**power for power in count(-1) for digit in (1, 2, 5))
    step_k = next(step for step in steps_k if (high_c - low_c) / step <= MOST_STEPS)
    first, last = (low_c - END_GRACE_K) / step_k, (high_c + END_GRACE_K) / step_k
    steps_c = [round(n * step_k, 1) for n in range(math.ceil(first), math.floor(last) + 1)]
    missed_c = [end for end in (low_c, high_c) if all(abs(end - t) > END_GRACE_K for t in steps_c)]
    return sorted({*steps_c, *(round(end, 4) for end in missed_c)})


def _is_covered(curve: CurveResult, t_c: float) -> bool:
    return any(f.low_c - END_GRACE_K <= t_c <= f.high_c + END_GRACE_K for f in curve.functions)


def _expanded_mk(curve: CurveResult, t_c: float) -> float:
    """The larger of the samples on either side, since U(t) jumps where sub-ranges meet."""
    below, above = bisect_right(curve.t_c, t_c) - 1, bisect_left(curve.t_c, t_c)
    return max(curve.expanded_u_mk[max(below, 0) : above + 1])


def curve_table(statement: Statement) -> dict[str, Any] | None:
    """In two halves, side by side."""
    curve, k = statement.outcome.main.curve, statement.outcome.coverage_factor
    if curve is None:
        return None
    t_c = [t for t in _steps_c(min(curve.t_c), max(curve.t_c)) if _is_covered(curve, t)]
    if not t_c:
        return None
    sensor = printed_sensor(curve, statement.inputs.item)
    titles, values, slopes = sensor.table(np.array(t_c))
    per_k = sensor.sensitivity(np.array(t_c))
    expanded = [report(_expanded_mk(curve, t), k, t, statement.inputs.claims) for t in t_c]
    finest = min(each.size / 1000 * abs(s) for each, s in zip(expanded, per_k, strict=True))
    decimals = len(round_result(0, finest).uncertainty.partition(".")[2])
    rows = [
        [
            f"{t:z.10g}",
            f"{value:z.{decimals}f}",
            *[f"{slope:#.5g}"] * (slopes is not None),
            each.text,
        ]
        for t, value, slope, each in zip(t_c, values, per_k, expanded, strict=True)
    ]
    is_beyond = [scope.is_marked(statement.inputs) and not each.service_id for each in expanded]
    # A table that is beyond the scope as a whole says so once, and not in every row.
    has_marks = any(is_beyond) and not all(is_beyond)
    if has_marks:
        rows = [[*row, "b" * beyond] for row, beyond in zip(rows, is_beyond, strict=True)]
    cells: list[list[str]] = [list(map(Figure, row)) for row in rows]
    half = math.ceil(len(rows) / 2)
    blank = [""] * len(rows[0])
    return {
        "titles": [[*titles, "U (mK)", *[words("Note")] * has_marks]] * 2,
        "rows": list(zip_longest(cells[:half], cells[half:], fillvalue=blank)),
        "has_marks": has_marks,
        "is_beyond_scope": all(is_beyond),
    }


def _about_budget(statement: Statement, at_current: str) -> Iterator[str]:
    unit = MEASURANDS[statement.outcome.main.points[0].measurand].unit
    if at_current:
        unit = words("{unit}, for the results {current}", unit=unit, current=at_current)
    yield words("Each figure is a contribution to the standard uncertainty, in {unit}.", unit=unit)
    yield words(
        "Those in italics rest on a value that was typed in; the others come from the measurements "
        "and from the standards' records."
    )
    if budget := statement.inputs.budget:
        yield words("Budget template: {name}.", name=budget.name)


def _about_table(statement: Statement, at_current: str) -> Iterator[str]:
    coefficients = joined([words("the coefficients"), at_current])
    yield words("Calculated from {source} exactly as they are printed.", source=coefficients)
    if (curve := statement.outcome.main.curve) and len(curve.functions) > 1:
        yield words("Where sub-ranges overlap, the narrowest is used.")
    yield words("Between its rows, use the equation.")


def annex(statement: Statement) -> dict[str, Any]:
    outcome = statement.outcome
    at_current = result_tables(statement.inputs, outcome)[0].at_current
    return {
        "about_budget": joined(_about_budget(statement, at_current)),
        "budgets": budgets(outcome.main.points),
        "coverage_factor": Figure(f"k = {outcome.coverage_factor:g}"),
        "marks_scope": scope.is_marked(statement.inputs),
        "about_table": joined(_about_table(statement, at_current)),
        "curve_table": curve_table(statement),
    }
