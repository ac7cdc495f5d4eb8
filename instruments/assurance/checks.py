"""Recording and voiding checks, and what they say of the time before a fault."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction

from instruments.acquisition.conditions import cell_as_certified
from instruments.assurance.check_drifts import publish_check, store_check_drifts
from instruments.assurance.evaluate import evaluate_soon
from instruments.assurance.history import history_of
from instruments.assurance.models import Check, CheckDrift
from instruments.assurance.models.checks import CHECKED_KINDS
from instruments.assurance.voiding import note_voiding
from instruments.register.kinds import Kind
from instruments.register.models import CalibrationRecord, Instrument
from instruments.register.standing import record_in_force
from labcal.audit.actor import responsible_actor
from labcal.jobs.queue import announce
from labcal.web.refusals import refusing

_IDENTITY = ("instrument", "checked_on", "resistance_ohm", "w_ga", "offset_mk", "current_ma")


def _quantity(check: Check) -> str:
    if check.instrument.kind == Kind.RESISTOR:
        return Check.Quantity.RESISTANCE
    if check.instrument.kind == Kind.CELL:
        return Check.Quantity.OFFSET
    in_gallium = check.cell is not None and check.cell.fixed_point == "Ga"
    return Check.Quantity.W_GA if in_gallium or check.w_ga is not None else Check.Quantity.R_TPW


def cell_correction_mk(check: Check) -> float | None:
    """What a reduction would have added for this cell on that day."""
    if check.is_corrected:
        return 0.0
    if check.cell is None or check.resistance_ohm is None:
        return None
    with refusing("cell"):
        cell = cell_as_certified(check.cell, record_in_force(check.cell, check.checked_on))
        return sum(size_mk for _, _, size_mk in cell.corrections_mk())


def refresh_checks(instrument: Instrument) -> None:
    store_check_drifts([history_of(instrument)])
    evaluate_soon(instrument)
    announce("checks changed", instrument)


def prepare_check(check: Check, values: dict[str, Any]) -> Check:
    """Apply `values` and check every rule, without saving."""
    for name, value in values.items():
        setattr(check, name, value)
    check.quantity = _quantity(check)
    check.full_clean()
    check.cell_correction_mk = cell_correction_mk(check)
    return check


def store_check(check: Check, values: dict[str, Any]) -> Check:
    """For the operations that make or change a check, under its instrument's lock."""
    prepare_check(check, values).save()
    # The drift may stay the same while its day changes, and budgets go by the day.
    CheckDrift.objects.filter(of=check).delete()
    refresh_checks(check.instrument)
    return check


def amend_check(check: Check, **values: Any) -> Check:
    """Like `store_check`, for what is no measurement: the check may no longer fit its equipment."""
    for name, value in values.items():
        setattr(check, name, value)
    check.clean_fields()
    check.save()
    refresh_checks(check.instrument)
    return check


@transaction.atomic
def record_check(instrument: Instrument, checked_on: date, **values: Any) -> Check:
    """Record a typed-in check. A worker then evaluates the instrument.

    A thermometer needs `current_ma`, and `resistance_ohm` or `w_ga`; a resistor `resistance_ohm`;
    a cell `offset_mk`. Any other editable field of `Check` may be given.
    """
    check = Check(instrument=instrument.locked(), entered_by=responsible_actor())
    store_check(check, {"checked_on": checked_on, **values})
    same = Check.objects.filter(
        void_reason="", **{name: getattr(check, name) for name in _IDENTITY}
    )
    if same.exclude(pk=check.pk).exists():
        raise ValidationError(f"This value is recorded already for {check.checked_on}.")
    return check


@transaction.atomic
def void_check(check: Check, reason: str, code: str = Check.Voided.BY_A_PERSON) -> Check:
    """Take a mistaken check off the chart. A quarantine that it caused waits for a reviewer."""
    check.instrument.locked()
    check = check.locked()
    if check.void_reason:
        raise ValidationError("This check is void already.")
    if not reason.strip():
        raise ValidationError({"reason": "Say why the check is void."})
    if code != Check.Voided.SUPERSEDED:  # else the newer series takes its place
        note_voiding(check, reason)
    CheckDrift.objects.filter(of=check).delete()
    publish_check(check, CheckDrift())
    return amend_check(check, void_reason=reason, void_code=code)


@dataclass(frozen=True)
class Offset:
    """How far a standard is from its certificate, and until when it was known to be right.

    With no good check, `good_on` is the day of the calibration. `drift` and `u` are those of
    `latest`, in mK, or in 10⁻⁶ for a resistor; positive means that it reads or stands higher.
    """

    record: CalibrationRecord
    last_good: Check | None
    good_on: date
    latest: Check
    drift: float
    u: float
    is_past_limit: bool


def present_offset(
    instrument: Instrument, record: CalibrationRecord | None = None
) -> Offset | None:
    """Under `record`, by default the one in force. None if no check can be compared with it.

    A good check is within the limit, and earlier than any step that still stands.
    """
    if instrument.kind not in CHECKED_KINDS:
        return None
    history = history_of(instrument)
    record = record or history.instrument.current_record
    if record is None or not (sequence := history.sequence(history.main_quantity, record)).checks:
        return None
    assessment, limit = sequence.assessment, sequence.assessment.limits.limit
    before_steps = zip(
        sequence.checks, assessment.checks[: min(assessment.steps, default=None)], strict=False
    )
    good = [check for check, seen in before_steps if abs(seen.value) <= limit]
    return Offset(
        record=record,
        last_good=good[-1] if good else None,
        good_on=good[-1].checked_on if good else record.calibrated_on,
        latest=sequence.checks[-1],
        drift=assessment.checks[-1].value,
        u=assessment.checks[-1].u,
        is_past_limit=abs(assessment.checks[-1].value) > limit,
    )
