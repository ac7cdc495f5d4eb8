"""What the certificates app needs of a calibration."""

from typing import Any

from django.db import transaction

from instruments.calibration.calculation import opened, recalculate
from instruments.calibration.hands import deeds_by_person
from instruments.calibration.models import Calibration, Result
from instruments.engine.method import method_named
from labcal.accounts.models import User


def contributors(calibration: Calibration) -> set[str]:
    """The user names of all who have had a hand in it, or in a reading that it rests on."""
    return set(deeds_by_person(calibration))


@transaction.atomic
def lock_calibration(calibration: Calibration) -> Calibration:
    return opened(calibration).store({"is_locked": True})


@transaction.atomic
def copy_calibration(calibration: Calibration, by: User) -> Calibration:
    """An open copy, for an amendment. Its deviations must be accepted again."""
    kept = [
        field.name for field in Calibration._meta.fields if field.editable and not field.primary_key
    ]
    values = {name: getattr(calibration, name) for name in kept}
    copy = Calibration(author=by).store(
        {**values, "copied_from": calibration, "result": None, "job": None}
    )
    for parts in (calibration.measurements, calibration.typed_values, calibration.run_items):
        for part in parts.all():
            part.pk, part._state.adding = None, True
            part.store({"calibration": copy})
    return recalculate(copy)


def record_values(result: Result) -> dict[str, Any]:
    """The keywords for `enter_own_result`, but for the certificate's number, issuer and PDF."""
    return {
        "calibrated_on": result.calibrated_on,
        "coverage_factor": result.outcome.coverage_factor,
        **method_named(result.inputs.method).record_values(result.inputs, result.outcome),
    }
