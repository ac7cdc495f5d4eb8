"""A check that gave a reference its R(TPW) is a step of the chain, like a certificate."""

from collections.abc import Iterable

from instruments.assurance.models import Check
from instruments.engine import Inputs
from instruments.register.models import CalibrationRecord


def record_used(check: Check, role: str, newest_first: Iterable[CalibrationRecord]) -> int | None:
    """The id of the certificate of its cell, resistor or bridge. A typed check names none.

    One of ours may have been in force then, though it is not now; a mistyped one never counts.
    """
    if check.reduction:
        return getattr(check.reduction, f"{role}_record_id")
    earlier = (
        record.pk
        for record in newest_first
        if record.instrument_id == getattr(check, f"{role}_id")
        and record.calibrated_on <= check.checked_on
        and not (record.is_outside and record.void_reason)
    )
    return next(earlier, None)


def days_resting_on(check: Check, inputs: Inputs) -> frozenset[str]:
    """Those on which a reference's resistance was converted with this check's R(TPW)."""
    return frozenset(
        point.day
        for point in inputs.set_points
        for each in point.references
        if each.reading.unit == "Ω"
        and any(
            (one.source, one.link) == ("reference_tpw", check.audit_key)
            for one in each.reading.recorded
        )
    )
