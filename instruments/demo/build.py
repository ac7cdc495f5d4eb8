from django.conf import settings
from django.contrib.auth.hashers import make_password
from django.core.exceptions import ValidationError
from django.db import transaction

from instruments.assurance.evaluate import evaluate_laboratory
from instruments.demo.calibrations import add_calibrations
from instruments.demo.certificates import add_certificates
from instruments.demo.checks import add_checks
from instruments.demo.cmcs import add_cmcs
from instruments.demo.equipment import add_equipment
from instruments.demo.impact import add_impact
from instruments.demo.logs import BRIDGE_PC
from instruments.demo.studies import add_studies
from labcal.accounts.models import User
from labcal.accounts.roles import Role
from labcal.accounts.tokens import account_named
from labcal.audit.actor import acting_as
from labcal.data_folder import kept_secret
from labcal.jobs.runner import run_queued_jobs
from labcal.laboratory.details import update_laboratory
from labcal.laboratory.models import Laboratory

LOGINS = {
    "technician": Role.TECHNICIAN,
    "reviewer": Role.REVIEWER,
    "admin": Role.ADMINISTRATOR,
    "viewer": Role.VIEWER,
}


@transaction.atomic
@acting_as("the demo")
def _fill(password: str) -> None:
    update_laboratory(
        name="Demonstration Thermometry Laboratory",
        address="No address: this laboratory does not exist",
        is_demo=True,
    )
    hashed = make_password(password)  # slow by design, so once for all four
    for username, role in LOGINS.items():
        User(username=username, full_name=f"Demo {role.label}", role=role, password=hashed).store()
    account_named(BRIDGE_PC, Role.INSTRUMENT)
    add_equipment()
    add_the_shock = add_checks()
    add_studies()
    run_queued_jobs()
    add_cmcs()
    add_calibrations()
    add_certificates()
    add_impact()
    add_the_shock()
    evaluate_laboratory()
    run_queued_jobs()


def build_demo() -> list[str]:
    """Fill an empty installation, whole or not at all. Returns the lines that give its logins."""
    laboratory = Laboratory.current()
    if not laboratory.is_demo and (laboratory.name or User.objects.exists()):
        raise ValidationError(
            "This installation is in use, so the demo is not put into it. "
            "Give --data an empty folder, and leave DATABASE_URL unset."
        )
    password = "demo-" + kept_secret(settings.DATA_DIR / "demo-password", random_bytes=3)
    if not laboratory.is_demo:
        _fill(password)
    return [f"Logins: {', '.join(LOGINS)}", f"Password of each: {password}"]
