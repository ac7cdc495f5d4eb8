from typing import Any

from django.db import models
from django.urls import reverse
from django.utils import timezone

from labcal.audit.records import Audited
from labcal.files.models import StoredFile
from labcal.jobs.models import Job
from labcal.web.columns import optional_link


class SpreadsheetImport(Audited):
    """A spreadsheet, how it is to be read, and what that gives."""

    class Holds(models.TextChoices):
        REGISTER = "register", "Equipment"
        CHECKS = "checks", "Past TPW checks"

    class Status(models.TextChoices):
        WORKING = "working", "Being checked"
        FAILED = "failed"
        NEEDS_CHANGES = "needs_changes"
        READY = "ready", "Ready to import"
        IMPORTED = "imported"

    audit_ignored = ("report",)

    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    holds = models.CharField("it lists", max_length=10, choices=Holds.choices)
    received_at = models.DateTimeField(default=timezone.now)
    options = models.JSONField(default=dict, blank=True, help_text="Reading options.")
    columns = models.JSONField(
        default=dict, blank=True, help_text="A field, or nothing, by column. Others are guessed."
    )
    for_all_rows = models.JSONField(
        default=dict, blank=True, help_text="By field, text for rows that have none."
    )
    corrections = models.JSONField(
        default=dict, blank=True, help_text="By line and field, text in place of the file's."
    )
    words = models.JSONField(
        default=dict, blank=True, help_text="By topic and word, what a person says that it means."
    )
    left_out = models.JSONField(default=list, blank=True, help_text="Lines not to import.")
    revision = models.PositiveIntegerField(default=1)
    report = models.JSONField(default=dict, blank=True, help_text="The dry run, row by row.")
    is_confirmed = models.BooleanField(default=False)
    imported_at = models.DateTimeField(null=True, blank=True)
    job = optional_link(Job, "job")

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.file.name

    def get_absolute_url(self) -> str:
        return reverse("spreadsheet", args=[self.pk])

    @property
    def is_frozen(self) -> bool:
        return self.imported_at is not None

    @property
    def status(self) -> str:
        if self.imported_at:
            return self.Status.IMPORTED
        if self.job is None or self.job.is_pending:
            return self.Status.WORKING
        if self.job.has_failed:
            return self.Status.FAILED
        return self.Status.READY if self.report["is_sound"] else self.Status.NEEDS_CHANGES


class CertificateImport(Audited):
    """Old PDF certificates in a zip archive, and whose each one is."""

    class Status(models.TextChoices):
        PREVIEW = "preview", "Waiting to be confirmed"
        WORKING = "working", "Being imported"
        FAILED = "failed"
        IMPORTED = "imported"

    audit_ignored = ("entries",)  # the log has each attachment that comes of them

    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    received_at = models.DateTimeField(default=timezone.now)
    entries = models.JSONField(help_text="Each file's `number`, `path` and `instrument`.")
    revision = models.PositiveIntegerField(default=1)
    imported_at = models.DateTimeField(null=True, blank=True)
    job = optional_link(Job, "job")

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.file.name

    def get_absolute_url(self) -> str:
        return reverse("certificate-import", args=[self.pk])

    @property
    def is_frozen(self) -> bool:
        return self.imported_at is not None

    @property
    def matched(self) -> list[dict[str, Any]]:
        return [entry for entry in self.entries if entry["instrument"]]

    @property
    def status(self) -> str:
        if self.imported_at:
            return self.Status.IMPORTED
        if self.job and self.job.is_pending:
            return self.Status.WORKING
        return self.Status.FAILED if self.job and self.job.has_failed else self.Status.PREVIEW
