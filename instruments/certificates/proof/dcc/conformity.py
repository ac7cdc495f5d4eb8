"""The DCC's verdicts and tolerances: of each point, and of a whole table."""

from collections.abc import Iterator

from instruments.certificates.proof.dcc.elements import (
    DCC,
    Element,
    column,
    listed,
    name,
    quantity,
    text,
)
from instruments.certificates.statement import Statement
from instruments.engine import figures
from instruments.engine.conformity_words import about_rule, rule_words, verdicts_of
from instruments.engine.outcome import PointResult
from instruments.engine.tables import AS_FOUND, ResultTable
from instruments.engine.words import figure, words

_VERDICTS = {
    "pass": "pass",
    "conditional pass": "conditionalPass",
    "conditional fail": "conditionalFail",
    "fail": "fail",
}
_LOWER, _UPPER = "basic_toleranceLimitLower", "basic_toleranceLimitUpper"


def _name_of(point: PointResult) -> Element:
    return name(words("At {point}", point=figure(point.t90_text, "°C")))


def _verdict_of_each_point(shown: ResultTable) -> Iterator[Element]:
    for place, point in enumerate(shown.points, 1):
        if point.verdict:
            yield DCC.metaData(
                _name_of(point),
                DCC.conformity(_VERDICTS[point.verdict])
                if figures.tolerance_text(point)
                else text(
                    "declaration", words("Not judged: {reason}.", reason=words(point.verdict))
                ),
                id=f"{shown.key}.verdict{place}",
                refType="basic_conformity",
            )


def _verdicts_as_columns(shown: ResultTable) -> Element | None:
    """As in PTB's examples. A list has no gaps, and the schema has no word for “not judged”."""
    limits = [figures.tolerance_text(point) for point in shown.points]
    if not all(limits):
        return None
    return DCC.metaData(
        DCC.conformityXMLList(" ".join(_VERDICTS[point.verdict] for point in shown.points)),
        DCC.data(
            column(
                f"{shown.key}.lower", words("Lower limit"), [f"-{x}" for x in limits], "K", _LOWER
            ),
            column(f"{shown.key}.upper", words("Upper limit"), limits, "K", _UPPER),
        ),
        id=f"{shown.key}.verdicts",
        refType="basic_conformity",
    )


def verdicts_of_errors(shown: ResultTable) -> Element | None:
    """It goes inside the column of errors."""
    of_points = list(_verdict_of_each_point(shown))
    if not of_points:
        return None
    return listed("measurementMetaData", [*of_points, _verdicts_as_columns(shown)])


def limits_of_each_point(shown: ResultTable) -> Iterator[Element]:
    """Outside the table: PTB's tools would take a single value in it to hold for every row."""
    for place, point in enumerate(shown.points, 1):
        if point.verdict and (limit := figures.tolerance_text(point)):
            verdict_id = f"{shown.key}.verdict{place}"
            limits = DCC.data(
                quantity(f"{verdict_id}.lower", words("Lower limit"), f"-{limit}", "K", _LOWER),
                quantity(f"{verdict_id}.upper", words("Upper limit"), limit, "K", _UPPER),
            )
            yield DCC.metaData(_name_of(point), limits, refId=verdict_id)


def overall_verdict(key: str, statement: Statement) -> Element | None:
    if (conformity := statement.outcome.conformity) is None:
        return None
    verdict = conformity.as_found_verdict if key == AS_FOUND else conformity.verdict
    paragraphs: list[str]
    paragraphs, ends = [words("Decision rule: {rule}.", rule=rule_words(statement.inputs))], None
    if verdicts := verdicts_of(statement.inputs, statement.outcome):
        own = verdicts[-1] if key == AS_FOUND else verdicts[0]
        paragraphs += [
            about_rule(statement.inputs),
            words("Judged {where}.", where=own.judged),
            own.not_judged,
        ]
        ends = DCC.data(
            quantity(f"{key}.verdict.low", words("Judged from"), own.ends[0], "°C"),
            quantity(f"{key}.verdict.high", words("Judged to"), own.ends[1], "°C"),
        )
    return DCC.metaData(
        DCC.reference(conformity.specification),
        text("declaration", *paragraphs),
        DCC.conformity(_VERDICTS[verdict]),
        ends,
        id=f"{key}.verdict",
        refType="basic_conformity",
    )
