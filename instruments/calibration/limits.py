"""Changing the limits of the checks."""

from typing import Any

from django.db import transaction

from instruments.calibration.calculation import recalculate
from instruments.calibration.models import Calibration, CheckLimits
from instruments.calibration.models.calibrations import IS_OPEN


@transaction.atomic
def update_limits(**changes: Any) -> CheckLimits:
    """Those with a result are held against the new limits when they are submitted or approved."""
    limits = CheckLimits.current().locked().store(changes)
    for calibration in Calibration.objects.filter(IS_OPEN, result=None):
        recalculate(calibration)
    return limits
