"""The DCC's measurement results. Every result is the text that the PDF prints."""

from collections.abc import Iterator, Sequence

from instruments.certificates import wording
from instruments.certificates.proof.dcc.circumstances import circumstances, condition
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
from instruments.engine.conformity_words import about_rule, verdicts_of
from instruments.engine.inputs import Inputs
from instruments.engine.outcome import (
    CurveResult,
    PointResult,
    Stability,
)
from instruments.engine.tables import AS_FOUND, MAIN, ZERO_CURRENT, ResultTable, result_tables

# PTB's words for what a column is. U in the value's unit, limits and verdicts go inside these.
_REF_TYPES = {
    Role.CONDITION: "basic_referenceValue",
    Role.VALUE: "basic_measuredValue",
    Role.DERIVED: "",
    Role.ERROR: "basic_measurementError",
    Role.UNCERTAINTY: "",
}
_TITLES = {MAIN: "Results", ZERO_CURRENT: "Results at zero current", AS_FOUND: "Results as found"}
_VERDICTS = {
    "pass": "pass",
    "conditional pass": "conditionalPass",
    "conditional fail": "conditionalFail",
    "fail": "fail",
}


def _judgement(key: str, point: PointResult) -> list[Element]:
    if not (limit := figures.tolerance_text(point)):
        return [text("declaration", f"Not judged: {point.verdict}.")]
    limits = DCC.data(
        quantity(f"{key}.lower", "Lower limit", f"-{limit}", "K", "basic_toleranceLimitLower"),
        quantity(f"{key}.upper", "Upper limit", limit, "K", "basic_toleranceLimitUpper"),
    )
    return [DCC.conformity(_VERDICTS[point.verdict]), limits]


def _verdicts(key: str, points: Sequence[PointResult]) -> Element | None:
    """The schema has no word for a point that was not judged, so each point has its own entry."""
    entries = [
        DCC.metaData(
            name(f"At {point.t90_text} °C"),
            _judgement(f"{key}.verdict{place}", point),
            id=f"{key}.verdict{place}",
            refType="basic_conformity",
        )
        for place, point in enumerate(points, 1)
        if point.verdict
    ]
    return listed("measurementMetaData", entries)


def _column(shown: ResultTable, described: Column, k: float) -> Element:
    entries = [described.entry(point) for point in shown.points]
    expanded = [each.expanded_text for each in entries]
    coverages = [figures.coverage_text(point, k) for point in shown.points]
    element = column(
        f"{shown.key}.{described.key}",
        described.name,
        [each.text or described.when_empty for each in entries],
        described.unit,
        _REF_TYPES[described.role],
        uncertainties(expanded, k, coverages) if all(expanded) else None,
    )
    if (
        described.role == Role.ERROR
        and (verdicts := _verdicts(shown.key, shown.points)) is not None
    ):
        element.append(verdicts)
    return element


def _table(shown: ResultTable, statement: Statement) -> Element:
    k, points = statement.outcome.coverage_factor, shown.points
    names = ", ".join(point.name for point in points)
    columns = [
        _column(shown, each, k)
        for role in _REF_TYPES
        for each in shown.columns
        if each.role == role
    ]
    notes = [f"The points, in order: {names}.", wording.about_points(statement)]
    if outside := [point.name for point in points if not point.expanded.service_id]:
        notes.append(f"No CMC of the laboratory covers: {', '.join(outside)}.")
    if typed := [point.name for point in points if figures.is_typed(point)]:
        notes.append(f"From values that were typed in: {', '.join(typed)}.")
    return DCC.result(
        name("Calibration points"),
        text("description", *notes),
        DCC.data(DCC.list(columns, refType="gp_table1")),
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
            name(function.name),
            text("description", function.equation, scope.about_function(function, inputs)),
            DCC.data(DCC.list(coefficients, id=own, refType="gp_table2")),
            refType="gp_coefficients",
        )


def validity_ranges(statement: Statement) -> Iterator[Element]:
    """The DCC has these among its statements, each pointing to its coefficients."""
    for key, solution in zip((MAIN, ZERO_CURRENT), statement.outcome.solutions, strict=False):
        for place, function in enumerate(solution.curve.functions if solution.curve else (), 1):
            own, (low, high) = f"{key}.function{place}", figures.end_texts(function)
            ends = DCC.data(
                quantity(f"{own}.low", "From", low, "°C", "basic_validityRangeMin"),
                quantity(f"{own}.high", "To", high, "°C", "basic_validityRangeMax"),
            )
            beyond = text("declaration", scope.about_function(function, statement.inputs))
            yield DCC.statement(
                name(function.name), beyond, ends, refId=own, refType="basic_validityRange"
            )


def _conformity(key: str, statement: Statement) -> Element | None:
    if (conformity := statement.outcome.conformity) is None:
        return None
    verdict = conformity.as_found_verdict if key == AS_FOUND else conformity.verdict
    paragraphs, ends = [f"Decision rule: {conformity.rule}."], None
    if verdicts := verdicts_of(statement.inputs, statement.outcome):
        own = verdicts[-1] if key == AS_FOUND else verdicts[0]
        paragraphs += [about_rule(statement.inputs), f"Judged {own.judged}.", own.not_judged]
        ends = DCC.data(
            quantity(f"{key}.verdict.low", "Judged from", own.ends[0], "°C"),
            quantity(f"{key}.verdict.high", "Judged to", own.ends[1], "°C"),
        )
    return DCC.metaData(
        DCC.reference(conformity.specification),
        text("declaration", *paragraphs),
        DCC.conformity(_VERDICTS[verdict]),
        ends,
        id=f"{key}.verdict",
        refType="basic_conformity",
    )


def _in_scope(shown: ResultTable, inputs: Inputs) -> Element | None:
    """For a program, which cannot read the table's notes."""
    if not scope.is_marked(inputs):
        return None
    flags = ("true" if point.expanded.service_id else "false" for point in shown.points)
    return DCC.metaData(
        text("declaration", "For each point, whether a CMC of the laboratory covers it."),
        DCC.validXMLList(" ".join(flags)),
        id=f"{shown.key}.scope",
    )


def _solution(shown: ResultTable, statement: Statement) -> Element:
    outcome, key, curve, current_ma = statement.outcome, shown.key, shown.curve, shown.current_ma
    title = "Results as left" if key == MAIN and outcome.as_found else _TITLES[key]
    current = condition(f"{key}.current", "Measuring current", current_ma, "mA", "gp_current")
    qualification = curve and curve.qualification
    return DCC.measurementResult(
        name(title),
        text("description", f"{qualification}: {curve.qualification_reason}.")
        if curve and qualification
        else None,
        listed("influenceConditions", [current]),
        DCC.results(
            _table(shown, statement),
            list(_functions(key, curve, statement.inputs)) if curve else None,
        ),
        listed(
            "measurementMetaData", [_conformity(key, statement), _in_scope(shown, statement.inputs)]
        ),
        id=key,
    )


def _stability(stability: Stability, inputs: Inputs) -> Element:
    cycles = [
        quantity(
            f"stability.cycle{place}",
            f"R(TPW) on {cycle.day}, "
            + (f"after an anneal at {cycle.anneal_c:g} °C" if cycle.anneal_c else "as found"),
            cycle.r_tpw_text,
            "Ω",
        )
        for place, cycle in enumerate(stability.cycles, 1)
    ]
    return DCC.measurementResult(
        name("Stability"),
        text("description", stability.verdict, scope.about_cycles(inputs)),
        DCC.results(DCC.result(name("R(TPW) before the calibration"), DCC.data(cycles))),
        id="stability",
    )


def _first_and_last_tpw(stability: Stability) -> Element:
    title = "R(TPW) during the calibration"
    ends = [
        quantity(f"tpw.{which}", f"R(TPW) at its {which} measurement", r_text, "Ω")
        for which, r_text in zip(("first", "last"), stability.first_and_last_tpw, strict=True)
    ]
    return DCC.measurementResult(name(title), DCC.results(DCC.result(name(title), DCC.data(ends))))


def _results(statement: Statement) -> Iterator[Element]:
    outcome = statement.outcome
    for shown in result_tables(statement.inputs, outcome):
        yield _solution(shown, statement)
    if outcome.stability and outcome.stability.cycles:
        yield _stability(outcome.stability, statement.inputs)
    if outcome.stability and outcome.stability.first_and_last_tpw:
        yield _first_and_last_tpw(outcome.stability)
    if hysteresis := figures.hysteresis_text(outcome):
        title = "Change at a repeated temperature"
        change = quantity("hysteresis", title, hysteresis, "mK")
        yield DCC.measurementResult(
            name("Hysteresis"), DCC.results(DCC.result(name(title), DCC.data(change)))
        )


def measurement_results(statement: Statement) -> Element:
    shared = circumstances(statement)
    return DCC.measurementResults(shared, list(_results(statement)))
