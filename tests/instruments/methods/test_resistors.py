"""A resistor against a resistor. Truths are EA-4/02's example S3, or are worked out here."""

import math
import re
import subprocess
import sys

import numpy as np
import pytest
from lxml import etree

from instruments.assurance.checks import record_check
from instruments.calibration.calculation import recalculate
from instruments.calibration.models import Calibration
from instruments.certificates.proof.checking import verify_bundle
from instruments.certificates.proof.dcc.elements import NAMESPACES
from instruments.certificates.tracing.chain import all_steps, chain_of
from instruments.register.equipment import update_instrument
from tests.instruments.certificates.proof.forging import Bundle
from tests.support import builders
from tests.support.builders import certify, days_ago, register
from tests.support.calibrations import (
    approved_cmc,
    calculated,
    problems,
    standard_template,
    steady_series,
)
from tests.support.certificates import amended, issued
from tests.support.fixtures import PASSWORD
from tests.support.pdfs import pdf_text

METHOD = "resistor_ratio"
BOTH = {"alpha_ppm_per_k": 3, "beta_ppm_per_k2": -0.4}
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


def posted(client, path, **values):
    reply = client.post(path, values, format="json")
    assert reply.status_code < 300, reply.json()
    return reply.json()


def typed(standard, *ratios, **values):
    usual = {"item_temperature_c": 23, "standard_temperature_c": 23, "resistor": standard.pk}
    return [{**usual, "measured_on": days_ago(2), "ratio": each, **values} for each in ratios]


@pytest.fixture
def start(api):
    """A calibration through the API, with 0.1 × 10⁻⁶ in every row that no record fills."""
    client, template = api("technician"), standard_template(METHOD, 0.1)

    def of(item, measurements, **details):
        details = {"instrument": item.pk, "template": template.pk, **details}
        made = posted(client, "calibrations/", measurements=measurements, **details)
        return calculated(Calibration.objects.get(pk=made["id"]))

    return of


def item_of(nominal_ohm=100, **details):
    return register("resistor", nominal_ohm=nominal_ohm, **details)


def point_of(calibration):
    assert calibration.result, calibration.problems
    return calibration.result.outcome.main.points[0]


def codes(calibration):
    return [finding.code for finding in calculated(calibration).findings]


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


@pytest.mark.parametrize(
    ("path", "values", "field"),
    [
        (
            "cmcs/",
            {"item": "resistor", "low_c": 1, "high_c": 2, "expanded_u_mk": 1},
            "expanded_u_mk",
        ),
        ("cmcs/", {"item": "resistor", "low_ohm": 1, "high_ohm": 2}, "expanded_u_ppm"),
        ("cmcs/", {"item": "cell", "low_ohm": 1, "high_ohm": 2, "expanded_u_ppm": 1}, "item"),
        ("budget-templates/", {"name": "T", "rows": [{"name": "In mK", "value": 1}]}, "rows"),
    ],
)
def test_a_temperatures_units_are_refused(api, path, values, field):
    own = {"service_id": "R/1"} if path == "cmcs/" else {}
    reply = api("reviewer").post(path, {"method": METHOD, **own, **values}, format="json")
    assert (reply.status_code, list(reply.json())) == (400, [field])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"ratio": None}, "Give this value"),
        ({"resistor": None}, "Name the standard"),
        ({"item_temperature_c": None}, "item's temperature"),
        ({"standard_temperature_c": None}, "is missing"),
        ({"item_temperature_c": 296.15}, "60"),
        ({"ratio": -1}, "0.0001"),
        ({"resistance_ohm": 100}, "by its ratio alone"),
        ({"expanded_u_mk": 1}, "by its ratio alone"),
        ({"purpose": "as_found"}, "only for the result"),
    ],
)
def test_a_measurement_that_cannot_serve_is_refused(api, change, cause):
    rows = typed(builders.resistor(100.0), 1.0, **change)
    values = {"instrument": item_of().pk, "measurements": rows}
    reply = api().post("calibrations/", values, format="json")
    assert reply.status_code == 400 and cause in str(reply.json())


def test_it_is_not_its_own_standard_and_a_thermometer_takes_no_ratio(api):
    item, thermometer = builders.resistor(100.0), register("sprt", nominal_ohm=25)
    at_tpw = {"point": "TPW", "resistance_ohm": 25, "ratio": 1}
    for values, cause in [
        ({"instrument": item.pk, "measurements": typed(item, 1.0)}, "its own standard"),
        ({"measurements": [at_tpw]}, "does not take it"),
        ({"reference_temperature_c": 20}, "does not take it"),
    ]:
        of_sprt = {"instrument": thermometer.pk, "sub_ranges": ["TPW-Zn"]}
        values = values if "instrument" in values else of_sprt | values
        assert cause in str(api().post("calibrations/", values, format="json").json())


@pytest.mark.parametrize(
    ("of_item", "of_standard", "values", "code"),
    [
        ({}, {}, {"ratio": 4.0}, "resistor_far_from_nominal"),
        ({}, {}, {"item_temperature_c": 23.2}, "item_without_coefficient"),
        (
            BOTH,
            {},
            {"item_temperature_c": 32},
            "item_far_from_reference_temperature",
        ),
        ({}, {}, {"standard_temperature_c": 22.8}, "standard_without_coefficient"),
        (
            {},
            BOTH,
            {"standard_temperature_c": 32},
            "standard_far_from_certified_temperature",
        ),
        ({"alpha_ppm_per_k": 5}, {}, {"item_temperature_c": 23.6}, "item_without_coefficient"),
        (
            {},
            {"alpha_ppm_per_k": 5},
            {"standard_temperature_c": 28},
            "standard_without_coefficient",
        ),
        ({}, {"interval_months": 1}, {}, "overdue"),
        ({}, {}, {"item_temperature_c": 23.1, "standard_temperature_c": 22.9}, None),
    ],
)
def test_a_mishap_stops_the_result(start, of_item, of_standard, values, code):
    rows = typed(builders.resistor(100.0, **of_standard), 1.0, **values)
    assert codes(start(item_of(**of_item), rows)) == ([code] if code else [])


def test_it_is_held_against_its_last_certificate(start):
    standard, item = builders.resistor(100.0001), builders.resistor(100.0021)
    (change,) = start(item, typed(standard, 1.0000205)).result.outcome.changes
    assert change.size == pytest.approx(0.5, abs=0.005)
    assert codes(start(item, typed(standard, 1 / 1.0000205))) == ["ratio_looks_inverted"]
    assert "+180.5 × 10⁻⁶" in " ".join(start(item, typed(standard, 1.0002005)).result.warnings)


def test_it_waits_for_its_standards_certificate(start):
    standard = item_of()
    calibration = start(item_of(), typed(standard, 1.0))
    assert "had no certificate" in problems(calibration)
    certify(standard, value_ohm=100.001, expanded_u_ppm=1, reference_temperature_c=23)
    assert point_of(calculated(calibration)).value == pytest.approx(100.001, abs=1e-9)


def test_a_series_in_ohms_is_refused(api):
    item = item_of()
    series = steady_series(builders.steady_log(100.0, days_ago(2)), instrument=item, current_ma=1)
    rows = [{"series": series.pk, "item_temperature_c": 23}]
    reply = api().post(
        "calibrations/", {"instrument": item.pk, "measurements": rows}, format="json"
    )
    assert "holds no ratios" in str(reply.json())


def test_a_changed_alpha_outdates_the_result(start, api):
    item = item_of(alpha_ppm_per_k=1)
    calibration = start(item, typed(builders.resistor(100.0), 1.0, item_temperature_c=23.5))
    update_instrument(item, alpha_ppm_per_k=2)
    reply = api().post("certificates/", {"calibration": calibration.pk}, format="json")
    assert "Calculate it again" in str(reply.json())


def test_it_serves_as_a_standard_drifts_and_passes_on_a_fault(start, api, pages):
    top, working = (
        builders.resistor(100.0, days_ago(400)),
        builders.resistor(100.001, days_ago(395)),
    )
    first = issued(start(working, typed(top, 1.000012, measured_on=days_ago(30))))
    working.refresh_from_db()
    assert working.current_record.value_ohm == 100.0012
    drift = api().get(f"drift/{working.pk}/").json()["between_certificates"]
    assert drift["rate_per_year"] == pytest.approx(2, abs=0.01)
    second = amended(issued(start(item_of(25), typed(working, 0.25))))
    assert second.record.value_ohm == pytest.approx(25.0003, abs=1e-9)
    steps = all_steps(chain_of(second))
    assert [step.instrument for step in steps[1:]] == [working, top]
    assert all("× 10⁻⁶" in step.uncertainty for step in steps)

    impact = api().get(f"instruments/{top.pk}/impact/?offset=5").json()["affected"]
    by_name = {each["name"]: each["worst"] for each in impact}
    for certificate in (first, second):
        worst = by_name[certificate.number]
        assert (worst["shift"], worst["unit"]) == (pytest.approx(5, abs=1e-3), "10⁻⁶")
        assert (worst["exceeds_u"], worst["shift_mk"]) == (True, None)
    address = f"/instruments/{top.pk}/impact/?offset=5&since={days_ago(400)}&until={days_ago(0)}"
    assert ">+5.00</span> × 10⁻⁶" in pages().get(address).text
    assert "Shift (10⁻⁶)" in pages().get(f"{address}&export=results").text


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


def test_an_acceptance_does_not_outlast_the_alpha_that_it_was_for(start, api):
    item = item_of(alpha_ppm_per_k=0.1, beta_ppm_per_k2=0)
    calibration = start(item, typed(builders.resistor(100.0), 1.0, item_temperature_c=25))
    route, (block,) = f"calibrations/{calibration.pk}", calibration.findings
    posted(api("reviewer"), f"{route}/deviations/", finding=block.key, justification="Small α.")
    assert codes(calibration) == []
    update_instrument(item, alpha_ppm_per_k=10)
    posted(api(), f"{route}/calculate/")
    assert codes(calibration) == [block.code]


def test_alpha_keeps_its_temperature_when_a_certificate_has_another(start, api):
    """Truly 100.0031 Ω at 23 °C, and so 12.6 × 10⁻⁶ less at 20 °C."""
    item, top = builders.resistor(100.0031, days_ago(300), **BOTH), builders.resistor(100.0)
    at_20 = typed(top, 1.000031 * (1 - 12.6e-6), item_temperature_c=20, measured_on=days_ago(9))
    calibration = start(item, at_20, reference_temperature_c=20)
    assert codes(calibration) == ["coefficients_not_placed"]
    update_instrument(item, coefficients_at_c=23)
    (change,) = calculated(calibration).result.outcome.changes
    assert change.size == pytest.approx(0, abs=0.005)
    issued(calibration)

    against_it = start(item_of(), typed(item, 1.0))
    assert point_of(against_it).value == pytest.approx(100.0031, abs=1e-6)
    assert verify_bundle(issued(against_it).evidence.path).agrees


def drift_rows(calibration):
    rows = point_of(calibration).budget.rows
    return [
        (row.is_typed, row.contribution * 3**0.5) for row in rows if "Standard: drift" in row.name
    ]


def test_drift_goes_on_after_a_check_and_a_rate_of_zero_is_no_knowledge(start, work):
    drifting, still = (
        builders.resistor(100.0, days_ago(400), drift_ppm_per_year=r) for r in (1, 0)
    )
    assert drift_rows(start(item_of(), typed(still, 1.0))) == [
        (True, pytest.approx(0.1)),
        (False, 0),
    ]
    for each in (drifting, still):
        record_check(each, days_ago(399), resistance_ohm=100.0, u_ohm=2e-5, is_corrected=True)
    work()
    # The check's u is 0.2 × 10⁻⁶, and the laboratory's reproducibility 0.05 × 10⁻⁶.
    since = 397 / 365.25 + 2 * math.hypot(0.2, 0.05)
    assert drift_rows(start(item_of(), typed(drifting, 1.0)))[1] == (
        False,
        pytest.approx(since, 1e-4),
    )
    assert drift_rows(start(item_of(), typed(still, 1.0)))[1] == (True, pytest.approx(0.1))


def test_a_standard_that_is_quarantined_before_the_approval_voids_it(start, api):
    standard = builders.resistor(100.0)
    calibration = start(item_of(), typed(standard, 1.0))
    draft = posted(api(), "certificates/", calibration=calibration.pk)
    update_instrument(standard, "Dropped", status="quarantined")
    route = f"certificates/{draft['id']}/approve/"
    assert api("reviewer").post(route, {"password": PASSWORD}, format="json").status_code == 400
    assert codes(recalculate(calibration)) == ["standard_quarantined_since"]


def series_of(item, standard, shape, seed=1, **setup):
    ratios = 1.00002 + shape(np.arange(120)) + np.random.default_rng(seed).normal(0, 2e-8, 120)
    rows = (f"{days_ago(2)} 10:{n // 6:02}:{n % 6}0,{r:.10f}" for n, r in enumerate(ratios))
    setup = {"instrument": item, "resistor": standard, "resistor_temperature_c": 23, **setup}
    (series,) = builders.upload(
        "\n".join(["time,ratio", *rows, ""]), current_ma=1, **setup
    ).current_series
    return {"series": series.pk, "item_temperature_c": 23}


@pytest.mark.parametrize(
    ("shape", "is_stopped"),
    [
        (lambda n: 2e-5 * np.exp(-n / 150), True),
        (lambda n: 5e-6 * np.exp(-n / 300), True),
        (lambda n: 1e-6 * (n < 100), True),
        (lambda n: 0 * n, False),
        (lambda n: 2e-10 * n, False),  # a fortieth of a part in a million, far within U
    ],
)
def test_a_series_that_did_not_hold_still_is_stopped(start, shape, is_stopped):
    item = item_of()
    calibration = start(item, [series_of(item, builders.resistor(100.0), shape)])
    assert ("ratios_not_steady" in codes(calibration)) == is_stopped
    assert is_stopped or point_of(calibration).value == pytest.approx(100.002, abs=3e-6)


def test_repeats_that_are_none_or_disagree_are_noticed(start):
    item, standard = item_of(), builders.resistor(100.0)
    twice = [
        series_of(item, standard, np.zeros_like, resistor_temperature_c=t) for t in (23, 23.01)
    ]
    assert codes(start(item, twice)) == ["same_readings_twice"]
    assert codes(start(item, typed(standard, 1.000018, 1.000108, 1.000018))) == ["stray_repeat"]
    of_two = start(item, typed(standard, 1.000018, 1.000108)).result
    assert "Look for a mistyped digit" in " ".join(of_two.warnings)
    template = standard_template(METHOD, 0.0, **{"Scatter (type A)": None})
    alike = start(item, typed(standard, *[1.000018] * 3), template=template.pk)
    assert codes(alike) == ["row_without_value"]


def test_u_in_ohms_is_not_rounded_to_below_the_cmc(start):
    claim = {"item": "resistor", "method": METHOD, "low_ohm": 1, "high_ohm": 100}
    approved_cmc(service_id="R/1", expanded_u_ppm=0.85, **claim)
    point = point_of(start(item_of(25), typed(builders.resistor(100.0), 0.25)))
    assert (point.expanded.text, point.expanded_value_text) == ("0.85", "0.000022")
