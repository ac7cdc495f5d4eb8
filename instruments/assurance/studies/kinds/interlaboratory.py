from collections import Counter
from typing import Any

from django.core.exceptions import ValidationError

from instruments.assurance.studies.description import Rows, Sheet, StudyKind
from instruments.assurance.studies.models import AssignedValue, ParticipantResult, Study
from instruments.assurance.studies.result import (
    Chart,
    Heading,
    StudyResult,
    StudyTable,
    Trace,
    celsius,
)
from instruments.register.kinds import THERMOMETERS, Kind
from its90.studies.interlaboratory import Equivalence, against_assigned, against_weighted_mean
from labcal.web.refusals import refusing

_REFERENCE_HEADINGS = [
    Heading("point", "Point"),
    Heading("basis", "Reference value by"),
    Heading("value_mk", "Value (mK)", 3),
    Heading("expanded_u_mk", "U (mK)", 3),
    Heading("chi_squared", "χ²", 2),
    Heading("dof", "ν", 0),
    Heading("probability", "p", 3),
    Heading("consistent", "Consistent"),
]
_EQUIVALENCE_HEADINGS = [
    Heading("point", "Point"),
    Heading("laboratory", "Laboratory"),
    Heading("difference_mk", "d (mK)", 3),
    Heading("expanded_u_mk", "U(d) (mK)", 3),
    Heading("en", "Eₙ", 2),
    Heading("agrees", "Agrees"),
]


def _check(study: Study, results: list[ParticipantResult], assigned: list[AssignedValue]) -> None:
    points = {row.at_c for row in results}
    if not points:
        raise ValidationError({"results": "Paste the participants' results."})
    for (at_c, name), count in Counter((r.at_c, r.laboratory.casefold()) for r in results).items():
        if count > 1:
            raise ValidationError({"results": f"“{name}” has {count} results at {celsius(at_c)}."})
    if assigned and sorted(row.at_c for row in assigned) != sorted(points):
        listed = ", ".join(map(celsius, sorted(points)))
        raise ValidationError({"assigned": f"Give one value for each point, or none: {listed}."})
    if study.own_laboratory and not any(_is_ours(study, row) for row in results):
        raise ValidationError({"own_laboratory": "No result has this name."})


def _is_ours(study: Study, row: ParticipantResult) -> bool:
    return row.laboratory.casefold() == study.own_laboratory.casefold()


def _equivalence(results: list[ParticipantResult], given: AssignedValue | None) -> Equivalence:
    values, u = [row.value_mk for row in results], [row.expanded_u_mk / 2 for row in results]
    with refusing("results", f"At {celsius(results[0].at_c)}"):
        if given:
            return against_assigned(values, u, given.value_mk, given.expanded_u_mk / 2)
        return against_weighted_mean(values, u, [row.in_mean for row in results])


def _reference_row(point: str, found: Equivalence) -> tuple[Any, ...]:
    value = found.reference, 2 * found.u_reference
    if test := found.consistency:
        statistics = test.chi_squared, test.dof, test.probability, test.passed
        return point, "weighted mean", *value, *statistics
    return point, "assignment", *value, None, None, None, None


def _chart(point: str, results: list[ParticipantResult], found: Equivalence) -> Chart:
    bars: dict[bool, list[tuple[float, ...]]] = {True: [], False: []}
    for x, agrees in enumerate(found.agrees):
        bars[agrees].append((x, float(found.differences[x]), float(found.expanded_u[x])))
    return Chart(
        f"Degrees of equivalence at {point}",
        "",
        "d ± U(d) (mK)",
        [Trace("|Eₙ| ≤ 1", bars[True]), Trace("|Eₙ| > 1", bars[False], "flagged")],
        ticks=[row.laboratory for row in results],
        levels={"Reference value": [0]},
    )


def _evaluate(study: Study, rows: Rows) -> StudyResult:
    _check(study, rows["results"], rows["assigned"])
    assigned = {row.at_c: row for row in rows["assigned"]}
    references, degrees, charts, warnings, judged = [], [], [], [], []
    for at_c in sorted({row.at_c for row in rows["results"]}):
        point, results = celsius(at_c), [row for row in rows["results"] if row.at_c == at_c]
        found = _equivalence(results, assigned.get(at_c))
        references.append(_reference_row(point, found))
        charts.append(_chart(point, results, found))
        if found.consistency and not found.consistency.passed:
            warnings.append(
                f"At {point} the results fail the χ² test, so their weighted mean is in doubt. "
                "Leave the discrepant result out of the mean, or assign a value."
            )
        numbers = found.differences.tolist(), found.expanded_u.tolist(), found.en.tolist()
        for row, d_mk, u_mk, en, agrees in zip(results, *numbers, found.agrees, strict=True):
            degrees.append((point, row.laboratory, d_mk, u_mk, en, agrees))
            if not study.own_laboratory or _is_ours(study, row):
                judged.append((abs(en), agrees, row.laboratory, point))

    largest, all_agree, laboratory, point = max(judged)
    agreeing = sum(each[1] for each in judged)
    if study.own_laboratory:
        summary = (
            f"{laboratory} agrees with the reference value at {agreeing} of {len(judged)} points"
        )
    else:
        summary = f"{agreeing} of {len(judged)} results agree with the reference value"
    where = f"at {point}" if study.own_laboratory else f"of {laboratory} at {point}"
    short_verdict: tuple[str, Any] = ("Agrees", "good") if all_agree else ("Disagrees", "bad")
    return StudyResult(
        f"{summary}. The largest |Eₙ| is {largest:.2f}, {where}.",
        [],
        [
            StudyTable.of("Reference values", _REFERENCE_HEADINGS, references),
            StudyTable.of("Degrees of equivalence", _EQUIVALENCE_HEADINGS, degrees),
        ],
        charts,
        [],
        warnings,
        *(("Reference in doubt", "warning") if warnings and all_agree else short_verdict),
    )


INTERLABORATORY = StudyKind(
    Study.Kind.INTERLABORATORY,
    purpose="Degrees of equivalence and Eₙ, as evidence for a CMC.",
    method="The reference value is assigned, or else the weighted mean, with a χ² test at 5 %. "
    "u²(d) is u² − u²(ref) for a result inside that mean, and u² + u²(ref) for any other. "
    "Eₙ = d/U(d), at k = 2. Results are taken as independent.",
    equipment={"instrument": ("Travelling standard, if registered", (*THERMOMETERS, Kind.CELL))},
    fields=("title", "measured_on", "own_laboratory"),
    needed=("title", "measured_on"),
    sheets=(
        Sheet(
            "results",
            "Participants' results",
            ParticipantResult,
            ("at_c", "laboratory", "value_mk", "expanded_u_mk", "in_mean"),
            "100; Laboratory A; 1.8; 8",
            "A value is a correction or a difference. End a row with “no” to keep it out of "
            "the mean.",
        ),
        Sheet(
            "assigned",
            "Assigned reference values",
            AssignedValue,
            ("at_c", "value_mk", "expanded_u_mk"),
            "100; 0.4; 3",
            "Leave empty to use the weighted mean.",
        ),
    ),
    title=lambda study: study.title,
    evaluate=_evaluate,
)
