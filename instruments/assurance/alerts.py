"""An alert's life: one for each cause, acknowledged or escalated, closed when the cause is gone."""

from collections.abc import Iterable
from datetime import date, timedelta

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from instruments.assurance.mail import post
from instruments.assurance.models import Alert, ApprovalNote, Evaluation, Policy
from instruments.assurance.models.alerts import CUSTOMERS_FROM
from instruments.register.models import Instrument
from labcal.accounts.actors import account_of
from labcal.audit.actor import current_actor

# A bad file may never be mended, and an approval stays given, so
# having seen one of these is the end of it.
ENDED_BY_ACKNOWLEDGING = (
    Alert.Kind.IMPORT_FAILED,
    Alert.Kind.CHECK_NOT_RECORDED,
    Alert.Kind.APPROVAL_IN_DOUBT,
)
_REFRESHED = ("message", "subject", "url", "due_on", "instrument_id", "urgency")


def open_alerts() -> QuerySet[Alert]:
    return Alert.objects.filter(closed_at=None)


def open_first() -> QuerySet[Alert]:
    return Alert.objects.order_by(F("closed_at").desc(nulls_first=True), "urgency", "due_on", "-id")


def draft(
    kind: Alert.Kind,
    key: object,
    message: str,
    instrument: Instrument | None = None,
    *,
    subject: str = "",
    url: str = "",
    due_on: date | None = None,
) -> Alert:
    """An unsaved alert. `kind` and `key` together name its cause.

    A new key closes the old alert and mails a new one, so make it of ids and dates, never of words.
    """
    is_customers = instrument is not None and not instrument.counts_as_own
    return Alert(
        kind=kind,
        cause=f"{kind}:{key}",
        urgency=kind.urgency + (CUSTOMERS_FROM if is_customers else 0),
        message=message,
        instrument=instrument,
        subject=(instrument.short_name if instrument else subject)[:300],
        url=instrument.get_absolute_url() if instrument and not url else url,
        due_on=due_on,
    )


@transaction.atomic
def reconcile(scope: QuerySet[Alert], wanted: Iterable[Alert]) -> None:
    """Make the open alerts within `scope` be exactly the `wanted` ones."""
    Evaluation.locked()
    still_open = {alert.cause: alert for alert in scope.filter(closed_at=None).select_for_update()}
    opened = []
    for alert in {each.cause: each for each in wanted}.values():
        if (existing := still_open.pop(alert.cause, None)) is None:
            alert.save()
            opened.append(alert)
        elif any(getattr(existing, name) != getattr(alert, name) for name in _REFRESHED):
            existing.store({name: getattr(alert, name) for name in _REFRESHED})
    for gone in still_open.values():
        gone.store({"closed_at": timezone.now()})
    post(opened)


@transaction.atomic
def acknowledge_alert(alert: Alert, note: str = "") -> Alert:
    alert, now = alert.locked(), timezone.now()
    if alert.acknowledged_at:
        raise ValidationError(f"{alert.acknowledged_by} has acknowledged this alert already.")
    if alert.closed_at:
        raise ValidationError("This alert is closed: its cause is gone.")
    notes = ApprovalNote.objects.filter(subject=alert.cause.partition(":")[2]).exclude(alert_key="")
    if notes.filter(other=account_of(current_actor())).exists():
        raise ValidationError("This alert is about you, so another person must acknowledge it.")
    alert.closed_at = now if alert.kind in ENDED_BY_ACKNOWLEDGING else None
    return alert.store({"acknowledged_at": now, "acknowledged_by": current_actor(), "note": note})


@transaction.atomic
def escalate_ignored_alerts() -> None:
    """Reminders about customers' instruments are not the laboratory's failing, so they stay."""
    Evaluation.locked()
    now = timezone.now()
    ignored = list(
        open_alerts()
        .filter(acknowledged_at=None, escalated_at=None, urgency__lt=CUSTOMERS_FROM)
        .filter(opened_at__lte=now - timedelta(days=Policy.current().escalate_after_days))
        .select_for_update()
    )
    for alert in ignored:
        alert.escalated_at = now
        alert.save()
    post(ignored, is_escalation=True)
