"""The worker's jobs: a draft, and the issue itself. Either may run twice, and stores once."""

from dataclasses import replace

from django.db import transaction

from instruments.calibration.certifying import record_values
from instruments.certificates.country import code_to_issue_with
from instruments.certificates.document.rendering import file_name, render_certificate
from instruments.certificates.headings import about_seal
from instruments.certificates.models import Certificate
from instruments.certificates.statement import XML_FORM, Statement
from instruments.register.equipment import update_instrument
from instruments.register.models import CalibrationRecord
from instruments.register.records import enter_own_result, revoke_own_result
from labcal import __version__
from labcal.files.models import StoredFile
from labcal.files.storage import write_chunks

Status = Certificate.Status


def render_draft(certificate_id: int) -> None:
    waiting = Certificate.objects.filter(pk=certificate_id, status=Status.IN_REVIEW, draft=None)
    if (certificate := waiting.first()) is None:
        return
    statement = certificate.statement
    draft = write_chunks(file_name(statement.heading, "pdf"), [render_certificate(statement)])
    with transaction.atomic():
        if certificate := waiting.select_for_update(no_key=True).first():
            certificate.store({"draft": draft.stored()})


def take_out_of_force(certificate: Certificate, status: str, reason: str) -> None:
    """Call it with the certificate locked."""
    assert certificate.record
    certificate.store({"status": status})
    revoke_own_result(certificate.record, reason)


def enter_in_register(certificate: Certificate, pdf: StoredFile | None = None) -> CalibrationRecord:
    instrument = certificate.instrument
    record = enter_own_result(
        instrument,
        certificate_number=certificate.number,
        issuer=certificate.heading.laboratory_name,
        document=pdf,
        **record_values(certificate.result),
    )
    months = certificate.calibration.agreed_interval_months
    if months and instrument.locked().current_record_id == record.pk:
        update_instrument(instrument, interval_months=months)
    return record


def _sealed_files(certificate: Certificate) -> tuple[Statement, dict[str, StoredFile]]:
    # pyHanko loads slowly, and most processes never seal.
    from instruments.certificates.proof.bundle import write_bundle
    from instruments.certificates.proof.dcc import write_dcc
    from instruments.certificates.proof.keys import key_and_authority
    from instruments.certificates.proof.seal import seal_pdf

    key, authority = key_and_authority()  # the key may have been renewed since the approval
    heading = replace(certificate.heading, software=__version__, **about_seal(key))
    country_code = code_to_issue_with(heading.country_code)
    heading = replace(heading, country_code=country_code, xml_form=XML_FORM)
    statement = replace(certificate.statement, heading=heading)
    xml = write_dcc(statement)
    pdf = seal_pdf(render_certificate(statement, xml), key, authority)
    return statement, {
        "pdf": write_chunks(file_name(heading, "pdf"), [pdf]),
        "dcc": write_chunks(file_name(heading, "xml"), [xml]),
        "evidence": write_bundle(certificate.result, statement, pdf, xml, key),
    }


def issue_certificate(certificate_id: int) -> None:
    approved = Certificate.objects.filter(pk=certificate_id, status=Status.ISSUING)
    if (certificate := approved.first()) is None:
        return
    statement, files = _sealed_files(certificate)
    with transaction.atomic():
        if not approved.select_for_update(no_key=True).exists():
            return
        earlier = certificate.replaces.locked() if certificate.replaces else None
        if earlier and earlier.status == Status.ISSUED:
            take_out_of_force(earlier, Status.SUPERSEDED, f"Superseded by {certificate.number}.")
        stored = {name: file.stored() for name, file in files.items()}
        certificate.store(
            {
                **stored,
                "status": Status.ISSUED,
                "heading_json": statement.heading.to_dict(),
                "record": enter_in_register(certificate, stored["pdf"]),
            }
        )
