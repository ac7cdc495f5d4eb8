"""Approvals that passed for a second person's, by rules that knew of fewer hands."""

from collections.abc import Iterator

from instruments.calibration.hands import deeds_by_person
from instruments.certificates.models import Certificate
from instruments.engine.findings import Finding, Rule, Weight

NOT_INDEPENDENT = Rule(
    "approval_not_independent",
    Weight.BLOCK,
    "It does not say that it had no second person, but {name}, who approved it, also {words}.",
)


def dependent_approval(certificate: Certificate) -> Iterator[Finding]:
    approver = certificate.reviewed_by
    if certificate.result.inputs.rules >= 2 or certificate.is_self_reviewed or not approver:
        return
    hands = deeds_by_person(certificate.calibration, until=certificate.reviewed_at)
    if deeds := hands.get(approver.username):
        yield NOT_INDEPENDENT(name=str(approver), words=deeds[0])
