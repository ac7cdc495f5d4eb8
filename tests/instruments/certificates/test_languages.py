"""The shipped languages, and those that a laboratory corrects or adds."""

import re
from html import unescape

import pytest

from instruments.certificates.document.label import render_label
from instruments.certificates.document.rendering import certificate_source, render_certificate
from instruments.certificates.languages.forms import LanguageForm
from instruments.certificates.languages.keeping import (
    problem_with,
    shipped_phrases,
    update_language,
)
from instruments.certificates.preferences import update_settings
from instruments.certificates.proof.checking import verify_bundle
from instruments.certificates.review import submit_for_review
from instruments.register.equipment import add_customer
from instruments.register.models.languages import languages
from tests.instruments.certificates import gallery, phrases
from tests.instruments.certificates.proof.forging import Bundle
from tests.support.calibrations import calculated, ipq_calibration
from tests.support.certificates import approved, issued
from tests.support.pdfs import pdf_text

MARKUP = '</style><b>"; {{ 7 }} \\'
PAGES = "Page {page} of {pages}"


@pytest.mark.parametrize("code", ["de", "et"])
def test_a_shipped_language_has_every_phrase_with_its_blanks_and_no_other(code):
    shipped, source = shipped_phrases(code), phrases.all_text_in_the_source()
    found = phrases.phrases_in_the_source()
    assert [each for each in found if each not in shipped] == []
    assert [each for each in shipped if each not in source and each not in found] == []
    assert [each for each, own in shipped.items() if problem_with(own, each)] == []
    assert shipped.keys() == shipped_phrases("de").keys()


def test_the_customer_chooses_and_else_the_laboratory(person, api):
    by = person("technician")
    update_settings(language="et")
    owner = add_customer(name="Müller GmbH", language="de+en")
    statement = approved(calculated(gallery.display(by, owner))).statement

    text = " ".join(pdf_text(render_certificate(statement)).split())
    for words in ("Kalibrierschein", "Calibration certificate", "Seite 1 von", "Müller GmbH"):
        assert words in text
    assert "-20,012 -19,9 0,112 0,058 ±0,500 ✓ erfüllt pass" in text
    assert "KALIBRIERT / CALIBRATED" in pdf_text(render_label(statement, None))
    assert [each.code for each in approved(ipq_calibration(by)).heading.languages] == ["et"]
    refused = api().patch(f"customers/{owner.pk}/", {"language": "fi"})
    assert refused.status_code == 400 and "de+en" in refused.text


def test_a_laboratory_adds_a_language_in_the_browser(person, pages, work, tmp_path):
    administrator = pages("administrator")
    details = {"name": "Finnish", "code": "fi", "decimal_mark": ","}
    assert administrator.post("/languages/new/", details).url == "/languages/fi/"
    assert "is there already" in administrator.post("/languages/new/", details).text
    names = {f.label: f.name for f in LanguageForm(languages()["fi"]).phrase_fields()}

    def save(own):
        values = {names[english]: translation for english, translation in own.items()}
        return administrator.post("/languages/fi/", {"decimal_mark": ",", **values})

    assert "exactly these blanks: {page}, {pages}" in save({PAGES: "Sivu {page}"}).text
    own = {"Results": MARKUP, PAGES: f"{MARKUP}{{page}}/{{pages}}", "fail": "pass", "pass": "fail"}
    assert save(own | {"Calibration certificate": "Kalibrointitodistus"}).status_code == 302
    assert "Finnish" in administrator.get("/languages/").text

    by, owner = person("technician"), add_customer(name="Oy Lämpö", language="fi")
    certificate = issued(calculated(gallery.display(by, owner)))
    text = " ".join(pdf_text(certificate.pdf.path.read_bytes()).split())
    assert "Kalibrointitodistus" in text and f"{MARKUP}1/2" in text and "Serial number" in text
    assert text.count(MARKUP) == 3

    # The verifier goes by the signs, whatever the words beside them.
    bundle = Bundle(certificate.evidence.path.read_bytes())
    assert not any(verify_bundle(certificate.evidence.path).differences.values())
    with bundle.editing("statement.json") as stored:
        stored["outcome"]["as_found"][-1]["verdict"] = "pass"
    report = verify_bundle(bundle.resign().saved(tmp_path / "forged.zip"))
    assert "the PDF has no row that reads" in " ".join(report.differences["pdf"])


def test_a_correction_voids_a_draft_and_leaves_what_is_approved(person, api, pages, work):
    by = person("technician")
    update_settings(language="de", opening_words="Welcome, {friend}")
    done, draft = approved(ipq_calibration(by)), submit_for_review(ipq_calibration(by), by, False)
    page = unescape(pages("reviewer").get(draft.get_absolute_url()).text)
    assert "1 of its phrases has no translation" in page and "<li>Welcome, {friend}</li>" in page

    own = {"Item": "Kalibriergegenstand", "Welcome, {friend}": "Willkommen, {friend}"}
    reply = api("administrator").patch("languages/de/", {"phrases": own}, format="json").json()
    work()
    assert (reply["phrases"], reply["in_force"]["Model"]) == (own, "Typ")
    draft.refresh_from_db()
    assert (
        draft.status == "void"
        and "Kalibriergegenstand" not in certificate_source(done.statement).html
    )
    html = certificate_source(submit_for_review(draft.calibration, by, False).statement).html
    assert all(each in html for each in own.values())
    assert update_language("de", {"Item": ""}).phrases.keys() == {"Welcome, {friend}"}


def test_english_can_be_corrected_too(person):
    update_language("en", {"Authorised by": "Authorized by"})
    html = certificate_source(approved(ipq_calibration(person("technician"))).statement).html
    assert re.findall("Authori.ed by", html) == ["Authorized by"]


@pytest.mark.parametrize(
    ("own", "cause"),
    [
        ({"No such phrase": "x"}, "No certificate has the phrase"),
        ({"Item": "{number}"}, "It has no blanks"),
        ({"{count} months": "{count.__class__} Monate"}, "exactly these blanks"),
        ({"Item": "x" * 2001}, "over 2000 characters"),
    ],
)
def test_a_phrase_that_would_spoil_a_certificate_is_refused(api, own, cause):
    reply = api("administrator").patch("languages/de/", {"phrases": own}, format="json")
    assert reply.status_code == 400 and cause in reply.text
