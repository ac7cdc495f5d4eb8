"""Registering equipment and customers, and keeping their logs."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction

from instruments.register.models import Attachment, Customer, Instrument, LogEntry, Status
from instruments.register.standing import refresh_standing
from labcal.audit.actor import current_actor
from labcal.files.models import StoredFile
from labcal.laboratory.models import today

FIXED_ONCE_REGISTERED = ("kind", "fixed_point", "thermocouple_type")


@transaction.atomic
def add_customer(**details: Any) -> Customer:
    return Customer(**details).store()


@transaction.atomic
def update_customer(customer: Customer, **changes: Any) -> Customer:
    return customer.locked().store(changes)


def _log_status(instrument: Instrument, text: str) -> None:
    LogEntry(
        instrument=instrument,
        happened_on=today(),
        event=LogEntry.Event.STATUS,
        text=text,
        new_status=instrument.status,
        entered_by=current_actor(),
    ).store()


@transaction.atomic
def register_instrument(**details: Any) -> Instrument:
    instrument = Instrument(**details).store()
    if instrument.status != Status.IN_SERVICE:
        _log_status(instrument, f"Registered as “{instrument.get_status_display()}”.")
    return refresh_standing(instrument)


@transaction.atomic
def update_instrument(
    instrument: Instrument, reason: str = "", may_release: bool = False, **changes: Any
) -> Instrument:
    """Apply `changes`. A change of status goes into the instrument's log, with `reason`.

    `may_release` says that a reviewer is asking: nobody else ends a quarantine.
    """
    instrument = instrument.locked()
    if instrument.status == Status.QUARANTINED != changes.get("status", instrument.status):
        if not may_release:
            raise ValidationError({"status": "Only a reviewer can release it from quarantine."})
        if not reason.strip():
            raise ValidationError({"reason": "Say why it can be released."})
    for name in FIXED_ONCE_REGISTERED:
        if changes.get(name, getattr(instrument, name)) != getattr(instrument, name):
            raise ValidationError(
                {name: "Records depend on this. Retire the instrument and register the right one."}
            )
    changed = {name for name, value in changes.items() if value != getattr(instrument, name)}
    if changed & {"interval_months", "stated_calibrated_on"} and "stated_due_on" not in changed:
        changes["stated_due_on"] = None  # it was stated with the old ones
    old_status = instrument.get_status_display()
    instrument.store(changes)
    if (new_status := instrument.get_status_display()) != old_status:
        _log_status(instrument, f"{old_status} → {new_status}. {reason}".strip())
    return refresh_standing(instrument)


@transaction.atomic
def add_log_entry(instrument: Instrument, **entry: Any) -> LogEntry:
    if entry.get("event") == LogEntry.Event.STATUS:
        raise ValidationError({"event": "Change the instrument's status, and it is logged."})
    logged = LogEntry(instrument=instrument, entered_by=current_actor(), **entry).store()
    refresh_standing(instrument)
    return logged


@transaction.atomic
def attach_file(instrument: Instrument, file: StoredFile, description: str = "") -> Attachment:
    return Attachment(instrument=instrument, file=file.stored(), description=description).store()
