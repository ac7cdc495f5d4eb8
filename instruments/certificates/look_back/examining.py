"""One certificate against today's checks and budget terms. Nothing is stored."""

import logging
from dataclasses import asdict, dataclass, replace

from instruments import engine
from instruments.calibration.calculation import Attempt, attempt
from instruments.calibration.gathering.ledger import Ledger
from instruments.calibration.gathering.whole import gather_inputs
from instruments.certificates.look_back.approvals import dependent_approval
from instruments.certificates.look_back.formalities import is_formality
from instruments.certificates.look_back.growth import growths
from instruments.certificates.look_back.intervals import lengthened_intervals
from instruments.certificates.models import Certificate, Doubt
from instruments.engine.findings import Finding, Weight, distinct
from instruments.engine.sameness import is_same
from its90 import Its90Error
from labcal.operations.redaction import redacted
from labcal.outages import database_outage, storage_outage

logger = logging.getLogger(__name__)

CRASHED = "crashed"


@dataclass(frozen=True)
class Cause:
    code: str
    text: str
    link: str = ""


def _todays_outcome(certificate: Certificate, made: Attempt) -> engine.Outcome | None:
    """With the CMCs that it was issued under: a later CMC says nothing about its result."""
    claims = certificate.result.inputs.claims
    if made.result and is_same(made.result.inputs.claims, claims):
        return made.result.outcome
    # An attempt that was stopped keeps neither inputs nor outcome.
    inputs = made.result.inputs if made.result else gather_inputs(certificate.calibration, Ledger())
    try:
        return engine.calculate(replace(inputs, claims=claims))
    except (engine.Incomplete, Its90Error):
        return None


def _problems(
    certificate: Certificate, made: Attempt, outcome: engine.Outcome | None
) -> list[Finding]:
    problems = made.problems
    if outcome:  # its checks, too, must see the CMCs of then
        of_records = {each.key for each in made.ledger.findings}
        accepted = {each.key for each in certificate.calibration.deviations.all()}
        problems = [
            *(each for each in problems if each.key in of_records),
            *(each for each in outcome.findings if each.stops_the_result),
        ]
        problems = [each for each in problems if each.key not in accepted]
    return [each for each in problems if not is_formality(each, certificate, made.ledger)]


def _examine(certificate: Certificate) -> Doubt | None:
    made, stated = attempt(certificate.calibration), certificate.result
    outcome = _todays_outcome(certificate, made)
    problems = distinct(
        [
            *_problems(certificate, made, outcome),
            *lengthened_intervals(certificate),
            *dependent_approval(certificate),
        ]
    )
    # The others say that the records no longer give a whole result, not that it is wrong.
    stops = [each for each in problems if each.weight == Weight.BLOCK or each.criterion]
    is_whole = len(stops) == len(problems)
    grown = growths(stated.inputs, stated.outcome, outcome) if outcome and is_whole else []
    if outcome and not (problems or grown):
        return None
    kind = Doubt.Kind.LARGER_U if grown else Doubt.Kind.NOT_RECOMPUTED
    ordered = sorted(problems, key=lambda each: each not in stops)
    return Doubt(
        certificate=certificate,
        kind=Doubt.Kind.STOPPED if stops else kind,
        causes=[asdict(Cause(each.code, each.sentence, each.link)) for each in ordered],
        growths=[asdict(each) for each in grown],
        factor=grown[0].factor if grown else None,
    )


def examine(certificate: Certificate) -> Doubt | None:
    """None if it stands. One that cannot be examined is a doubt too, and holds up no other."""
    try:
        return _examine(certificate)
    except Exception as crash:
        if storage_outage(crash) or database_outage(crash):
            raise  # the job waits, and tries again
        logger.exception("%s cannot be recomputed", certificate)
        words = f"The calculation failed: {redacted(f'{type(crash).__name__}: {crash}')}"
        causes = [asdict(Cause(CRASHED, words))]
        return Doubt(certificate=certificate, kind=Doubt.Kind.NOT_RECOMPUTED, causes=causes)
