"""Certificates as rows of a table, and as a status in words."""

from django.db.models import QuerySet
from django.utils.html import format_html

from instruments.calibration.conformity_column import stored_conformity
from instruments.certificates.models import Certificate
from labcal.web.tables import Column
from labcal.web.templatetags.display import badge

Status = Certificate.Status
TONES = {
    Status.IN_REVIEW: "warning",
    Status.SENT_BACK: "bad",
    Status.ISSUED: "good",
    Status.WITHDRAWN: "bad",
}


def status_badge(certificate: Certificate) -> str:
    return badge(certificate.get_status_display(), TONES.get(Status(certificate.status), ""))


def listed() -> QuerySet[Certificate]:
    related = ("calibration__instrument", "calibration__customer", "submitted_by", "reviewed_by")
    records = Certificate.objects.select_related(*related).defer("heading_json")
    return records.annotate(conformity=stored_conformity())


def _name(certificate: Certificate) -> str:
    return certificate.number or str(certificate)


def _unbroken(certificate: Certificate) -> str:
    return format_html('<span class="digits">{}</span>', _name(certificate))


NUMBER = Column("Certificate", _name, link=True, html=_unbroken, sort="number")
ITEM = Column(
    "Item",
    "instrument.short_name",
    link=lambda each: each.instrument.get_absolute_url(),
    sort="calibration__instrument__serial",
)
CUSTOMER = Column("Customer", "calibration.customer.name", sort="calibration__customer__name")
STATUS = Column("Status", "get_status_display", html=status_badge, sort="status")
ISSUED_ON = Column("Issued", "issued_on", sort="issued_on")
METHOD = Column("Method", "calibration.get_method_display")
SUBMITTER = Column("Submitted by", "submitted_by")
