"""The tables of results, and the coefficients."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from instruments.certificates import wording
from instruments.certificates.document.printed import (
    VERDICT_SIGNS,
    is_between_digits,
    printed_tables,
)
from instruments.certificates.statement import Statement
from instruments.engine import figures, scope
from instruments.engine.columns import Column, Role
from instruments.engine.inputs import Inputs
from instruments.engine.outcome import CurveResult, Cycle, PointResult
from instruments.engine.sensors import SENSORS
from instruments.engine.tables import AS_FOUND, ResultTable
from instruments.engine.words import Figure, figure, joined, strong, words

MARKS: dict[str, tuple[Callable[[PointResult, Inputs], bool], str]] = {
    "a": (
        lambda point, _: point.expanded.is_raised,
        "U is raised to the laboratory's calibration and measurement capability (CMC).",
    ),
    "b": (
        lambda point, _: not point.expanded.service_id,
        "Outside the scope: no CMC of the laboratory covers this point.",
    ),
    "c": (
        lambda point, _: figures.is_typed(point),
        "From values that were typed in, not read from an instrument's file.",
    ),
    "d": (
        lambda point, inputs: is_between_digits(point, inputs.item.resolution_k),
        "The reading is a mean or an estimate, so it has more digits than the item shows.",
    ),
}


@dataclass(frozen=True)
class Cell:
    text: str
    is_numeric: bool = False
    sign: str = ""


def _marks(point: PointResult, inputs: Inputs) -> str:
    return ", ".join(mark for mark, (applies, _) in MARKS.items() if applies(point, inputs))


def has_low_coverage(points: Sequence[PointResult], k: float) -> bool:
    return any(figures.coverage_text(point, k) != figures.USUAL_COVERAGE for point in points)


def _cell(column: Column, point: PointResult, statement: Statement) -> Cell:
    text = column.entry(point).text
    if column.role == Role.VERDICT:
        sign = VERDICT_SIGNS.get(text, "") if statement.heading.languages else ""
        return Cell(words(text), sign=sign)
    return Cell(
        Figure("±" * bool(text and column.role == Role.TOLERANCE) + text), column.is_numeric
    )


def _columns(table: ResultTable, statement: Statement) -> Iterator[list[Cell]]:
    """Each from its title down."""
    k, points = statement.outcome.coverage_factor, table.points
    for column in table.columns:
        yield [
            Cell(column.title, column.is_numeric),
            *(_cell(column, p, statement) for p in points),
        ]
        if column.role == Role.UNCERTAINTY and has_low_coverage(points, k):
            percents = (f"{100 * float(figures.coverage_text(point, k)):.0f}" for point in points)
            yield [Cell(words("Coverage"), True), *(Cell(figure(p, "%"), True) for p in percents)]
    if any(marks := [_marks(point, statement.inputs) for point in points]):
        yield [Cell(words("Notes")), *(Cell(Figure(each)) for each in marks)]


def _points_table(table: ResultTable, statement: Statement) -> dict[str, Any]:
    titles, *rows = zip(*_columns(table, statement), strict=True)
    return {"titles": titles, "rows": rows}


def _about_r_tpw(curve: CurveResult, is_first: bool) -> str:
    if not curve.r_tpw_text:
        return ""
    sentences = [strong(Figure(f"R(TPW) = {curve.r_tpw_text} Ω."))]
    if is_first:
        sentences.append(words("W = R/R(TPW), and Wr is the reference function of the ITS-90."))
    if is_first and curve.qualification:
        phrase = "The thermometer does not meet the scale's criterion for an SPRT: {reason}."
        if curve.qualification == "SPRT":
            phrase = "The thermometer meets the scale's criterion for an SPRT: {reason}."
        sentences.append(words(phrase, reason=wording.qualification_reason(curve)))
    return joined(sentences)


def _coefficients(table: ResultTable, inputs: Inputs, is_first: bool) -> dict[str, Any] | None:
    if (curve := table.curve) is None:
        return None
    functions = []
    for each in curve.functions:
        low, high = (figure(end, "°C") for end in figures.end_texts(each))
        functions.append(
            {
                "title": SENSORS[curve.model].title_of(each),
                "range": words("from {low} to {high}", low=low, high=high),
                "about_scope": scope.about_function(each, inputs),
                "equation": wording.equation_of(each, inputs.item),
                "terms": [(c.readout_name, Figure(c.text), c.unit) for c in each.coefficients],
            }
        )
    scatter = curve.residual_sd_mk
    return {
        "title": joined([words("Coefficients"), table.at_current]),
        "about_r_tpw": _about_r_tpw(curve, is_first),
        "functions": functions,
        "scatter": None if scatter is None else figure(float(f"{scatter:.2g}"), "mK"),
    }


def _cycle(cycle: Cycle) -> list[Cell]:
    state = words("As found")
    if cycle.anneal_c:
        hours, at = figure(cycle.anneal_hours or 0, "h"), figure(cycle.anneal_c, "°C")
        state = words("After {hours} at {temperature}", hours=hours, temperature=at)
    change = cycle.relative_change
    return [
        Cell(state if cycle.origin.link else words("{state} (typed in)", state=state)),
        Cell(cycle.day),
        Cell(Figure(cycle.r_tpw_text), True),
        Cell(Figure("" if change is None else f"{1e6 * change:+z.2f}"), True),
    ]


def _cycles_table(cycles: Sequence[Cycle]) -> dict[str, Any]:
    titles = [Cell(words("State")), Cell(words("Date")), Cell("R(TPW) (Ω)", True)]
    return {
        "titles": [*titles, Cell(words("Change (10⁻⁶)"), True)],
        "rows": list(map(_cycle, cycles)),
    }


def _title(table: ResultTable, is_as_left: bool) -> str:
    if table.key == AS_FOUND:
        return words("As found")
    if is_as_left:
        return joined([words("As left"), table.at_current], ", ")
    if table.current_ma:
        return words("At {current}", current=figure(table.current_ma, "mA"))
    return words("At zero current") if table.at_current else ""


def tables(statement: Statement) -> dict[str, Any]:
    inputs, outcome = statement.inputs, statement.outcome
    shown = sorted(printed_tables(statement), key=lambda table: table.key != AS_FOUND)
    cycles = outcome.stability.cycles if outcome.stability else ()
    is_as_left = bool(outcome.as_found or cycles)
    points = [point for each in shown for point in each.points]
    with_curves = [each for each in shown if each.curve]
    return {
        "tables": [(_title(each, is_as_left), _points_table(each, statement)) for each in shown],
        "marks": [
            (mark, words(meaning))
            for mark, (applies, meaning) in MARKS.items()
            if any(applies(point, inputs) for point in points)
        ],
        "cycles": cycles and _cycles_table(cycles),
        "curves": [_coefficients(each, inputs, each is with_curves[0]) for each in with_curves],
    }
