"""A certificate of every method and language, before veraPDF, PTB's Schematron and the verifier."""

import re
import subprocess
from dataclasses import replace

import pytest

from instruments.certificates.document.rendering import untranslated_in
from instruments.certificates.proof.checking import verify_bundle
from instruments.certificates.tracing.dcc.importing import preview_dcc
from instruments.certificates.tracing.dcc.reading import read_dcc
from instruments.register.equipment import add_customer
from labcal.files.storage import write_chunks
from labcal.web.pdf import html_to_pdf
from tests.instruments.certificates import gallery
from tests.instruments.certificates.proof import judges
from tests.instruments.certificates.proof.forging import Bundle
from tests.support.calibrations import calculated
from tests.support.certificates import issued
from tests.support.pdfs import pdf_text

pytestmark = pytest.mark.slow

# Each method in each language, and each language alone and with English.
CHOICES = {
    "fixed_points": ("de", "et+en"),
    "display": ("de+en", "et"),
    "thermocouple": ("de", "et"),
    "cell": ("de+en", "et"),
    "resistor": ("de", "et+en"),
}
COMMON_ENGLISH = re.compile(r"\b([Tt]he|of|and|with|[Ff]rom|[Ii]ts|is|to|[Aa]t)\b")


def pdfa_report(shared, *paths):
    command = ["bash", shared / "tools/pdfa-check", *paths]
    return subprocess.run(command, capture_output=True, text=True, check=False).stdout


def imported(xml):
    preview = preview_dcc(read_dcc(write_chunks("certificate.xml", [xml])))
    return preview.instrument, preview.values


def check_is_translated(statement, text):
    assert untranslated_in(statement) == []
    if len(statement.heading.languages) == 1 and not statement.particulars.deviations:
        assert COMMON_ENGLISH.findall(text) == []
        assert re.findall(r"\d\.\d+", text.replace("127.0.0.1", "")) == []


def test_every_method_in_every_language(person, shared, tmp_path):
    gallery.accredit()
    by, paths = person("technician"), []
    owner = add_customer(name="東京計器 株式会社", address="กรุงเทพมหานคร • मुंबई • القاهرة")
    kinds = gallery.KINDS | {"display": lambda by: gallery.display(by, owner)}
    for kind, choices in CHOICES.items():
        english = Bundle(issued(calculated(kinds[kind](by))).evidence.path.read_bytes())
        for choice in ("en", *choices):
            bundle = Bundle.copy_of(english)
            if choice != "en":
                statement = gallery.in_language(english.statement, choice)
                with bundle.editing("statement.json") as stored:
                    stored["heading"] = statement.heading.to_dict()
                bundle.reissue()
                check_is_translated(statement, pdf_text(bundle["certificate.pdf"]))
                with_annex = replace(statement, heading=replace(statement.heading, has_annex=True))
                assert untranslated_in(with_annex) == []
            xml = bundle["certificate.xml"]
            judges.check_schema(xml, shared)
            judges.check_ptb_accepts(xml)
            assert judges.find(xml, "//dcc:usedLangCodeISO639_1/text()") == choice.split("+")
            if "en" not in choice and kind != "resistor":
                assert (
                    COMMON_ENGLISH.findall(" ".join(judges.find(xml, "//dcc:content/text()"))) == []
                )
            assert imported(xml) == imported(english["certificate.xml"])
            report = verify_bundle(bundle.saved(tmp_path / "bundle.zip"))
            assert not any(report.differences.values()), (kind, choice, report.differences)
            paths.append(tmp_path / f"{kind}-{choice}.pdf")
            paths[-1].write_bytes(bundle["certificate.pdf"])

    smoothed = tmp_path / "smoothed.pdf"
    logo = {"a.png": gallery.image("a.png", (9, 9)).path.read_bytes()}
    smoothed.write_bytes(html_to_pdf('<img src="asset:a.png">', logo, pdf_variant="pdf/a-3b"))
    report = pdfa_report(shared, *paths, smoothed)
    assert re.findall(r": (passes|FAILS)", report) == ["passes"] * len(paths) + ["FAILS"], report
