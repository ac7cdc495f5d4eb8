from datetime import date
from typing import Self

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone

from instruments.register.models import Instrument
from labcal.audit.records import Audited
from labcal.web.columns import optional_link

# Urgencies are stored, and programs read them, so these bands stay. Below the first is an alarm.
WARNINGS_FROM = 4
REMINDERS_FROM = 8
CUSTOMERS_FROM = 10  # added to the kind's urgency if the instrument is a customer's


class Alert(Audited):
    class Kind(models.TextChoices):
        """A code, an urgency and a label. Kinds may share an urgency; their order means nothing."""

        urgency: int

        # The default is for type checkers, which take the look-up `Kind(code)` for a call of this.
        def __new__(cls, code: str, urgency: int = -1) -> Self:
            if urgency not in range(CUSTOMERS_FROM):
                raise ValueError(f"The urgency of {code} must be from 0 to {CUSTOMERS_FROM - 1}.")
            kind = str.__new__(cls, code)
            kind._value_, kind.urgency = code, urgency
            return kind

        GROUP = "group_disagreement", 0, "Group disagrees"
        PAST_LIMIT = "drift_past_limit", 1, "Past the limit"
        STEP = "step", 2, "Step"
        OVERDUE = "calibration_overdue", 3, "Calibration overdue"
        APPROVAL_IN_DOUBT = "approval_in_doubt", 3, "Approval in doubt"
        SEAL_UNUSABLE = "seal_unusable", 3, "Seal unusable"
        NEAR_LIMIT = "drift_near_limit", 4, "Near the limit"
        LIMIT_BEFORE_DUE = "limit_before_due", 5, "Limit before due date"
        SEAL_EXPIRING = "seal_expiring", 5, "Seal expires"
        IMPORT_FAILED = "import_failed", 6, "Import failed"
        CHECK_NOT_RECORDED = "check_not_recorded", 7, "Check not recorded"
        CHECK_DUE = "check_due", 8, "Check due"
        DUE = "calibration_due", 9, "Calibration due"

    kind = models.CharField(max_length=30, choices=Kind.choices)
    cause = models.CharField(max_length=100, db_index=True, help_text="The same while it lasts.")
    urgency = models.PositiveSmallIntegerField(help_text="0 is the most urgent.")
    instrument = optional_link(Instrument, "instrument")
    subject = models.CharField(max_length=300)
    message = models.TextField()
    url = models.CharField(max_length=200, help_text="The page on which to deal with it.")
    due_on = models.DateField(null=True, blank=True)
    opened_at = models.DateTimeField("opened", default=timezone.now)
    escalated_at = models.DateTimeField("escalated", null=True, blank=True)
    acknowledged_at = models.DateTimeField("acknowledged", null=True, blank=True)
    acknowledged_by = models.CharField(max_length=400, blank=True)
    note = models.CharField(max_length=500, blank=True)
    closed_at = models.DateTimeField("closed", null=True, blank=True, db_index=True)

    searched = ("subject", "message")

    class Meta:
        ordering = ["urgency", "due_on", "-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["cause"], condition=Q(closed_at=None), name="one_open_alert_a_cause"
            )
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()}: {self.subject}"

    def get_absolute_url(self) -> str:
        return reverse("alert", args=[self.pk])

    @property
    def opened_on(self) -> date:
        return timezone.localdate(self.opened_at)

    @property
    def state(self) -> str:
        if self.closed_at:
            return "closed"
        if self.acknowledged_at:
            return "acknowledged"
        return "escalated" if self.escalated_at else "new"

    @property
    def tone(self) -> str:
        if self.closed_at or self.urgency >= REMINDERS_FROM:
            return ""
        return "bad" if self.urgency < WARNINGS_FROM else "warning"


class Subscription(Audited):
    """How alerts and due dates reach one person."""

    class Mail(models.TextChoices):
        AT_ONCE = "at_once", "At once"
        DIGEST = "digest", "In one digest a day"
        NEVER = "never", "Not by mail"

    audit_hidden = ("calendar_digest",)

    user = models.OneToOneField(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    mail = models.CharField(
        "send me alerts", max_length=10, choices=Mail.choices, default=Mail.AT_ONCE
    )
    calendar_digest = models.CharField(max_length=64, blank=True, db_index=True, editable=False)

    def __str__(self) -> str:
        return f"Alerts for {self.user.username}"

    @property
    def has_calendar(self) -> bool:
        return bool(self.calendar_digest)


class Delivery(models.Model):
    """An alert on its way to one person. It waits here until a mail server has taken it."""

    not_audited_because = "It is the outbox of the mail."

    alert = models.ForeignKey(Alert, models.CASCADE, related_name="deliveries")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    is_escalation = models.BooleanField(default=False)
    send_at = models.DateTimeField()
    sent_at = models.DateTimeField(null=True, db_index=True)
    attempts = models.PositiveIntegerField(default=0)
    error = models.TextField(blank=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Delivery {self.pk}"


class Evaluation(models.Model):
    """When the whole laboratory was last evaluated. Its one row is the lock on the alerts."""

    not_audited_because = "It is a time stamp of the scheduler."

    finished_at = models.DateTimeField(null=True)
    group_revision = models.BigIntegerField(default=0, help_text="Counts requests to the group.")

    def __str__(self) -> str:
        return f"Evaluation at {self.finished_at}"

    @classmethod
    def locked(cls) -> "Evaluation":
        return cls.objects.select_for_update().get_or_create(pk=1)[0]
