"""Voiding a check that is past the limit clears a standard, so a reviewer must agree to it."""

from instruments.assurance.history import history_of
from instruments.assurance.in_force import drift_limit_on
from instruments.assurance.models import Check
from instruments.register.rule_changes import Of, note_change
from labcal.accounts.actors import acting_person
from labcal.accounts.roles import Role


def note_voiding(check: Check, reason: str) -> None:
    """Call it under the instrument's lock, while the check still counts."""
    # A reviewer may release a standard from quarantine alone, which is no less.
    if (person := acting_person()) and person.has_role(Role.REVIEWER):
        return
    history = history_of(check.instrument)
    compared = [(each, result) for each, result in history.compared if result.drift is not None]
    own = next((result for each, result in compared if each.pk == check.pk), None)
    if own is None or own.drift is None:
        return
    record = check.instrument.records.get(pk=own.record_id or 0)
    # The strictest since the calibration: the check speaks of measurements before it too.
    limit = drift_limit_on(check.instrument, record.calibrated_on)
    earlier = [
        (each.checked_on, result.drift or 0)
        for each, result in compared
        if (result.record_id, each.quantity) == (record.pk, check.quantity)
        and each.checked_on < check.checked_on
    ]
    drift, origin = own.drift, "the certificate"
    if abs(drift) <= limit and earlier:  # a move across the band blocks a result as well
        drift, origin = drift - earlier[-1][1], "the check before"
    if abs(drift) <= limit:
        return
    good_days = [day for day, seen in earlier if abs(seen) <= limit]
    note_change(
        check.instrument,
        Of.VOIDED_CHECK,
        f"Its check of {check.checked_on} was voided. It was {drift:+.2f} {check.unit} from "
        f"{origin}, past the limit of {limit:g} {check.unit}.",
        reason,
        doubted_from=max(good_days, default=record.calibrated_on),
        checked_on=check.checked_on,
        source=check.audit_key,
    )
