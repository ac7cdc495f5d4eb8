"""The DCC's measurement results. Every result is the text that the PDF prints."""

from collections.abc import Iterable, Iterator

from instruments.certificates import wording
from instruments.certificates.proof.dcc.circumstances import common_circumstances, own_circumstances
from instruments.certificates.proof.dcc.conformity import (
    limits_of_each_point,
    overall_verdict,
    verdicts_of_errors,
)
from instruments.certificates.proof.dcc.elements import (
    DCC,
    Element,
    column,
    listed,
    name,
    quantity,
    text,
    uncertainties,
)
from instruments.certificates.statement import Statement
from instruments.engine import figures, scope
from instruments.engine.columns import Column, Role
from instruments.engine.inputs import Inputs
from instruments.engine.outcome import CurveResult, Cycle, PointResult, Stability
from instruments.engine.stability import judge_stability
from instruments.engine.tables import AS_FOUND, MAIN, ZERO_CURRENT, ResultTable, result_tables
from instruments.engine.words import Figure, figure, joined, words

# PTB's words for what a column is. U in the value's unit, limits and verdicts go inside these.
_REF_TYPES = {
    Role.CONDITION: "basic_referenceValue",
    Role.VALUE: "basic_measuredValue",
    Role.DERIVED: "",
    Role.ERROR: "basic_measurementError",
    Role.UNCERTAINTY: "",
}
_TITLES = {MAIN: "Results", ZERO_CURRENT: "Results at zero current", AS_FOUND: "Results as found"}


def _column(shown: ResultTable, described: Column, k: float, indexes: list[Column]) -> Element:
    index = f"basic_tableIndex{indexes.index(described)}" if described in indexes else ""
    entries = [described.entry(point) for point in shown.points]
    expanded = [each.expanded_text for each in entries]
    coverages = [figures.coverage_text(point, k) for point in shown.points]
    element = column(
        f"{shown.key}.{described.key}",
        described.in_words,
        [each.text or described.when_empty for each in entries],
        described.unit,
        f"{_REF_TYPES[described.role]} {index}".strip(),
        uncertainties(expanded, k, coverages) if all(expanded) else None,
    )
    if described.role == Role.ERROR and (verdicts := verdicts_of_errors(shown)) is not None:
        element.append(verdicts)
    return element


def _names(points: Iterable[PointResult]) -> str:
    return joined((Figure(point.name) for point in points), ", ")


def _table(shown: ResultTable, statement: Statement) -> Element:
    """PTB's tools find a table by how many index columns it names, and each of them by number."""
    k, points, title = statement.outcome.coverage_factor, shown.points, words("Calibration points")
    indexes = [each for each in shown.columns if each.role == Role.CONDITION]
    columns = [
        _column(shown, each, k, indexes)
        for role in _REF_TYPES
        for each in shown.columns
        if each.role == role
    ]
    notes = [
        words("The points, in order: {points}.", points=_names(points)),
        wording.about_points(statement),
    ]
    if outside := [point for point in points if not point.expanded.service_id]:
        notes.append(words("No CMC of the laboratory covers: {points}.", points=_names(outside)))
    if typed := [point for point in points if figures.is_typed(point)]:
        notes.append(words("From values that were typed in: {points}.", points=_names(typed)))
    return DCC.result(
        name(title),
        text("description", *notes),
        DCC.data(
            DCC.list(name(title), columns, refType=f"gp_table1 basic_{len(indexes)}IndexTable")
        ),
        refType="gp_measuringResult1",
    )


def _functions(key: str, curve: CurveResult, inputs: Inputs) -> Iterator[Element]:
    for place, function in enumerate(curve.functions, 1):
        own = f"{key}.function{place}"
        terms = [(c.name, c.readout_name, c.text, c.unit) for c in function.coefficients]
        if curve.r_tpw_text:
            terms.insert(0, ("RTPW", "R(TPW)", curve.r_tpw_text, "Ω"))
        coefficients = [
            quantity(f"{own}.{label}", title, value, unit, "basic_formulaParameter", label)
            for label, title, value, unit in terms
        ]
        yield DCC.result(
            name(words(function.name)),
            text(
                "description",
                wording.equation_of(function, inputs.item),
                scope.about_function(function, inputs),
            ),
            DCC.data(DCC.list(coefficients, id=own, refType="gp_table2")),
            refType="gp_coefficients",
        )


def validity_ranges(statement: Statement) -> Iterator[Element]:
    """The DCC has these among its statements, each pointing to its coefficients."""
    for key, solution in zip((MAIN, ZERO_CURRENT), statement.outcome.solutions, strict=False):
        for place, function in enumerate(solution.curve.functions if solution.curve else (), 1):
            own, (low, high) = f"{key}.function{place}", figures.end_texts(function)
            ends = DCC.data(
                quantity(f"{own}.low", words("From"), low, "°C", "basic_validityRangeMin"),
                quantity(f"{own}.high", words("To"), high, "°C", "basic_validityRangeMax"),
            )
            beyond = text("declaration", scope.about_function(function, statement.inputs))
            yield DCC.statement(
                name(words(function.name)), beyond, ends, refId=own, refType="basic_validityRange"
            )


def _in_scope(shown: ResultTable, inputs: Inputs) -> Element | None:
    """For a program, which cannot read the table's notes."""
    if not scope.is_marked(inputs):
        return None
    flags = ("true" if point.expanded.service_id else "false" for point in shown.points)
    return DCC.metaData(
        text("declaration", words("For each point, whether a CMC of the laboratory covers it.")),
        DCC.validXMLList(" ".join(flags)),
        id=f"{shown.key}.scope",
    )


def _solution(shown: ResultTable, statement: Statement) -> Element:
    outcome, key, curve = statement.outcome, shown.key, shown.curve
    title = words("Results as left" if key == MAIN and outcome.as_found else _TITLES[key])
    qualification = curve and curve.qualification
    return DCC.measurementResult(
        name(title),
        text(
            "description",
            words(
                "{kind}: {reason}.", kind=qualification, reason=wording.qualification_reason(curve)
            ),
        )
        if curve and qualification
        else None,
        own_circumstances(statement, key, shown.current_ma),
        DCC.results(
            _table(shown, statement),
            list(_functions(key, curve, statement.inputs)) if curve else None,
        ),
        listed(
            "measurementMetaData",
            [
                overall_verdict(key, statement),
                _in_scope(shown, statement.inputs),
                *limits_of_each_point(shown),
            ],
        ),
        id=key,
    )


def _cycle_title(cycle: Cycle) -> str:
    if cycle.anneal_c:
        return words(
            "R(TPW) on {day}, after an anneal at {temperature}",
            day=cycle.day,
            temperature=figure(cycle.anneal_c, "°C"),
        )
    return words("R(TPW) on {day}, as found", day=cycle.day)


def _stability(stability: Stability, statement: Statement) -> Element:
    cycles = [
        quantity(f"stability.cycle{place}", _cycle_title(cycle), cycle.r_tpw_text, "Ω")
        for place, cycle in enumerate(stability.cycles, 1)
    ]
    return DCC.measurementResult(
        name(words("Stability")),
        text(
            "description",
            judge_stability(stability.cycles, stability.limit or 0)[1],
            scope.about_cycles(statement.inputs),
        ),
        own_circumstances(statement, "stability", None),
        DCC.results(DCC.result(name(words("R(TPW) before the calibration")), DCC.data(cycles))),
        id="stability",
    )


def _first_and_last_tpw(stability: Stability, statement: Statement) -> Element:
    title, (first, last) = words("R(TPW) during the calibration"), stability.first_and_last_tpw
    ends = DCC.data(
        quantity("tpw.first", words("R(TPW) at its first measurement"), first, "Ω"),
        quantity("tpw.last", words("R(TPW) at its last measurement"), last, "Ω"),
    )
    return DCC.measurementResult(
        name(title),
        own_circumstances(statement, "tpw", None),
        DCC.results(DCC.result(name(title), ends)),
    )


def _hysteresis(change_mk: str, statement: Statement) -> Element:
    title = words("Change at a repeated temperature")
    change = quantity("hysteresis", title, change_mk, "mK")
    return DCC.measurementResult(
        name(words("Hysteresis")),
        own_circumstances(statement, "hysteresis", None),
        DCC.results(DCC.result(name(title), DCC.data(change))),
    )


def _results(statement: Statement) -> Iterator[Element]:
    outcome = statement.outcome
    for shown in result_tables(statement.inputs, outcome):
        yield _solution(shown, statement)
    if outcome.stability and outcome.stability.cycles:
        yield _stability(outcome.stability, statement)
    if outcome.stability and outcome.stability.first_and_last_tpw:
        yield _first_and_last_tpw(outcome.stability, statement)
    if hysteresis := figures.hysteresis_text(outcome):
        yield _hysteresis(hysteresis, statement)


def measurement_results(statement: Statement) -> Element:
    return DCC.measurementResults(common_circumstances(statement), list(_results(statement)))
