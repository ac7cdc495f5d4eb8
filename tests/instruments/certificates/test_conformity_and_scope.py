"""What was judged, and what lies beyond the CMCs, on the page, in the PDF and in the XML."""

import re
from dataclasses import dataclass, replace

import pytest

from instruments.calibration.runs import start_run, type_set_points
from instruments.certificates.document.rendering import render_certificate
from instruments.certificates.models import Certificate
from instruments.certificates.preferences import update_settings
from instruments.certificates.proof.checking import verify_bundle
from instruments.certificates.proof.dcc import write_dcc
from labcal.laboratory.details import update_laboratory
from tests.instruments.certificates.proof.judges import check_schema, find
from tests.support.builders import IPQ_POINTS, days_ago, register, sprt
from tests.support.calibrations import approved_cmc, bath, calculated, ipq_calibration, typed_run
from tests.support.certificates import approved
from tests.support.fixtures import PASSWORD
from tests.support.pages import page_text
from tests.support.pdfs import pdf_text

ACCREDITATION = "Accredited by EAK, No. K099"


def pt100_ohm(t_c):
    return 100 * (1 + 3.9083e-3 * t_c - 5.775e-7 * t_c**2)  # IEC 60751


@dataclass
class Issued:
    record: Certificate
    page: str
    laid_out: str
    xml: bytes

    @property
    def pdf(self):
        return " ".join(self.laid_out.split())

    @property
    def everywhere(self):
        lines = "\n".join(find(self.xml, "//dcc:content/text()")).splitlines()
        return self.page, self.pdf, " ".join(lines)


@pytest.fixture
def issue(api, pages, work, shared, tmp_path):
    """Through the API. The XML must be valid, and the bundle must verify."""
    update_laboratory(accreditation=ACCREDITATION)

    def of(calibration):
        assert calculated(calibration).result, calibration.problems
        draft = {"calibration": calibration.pk, "has_annex": True}
        route = f"certificates/{api().post('certificates/', draft).json()['id']}/"
        api("reviewer").post(f"{route}approve/", {"password": PASSWORD})
        work()
        pdf, xml, evidence = (
            api().get(f"{route}{part}/").getvalue() for part in ("pdf", "dcc", "evidence")
        )
        check_schema(xml, shared)
        (tmp_path / "bundle.zip").write_bytes(evidence)
        assert not any(verify_bundle(tmp_path / "bundle.zip").differences.values())
        page = page_text(pages().get(f"/{route}"))
        return Issued(calibration.certificates.get(), page, pdf_text(pdf), xml)

    return of


def test_a_point_beyond_the_class_is_named_and_so_is_the_range_judged(issue, person):
    rows = [(0, pt100_ohm(-0.05)), (100, pt100_ohm(100.25)), (200, pt100_ohm(200.55))]
    details = {"tolerance_class": "AA", "element": "film", "decision_rule": "simple"}
    item = register("prt", nominal_ohm=100)
    seen = issue(typed_run(person("technician"), item, rows, curve="none", **details))

    for text in seen.everywhere:
        assert re.search(r"at the 2 points from 0\.0+ °C to 100\.0+ °C", text)
        assert re.search(r"The point at 200\.0+ °C was not judged, because the class is", text)
        assert "defined only from 0 °C to 150 °C" in text
    ends = find(seen.xml, "//*[@id='main.verdict']//si:value/text()")
    assert [float(each) for each in ends] == [0, 100]


def test_errors_beside_the_tolerance_are_printed_on_their_side_of_it(issue, person):
    rows = [(0.1, 1.096), (50.1, 51.1), (100.1, 101.104)]
    details = {"tolerance_k": 1, "decision_rule": "simple", "resolution_k": 0.2, "curve": "none"}
    seen = issue(typed_run(person("technician"), register("thermometer"), rows, **details))

    expected = [("0.996", "pass"), ("1.00", "pass"), ("1.004", "fail")]
    assert re.findall(r"([\d.]+) 0\.12 ±1\.000? (\w+)", seen.pdf) == expected
    assert re.findall(r"([\d.]+) 120 1\.000 (?:✕ )?(\w+)", seen.page) == expected
    errors = find(seen.xml, "//*[@id='main.error']/*/si:valueXMLList/text()")
    assert errors == ["0.996 1.00 1.004"]
    assert all("An error on a limit counts as within it" in text for text in seen.everywhere)


def test_every_table_marks_what_lies_beyond_the_cmcs(issue, person):
    approved_cmc(low_c=0, high_c=60, expanded_u_mk=1)
    by, item = person("technician"), register("prt", nominal_ohm=100)
    calibration = typed_run(by, item, [(t_c, pt100_ohm(t_c)) for t_c in (0, 50, 100)])
    before = start_run(by, [sprt()], items=[item], purpose="as_found", medium=bath())
    found = [(t_c, pt100_ohm(t_c + 0.01)) for t_c in (50, 100)]
    type_set_points(before, days_ago(3), found, references_in_celsius=True)

    seen = issue(calibration)

    for text in seen.everywhere:
        assert "covers these coefficients between 60 °C and 100 °C" in text
    for text in seen.everywhere[1:]:
        assert f"{ACCREDITATION} Some results are outside this scope" in text
    flags = {
        key: find(seen.xml, f"//*[@id='{key}.scope']/dcc:validXMLList/text()")
        for key in ("main", "asFound")
    }
    assert flags == {"main": ["true true false"], "asFound": ["true false"]}
    as_found = seen.pdf.partition("As found")[2].partition("As left")[0]
    assert re.fullmatch(r".* 50\.0+ [\d. ]+ c 100\.0+ [\d. ]+ b, c ", as_found)
    assert seen.page.partition("As found")[2].count("Outside the scope") >= 1
    assert re.search(r"U as stated, k = 2 [\d.]+ [\d.]+ [\d.]+ ?b ", seen.pdf)
    table = seen.laid_out.partition("Annex B")[2]
    rows = re.findall(r"(\d+) +1\d\d\.\d+ +0\.\d+ +[\d.]+( +b\b)?", table)
    assert {int(t_c): bool(mark) for t_c, mark in rows} == {t: t > 60 for t in range(0, 101, 2)}


def test_the_results_at_zero_current_are_marked_too(issue, person):
    approved_cmc(method="fixed_point", low_c=0, high_c=232, expanded_u_mk=0.5)
    rows = [
        {"t90_c": t_c, "resistance_ohm": r, "zero_current_ohm": r - 1e-4, "expanded_u_mk": 1.0}
        for t_c, r in IPQ_POINTS[::-1]
    ]
    seen = issue(ipq_calibration(person("technician"), measurements=rows))

    for text in seen.everywhere[:2]:
        assert text.count("these coefficients between 232 °C and 419.527 °C") == 2
    assert len(re.findall(r"Zn 419\.527 [\d. ]+ b, c", seen.pdf)) == 2
    assert find(seen.xml, "//*[@id='zeroCurrent.scope']/dcc:validXMLList/text()") == [
        "true true false"
    ]


def test_with_no_point_in_scope_nothing_claims_accreditation(issue, person, api, client):
    approved_cmc(method="fixed_point", low_c=600, high_c=700, expanded_u_mk=5)
    seen = issue(ipq_calibration(person("technician")))

    label = pdf_text(api().get(f"certificates/{seen.record.pk}/label/").getvalue())
    public = page_text(client.get(seen.record.public_path))
    for text in (seen.pdf, seen.xml.decode(), label, public):
        assert "accredit" not in text.lower() and "K099" not in text
    for text in (seen.pdf, seen.xml.decode(), public):
        assert "results are outside the scope" in text
    assert "covers any row of this table" in seen.pdf
    assert "these coefficients over their whole range" in seen.pdf


def test_a_certificate_within_the_scope_has_no_such_mark(issue, person, client):
    approved_cmc(method="fixed_point", low_c=0.01, high_c=419.527, expanded_u_mk=0.5)
    seen = issue(ipq_calibration(person("technician")))

    for text in (*seen.everywhere, page_text(client.get(seen.record.public_path))):
        assert "utside th" not in text
    assert all(ACCREDITATION in text for text in seen.everywhere[1:])


def test_the_reviewer_is_warned_of_a_claim_in_the_laboratorys_own_words(person, api, pages, work):
    update_laboratory(accreditation=ACCREDITATION)
    update_settings(closing_words="We are an accredited laboratory.")
    calibration = ipq_calibration(person("technician"))
    draft = api().post("certificates/", {"calibration": calibration.pk}).json()
    work()

    text = page_text(pages("reviewer").get(f"/certificates/{draft['id']}/"))

    assert "leaves out the laboratory's accreditation" in text
    assert "its own wording do not claim it" in text


def test_a_result_of_the_first_rules_prints_as_it_did(person):
    update_laboratory(accreditation=ACCREDITATION)
    rows, details = [(0, 0.02), (50, 50.02)], {"tolerance_k": 0.1, "decision_rule": "simple"}
    calibration = typed_run(
        person("technician"), register("thermometer"), rows, degree=1, resolution_k=0.01, **details
    )
    statement = approved(calibration, has_annex=True).statement
    first = replace(statement, inputs=replace(statement.inputs, rules=1))

    text = " ".join(pdf_text(render_certificate(first)).split())

    assert ACCREDITATION in text and "at the points measured: pass." in text
    assert "these coefficients over" not in text and "row of this table" not in text
    assert find(write_dcc(first), "//*[@id='main.scope' or @id='main.verdict.low']") == []
