from django.db import models
from django.urls import reverse
from django.utils import timezone

from instruments.register.models.equipment import Instrument
from labcal.audit.records import Audited
from labcal.web.columns import optional_number


class RuleChange(Audited):
    """A change to what a standard is held to. One that relaxes it waits for a reviewer.

    The instrument and the settings hold what was entered last. These rows say what counts when.
    """

    class Of(models.TextChoices):
        # These eight are named as the fields that hold them.
        INTERVAL = "interval_months", "calibration interval"
        DRIFT_LIMIT = "drift_limit_mk", "drift limit"
        RESISTOR_LIMIT = "resistor_limit_ppm", "resistor limit"
        CELL_LIMIT = "cell_limit_mk", "cell limit"
        CHECK_INTERVAL = "check_interval_months", "check interval"
        RANGE_LOW = "range_low_c", "lowest temperature"
        RANGE_HIGH = "range_high_c", "highest temperature"
        MAKER_RATE = "maker_drift_mk_per_year", "maker's stated drift"
        RESISTOR_RATE = "resistor_rate", "drift rate of a resistor"
        OWNER = "owner", "owner"
        RETIREMENT = "retirement", "retirement"
        VOIDED_CHECK = "voided_check", "voided check"
        REDATED = "redated", "date of a certificate"

    class State(models.TextChoices):
        AT_ONCE = "at_once", "Counts at once"
        AWAITING = "awaiting", "Awaits confirmation"
        CONFIRMED = "confirmed"
        REPLACED = "replaced", "Replaced unconfirmed"

    instrument = models.ForeignKey(
        Instrument,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="rule_changes",
        help_text="None for a setting of the whole laboratory.",
    )
    of = models.CharField(max_length=30, choices=Of.choices)
    before = optional_number("before")
    after = optional_number("after")
    what = models.TextField(help_text="A sentence that is only ever shown.")
    reason = models.CharField(max_length=500, blank=True)
    made_by = models.CharField(max_length=400)
    made_at = models.DateTimeField(default=timezone.now)
    made_on = models.DateField(help_text="In the laboratory's zone as it was then.")
    state = models.CharField(max_length=10, choices=State.choices, db_index=True)
    # Only for a voided check, a certificate's new date, a resistor's rate and a retirement's end.
    doubted_from = models.DateField(
        null=True, blank=True, help_text="Use from this day on waits for the confirmation."
    )
    checked_on = models.DateField("date of that check or certificate", null=True, blank=True)
    source = models.CharField(max_length=100, blank=True, help_text="The voided check's key.")

    confirmed_by = models.CharField(max_length=400, blank=True)
    confirmed_at = models.DateTimeField(null=True, blank=True)
    confirmed_because = models.CharField(max_length=500, blank=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Change {self.pk} to {self.whose}"

    def get_absolute_url(self) -> str:
        return reverse("rule-change", args=[self.pk])

    def audit_subject(self) -> Audited:
        return self.instrument or self

    @property
    def is_frozen(self) -> bool:
        return self.state != self.State.AWAITING

    @property
    def whose(self) -> str:
        return self.instrument.short_name if self.instrument else "the laboratory's settings"

    @property
    def counts(self) -> bool:
        return self.state in (self.State.AT_ONCE, self.State.CONFIRMED)

    @property
    def is_confirmed(self) -> bool | None:
        """None if it needs no confirmation."""
        return None if self.state == self.State.AT_ONCE else self.counts
