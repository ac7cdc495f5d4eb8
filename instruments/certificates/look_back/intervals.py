"""Standards that were overdue until somebody lengthened their interval after the measurement.

The first rules let that clear the block. Only the change log shows it, so today's gathering cannot.
"""

from collections.abc import Iterator
from datetime import datetime, time

from instruments.calibration.gathering.standards import UNFIT
from instruments.calibration.models import Dependency
from instruments.certificates.models import Certificate
from instruments.engine.criteria import Criterion
from instruments.engine.findings import Finding, Rule, Weight
from instruments.register.standing import due_after
from labcal.audit.models import Change
from labcal.laboratory.models import Laboratory

LENGTHENED_AFTERWARDS = Rule(
    "interval_lengthened_afterwards",
    Weight.BLOCK,
    "{name} was used although its calibration was due on {due_on}. Its interval of {months} months "
    "was changed only after the measurement.",
    Criterion.STANDARDS_FIT,
)


def _months_until_changed(use: Dependency, certificate: Certificate) -> int | None:
    """The interval on the day of use, if it was changed between then and the approval."""
    start = datetime.combine(use.used_on, time.min, Laboratory.current().zone)
    edits = Change.objects.filter(
        subject=use.instrument.audit_key,
        record_type=use.instrument._meta.label_lower,
        at__range=(start, certificate.reviewed_at),
    )
    earlier = edits.order_by("id").values_list("before", flat=True)
    return next((each["interval_months"] for each in earlier if "interval_months" in each), None)


def lengthened_intervals(certificate: Certificate) -> Iterator[Finding]:
    if certificate.result.inputs.rules >= 2:
        return
    deviations = certificate.calibration.deviations.filter(code=UNFIT["overdue"].code)
    accepted = {each.link for each in deviations}
    for use in certificate.result.dependencies.select_related("instrument", "record"):
        standard, months = use.instrument, _months_until_changed(use, certificate)
        due_on = due_after(standard, use.record, months) if use.record else None
        if months and due_on and due_on < use.used_on and standard.audit_key not in accepted:
            about = {"name": standard.short_name, "due_on": str(due_on)}
            yield LENGTHENED_AFTERWARDS(standard.audit_key, months=months, **about)
