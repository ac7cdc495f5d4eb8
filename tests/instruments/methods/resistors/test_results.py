"""A standard resistor by ratio: its value, its budget and its CMC."""

import math
import re
import subprocess
import sys

import pytest
from lxml import etree

from instruments.certificates.proof.checking import verify_bundle
from instruments.certificates.proof.customer_bundle import keep_customer_bundle
from instruments.certificates.proof.dcc.elements import NAMESPACES
from tests.instruments.certificates.proof.forging import Bundle
from tests.instruments.methods.resistors.ratios import (
    METHOD,
    item_of,
    point_of,
    posted,
    typed,
)
from tests.support import builders
from tests.support.builders import certify, days_ago, register
from tests.support.calibrations import (
    approved_cmc,
    problems,
    standard_template,
    steady_series,
)
from tests.support.certificates import issued
from tests.support.fixtures import PASSWORD
from tests.support.pdfs import pdf_text

# EA-4/02 M:2022, supplement 1, example S3.
EA_RATIOS = [1.0000104, 1.0000107, 1.0000106, 1.0000103, 1.0000105]

EA_ROWS = [
    {"name": "Scatter", "source": "scatter", "unit": "ppm", "is_standard": True},
    {"name": "Standard", "source": "resistor_calibration", "unit": "ppm"},
    {"name": "Drift", "value": 0.010, "unit": "reading", "distribution": "rectangular"},
    {"name": "δR_TS", "value": 0.00275, "unit": "reading", "distribution": "rectangular"},
    {"name": "δR_TX", "value": 0.0055, "unit": "reading", "distribution": "rectangular"},
    {"name": "r_C", "value": 1, "unit": "ppm", "distribution": "triangular"},
]


def test_the_published_example_through_the_api(api, work, tmp_path):
    technician, reviewer = api("technician"), api("reviewer")
    # Its drift of +20 mΩ is 2 × 10⁻⁶ a year, for a year.
    standard, item = (
        posted(technician, "instruments/", kind="resistor", model="M", nominal_ohm=1e4, **own)
        for own in ({"serial": "S", "drift_ppm_per_year": 2}, {"serial": "X"})
    )
    certified = {"value_ohm": 10000.053, "expanded_u_ppm": 0.5, "reference_temperature_c": 23}
    heading = {"issuer": "Institute", "certificate_number": "1", "calibrated_on": days_ago(365)}
    posted(technician, "calibration-records/", instrument=standard["id"], **heading, **certified)
    template = posted(reviewer, "budget-templates/", name="S3", method=METHOD, rows=EA_ROWS)
    shared = {"resistor": standard["id"], "item_temperature_c": 23, "standard_temperature_c": 23}
    job = posted(
        technician,
        "calibrations/",
        instrument=item["id"],
        template=template["id"],
        measurements=[{"ratio": ratio, **shared} for ratio in EA_RATIOS],
    )
    work()
    draft = posted(technician, "certificates/", calibration=job["id"])
    posted(reviewer, f"certificates/{draft['id']}/approve/", password=PASSWORD)
    work()

    result = technician.get(f"results/{draft['result']}/").json()
    (point,) = result["outcome"]["solutions"][0]["points"]
    assert point["value"] == pytest.approx(10000.1780007665, abs=2e-5)  # GUM Workbench
    assert point["budget"]["combined_ppm"] * 1e-6 * point["value"] == pytest.approx(
        0.008328004, rel=1e-5
    )
    assert "combined_mk" not in point["budget"] and point["expanded"]["text_ppm"] == "1.7"

    def file(name):
        return b"".join(technician.get(f"certificates/{draft['id']}/{name}/").streaming_content)

    assert "23 10000.178 0.017 1.7" in " ".join(pdf_text(file("pdf")).split())
    figures = etree.fromstring(file("dcc")).xpath(
        "//*[@id='main.value']//si:*[not(*)]/text()", namespaces=NAMESPACES
    )
    assert figures == ["10000.178", r"\ohm", "0.017", "2", "0.95"]
    (tmp_path / "evidence.zip").write_bytes(file("evidence"))
    command = [sys.executable, "-m", "labcal", "verify", tmp_path / "evidence.zip"]
    verified = subprocess.run(command, capture_output=True, text=True)
    assert verified.returncode == 0 and "a ratio of 1.0000104" in verified.stdout
    (record,) = technician.get(f"calibration-records/?instrument={item['id']}").json()["results"]
    assert [record[name] for name in certified] == [10000.178, 1.7, 23]


@pytest.mark.parametrize("from_a_file", [False, True])
def test_every_correction_has_its_sign(start, from_a_file, tmp_path):
    standard = builders.resistor(
        25.00021, days_ago(732), alpha_ppm_per_k=2.5, beta_ppm_per_k2=-0.4, drift_ppm_per_year=0.6
    )
    item, bridge = item_of(alpha_ppm_per_k=-4, beta_ppm_per_k2=-0.5), builders.bridge(3e-6)
    true_ohm = 100.00123  # at 20 °C
    standard_ohm = 25.00021 * (1 + 2.5e-6 * 1.5 - 0.4e-6 * 1.5**2 + 0.6e-6 * 730 / 365.25)
    ratio = true_ohm * (1 - 4e-6 * 0.8 - 0.5e-6 * 0.8**2) / standard_ohm - 3e-6
    rows = typed(standard, ratio, u_ratio=4e-8, bridge=bridge.pk, standard_temperature_c=24.5)
    if from_a_file:
        setup = {"instrument": item, "resistor": standard, "bridge": bridge, "current_ma": 1}
        log = builders.steady_log(ratio, days_ago(2), "ratio", scatter=1e-7)
        rows = [{"series": steady_series(log, resistor_temperature_c=24.5, **setup).pk}]
    rows[0]["item_temperature_c"] = 20.8
    calibration = start(item, rows, reference_temperature_c=20)

    point = point_of(calibration)
    assert (point.t90_text, point.value) == ("20", pytest.approx(true_ohm, abs=1e-8))
    by_source = {row.source: row.contribution for row in point.budget.rows}
    assert by_source["resistor_calibration"] == pytest.approx(0.4 / 2, rel=1e-4)
    assert by_source["resistor_drift"] == pytest.approx(0.6 * 730 / 365.25 / 3**0.5, rel=1e-4)
    assert by_source["bridge_calibration"] == pytest.approx(0.1 / 2 / 4, rel=1e-4)
    certificate = issued(calibration, has_annex=True)
    assert verify_bundle(certificate.evidence.path).agrees
    assert verify_bundle(keep_customer_bundle(certificate, certificate.evidence).file.path).agrees
    text = " ".join(pdf_text(certificate.pdf.path.read_bytes()).split())
    assert "α = -4 × 10⁻⁶/K" in text and "uncertainty, in 10⁻⁶" in text and " mK" not in text


def test_a_forged_ratio_or_standard_does_not_verify(start, tmp_path):
    certificate = issued(start(item_of(), typed(builders.resistor(100.0), 1.00001, u_ratio=1e-8)))
    for path, cause in [("ratio", "its ratio"), ("resistor.certified_ohm", "certified_ohm")]:
        bundle = Bundle(certificate.evidence.path.read_bytes())
        with bundle.editing("statement.json") as statement:
            part = statement["inputs"]["measurements"][0]["reading"]["typed_ratio"]
            *outer, name = path.split(".")
            (part[outer[0]] if outer else part)[name] *= 1 + 1e-7
        report = verify_bundle(bundle.resign().saved(tmp_path / "forged.zip"))
        assert cause in " ".join(report.differences["standards"])


def test_repeats_need_no_typed_scatter_and_one_ratio_does(start):
    standard = builders.resistor(100.0)
    template = standard_template(METHOD, 0.0, **{"Scatter (type A)": None})
    one = start(item_of(), typed(standard, 1.000001), template=template.pk)
    assert "“Scatter (type A)” has no value" in problems(one)
    three = start(item_of(), typed(standard, 1.000001, 1.000002, 1.000006), template=template.pk)
    assert point_of(three).budget.combined == pytest.approx(math.hypot(0.2, (7 / 3) ** 0.5), 1e-4)


def test_a_bridges_u_in_millikelvin_is_not_taken_as_parts_per_million(start):
    bridge = register("bridge")
    certify(bridge, ratio_correction=0, expanded_u_mk=5)
    rows = typed(builders.resistor(100.0), 1.0, bridge=bridge.pk)
    (row,) = (r for r in point_of(start(item_of(), rows)).budget.rows if "non-linear" in r.name)
    assert (row.is_typed, row.contribution) == (True, pytest.approx(0.05))


def test_its_cmc_is_in_parts_per_million_over_nominal_values(start, api, pages):
    claim = {"item": "resistor", "method": METHOD, "low_ohm": 1, "high_ohm": 100}
    approved_cmc(service_id="R/1", expanded_u_ppm=2.5, **claim)
    standard = builders.resistor(100.0)
    inside = start(item_of(), typed(standard, 1.00002))
    point = point_of(inside)
    assert (point.expanded.text, point.expanded_value_text) == ("2.5", "0.00025")
    assert point_of(start(item_of(1000), typed(standard, 10.0))).expanded.service_id == ""
    (entry,) = api("viewer").get("cmcs/kcdb/").json()["data"]
    assert (entry["quantityValue"], entry["cmc"]["unit"]) == ("Resistance", "Ω")
    assert entry["cmcUncertainty"] == {"lowerLimit": 2.5, "upperLimit": 2.5, "unit": "10⁻⁶"}
    client = pages("reviewer")
    assert "2.5 × 10⁻⁶" in client.get("/cmcs/").text
    budget = client.get(f"/calibrations/results/{inside.result_id}/budget/0/0/").text
    assert "2.5 × 10⁻⁶" in budget and " mK" not in budget and "&lt;" not in budget


def test_the_pages_take_pasted_ratios(pages, work):
    standard, item, client = builders.resistor(100.0), item_of(), pages()
    template = standard_template(METHOD, 0.1)
    form = client.get("/calibrations/new/", {"instrument": item.pk}).url
    details = {"template": template.pk, "current_ma": 1, "reference_temperature_c": 23}
    page = client.post(form, details).url
    shared = {"item_temperature_c": "23", "standard_temperature_c": "23", "resistor": standard.pk}
    pasted = {"points": "1.000010\n1.000012", "measured_on": days_ago(1), **shared}
    assert client.post(f"{page}add/points/", pasted).url == page
    work()
    assert "Its resistance is" in client.get(page).text
    assert point_of(item.calibrations.get()).value == pytest.approx(100.0011, abs=1e-9)
    for part in ("add/value/", "add/series/", "values/", "edit/"):
        assert not re.search(r"\bmK\b", client.get(page + part).text)


def test_u_in_ohms_is_not_rounded_to_below_the_cmc(start):
    claim = {"item": "resistor", "method": METHOD, "low_ohm": 1, "high_ohm": 100}
    approved_cmc(service_id="R/1", expanded_u_ppm=0.85, **claim)
    point = point_of(start(item_of(25), typed(builders.resistor(100.0), 0.25)))
    assert (point.expanded.text, point.expanded_value_text) == ("0.85", "0.000022")
