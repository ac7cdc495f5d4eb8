"""Registering equipment and customers, and keeping their logs."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction

from instruments.register.models import Attachment, Customer, Instrument, LogEntry, Status
from instruments.register.relaxing import note_edit
from instruments.register.standing import due_date, refresh_standing
from labcal.audit.actor import current_actor
from labcal.audit.in_bulk import save_new
from labcal.files.models import StoredFile
from labcal.laboratory.models import today
from labcal.web.validators import check_one_line

FIXED_ONCE_REGISTERED = ("kind", "fixed_point", "thermocouple_type")
# Checked only when they are entered: one that is stored with a line break must not stop other work.
_ONE_LINE = ("serial", "manufacturer", "model", "customer_tag")


@transaction.atomic
def add_customer(**details: Any) -> Customer:
    return Customer(**details).store()


@transaction.atomic
def update_customer(customer: Customer, **changes: Any) -> Customer:
    return customer.locked().store(changes)


def _status_entry(instrument: Instrument, text: str, day: date) -> LogEntry:
    return LogEntry(
        instrument=instrument,
        happened_on=day,
        event=LogEntry.Event.STATUS,
        text=text,
        new_status=instrument.status,
        entered_by=current_actor(),
    )


def _first_entries(instruments: Sequence[Instrument]) -> list[LogEntry]:
    day = today()
    return [
        _status_entry(each, f"Registered as “{each.get_status_display()}”.", day)
        for each in instruments
        if each.status != Status.IN_SERVICE
    ]


@transaction.atomic
def register_instrument(**details: Any) -> Instrument:
    check_one_line(details, _ONE_LINE)
    instrument = Instrument(**details).store()
    for entry in _first_entries([instrument]):
        entry.store()
    return refresh_standing(instrument)


def new_instrument(**details: Any) -> Instrument:
    """Held against its own rules, but not saved. The caller sees that it is registered once."""
    check_one_line(details, _ONE_LINE)
    instrument = Instrument(**details)
    instrument.clean_fields()
    instrument.clean()
    instrument.due_on = due_date(instrument, None)
    return instrument


@transaction.atomic
def register_instruments(instruments: Sequence[Instrument]) -> None:
    """Those of `new_instrument`. No change is announced: the caller starts one evaluation."""
    save_new(instruments)
    save_new(_first_entries(instruments))


@transaction.atomic
def update_instrument(
    instrument: Instrument, reason: str = "", may_release: bool = False, **changes: Any
) -> Instrument:
    """Apply `changes`. A change of status goes into the instrument's log, with `reason`.

    One that relaxes what a standard is held to is stored, and waits for a reviewer to count.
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
    check_one_line(changes, changed.intersection(_ONE_LINE))
    if changed & {"interval_months", "stated_calibrated_on"} and "stated_due_on" not in changed:
        changes["stated_due_on"] = None  # it was stated with the old ones
    old_status = instrument.get_status_display()
    note_edit(instrument, changes, reason)
    instrument.store(changes)
    if (new_status := instrument.get_status_display()) != old_status:
        _status_entry(instrument, f"{old_status} → {new_status}. {reason}".strip(), today()).store()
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
