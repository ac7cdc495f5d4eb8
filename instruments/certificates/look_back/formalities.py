"""What would stop a calibration today, but says nothing against one that was issued."""

from datetime import date

from django.core.exceptions import ValidationError

from instruments.acquisition.conditions import circumstances_of
from instruments.acquisition.models import Reduction
from instruments.calibration.gathering.dates import ALTERED_SINCE
from instruments.calibration.gathering.last_certificate import LAST_CERTIFICATE_VOIDED
from instruments.calibration.gathering.ledger import REDUCTION_OUTDATED, Ledger
from instruments.calibration.gathering.standards import UNFIT
from instruments.certificates.models import Certificate
from instruments.engine.findings import Finding
from instruments.engine.sameness import is_same
from its90 import Its90Error
from its90.reduction import Conditions


def _has_same_conditions(reduction: Reduction) -> bool:
    try:
        now = circumstances_of(reduction.series).conditions
    except (ValidationError, Its90Error):
        return False
    used = Conditions.from_dict(reduction.conditions)
    names = ("resistor", "bridge_correction", "cell")
    return all(is_same(getattr(used, name), getattr(now, name)) for name in names)


def _has_same_values(finding: Finding, ledger: Ledger) -> bool:
    """A log has grown, or a standard's certificate was entered again as it was."""
    own = (each for each in ledger.reductions.values() if each.series.audit_key == finding.link)
    return all(map(_has_same_conditions, own))


def _was_in_date_at_issue(finding: Finding, certificate: Certificate, ledger: Ledger) -> bool:
    """The same use passed this check, or was accepted, so the interval was shortened since.

    Whatever drift led to that is judged by the standard's checks.
    """
    due_on = date.fromisoformat(finding.parameters["due_on"])
    then = set(certificate.result.dependencies.values_list("instrument", "record", "used_on"))
    return all(
        (standard.pk, record and record.pk, day) in then
        for (standard, _, day), record in ledger.standards.items()
        if standard.audit_key == finding.link and day > due_on
    )


def is_formality(finding: Finding, certificate: Certificate, ledger: Ledger) -> bool:
    if finding.code == ALTERED_SINCE.code:  # after the issue, that is the owner's concern
        assert certificate.reviewed_at
        return date.fromisoformat(finding.parameters["day"]) >= certificate.reviewed_at.date()
    if finding.code == LAST_CERTIFICATE_VOIDED.code:
        return True
    if finding.code == REDUCTION_OUTDATED.code:
        return _has_same_values(finding, ledger)
    is_overdue = finding.code == UNFIT["overdue"].code
    return is_overdue and _was_in_date_at_issue(finding, certificate, ledger)
