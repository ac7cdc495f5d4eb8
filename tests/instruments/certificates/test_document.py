"""What the PDF says, read back by poppler."""

import io
import re
import subprocess
from dataclasses import replace

import pytest
from lxml import etree
from PIL import Image

from instruments.assurance.mail import start_sending
from instruments.calibration.editing import accept_deviation, start_calibration
from instruments.calibration.runs import start_run, type_set_points
from instruments.certificates.document.rendering import render_certificate
from instruments.certificates.preferences import update_settings
from instruments.certificates.proof.dcc import write_dcc
from instruments.register.equipment import add_customer
from its90 import Thermocouple
from labcal.files.storage import write_chunks
from labcal.laboratory.details import update_laboratory
from labcal.web.pdf import html_to_pdf
from tests.support.builders import IPQ_POINTS, IPQ_R_TPW, cell, days_ago, register, sprt, steady_log
from tests.support.calibrations import (
    approved_cmc,
    bath,
    calculated,
    ipq_calibration,
    standard_template,
    steady_series,
    typed_run,
)
from tests.support.certificates import approved, issued
from tests.support.fixtures import PASSWORD
from tests.support.pdfs import pdf_text

# ITS-90, table 4: the reference function from 0 °C to the silver point.
C = (
    *(2.78157254, 1.64650916, -0.13714390, -0.00649767, -0.00234444),
    *(0.00511868, 0.00187982, -0.00204472, -0.00046122, 0.00045724),
)
NAMES = ["Õie Jõeäär-Šmidt", "Ľubomír Ďurčovič", "Ștefan Țăranu", "Їжакевич Ґалина Євгенівна"]
MARKUP = '<b>&amp;</b> "x" <img src="file:///etc/hostname"> {{ 7 }} ../ ]]>'


def temperature_c(r_ohm, r_tpw_ohm, a, b):
    """By bisection, with nothing of its90."""
    w = r_ohm / r_tpw_ohm
    wanted, low_c, high_c = w - a * (w - 1) - b * (w - 1) ** 2, -1.0, 500.0
    for _ in range(60):
        t_c = (low_c + high_c) / 2
        wr = sum(c * ((t_c - 481) / 481) ** power for power, c in enumerate(C))
        low_c, high_c = (t_c, high_c) if wr < wanted else (low_c, t_c)
    return t_c


def printed(text, name):
    return float(re.search(rf"^\s*{name}\s+(-?\d\.\d+e[-+]\d+)\b", text, re.M | re.A)[1])


def annex_rows(text, width):
    lines = text.partition("Annex B")[2].splitlines()
    unmarked = (line.replace(" b", "") for line in lines)
    rows = [line.split() for line in unmarked if re.fullmatch(r"[-\d. ]*\d[-\d. ]*", line)]
    return [
        [float(word) for word in row[at : at + width]]
        for row in rows
        for at in range(0, len(row), width)
    ]


def text_of(calibration, has_annex=False):
    return pdf_text(render_certificate(approved(calibration, has_annex=has_annex).statement))


def flowing(text):
    return " ".join(text.split())


def poppler(tool, *arguments):
    return subprocess.run([tool, *arguments], capture_output=True, check=True, text=True).stdout


def test_the_ipq_resistances_come_back_from_the_printed_coefficients(api, work):
    technician, reviewer = api("technician"), api("reviewer")
    details = {"kind": "sprt", "model": "IPQ", "serial": "1", "nominal_ohm": 25.5}
    item = technician.post("instruments/", details).json()["id"]
    rows = [{"t90_c": t, "resistance_ohm": r, "expanded_u_mk": 1} for t, r in IPQ_POINTS[::-1]]
    job = {"instrument": item, "sub_ranges": ["TPW-Zn"], "measurements": rows}
    calibration = technician.post("calibrations/", job).json()["id"]
    work()
    draft = technician.post("certificates/", {"calibration": calibration}).json()
    address = f"certificates/{draft['id']}/"
    assert reviewer.post(f"{address}approve/", {"password": PASSWORD}).json()["status"] == "issuing"
    assert reviewer.get(f"{address}pdf/").status_code == 404
    work()

    assert reviewer.get("certificates/").json()["results"][0]["status"] == "issued"
    text = pdf_text(api("viewer").get(f"{address}pdf/").getvalue())
    curve = (
        float(re.search(r"R\(TPW\) = ([\d.]+)", text)[1]),
        printed(text, "a8"),
        printed(text, "b8"),
    )
    for t_c, r_ohm in IPQ_POINTS:
        assert temperature_c(r_ohm, *curve) == pytest.approx(t_c, abs=0.02e-3)
    table = annex_rows(text, 4)
    assert sorted(row[0] for row in table) == [*range(0, 411, 10), 419.527]
    for t_c, r_ohm, _, _ in table:
        assert temperature_c(r_ohm, *curve) == pytest.approx(t_c, abs=0.06e-3)

    pages = text.split("\f")[:-1]
    for number, page in enumerate(pages, 1):
        assert f"Page {number} of {len(pages)}" in page and f"No. {days_ago(0).year}-0001" in page
    assert "End of the certificate" in pages[-1]
    for words in ("TPW-Zn (NIST 8)", "uncertainty of W", "one more measurement", "typed in"):
        assert words in flowing(text)
    assert not re.search("DRAFT|DEMONSTRATION|interval", text)
    assert reviewer.get(f"{address}evidence/").getvalue().startswith(b"PK")


def test_markup_stays_text_in_a_sealed_archival_pdf(person, pages, api, tmp_path):
    customer = add_customer(name=MARKUP, address="<i>Street</i>")
    item = register("sprt", nominal_ohm=25.5, owner=customer)
    update_settings(number_pattern="../T/{n}", opening_words="</style><u>Welcome</u>")
    certificate = issued(ipq_calibration(person("technician"), item))
    path = certificate.pdf.path

    text = flowing(pdf_text(path.read_bytes()))
    assert MARKUP in text and "<i>Street</i>" in text and "</style><u>Welcome</u>" in text
    assert "self-signed" in text and certificate.public_path in text
    assert "Signature is Valid" in poppler("pdfsig", path)
    assert re.search(r'pdfaid:part(="|>)3', poppler("pdfinfo", "-meta", path))
    poppler("pdfdetach", "-saveall", "-o", tmp_path, path)
    reply = api().get(f"certificates/{certificate.pk}/dcc/")
    xml = reply.getvalue()
    assert reply["Content-Disposition"] == 'attachment; filename="certificate-T-1.xml"'
    assert (tmp_path / "certificate-T-1.xml").read_bytes() == xml
    assert MARKUP in etree.fromstring(xml).itertext()
    for address in (certificate.get_absolute_url(), "/certificates/"):
        page = pages().get(address).text
        assert "&lt;b&gt;&amp;amp;" in page and "<b>" not in page


def test_markup_stays_text_in_mail(person, settings, mailoutbox, work):
    settings.MAIL_IS_SET_UP = True
    person("technician").store({"email": "technician@example.org"})
    sprt(days_ago(800), owner=add_customer(name=MARKUP))
    work()
    start_sending()
    work()
    (message,) = mailoutbox
    assert MARKUP in message.body and message.message().get_content_type() == "text/plain"


def test_a_pdf_loads_no_file(tmp_path):
    Image.new("RGB", (1, 1)).save(tmp_path / "own.png")
    with pytest.raises(ValueError, match="may not load"):
        html_to_pdf(f'<img src="{(tmp_path / "own.png").as_uri()}">', pdf_variant="pdf/a-3b")


@pytest.mark.parametrize(("paper", "width_pt"), [("A4", 595.3), ("letter", 612)])
def test_long_and_foreign_names_stay_on_the_page(person, paper, width_pt, tmp_path):
    logo = io.BytesIO()
    Image.new("RGB", (3000, 200), "navy").save(logo, "JPEG")
    update_settings(logo=write_chunks("logo.jpg", [logo.getvalue()]), paper_size=paper)
    update_laboratory(name=" ".join(NAMES * 2), address="\n".join(NAMES * 2))
    customer = add_customer(name="Щ" * 200, address=", ".join(NAMES * 5))
    item = register("sprt", nominal_ohm=25.5, owner=customer, serial="W" * 60, model="M" * 100)
    statement = approved(ipq_calibration(person("technician"), item), has_annex=False).statement
    path = tmp_path / "long.pdf"
    heading = replace(statement.heading, calibrated_by=" ".join(NAMES), is_demo=True)
    path.write_bytes(render_certificate(replace(statement, heading=heading)))

    pages = pdf_text(path.read_bytes()).split("\f")[:-1]
    assert all(name in flowing(pages[0]) for name in NAMES)
    assert pages[0].count("Щ") == 200 and "Authorised by" in pages[0]
    assert all("DEMONSTRATION" in page for page in pages)
    boxes = poppler("pdftotext", "-bbox", path, "-")
    assert float(re.search(r'page width="([\d.]+)', boxes)[1]) == pytest.approx(width_pt, abs=0.1)
    assert max(map(float, re.findall(r'xMax="([\d.]+)', boxes))) < width_pt - 55
    assert "image" in poppler("pdfimages", "-list", path).splitlines()[2]


def test_a_pt100_shows_its_cmc_scope_deviation_and_conformity(person):
    def iec_60751_ohm(t_c):
        return 100 * (1 + 3.9083e-3 * t_c - 5.775e-7 * t_c**2)

    approved_cmc(low_c=0, high_c=60, expanded_u_mk=50)
    rows = [(t_c, iec_60751_ohm(t_c + 0.02)) for t_c in (0, 50, 100)]
    details = {"tolerance_class": "A", "decision_rule": "guard_band", "agreed_interval_months": 18}
    item, overdue = register("prt", nominal_ohm=100), sprt(days_ago(800))
    calibration = typed_run(person("technician"), item, rows, [overdue], **details)
    accept_deviation(calibration, calibration.problems[0]["text"], "Checked", person("reviewer"))

    text = text_of(calculated(calibration), has_annex=True)

    assert re.search(r"0\.000 +100\.008 +0\.020 +0\.020 +0\.050 +±0\.150 +pass +a, c", text)
    assert re.search(r"100\.0+ +138\.513\d* .* pass +b, c", text)
    for words in (
        *("Deviation from the method", "Accepted by Test reviewer: Checked", "18 months"),
        "class A (wire-wound), at the 3 points from 0.000 °C to 100.0000 °C: pass",
        "guard band, w = 1·U",
        *("U is raised to", "Outside the scope", overdue.serial, "Outside Institute †"),
    ):
        assert words in flowing(text)
    table = annex_rows(text, 4)
    assert len(table) == 51
    for t_c, r_ohm, _, u_mk in table:
        assert r_ohm == pytest.approx(iec_60751_ohm(t_c + 0.02), abs=1e-4)
        assert u_mk >= 50 or t_c > 60


def test_a_thermometer_as_found_and_as_left(person):
    by, item = person("technician"), register("thermometer")
    details = {"degree": 1, "resolution_k": 0.01, "tolerance_k": 0.1, "decision_rule": "simple"}
    calibration = typed_run(by, item, [(0.02, 0), (50.03, 50), (100.04, 100)], **details)
    before = start_run(by, [sprt()], items=[item], purpose="as_found", medium=bath())
    type_set_points(before, days_ago(3), [(50, 50.31)], references_in_celsius=True)

    text = text_of(calculated(calibration), has_annex=True)

    assert re.search(r"As found.*50\.31.*fail.*As left", text, re.S)
    assert re.search(
        r"as left, at the 3 points from 0.02\d* °C to 100.04\d* °C: pass", flowing(text)
    )
    assert re.search(r"as found, at 50.0+ °C only: fail", flowing(text))
    assert "tolerance was supplied by the customer" in flowing(text)
    table = annex_rows(text, 3)
    assert [row[1] for row in table] == pytest.approx(
        [0.02 + 2e-4 * row[0] for row in table], abs=6e-5
    )
    assert len(table) == 51


def test_a_thermocouples_table_gives_the_published_voltage(person):
    rows = [
        {"point": name, "emf_uv": 1000 * Thermocouple("S").emf_mv(t_c) + t_c / 100}
        for name, t_c in (("Ag", 961.78), ("Al", 660.323), ("Zn", 419.527))
    ]
    item = register("thermocouple", thermocouple_type="S")
    measurements = [{**row, "expanded_u_mk": 200} for row in rows]
    text = text_of(
        calculated(start_calibration(item, person("technician"), measurements=measurements)), True
    )
    assert printed(text, "c1") == pytest.approx(0.01) and "Thermocouple, type S" in text
    # NIST Monograph 175: type S gives 5239 µV at 600 °C.
    assert {row[0]: row[1] for row in annex_rows(text, 4)}[600] == pytest.approx(5245, abs=0.6)


def test_two_days_that_disagree_do_not_claim_95_percent(person):
    thermometer, reference, tested = sprt(), cell(), cell()
    measurements = [
        {
            "series": steady_series(
                steady_log(IPQ_R_TPW + shift_ohm, days_ago(days)),
                instrument=thermometer,
                cell=water,
                current_ma=1,
            )
        }
        for days, apart_ohm in ((1, 0), (2, -1e-3))
        for water, shift_ohm in ((reference, 0), (tested, apart_ohm))
    ]
    details = {"measurements": measurements, "template": standard_template("cell_comparison")}
    calibration = calculated(start_calibration(tested, person("technician"), **details))
    statement = approved(calibration, has_annex=False).statement

    # With one degree of freedom, ±2 holds (2/π)·arctan 2 = 70.5 % of Student's distribution.
    text = flowing(pdf_text(render_certificate(statement)))
    assert re.search(r"TPW 0\.01 -5\.0 9\.9 7[01] %", text) and "about 95" not in text
    assert "the user corrects for the hydrostatic head" in text
    assert re.search(rb"coverageProbabilityXMLList>0\.7[01]<", write_dcc(statement))


def test_points_alone_and_an_its90_fit_by_comparison(person):
    by, truth = person("technician"), sprt().current_record.sprt
    alone = typed_run(
        by, register("thermocouple", thermocouple_type="S"), [(400, 3259)], curve="none"
    )
    text = text_of(alone, has_annex=True)
    assert "3259.0" in text and "Annex A" in text and not re.search("Coefficients|Annex B", text)
    assert "reference junction at 0 °C" in flowing(text)

    rows = [(t_c, truth.resistance(t_c)) for t_c in (0.4, 80, 160, 250)]
    fitted = typed_run(by, register("sprt", nominal_ohm=25), rows, sub_ranges=["TPW-Zn"])
    text = text_of(fitted, has_annex=True)
    assert "to 250 °C" in text and "one more measurement" not in flowing(text)
    assert max(row[0] for row in annex_rows(text, 4)) == 250
