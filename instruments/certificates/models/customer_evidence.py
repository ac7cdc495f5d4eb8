from django.db import models

from instruments.certificates.models.certificates import Certificate
from labcal.audit.records import WriteOnce
from labcal.files.models import StoredFile


class CustomerEvidence(WriteOnce):
    """A certificate's bundle for its customer. An issued certificate is final, and cannot hold a
    file that is made later."""

    certificate = models.OneToOneField(
        Certificate, models.PROTECT, related_name="customer_evidence"
    )
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")

    class Meta:
        verbose_name = verbose_name_plural = "customer's evidence"

    def __str__(self) -> str:
        return f"The customer's evidence for {self.certificate.number}"

    def audit_subject(self) -> Certificate:
        return self.certificate
