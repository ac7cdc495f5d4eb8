"""A statement as HTML with its assets, and that as a PDF/A-3."""

import io
import re
from dataclasses import dataclass
from typing import Any

import segno
from django.template.loader import render_to_string

from instruments.certificates import wording
from instruments.certificates.document import charts
from instruments.certificates.document.annex import annex
from instruments.certificates.document.front import front_page
from instruments.certificates.document.paragraphs import paragraphs
from instruments.certificates.document.printed import is_all_in_celsius
from instruments.certificates.document.results import tables
from instruments.certificates.languages.speaking import Speaker
from instruments.certificates.statement import Heading, Statement
from labcal.files.models import path_of
from labcal.web.pdf import check_glyphs, html_to_pdf

VARIANT = "pdf/a-3b"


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


def template_context(statement: Statement, speaker: Speaker) -> dict[str, Any]:
    name = statement.heading.laboratory_name
    return {**vars(statement), "laboratory": {"name": name}, "speaker": speaker}


def _html(statement: Statement, speaker: Speaker) -> str:
    context = {
        **template_context(statement, speaker),
        **front_page(statement),
        **paragraphs(statement),
        **tables(statement),
        **(annex(statement) if statement.heading.has_annex else {}),
        "charts_errors": is_all_in_celsius(statement),
    }
    return render_to_string("certificates/pdf/certificate.html", context)


def check_can_be_printed(statement: Statement) -> None:
    """Refuses a character that would be sealed as an empty box."""
    check_glyphs(_html(statement, Speaker(statement.heading.languages)))


def untranslated_in(statement: Statement) -> list[str]:
    speaker = Speaker(statement.heading.languages)
    if statement.heading.languages:
        _html(statement, speaker)
    return list(speaker.untranslated)


def certificate_source(statement: Statement) -> Source:
    heading, assets = statement.heading, {}
    speaker = Speaker(heading.languages)
    if heading.logo_sha256:
        assets["logo.png"] = path_of(heading.logo_sha256).read_bytes()
    if wording.shows_symbol(statement):
        assets["symbol.png"] = path_of(heading.symbol_sha256).read_bytes()
    if heading.verification_url:
        assets["qr.svg"] = qr_code(heading.verification_url)
    if statement.outcome.main.curve and heading.has_curve_uncertainty:
        assets["uncertainty.svg"] = charts.of_uncertainty(statement, speaker.leading.decimal_mark)
    if is_all_in_celsius(statement):
        assets["errors.svg"] = charts.of_errors(statement, speaker.leading.decimal_mark)
    return Source(_html(statement, speaker), assets)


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
    check_glyphs(source.html)  # a worker may have fewer fonts than the web server
    return html_to_pdf(source.html, source.assets, pdf_variant=VARIANT, attachments=attachments)
