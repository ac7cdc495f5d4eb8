"""The demo's certificates: one of each kind, an amendment, and a draft that awaits review."""

from instruments.calibration.editing import update_calibration
from instruments.calibration.models import Calibration
from instruments.certificates.approval import approve_certificate
from instruments.certificates.models import Certificate, Reissue
from instruments.certificates.review import submit_for_review
from instruments.certificates.superseding import start_reissue
from instruments.demo.equipment import named
from labcal.accounts.models import User
from labcal.audit.actor import acting_as
from labcal.jobs.runner import run_queued_jobs


def _submit(serial: str, has_annex: bool = False) -> Certificate:
    calibration = Calibration.objects.filter(instrument=named(serial)).latest("id")
    with acting_as(calibration.author.username):
        return submit_for_review(calibration, calibration.author, has_annex)


def _approve(draft: Certificate) -> Certificate:
    reviewer = User.objects.get(username="reviewer")
    with acting_as(reviewer.username):
        return approve_certificate(draft, reviewer)


def add_certificates() -> None:
    """SIM-PT3 is left for the visitor to submit."""
    _approve(_submit("SIM-4471", has_annex=True))
    _approve(_submit("SIM-PT1"))
    _approve(_submit("SIM-S12"))
    of_cell = _approve(_submit("SIM-W88"))
    run_queued_jobs()

    technician, reason = of_cell.submitted_by, "The customer asked for the uncertainty budget."
    with acting_as(technician.username):
        copy = start_reissue(of_cell, technician, Reissue.Kind.AMENDMENT, reason)
        update_calibration(copy, remarks="The budget is added. The result is unchanged.")
    run_queued_jobs()
    _approve(_submit("SIM-W88", has_annex=True))
    _approve(_submit("SIM-R100", has_annex=True))
    _submit("SIM-PT2")
