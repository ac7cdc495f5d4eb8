"""What the certificates app needs of a calibration."""

from typing import Any

from django.db import transaction

from instruments.calibration.calculation import opened, recalculate
from instruments.calibration.models import Calibration, Deviation, Result
from instruments.engine.method import method_named
from labcal.accounts.models import User
from labcal.audit.actor import WORKER_FOR
from labcal.audit.models import Change


def contributors(calibration: Calibration) -> set[str]:
    """The user names of all who entered something under it. Accepting a deviation is not that."""
    runs = [item.run for item in calibration.run_items.select_related("run")]
    changes = Change.objects.filter(subject__in=[each.audit_key for each in (calibration, *runs)])
    changes = changes.exclude(record_type=Deviation._meta.label_lower).exclude(
        actor__startswith=WORKER_FOR
    )
    names = {
        actor.split()[0]
        for actor, after in changes.values_list("actor", "after")
        if not after or not set(after) <= {"result", "is_locked"}
    }
    earlier: set[str] = contributors(calibration.copied_from) if calibration.copied_from else set()
    return {calibration.author.username, *names, *earlier}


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
