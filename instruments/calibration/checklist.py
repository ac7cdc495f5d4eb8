"""What each check found of a result: the table that a reviewer reads first."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import inf

from django.db import models

from instruments.calibration.models import Deviation, Result
from instruments.engine.criteria import Criterion
from instruments.engine.findings import Finding, Weight

_ON_THE_LIMIT = 1 + 1e-9
_NOISE = 1e-5  # of the limit


class CheckState(models.TextChoices):
    PASSED = "passed"
    TO_BE_NOTED = "to_be_noted", "To be noted"
    ACCEPTED = "accepted"
    NOT_APPLICABLE = "not_applicable", "Not applicable"


@dataclass(frozen=True)
class Figure:
    name: str
    size: float
    limit: float
    unit: str
    is_least: bool  # the size must reach the limit, and not stay within it
    link: str

    @property
    def share(self) -> float:
        """Of what is allowed: above 1 it is beyond its limit."""
        used, allowed = (self.limit, self.size) if self.is_least else (self.size, self.limit)
        if allowed > 0:
            return used / allowed
        return inf if used > allowed else 1.0

    @property
    def is_beyond(self) -> bool:
        return self.share > _ON_THE_LIMIT

    @property
    def sentence(self) -> str:
        """Size and limit have three digits, or as many more as tell them apart."""
        found = 0 if abs(self.size) < _NOISE * abs(self.limit) else self.size
        for digits in range(3, 10):
            size, limit = (float(f"{each:.{digits}g}") for each in (found, self.limit))
            if size != limit:
                break
        size_text, limit_text = (f"{each:z.10g} {self.unit}".strip() for each in (size, limit))
        bound = "at least" if self.is_least else "at most"
        return f"{self.name}: {size_text}; {bound} {limit_text} is allowed."


@dataclass(frozen=True)
class Acceptance:
    text: str
    accepted_by: str
    justification: str


@dataclass(frozen=True)
class CheckRow:
    criterion: Criterion
    state: CheckState
    figures: list[Figure]  # the tightest first
    remarks: list[str]  # what it found without a figure
    warnings: list[str]
    accepted: list[Acceptance]


def _figure(finding: Finding) -> Figure:
    of = finding.parameters
    is_least = of.get("is_least", False)
    return Figure(of["name"], of["size"], of["limit"], of["unit"], is_least, finding.link)


def _acceptance(finding: Finding, deviations: Mapping[str, Deviation]) -> Acceptance:
    if deviation := deviations.get(finding.key):
        return Acceptance(finding.sentence, str(deviation.accepted_by), deviation.justification)
    return Acceptance(finding.sentence, "", "")


def _row(
    criterion: Criterion, findings: Sequence[Finding], deviations: Mapping[str, Deviation]
) -> CheckRow:
    figures, remarks, warnings, accepted = [], [], [], []
    for each in findings:
        if each.stops_the_result:  # or there would be no result
            accepted.append(_acceptance(each, deviations))
        elif each.weight == Weight.WARNING:
            warnings.append(each.sentence)
        elif each.weight == Weight.FIGURE and "limit" in each.parameters:
            figures.append(_figure(each))
        else:
            remarks.append(each.sentence)
    figures.sort(key=lambda each: -each.share)
    state = CheckState.PASSED if findings else CheckState.NOT_APPLICABLE
    if accepted:
        state = CheckState.ACCEPTED
    elif warnings or any(each.is_beyond for each in figures):
        state = CheckState.TO_BE_NOTED
    return CheckRow(criterion, state, figures, list(dict.fromkeys(remarks)), warnings, accepted)


def was_checked(result: Result) -> bool:
    return result.inputs.rules >= 2


def checklist(result: Result) -> list[CheckRow]:
    """A row for each criterion; none for a result that was made before these checks."""
    if not was_checked(result):
        return []
    accepted = result.calibration.deviations.select_related("accepted_by")
    deviations = {each.key: each for each in accepted}
    # Not by key, which leaves out a figure's name.
    findings = {(each.key, each.sentence): each for each in result.findings}.values()
    return [
        _row(criterion, [each for each in findings if each.criterion == criterion], deviations)
        for criterion in Criterion
    ]
