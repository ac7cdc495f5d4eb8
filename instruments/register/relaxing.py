"""What an edit of an instrument, or of the laboratory, leaves for a reviewer to confirm."""

from collections.abc import Mapping
from datetime import timedelta
from typing import Any

from instruments.register.models import CalibrationRecord, Instrument, Status
from instruments.register.rule_changes import (
    FROM_NOW_ON,
    RANGE,
    Of,
    awaiting,
    interval_months_on,
    mark_confirmed,
    note_change,
    note_setting,
    previewed,
    replace_awaiting,
)
from instruments.register.standing import day_of_voiding, due_after
from labcal.accounts.actors import account_of
from labcal.audit.actor import responsible_actor
from labcal.laboratory.models import Laboratory, today


def _note_owner(old: Instrument, new: Instrument, reason: str) -> None:
    if new.owner is None:
        replace_awaiting(old, Of.OWNER)
    elif old.owner is None and old.records.exists():  # with no certificate it was never a standard
        what = f"It was marked as belonging to {new.owner}, which ends the watch on its drift."
        note_change(old, Of.OWNER, what, reason)


def _note_status(old: Instrument, new: Instrument, reason: str) -> None:
    if old.status == Status.RETIRED:
        what = "It was brought back from retirement."
        note_change(old, Of.RETIREMENT, what, reason, doubted_from=today())
    elif old.status == Status.QUARANTINED and new.status != Status.RETIRED:
        # Only a reviewer releases it, with a reason, and that is the same judgement.
        for voiding in awaiting(old, Of.VOIDED_CHECK):
            mark_confirmed(voiding, account_of(responsible_actor()), reason)


def _note_rate(old: Instrument, new: Instrument, reason: str) -> None:
    """A resistor's whole drift correction is a row of U, so a smaller rate takes it out."""
    unconfirmed = awaiting(old, Of.RESISTOR_RATE).first()
    before, after = (
        unconfirmed.before if unconfirmed else old.drift_ppm_per_year,
        new.drift_ppm_per_year,
    )
    replace_awaiting(old, Of.RESISTOR_RATE)
    is_lower = before and (after or 0) / before < 1
    if is_lower and old.current_record and not old.owner_id:
        note_change(
            old,
            Of.RESISTOR_RATE,
            f"Its drift rate was changed from {before:g} to {after or 0:g} × 10⁻⁶ a year.",
            reason,
            before=before,
            after=after,
            doubted_from=old.current_record.calibrated_on,
        )


def note_edit(old: Instrument, changes: Mapping[str, Any], reason: str) -> None:
    """Call it with the instrument locked, before `changes` are stored."""
    new = previewed(old, changes)
    for of in (Of.INTERVAL, Of.MAKER_RATE, *RANGE):
        note_setting(old, of, getattr(old, of), getattr(new, of), reason=reason)
    if old.drift_limit_mk != new.drift_limit_mk:
        usual = Laboratory.current().drift_limit_mk
        note_setting(old, Of.DRIFT_LIMIT, old.drift_limit_mk, new.drift_limit_mk, usual, reason)
    if old.drift_ppm_per_year != new.drift_ppm_per_year:
        _note_rate(old, new, reason)
    if old.owner_id != new.owner_id:
        _note_owner(old, new, reason)
    if old.status != new.status:
        _note_status(old, new, reason)


def note_new_date(record: CalibrationRecord) -> None:
    """A certificate that is entered again with a later date puts off its standard's due date."""
    standard = record.instrument
    replaced = standard.records.exclude(pk=record.pk).first()
    if not (replaced and replaced.is_outside and replaced.calibrated_on < record.calibrated_on):
        return
    voided_on = day_of_voiding(replaced)
    is_same = replaced.certificate_number.casefold() == record.certificate_number.casefold()
    # A new calibration hardly ever gives every digit again.
    then, now = ((each.r_tpw_ohm, each.r0_ohm, each.value_ohm) for each in (replaced, record))
    is_same |= any(now) and now == then
    due_on = due_after(standard, replaced, interval_months_on(standard, FROM_NOW_ON))
    # One that was issued only after the voiding is a new calibration.
    if due_on and (is_same or (voided_on and record.calibrated_on <= voided_on)):
        note_change(
            standard,
            Of.REDATED,
            f"Certificate {record} was entered in place of {replaced}. That puts off its due date.",
            replaced.void_reason,
            doubted_from=due_on + timedelta(days=1),
            checked_on=record.calibrated_on,
        )


def note_laboratory_edit(old: Laboratory, changes: Mapping[str, Any], **_: Any) -> None:
    """In the edit's own transaction: a job would leave a raised limit counting until it ran."""
    note_setting(None, Of.DRIFT_LIMIT, old.drift_limit_mk, previewed(old, changes).drift_limit_mk)
