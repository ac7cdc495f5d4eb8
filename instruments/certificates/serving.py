"""Handing out a certificate's stored bytes and its label, to pages and routes alike."""

from datetime import date

from dateutil.relativedelta import relativedelta
from django.http import FileResponse, Http404, HttpResponse

from instruments.certificates.document.label import render_label
from instruments.certificates.document.rendering import file_name
from instruments.certificates.models import Certificate, CustomerEvidence
from labcal.files.models import StoredFile
from labcal.web.pdf import pdf_response

MEDIA_TYPES = {
    "draft": "application/pdf",
    "pdf": "application/pdf",
    "dcc": "application/xml",
    "evidence": "application/zip",
}


def _stored(certificate: Certificate, part: str) -> StoredFile:
    file: StoredFile | None = getattr(certificate, part)
    if file is None:
        raise Http404(f"{certificate} has no such file: {certificate.get_status_display()}.")
    return file


def _response(file: StoredFile, media_type: str) -> FileResponse:
    return FileResponse(
        file.path.open("rb"),
        as_attachment=media_type != "application/pdf",
        filename=file.name,
        content_type=media_type,
    )


def stored_file(certificate: Certificate, part: str) -> FileResponse:
    return _response(_stored(certificate, part), MEDIA_TYPES[part])


def customer_evidence(certificate: Certificate) -> FileResponse:
    """Refuses with a `ValidationError` if it is still to be made, and cannot be."""
    if (kept := CustomerEvidence.objects.filter(certificate=certificate).first()) is None:
        # pyHanko loads slowly, and most processes never seal.
        from instruments.certificates.proof.customer_bundle import keep_customer_bundle

        kept = keep_customer_bundle(certificate, _stored(certificate, "evidence"))
    return _response(kept.file, MEDIA_TYPES["evidence"])


def _due_on(certificate: Certificate) -> date | None:
    """A customer's item gets one only if the customer agreed to an interval."""
    calibration = certificate.calibration
    months = calibration.agreed_interval_months
    if calibration.customer_id is None and calibration.instrument.owner_id is None:
        months = months or calibration.instrument.interval_months
    return certificate.result.calibrated_on + relativedelta(months=months) if months else None


def label_file(certificate: Certificate) -> HttpResponse:
    if certificate.status != Certificate.Status.ISSUED:
        raise Http404(f"{certificate} is not in force, so it has no label.")
    label = render_label(certificate.statement, _due_on(certificate))
    return pdf_response(file_name(certificate.heading, "pdf", "label"), label)
