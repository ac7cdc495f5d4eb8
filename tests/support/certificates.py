"""Certificates for tests, made through the product's operations."""

from instruments.certificates.approval import approve_certificate
from instruments.certificates.review import submit_for_review
from instruments.certificates.superseding import start_reissue
from labcal.accounts.models import User
from labcal.accounts.people import create_person
from labcal.jobs.runner import run_queued_jobs
from tests.support.calibrations import calculated
from tests.support.fixtures import PASSWORD


def second_person():
    return User.objects.filter(username="approver").first() or create_person(
        PASSWORD, username="approver", full_name="Test approver", role="reviewer"
    )


def approved(calibration, reviewer=None, has_annex=None, **chosen):
    """Numbered, but not yet rendered."""
    draft = submit_for_review(calibration, calibration.author, has_annex, **chosen)
    return approve_certificate(draft, reviewer or second_person())


def issued(calibration, reviewer=None, has_annex=False, **chosen):
    """Without the annex unless asked, since it doubles the time."""
    certificate = approved(calibration, reviewer, has_annex, **chosen)
    run_queued_jobs()
    certificate.refresh_from_db()
    assert certificate.status == "issued", certificate.job.error
    return certificate


def amended(certificate, reason="A misspelt name", kind="amendment"):
    """The certificate that supersedes this one."""
    copy = start_reissue(certificate, certificate.submitted_by, kind, reason)
    successor = issued(calculated(copy))
    certificate.refresh_from_db()
    return successor
