"""The limits of the checks: changing them, and which count for a measurement."""

from datetime import date
from typing import Any

from django.db import transaction

from instruments.calibration.models import CheckLimits
from instruments.engine.limits import LEAST_U_PERCENT, LIMITS
from labcal.audit.models import Change


@transaction.atomic
def update_limits(**changes: Any) -> CheckLimits:
    """An open calibration is held against them when it is calculated, submitted or approved."""
    return CheckLimits.current().locked().store(changes)


def limits_on(day: date) -> dict[str, float]:
    """The strictest since that day began, so that no limit is loosened to suit a result."""
    current = CheckLimits.current()
    changes = Change.objects.filter(subject=current.audit_key, at__date__gte=day)
    usual = {each.name: each.usual for each in LIMITS}
    # Until they were first saved, the usual ones held.
    earlier = [before or usual for before in changes.values_list("before", flat=True)]
    return {
        name: (max if name == LEAST_U_PERCENT.name else min)(
            each.get(name, now) for each in [{}, *earlier]
        )
        for name, now in current.by_name.items()
    }
