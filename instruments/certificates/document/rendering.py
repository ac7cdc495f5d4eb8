"""A statement as HTML with its assets, and that as a PDF/A-3."""

import io
import re
from dataclasses import dataclass
from typing import Any

import segno
from django.template.loader import render_to_string

from instruments.calibration.display import uncertainty_chart
from instruments.certificates import wording
from instruments.certificates.document import annex, results
from instruments.certificates.statement import Heading, Statement
from instruments.engine import scope
from instruments.engine.measurands import MEASURANDS
from labcal.files.models import path_of
from labcal.web.pdf import html_to_pdf

VARIANT = "pdf/a-3b"
CROWDED_FROM_CHARACTERS = 600  # beyond this the first page is set smaller, to stay one page


@dataclass(frozen=True)
class Source:
    html: str
    assets: dict[str, bytes]


def file_name(heading: Heading, suffix: str, prefix: str = "certificate") -> str:
    """Of the number alone: a customer's name has no place in a file's."""
    stem = re.sub(r"\W+", "-", f"{prefix} {heading.number or 'draft'}").strip("-")
    return f"{stem}.{suffix}"


def qr_code(url: str) -> bytes:
    """Without its quiet zone, which the page's white space gives."""
    image = io.BytesIO()
    segno.make_qr(url, error="m").save(image, kind="svg", border=0, omitsize=True)
    return image.getvalue()


def template_context(statement: Statement) -> dict[str, Any]:
    heading = statement.heading
    return {
        **vars(statement),
        "laboratory": {"name": heading.laboratory_name, "is_demo": heading.is_demo},
        "item_kind": wording.item_kind(statement),
    }


def _is_crowded(statement: Statement) -> bool:
    heading, about = statement.heading, statement.particulars
    texts = (
        *(heading.laboratory_name, heading.laboratory_address, heading.replaces_because),
        *(heading.opening_words, heading.traceability, heading.closing_words),
        *(heading.calibrated_by, about.customer_name, about.customer_address, about.condition),
        *(about.item.manufacturer, about.item.model, about.item.serial),
        wording.about_scope(statement),
    )
    return sum(map(len, texts)) > CROWDED_FROM_CHARACTERS


def certificate_source(statement: Statement) -> Source:
    heading, outcome, assets = statement.heading, statement.outcome, {}
    if heading.logo_sha256:
        assets["logo.png"] = path_of(heading.logo_sha256).read_bytes()
    if heading.verification_url:
        assets["qr.svg"] = qr_code(heading.verification_url)
    if outcome.main.curve:
        assets["uncertainty.svg"] = uncertainty_chart(
            statement.inputs, outcome, width_in=8, height_in=2.4, left=0.085
        )
    context = {
        **template_context(statement),
        **wording.paragraphs(statement),
        **results.tables(statement),
        "is_crowded": _is_crowded(statement),
    }
    if heading.has_annex:
        context |= {
            "budget_unit": MEASURANDS[outcome.main.points[0].measurand].unit,
            "budgets": annex.budgets(outcome.main.points),
            "marks_scope": scope.is_marked(statement.inputs),
            "curve_table": annex.curve_table(statement),
        }
    return Source(render_to_string("certificates/pdf/certificate.html", context), assets)


def render_certificate(statement: Statement, xml: bytes | None = None) -> bytes:
    """Unsealed. A statement without a number gives a watermarked draft."""
    from weasyprint import Attachment

    attachments = []
    if xml:
        attachments.append(
            Attachment(
                file_obj=io.BytesIO(xml),
                name=file_name(statement.heading, "xml"),
                description="This certificate as a Digital Calibration Certificate",
                relationship="Alternative",
            )
        )
    source = certificate_source(statement)
    return html_to_pdf(source.html, source.assets, pdf_variant=VARIANT, attachments=attachments)
