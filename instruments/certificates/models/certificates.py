import secrets

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone

from instruments.calibration.models import Calibration, Result
from instruments.certificates.statement import Heading, Statement
from instruments.register.models import CalibrationRecord, Instrument
from labcal.accounts.models import User
from labcal.audit.records import Audited, WriteOnce
from labcal.files.models import StoredFile
from labcal.jobs.models import Job
from labcal.web.columns import optional_link


def unguessable_key() -> str:
    return secrets.token_urlsafe(16)


class Certificate(Audited):
    """One submission of a result for review, and the document that it becomes if approved."""

    class Status(models.TextChoices):
        IN_REVIEW = "in_review", "Awaiting review"
        SENT_BACK = "sent_back", "Sent back"
        VOID = "void", "Review void"
        ISSUING = "issuing", "Being issued"
        ISSUED = "issued"
        SUPERSEDED = "superseded"
        WITHDRAWN = "withdrawn"

    PUBLISHED = (Status.ISSUED, Status.SUPERSEDED, Status.WITHDRAWN)
    TURNED_DOWN = (Status.SENT_BACK, Status.VOID)

    calibration = models.ForeignKey(Calibration, models.PROTECT, related_name="certificates")
    result = models.ForeignKey(Result, models.PROTECT, related_name="certificates")
    replaces = models.ForeignKey(
        "self", models.PROTECT, null=True, blank=True, related_name="successors"
    )
    status = models.CharField(
        max_length=10, choices=Status.choices, default=Status.IN_REVIEW, db_index=True
    )
    heading_json = models.JSONField()
    submitted_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    submitted_at = models.DateTimeField(default=timezone.now)
    draft = optional_link(StoredFile, "draft")

    reviewed_by = optional_link(User, "reviewed by")
    reviewed_at = models.DateTimeField(null=True, blank=True)
    is_self_reviewed = models.BooleanField("approved with no second person", default=False)
    return_reason = models.CharField("why it came back", max_length=500, blank=True)

    number = models.CharField(max_length=100, blank=True, db_index=True)
    number_series = models.CharField(max_length=100, blank=True)
    sequence = models.PositiveIntegerField("place in its series", null=True, blank=True)
    issued_on = models.DateField(null=True, blank=True)
    public_key = models.CharField(max_length=32, unique=True, default=unguessable_key)
    pdf = optional_link(StoredFile, "PDF")
    dcc = optional_link(StoredFile, "XML")
    evidence = optional_link(StoredFile, "evidence")
    record = models.OneToOneField(
        CalibrationRecord, models.PROTECT, null=True, blank=True, related_name="certificate"
    )
    job = optional_link(Job, "job")

    audit_ignored = ("heading_json", "job")
    audit_hidden = ("public_key",)

    searched = ("number",)

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["number"],
                condition=~Q(number=""),
                name="certificate_number_once",
                violation_error_message="The number pattern gives a number that is taken.",
            ),
            models.UniqueConstraint(fields=["number_series", "sequence"], name="one_a_sequence"),
            models.UniqueConstraint(
                fields=["calibration"],
                condition=~Q(status__in=["sent_back", "void"]),
                name="one_certificate_a_calibration",
                violation_error_message="This calibration is submitted already.",
            ),
            models.UniqueConstraint(
                fields=["replaces"], condition=~Q(number=""), name="one_successor"
            ),
        ]

    def __str__(self) -> str:
        return f"Certificate {self.number}" if self.number else f"Draft {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("certificate", args=[self.pk])

    @property
    def is_frozen(self) -> bool:
        return self.status not in (self.Status.IN_REVIEW, self.Status.ISSUING)

    def _refuse_if_frozen(self) -> None:
        """All that can happen to an issued certificate is that it goes out of force."""
        stored = self.locked()
        changed = {
            field.name
            for field in self._meta.fields
            if field.value_from_object(self) != field.value_from_object(stored)
        }
        leaves_force = stored.status == self.Status.ISSUED and self.is_published
        if stored.is_frozen and not (leaves_force and changed == {"status"}):
            raise ValidationError(f"{self} is final and cannot be changed.")

    def delete(self, *args: object, **options: object) -> tuple[int, dict[str, int]]:
        raise ValidationError(f"{self} stays on record.")

    @property
    def is_published(self) -> bool:
        return self.status in self.PUBLISHED

    @property
    def waiting_because(self) -> str:
        """What keeps it from being issued, once it is approved."""
        return self.job.error if self.status == self.Status.ISSUING and self.job else ""

    @property
    def instrument(self) -> Instrument:
        return self.calibration.instrument

    @property
    def heading(self) -> Heading:
        return Heading.from_dict(self.heading_json)

    @property
    def statement(self) -> Statement:
        result = self.result
        return Statement(self.heading, result.particulars, result.inputs, result.outcome)

    @property
    def successor(self) -> "Certificate | None":
        return self.successors.filter(status__in=self.PUBLISHED).first()

    @property
    def public_path(self) -> str:
        return reverse("verify", args=[self.public_key])


class Reissue(WriteOnce):
    """The decision that `calibration`'s certificate will take the place of an earlier one."""

    class Kind(models.TextChoices):
        AMENDMENT = "amendment"
        REPLACEMENT = "replacement"

    certificate = models.ForeignKey(Certificate, models.PROTECT, related_name="reissues")
    calibration = models.OneToOneField(Calibration, models.PROTECT, related_name="reissue")
    kind = models.CharField(max_length=12, choices=Kind.choices)
    reason = models.CharField(max_length=500)
    started_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    started_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} of {self.certificate.number}"

    def audit_subject(self) -> Certificate:
        return self.certificate


class Withdrawal(WriteOnce):
    certificate = models.OneToOneField(Certificate, models.PROTECT, related_name="withdrawal")
    reason = models.CharField(max_length=500)
    withdrawn_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    withdrawn_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"Withdrawal of {self.certificate.number}"

    def audit_subject(self) -> Certificate:
        return self.certificate
