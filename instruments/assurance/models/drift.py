"""What follows from the checks. The evaluation can work all of it out again."""

from collections.abc import Sequence
from typing import Any

from django.db import models

from instruments.assurance.models.checks import Check
from instruments.assurance.reasons import Reason
from instruments.register.models import CalibrationRecord, Instrument
from labcal.web.columns import optional_link, optional_number


class CheckDrift(models.Model):
    """How far a check is from the certificate in force on its day, in mK or 10⁻⁶."""

    not_audited_because = "It is derived from the check and the certificate, which are audited."

    of = models.OneToOneField(Check, models.CASCADE, primary_key=True, related_name="check_drift")
    record = optional_link(CalibrationRecord, "certificate")
    drift = optional_number("drift")
    u = optional_number("standard uncertainty")
    r_tpw_ohm = optional_number("R(TPW) at the certificate's current (Ω)")
    not_comparable_code = models.TextField(blank=True)
    not_comparable_parameters = models.JSONField(null=True, blank=True)
    # Only for R(TPW) of the laboratory's own thermometers since their calibration in force.
    move_mk = optional_number("departure from its prediction (mK)")
    u_move_mk = optional_number("its standard uncertainty (mK)")
    is_step = models.BooleanField(default=False)
    # A step, or a last check that strays: it makes the group look at the other thermometers.
    is_lead = models.BooleanField(default=False, db_index=True)

    def __str__(self) -> str:
        return f"Drift at check {self.pk}"

    @property
    def not_comparable_because(self) -> str:
        if not self.not_comparable_code:
            return ""
        reason = Reason(self.not_comparable_code, self.not_comparable_parameters)
        return reason.sentence_beside_check


class DriftStatus(models.Model):
    """The last evaluation of an instrument, so that lists need not fit every trend."""

    not_audited_because = "It is derived from checks and settings, which are audited."

    instrument = models.OneToOneField(
        Instrument, models.CASCADE, primary_key=True, related_name="drift_status"
    )
    checked_on = models.DateField(null=True)
    check_due_on = models.DateField(null=True)
    drift = optional_number("drift")
    limit = models.FloatField()
    used_percent = optional_number("share of the limit (%)")
    limit_expected_on = models.DateField(null=True)
    recommended_months = models.PositiveSmallIntegerField(null=True)
    alert_kind = models.CharField(max_length=30, blank=True)
    # These two sentences are only ever shown, and each evaluation writes them anew.
    alert_message = models.TextField(blank=True)
    group_finding = models.TextField(blank=True)
    moved_with_group = models.BooleanField(default=False)
    quarantines = models.PositiveIntegerField(default=0, help_text="How many its checks caused.")

    def __str__(self) -> str:
        return f"Drift status of instrument {self.pk}"


def upsert(model: Any, rows: Sequence[models.Model], names: Sequence[str]) -> None:
    """Insert the rows in one query. Of those that exist, only the fields in `names` change."""
    model.objects.bulk_create(
        rows, update_conflicts=True, update_fields=names, unique_fields=[model._meta.pk.name]
    )
