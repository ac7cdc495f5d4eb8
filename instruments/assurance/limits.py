"""What people decide: limits, lead times, intervals and releases."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction

from instruments.assurance.evaluate import evaluate_laboratory, evaluate_soon
from instruments.assurance.history import history_of
from instruments.assurance.models import Policy, Watch
from instruments.assurance.models.checks import CHECKED_KINDS
from instruments.assurance.rules import Rules
from instruments.assurance.wording import interval_reasoning
from instruments.register.equipment import add_log_entry, update_instrument
from instruments.register.kinds import Kind, KindsByField, misfits
from instruments.register.models import Instrument, LogEntry, Status
from instruments.register.rule_changes import Of, note_setting, previewed
from labcal.jobs.queue import enqueue
from labcal.laboratory.models import today

WATCH_FIELDS: KindsByField = {
    "resistor_limit_ppm": (Kind.RESISTOR,),
    "cell_limit_mk": (Kind.CELL,),
    "near_percent": CHECKED_KINDS,
    "check_interval_months": CHECKED_KINDS,
    "check_notice_days": CHECKED_KINDS,
    "due_notice_days": tuple(Kind),
}
_CONFIRMED_IF_RELAXED = (Of.RESISTOR_LIMIT, Of.CELL_LIMIT, Of.CHECK_INTERVAL)


@transaction.atomic
def update_policy(**changes: Any) -> Policy:
    old = Policy.current().locked()
    policy = previewed(old, changes)
    for of in _CONFIRMED_IF_RELAXED:
        note_setting(None, of, getattr(old, of), getattr(policy, of))
    enqueue(evaluate_laboratory)
    return policy.store()


def watch_of(instrument: Instrument) -> Watch:
    return Watch.objects.filter(instrument=instrument).first() or Watch(instrument=instrument)


@transaction.atomic
def set_limits(instrument: Instrument, **changes: Any) -> Watch:
    """A thermometer's `drift_limit_mk` is the register's, and is passed on to it."""
    instrument = instrument.locked()
    if "drift_limit_mk" in changes:
        instrument = update_instrument(instrument, drift_limit_mk=changes.pop("drift_limit_mk"))
    old, rules = watch_of(instrument), Rules()
    watch = previewed(old, changes)
    if problems := misfits(watch, instrument.kind, WATCH_FIELDS, {}):
        raise ValidationError(problems)
    for of in _CONFIRMED_IF_RELAXED:
        usual = rules.usual(instrument, of)
        note_setting(instrument, of, getattr(old, of), getattr(watch, of), usual)
    evaluate_soon(instrument)
    return watch.store()


@transaction.atomic
def change_interval(instrument: Instrument, interval_months: int, reason: str) -> Instrument:
    """The log keeps the person's reason beside what the checks said at the time."""
    instrument = instrument.locked()
    if not reason.strip():
        raise ValidationError({"reason": "Say why the interval changes."})
    if interval_months == instrument.interval_months:
        raise ValidationError({"interval_months": f"It is {interval_months} months already."})
    text = f"Interval {instrument.interval_months or 'none'} → {interval_months} months. {reason}"
    if instrument.kind in CHECKED_KINDS:
        text += f"\nThe checks at the time: {interval_reasoning(history_of(instrument))}"
    instrument = update_instrument(instrument, reason, interval_months=interval_months)
    add_log_entry(instrument, happened_on=today(), event=LogEntry.Event.NOTE, text=text)
    return instrument


@transaction.atomic
def release_from_quarantine(instrument: Instrument, reason: str) -> Instrument:
    """For a reviewer."""
    if instrument.locked().status != Status.QUARANTINED:
        raise ValidationError(f"{instrument.short_name} is not in quarantine.")
    return update_instrument(instrument, reason, may_release=True, status=Status.IN_SERVICE)
