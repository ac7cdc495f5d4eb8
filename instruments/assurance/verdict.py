"""How one check stands, for the pages that show it."""

from dataclasses import dataclass

from instruments.assurance.models import Check
from instruments.assurance.rules import Rules
from instruments.register.models import Instrument, Status


@dataclass(frozen=True)
class Verdict:
    tone: str  # of a notice: "success", "warning" or "error"
    against_limit: str = ""  # empty if the check is not comparable
    concern: str = ""  # what else the instrument's history says, if this is its latest check
    is_quarantined: bool = False


def verdict_on(check: Check) -> Verdict:
    item = Instrument.objects.select_related("watch", "drift_status").get(pk=check.instrument_id)
    is_quarantined = item.status == Status.QUARANTINED
    drift = getattr(getattr(check, "check_drift", None), "drift", None)
    if drift is None:
        return Verdict("error" if is_quarantined else "warning", is_quarantined=is_quarantined)

    limits = Rules().limits(item)
    used, limit = abs(drift) / limits.limit, f"limit of {limits.limit:g} {check.unit}"
    if used > 1:
        return Verdict("error", f"past the {limit}", is_quarantined=is_quarantined)

    drift_status = getattr(item, "drift_status", None)
    concern = (
        drift_status.alert_message
        if drift_status and drift_status.checked_on == check.checked_on
        else ""
    )
    is_near = used >= limits.near_fraction
    tone = "error" if is_quarantined else "warning" if is_near or concern else "success"
    return Verdict(tone, f"{'near' if is_near else 'within'} the {limit}", concern, is_quarantined)
