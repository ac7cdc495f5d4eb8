"""The PDF's sentences that depend on the result. Those that never change are in its templates."""

from collections.abc import Iterator
from typing import Any

from instruments.certificates import wording
from instruments.certificates.document import printed
from instruments.certificates.document.charts import guard_band_factor
from instruments.certificates.document.results import has_low_coverage
from instruments.certificates.statement import Statement
from instruments.engine import scope
from instruments.engine.change_words import about_change
from instruments.engine.conformity_words import (
    about_rule,
    rule_words,
    specification_words,
    verdicts_of,
)
from instruments.engine.method import method_named
from instruments.engine.particulars import Standard
from instruments.engine.stability import judge_stability
from instruments.engine.tables import result_tables
from instruments.engine.words import Figure, figure, joined, span, strong, words


def _unit_of_differences(statement: Statement) -> str:
    return printed.CELSIUS if printed.is_all_in_celsius(statement) else "K"


def _range(low: float, high: float | None, unit: str) -> str:
    return span(figure(low, unit), figure(low if high is None else high, unit))


def _method(statement: Statement) -> Iterator[str]:
    yield words(method_named(statement.inputs.method).description)
    if procedure := statement.particulars.procedure:
        yield words("Procedure: {name}.", name=procedure)


def _conditions(statement: Statement) -> Iterator[str]:
    job = statement.particulars
    room: str = words("not recorded")
    if job.ambient_c is not None:
        room = _range(job.ambient_c, job.ambient_high_c, "°C")
    yield words("Room temperature: {value}.", value=room)
    if job.humidity_percent is not None:
        humidity = _range(job.humidity_percent, job.humidity_high_percent, "%")
        yield words("Relative humidity: {value}.", value=humidity)
    if resolution_k := statement.inputs.item.resolution_k:
        resolution = figure(resolution_k, _unit_of_differences(statement))
        yield words("Resolution of the item's display: {value}.", value=resolution)


def _deviations(statement: Statement) -> Iterator[dict[str, str]]:
    for each in statement.particulars.deviations:
        lead = [strong(words("Deviation from the method.")), wording.unmet_check(each, statement)]
        accepted = words("Accepted by {name}:", name=each.accepted_by)
        yield {"lead": joined(lead), "accepted": accepted, **vars(each)}


def _standard(standard: Standard, statement: Statement) -> dict[str, Any]:
    is_cell = standard.role == "cell"
    is_outside = wording.is_issued_elsewhere(standard, statement)
    issuer = f"{standard.issuer}\N{NO-BREAK SPACE}†" if is_outside else words("this laboratory")
    number = standard.certificate_number
    return {
        "use": wording.kind_of(standard.equipment)
        if is_cell
        else words(wording.ROLES[standard.role]),
        "equipment": standard.equipment,
        "certificate": joined([number, issuer], ", ") if number else words("None"),
        "calibrated_on": standard.calibrated_on,
        "is_outside": is_outside,
    }


def _about_results(statement: Statement) -> Iterator[str]:
    inputs, outcome = statement.inputs, statement.outcome
    yield words(
        "U is the expanded uncertainty: the standard uncertainty, evaluated as the GUM (JCGM 100) "
        "describes, times the coverage factor {k}.",
        k=Figure(f"k = {outcome.coverage_factor:g}"),
    )
    points = [point for each in result_tables(inputs, outcome) for point in each.points]
    if has_low_coverage(points, outcome.coverage_factor):
        yield words(
            "Where a few repeats dominate the budget, its coverage probability is less than the "
            "usual {percent}, and the table gives it.",
            percent=figure(95, "%"),
        )
    else:
        yield words("Its coverage probability is about {percent}.", percent=figure(95, "%"))
    yield wording.about_points(statement)
    if outcome.main.points[0].error_text:
        yield words(method_named(inputs.method).sensor(inputs.item.kind).about_errors)
        if statement.heading.states_corrections:
            yield words(
                "The correction is the error with its sign reversed: add it to the reading."
            )


def _about_curve(statement: Statement) -> Iterator[str]:
    if (curve := statement.outcome.main.curve) is None:
        return
    yield words(method_named(statement.inputs.method).about_curve)
    if curve.lacks_misfit:
        yield words(
            "The curve has no spare point, so U(t) has no term for how well its equation fits "
            "between the points."
        )
    elif curve.misfit_mk is not None:
        yield words("It also includes how far the equation departs from such a thermometer.")
    yield words("It does not include later drift of the item, or the user's own readout.")
    main, *others = result_tables(statement.inputs, statement.outcome)
    if any(each.curve for each in others):
        yield words("The chart is for the coefficients {current}.", current=main.at_current)
    yield words("Its line is U(t), and its dots are U at the points.")
    if scope.beyond_along_curve(statement.inputs, statement.outcome):
        yield words("The shaded part is outside the scope.")


def _about_errors_chart(statement: Statement) -> Iterator[str]:
    yield words("Each bar reaches U to either side.")
    if statement.outcome.conformity:
        yield words("The dashed lines are the tolerance.")
    if guard_band_factor(statement):
        yield words("The dotted lines are the tolerance less the guard band.")
    if statement.outcome.as_found:
        yield words("Open circles are as found, and filled ones as left.")


def _about_stability(statement: Statement) -> Iterator[str]:
    stability = statement.outcome.stability
    if not (stability and stability.cycles and stability.limit):
        return
    yield judge_stability(stability.cycles, stability.limit)[1]
    for phrase, shift_mk in (
        ("As found it was {shift} from its last certificate.", stability.shift_on_receipt_mk),
        ("As left it is {shift} from its value as found.", stability.shift_as_left_mk),
    ):
        if shift_mk is not None:
            yield words(phrase, shift=figure(f"{shift_mk:+z.2f}", "mK"))


def _verdicts(statement: Statement) -> Iterator[str]:
    inputs, conformity = statement.inputs, statement.outcome.conformity
    if conformity is None:
        return
    against = specification_words(inputs, _unit_of_differences(statement))

    def sentence(state: str, judged: str, verdict: str) -> str:
        return words(
            "Against {specification}, {where}: {verdict}.",
            specification=against,
            where=joined([state, judged], ", "),
            verdict=strong(verdict),
        )

    for each in (verdicts := verdicts_of(inputs, statement.outcome)):
        unjudged = each.not_judged and strong(each.not_judged)
        yield joined([sentence(each.state, each.judged, each.verdict), unjudged])
    if not verdicts:  # by the first rules
        judged, found = words("at the points measured"), conformity.as_found_verdict
        yield sentence(words("as left" if found else ""), judged, words(conformity.verdict))
        if found:
            yield sentence(words("as found"), judged, words(found))


def _about_rule(statement: Statement) -> Iterator[str]:
    if (specification := statement.inputs.specification) is None:
        return
    yield words("Decision rule (ILAC G8): {rule}.", rule=rule_words(statement.inputs))
    yield about_rule(statement.inputs)
    yield words("The statement is that of the worst point.")
    if not specification.tolerance_class:
        yield words("The tolerance was supplied by the customer.")


def paragraphs(statement: Statement) -> dict[str, Any]:
    inputs, outcome = statement.inputs, statement.outcome
    standards = [_standard(each, statement) for each in statement.particulars.standards]
    size, unit = printed.hysteresis(statement)
    ends = outcome.stability.first_and_last_tpw if outcome.stability else ()
    return {
        "method": joined(_method(statement)),
        "conditions": joined(_conditions(statement)),
        "deviations": list(_deviations(statement)),
        "standards": standards,
        "has_outside_standards": any(each["is_outside"] for each in standards),
        "about_results": joined(_about_results(statement)),
        "hysteresis": size and figure(size, unit),
        "tpw_ends": [figure(each, "Ω") for each in ends],
        "about_change": about_change(inputs, outcome, printed.is_all_in_celsius(statement)),
        "about_cycles": scope.about_cycles(inputs),
        "about_stability": joined(_about_stability(statement)),
        "verdicts": list(_verdicts(statement)),
        "about_rule": joined(_about_rule(statement)),
        "about_errors_chart": joined(_about_errors_chart(statement)),
        "about_curve": joined(_about_curve(statement)),
    }
