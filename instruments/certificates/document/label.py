"""The label for the item: 62 mm by 29 mm, a common size of label printers."""

from datetime import date

from django.template.loader import render_to_string

from instruments.certificates.document.rendering import qr_code, template_context
from instruments.certificates.languages.speaking import Speaker
from instruments.certificates.statement import Statement
from labcal.web.pdf import html_to_pdf


def render_label(statement: Statement, due_on: date | None) -> bytes:
    context = {
        **template_context(statement, Speaker(statement.heading.languages)),
        "due_on": due_on,
    }
    html = render_to_string("certificates/pdf/label.html", context)
    return html_to_pdf(html, {"qr.svg": qr_code(statement.heading.verification_url)})
