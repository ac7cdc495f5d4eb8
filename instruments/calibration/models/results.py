from functools import cached_property

from django.db import models
from django.db.models import prefetch_related_objects
from django.utils import timezone

from instruments.acquisition.models import Reduction
from instruments.calibration.models.calibrations import Calibration
from instruments.engine import Inputs, Outcome
from instruments.engine.findings import Finding, Weight, sentences
from instruments.engine.particulars import Particulars
from instruments.engine.release_0_1_0 import in_todays_form
from instruments.register.models import CalibrationRecord, Instrument
from labcal.audit.records import WriteOnce
from labcal.web.columns import optional_link


class Result(WriteOnce):
    """All that a certificate states, with exactly what it was calculated from."""

    calibration = models.ForeignKey(Calibration, models.PROTECT, related_name="results")
    made_at = models.DateTimeField(default=timezone.now)
    software = models.CharField(max_length=40)
    calibrated_on = models.DateField(help_text="The day of the last measurement.")
    inputs_json = models.JSONField()
    outcome_json = models.JSONField()
    particulars_json = models.JSONField()

    audit_ignored = ("inputs_json", "outcome_json", "particulars_json")

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Result {self.pk} of {self.calibration}"

    def audit_subject(self) -> Calibration:
        return self.calibration

    @cached_property
    def inputs(self) -> Inputs:
        return Inputs.from_dict(in_todays_form(self.inputs_json, self.inputs_json))

    @cached_property
    def outcome(self) -> Outcome:
        return Outcome.from_dict(in_todays_form(self.outcome_json, self.inputs_json))

    @cached_property
    def particulars(self) -> Particulars:
        return Particulars.from_dict(in_todays_form(self.particulars_json, self.inputs_json))

    @property
    def findings(self) -> tuple[Finding, ...]:
        return (*self.outcome.findings, *self.particulars.findings)

    @property
    def warnings(self) -> list[str]:
        """All that a reviewer must see. It builds no whole outcome, which would slow a list."""
        parts = (self.outcome_json, self.particulars_json)
        if "findings" not in self.outcome_json:  # as 0.1.0 stored it
            return [text for part in parts for text in part["warnings"]]
        findings = (Finding.from_dict(each) for part in parts for each in part["findings"])
        return list(sentences(findings, Weight.WARNING))

    @property
    def notes(self) -> tuple[str, ...]:
        return sentences(self.findings, Weight.NOTE)

    @cached_property
    def reduction_pages(self) -> dict[str, str]:
        """By link, for `page_of`."""
        prefetch_related_objects([self], "used_reductions__reduction__series")
        reductions = (each.reduction for each in self.used_reductions.all())
        return {each.audit_key: each.get_absolute_url() for each in reductions}


class Dependency(WriteOnce):
    """A standard that a result rests on, and the certificate that it had on the day."""

    result = models.ForeignKey(Result, models.PROTECT, related_name="dependencies")
    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="dependents")
    record = optional_link(CalibrationRecord, "certificate")
    role = models.CharField(max_length=20, help_text="reference, cell, resistor, bridge or medium")
    used_on = models.DateField()

    class Meta:
        ordering = ["id"]
        verbose_name_plural = "dependencies"

    def __str__(self) -> str:
        return f"{self.instrument.short_name} on {self.used_on}"

    def audit_subject(self) -> Calibration:
        return self.result.calibration


class UsedReduction(WriteOnce):
    result = models.ForeignKey(Result, models.PROTECT, related_name="used_reductions")
    reduction = models.ForeignKey(Reduction, models.PROTECT, related_name="uses")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return str(self.reduction)

    def audit_subject(self) -> Calibration:
        return self.result.calibration
