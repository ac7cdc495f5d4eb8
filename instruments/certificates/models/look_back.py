from django.db import models
from django.urls import reverse
from django.utils import timezone

from instruments.certificates.models.certificates import Certificate
from labcal.accounts.models import User
from labcal.audit.records import Audited, WriteOnce
from labcal.jobs.models import Job
from labcal.web.columns import optional_link


class LookBack(Audited):
    """One pass over the certificates in force, which holds each against today's rules."""

    rules = models.PositiveSmallIntegerField("version of the rules")
    started_at = models.DateTimeField(default=timezone.now)
    started_by = optional_link(User, "started by", "Empty if an upgrade started it.")
    total = models.PositiveIntegerField(help_text="The certificates in force at its start.")
    examined = models.PositiveIntegerField(default=0)
    last_examined = models.BigIntegerField(default=0, help_text="That certificate's id.")
    finished_at = models.DateTimeField(null=True, blank=True)
    job = optional_link(Job, "job")

    conclusion = models.TextField(max_length=2000, blank=True)
    concluded_by = optional_link(User, "concluded by")
    concluded_at = models.DateTimeField(null=True, blank=True)

    audit_ignored = ("examined", "last_examined", "job")

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Look-back {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("look-back", args=[self.pk])

    @property
    def is_frozen(self) -> bool:
        return self.concluded_at is not None


class Doubt(WriteOnce):
    """A certificate that a look-back lists, and why. Its sentences stay as they were written."""

    class Kind(models.TextChoices):
        STOPPED = "stopped", "Would be stopped"
        LARGER_U = "larger_u", "Would get a larger U"
        NOT_RECOMPUTED = "not_recomputed", "Cannot be recomputed"

    look_back = models.ForeignKey(LookBack, models.PROTECT, related_name="doubts")
    certificate = models.ForeignKey(Certificate, models.PROTECT, related_name="doubts")
    kind = models.CharField(max_length=20, choices=Kind.choices)
    causes = models.JSONField(default=list, blank=True)  # each a `Cause`
    growths = models.JSONField(default=list, blank=True)  # each a `Growth`, the largest first
    factor = models.FloatField(null=True, blank=True, help_text="The largest growth of U.")

    audit_ignored = ("causes", "growths")

    class Meta:
        ordering = ["certificate_id"]
        constraints = [
            models.UniqueConstraint(fields=["look_back", "certificate"], name="one_doubt_a_pass")
        ]

    def __str__(self) -> str:
        return f"{self.certificate}: {self.get_kind_display().lower()}"

    def get_absolute_url(self) -> str:
        return self.certificate.get_absolute_url()

    def audit_subject(self) -> LookBack:
        return self.look_back
