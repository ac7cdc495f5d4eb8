"""Storing how each instrument's drift stands, and quarantining one that is past its limit."""

from collections.abc import Sequence

from django.db.models import F

from instruments.assurance import wording
from instruments.assurance.history import History
from instruments.assurance.models import Alert, DriftStatus
from instruments.assurance.models.drift import upsert
from instruments.assurance.rules import is_watched
from instruments.register.equipment import update_instrument
from instruments.register.models import Status
from its90.drift import Concern

_ALERT_KINDS = {
    Concern.LIMIT_BEFORE_DUE: Alert.Kind.LIMIT_BEFORE_DUE,
    Concern.NEAR_LIMIT: Alert.Kind.NEAR_LIMIT,
    Concern.STEP: Alert.Kind.STEP,
    Concern.PAST_LIMIT: Alert.Kind.PAST_LIMIT,
}


def _drift_status(history: History) -> DriftStatus:
    item = history.instrument
    status = DriftStatus(
        instrument=item, limit=history.rules.limits(item).limit, check_due_on=history.check_due_on
    )
    if not history.sequences:
        return status
    main = history.sequences[0]
    if main.checks:
        status.checked_on = main.checks[-1].checked_on
        status.drift = main.assessment.checks[-1].value
        status.used_percent = 100 * abs(status.drift) / status.limit
    expected = (sequence.limit_expected_on for sequence in history.sequences)
    status.limit_expected_on = min(filter(None, expected), default=None)
    if advice := history.advice:
        status.recommended_months = advice[1].months
    worst = max(history.sequences, key=lambda sequence: sequence.assessment.concern)
    if worst.assessment.concern and is_watched(item):
        status.alert_kind = _ALERT_KINDS[worst.assessment.concern]
        status.alert_message = wording.alert_message(history, worst)
    return status


def store_drift_statuses(histories: Sequence[History]) -> None:
    # The group's diagnosis and the quarantine write these, and no single history knows them.
    kept = ("instrument", "group_finding", "moved_with_group", "quarantines")
    names = [field.name for field in DriftStatus._meta.fields if field.name not in kept]
    upsert(DriftStatus, [_drift_status(history) for history in histories], names)


def quarantine_if_past_limit(history: History) -> None:
    """Only the newest check under the calibration in force counts, and only once."""
    for sequence in history.sequences if is_watched(history.instrument) else ():
        if (
            sequence.assessment.concern == Concern.PAST_LIMIT
            and not sequence.checks[-1].has_quarantined
        ):
            check = sequence.checks[-1].locked()
            check.has_quarantined = True
            check.save()  # not checked again: its instrument may have been edited since
            if history.instrument.status == Status.QUARANTINED:
                continue
            status = DriftStatus.objects.filter(instrument=history.instrument)
            status.update(quarantines=F("quarantines") + 1)
            reason = f"Check of {check.checked_on}: {wording.alert_message(history, sequence)}"
            update_instrument(history.instrument, reason, status=Status.QUARANTINED)
