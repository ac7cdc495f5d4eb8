"""Where an instrument stands on a given day: the record in force, its due date, its fitness."""

from collections.abc import Callable
from datetime import date, timedelta

from dateutil.relativedelta import relativedelta

from instruments.register.models import CalibrationRecord, Instrument, LogEntry, Status
from instruments.register.rule_changes import (
    FROM_NOW_ON,
    Of,
    State,
    awaiting,
    interval_months_on,
)
from labcal.audit.models import Change
from labcal.jobs.queue import announce
from labcal.laboratory.models import Laboratory


def record_in_force(instrument: Instrument, day: date = date.max) -> CalibrationRecord | None:
    """The latest calibration by its date, whenever it was typed in."""
    return instrument.records.filter(void_reason="", calibrated_on__lte=day).first()


def day_of_voiding(record: CalibrationRecord) -> date | None:
    if not record.void_reason:
        return None
    entries = Change.objects.filter(record_type=record._meta.label_lower, record_id=record.pk)
    voiding = next((each for each in entries if each.after.get("void_reason")), None)
    return voiding.at.astimezone(Laboratory.current().zone).date() if voiding else None


def due_after(
    instrument: Instrument, record: CalibrationRecord | None, months: int | None
) -> date | None:
    if record is None and instrument.stated_due_on:
        return instrument.stated_due_on
    calibrated_on = record.calibrated_on if record else instrument.stated_calibrated_on
    if calibrated_on is None or months is None:
        return None
    return calibrated_on + relativedelta(months=months)


def due_date(instrument: Instrument, record: CalibrationRecord | None) -> date | None:
    """By the interval that counts from now on."""
    months = instrument.held_interval_months or instrument.interval_months
    return due_after(instrument, record, months)


def refresh_standing(instrument: Instrument) -> Instrument:
    """Call it, inside the transaction, after any change to an instrument or its records."""
    instrument = instrument.locked()
    instrument.current_record = record_in_force(instrument)
    instrument.is_held_as_own = awaiting(instrument, Of.OWNER).exists()
    months = interval_months_on(instrument, FROM_NOW_ON)
    # A customer is reminded by the interval as it was agreed.
    is_held = instrument.counts_as_own and months != instrument.interval_months
    instrument.held_interval_months = months if is_held else None
    instrument.due_on = due_date(instrument, instrument.current_record)
    instrument.save()
    announce("instrument changed", instrument)
    return instrument


def status_on(instrument: Instrument, day: date) -> str:
    """The status at the end of `day`."""
    changes = instrument.log.filter(event=LogEntry.Event.STATUS, happened_on__lte=day)
    latest = changes.first()
    return latest.new_status if latest else Status.IN_SERVICE


# By code, why an instrument cannot serve as a standard. Accepted deviations store these codes.
UNFITNESS: dict[str, Callable[..., str]] = {
    "not_in_service": lambda status, day: f"its status was “{Status(status).label}” on {day}",
    "not_calibrated": lambda day: f"it had no calibration on {day}",
    "overdue": lambda due_on: f"its calibration was due on {due_on}",
    "return_unconfirmed": lambda since: (
        f"no reviewer has confirmed its return from retirement on {since}"
    ),
    "voiding_unconfirmed": lambda checked_on: (
        f"no reviewer has confirmed the voiding of its check of {checked_on}, "
        "which was past the limit"
    ),
    "rate_unconfirmed": lambda since: f"no reviewer has confirmed its new drift rate of {since}",
    "date_unconfirmed": lambda calibrated_on: (
        f"no reviewer has confirmed the new date of its certificate, {calibrated_on}"
    ),
}


def _unconfirmed(
    instrument: Instrument, record: CalibrationRecord | None, day: date
) -> dict[str, dict[str, str]]:
    found = {}
    for change in instrument.rule_changes.filter(state=State.AWAITING, doubted_from__lte=day):
        if change.of == Of.RESISTOR_RATE:
            found["rate_unconfirmed"] = {"since": str(change.made_on)}
        elif change.checked_on is None:
            found["return_unconfirmed"] = {"since": str(change.made_on)}
        elif record and record.calibrated_on <= change.checked_on:  # else it was calibrated since
            if change.of == Of.REDATED:
                found["date_unconfirmed"] = {"calibrated_on": str(change.checked_on)}
            else:
                found["voiding_unconfirmed"] = {"checked_on": str(change.checked_on)}
    return found


def unfitness_on(instrument: Instrument, day: date) -> dict[str, dict[str, str]]:
    """The codes of `UNFITNESS` that hold on `day`, each with its parameters."""
    found = {}
    if (status := status_on(instrument, day)) != Status.IN_SERVICE:
        found["not_in_service"] = {"status": str(status), "day": str(day)}
    record = record_in_force(instrument, day)
    if record is None:
        found["not_calibrated"] = {"day": str(day)}
    elif (
        due_on := due_after(instrument, record, interval_months_on(instrument, day))
    ) and due_on < day:
        found["overdue"] = {"due_on": str(due_on)}
    return found | _unconfirmed(instrument, record, day)


def unfit_reasons(instrument: Instrument, day: date) -> list[str]:
    """Why the instrument could not serve as a standard on `day`; empty if it could."""
    return [UNFITNESS[code](**about) for code, about in unfitness_on(instrument, day).items()]


def due_state(instrument: Instrument, day: date, notice_days: int) -> str:
    """“overdue”, “due” or nothing. An instrument is still in date on its due day."""
    if instrument.due_on is None or instrument.status == Status.RETIRED:
        return ""
    if instrument.due_on < day:
        return "overdue"
    return "due" if instrument.due_on <= day + timedelta(days=notice_days) else ""
