from django.apps import apps
from django.conf import settings
from django.db import models
from django.utils import timezone

from labcal.audit.records import Audited, WriteOnce


class ApprovalNote(WriteOnce):
    """Why an approval or a confirmation may be less independent than it looks."""

    person = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    subject = models.CharField(max_length=100, db_index=True, help_text="What was approved.")
    subject_label = models.CharField(max_length=300)
    url = models.CharField(max_length=200)
    code = models.CharField(max_length=30)
    text = models.TextField()
    other = models.CharField(
        max_length=150, blank=True, help_text="Who else may have been behind the account."
    )
    alert_key = models.CharField(
        max_length=60, blank=True, db_index=True, help_text="Notes of one key raise one alert."
    )

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Note on {self.subject_label}"

    def audit_subject(self) -> Audited:
        label, pk = self.subject.split(":")
        approved: Audited = apps.get_model(label)._base_manager.get(pk=pk)
        return approved.audit_subject()
