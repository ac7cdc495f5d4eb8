import csv
import io

import pytest
from django.core.exceptions import ValidationError

from instruments.budgets.cmcs import claims_for, cmcs_in_force, propose_cmc, support_of
from instruments.budgets.models import Cmc
from instruments.demo.cmcs import add_cmcs
from instruments.engine.claims import Claim, report
from labcal.web.pdf import html_to_pdf
from tests.support.builders import days_ago
from tests.support.calibrations import approved_cmc
from tests.support.pdfs import pdf_text

RANGE = {"low_c": 0, "high_c": 200}


@pytest.fixture
def published(lab):
    add_cmcs()
    return {cmc.service_id: cmc for cmc in cmcs_in_force(days_ago(0))}


def test_claims_below_their_own_published_budgets_are_flagged(published):
    """2 × 0.483, 2 × 0.4658 and 2 × 4.046 mK exceed the published 0.95, 0.92 and 8 mK."""
    below = {name for name, cmc in published.items() if support_of(cmc)[0] == "below"}
    assert (len(published), below) == (18, {"SMU/11", "SMU/12", "EE/1"})


def test_the_table_as_page_pdf_csv_and_json(published, pages, api):
    assert "3 claim less than their own budget" in pages("viewer").get("/cmcs/").text
    assert pages("viewer").get("/cmcs/chart.svg").status_code == 200
    lines = [line.split() for line in pdf_text(api("viewer").get("cmcs/pdf/").content).splitlines()]
    assert next(line for line in lines if "SMU/13" in line)[4:9] == [
        "419.527",
        "°C",
        "(Zn)",
        "1.4",
        "mK",
    ]
    entries = {entry["nmiServiceCode"]: entry for entry in api().get("cmcs/kcdb/").json()["data"]}
    assert entries["EE/2"]["cmc"] == {"lowerLimit": 200, "upperLimit": 400, "unit": "°C"}
    assert entries["EE/2"]["cmcUncertainty"] == {"lowerLimit": 40, "upperLimit": 40, "unit": "mK"}
    assert (entries["SMU/9"]["confidenceLevel"], entries["SMU/9"]["approvalDate"]) == (
        95,
        "2010-01-20",
    )
    rows = list(csv.DictReader(io.StringIO(api().get("cmcs/csv/").content.decode("utf-8-sig"))))
    assert [row["cmc.lowerLimit"] for row in rows if row["nmiServiceCode"] == "EE/1"] == ["-40.0"]


@pytest.mark.parametrize(
    ("form", "at_150_mk"),
    [
        ({}, 4),
        ({"high_u_mk": 12}, 10),
        ({"slope_mk_per_k": 0.02, "curvature_mk_per_k2": 1e-4}, 9.25),
    ],
)
def test_a_value_a_range_and_an_equation(lab, form, at_150_mk):
    claim = approved_cmc(expanded_u_mk=4, **RANGE, **form).claim
    assert claim.expanded_u(150) == pytest.approx(at_150_mk)


def test_the_version_in_force_is_that_of_the_day(api):
    first = approved_cmc(days_ago(100), expanded_u_mk=8, **RANGE)
    approved_cmc(days_ago(50), expanded_u_mk=6, **RANGE)
    approved_cmc(days_ago(10), expanded_u_mk=6, is_withdrawal=True, **RANGE)
    propose_cmc(service_id="T/1", item="thermometer", method="comparison", expanded_u_mk=1, **RANGE)

    in_force = [
        [c.expanded_u(0) for c in claims_for("prt", "comparison", days_ago(n))]
        for n in (101, 51, 50, 0)
    ]
    assert in_force == [[], [8], [6], []]
    assert len(api().get("cmcs/", {"service_id": "T/1"}).json()["results"]) == 4
    with pytest.raises(ValidationError, match="final"):
        first.store({"expanded_u_mk": 1})


@pytest.mark.parametrize(
    ("own_mk", "k", "t_c", "text", "is_raised", "service"),
    [
        (3.0, 2, 50, "8.3", True, "low"),  # 8.24 may not be rounded down
        (8.245, 2, 50, "8.3", False, "low"),
        (9.04, 2, 50, "9.0", False, "low"),
        (3.0, 3, 50, "13", True, "low"),
        (3.0, 2, 200.03, "8.3", True, "low"),
        (3.0, 2, 201, "40", True, "high"),
        (3.0, 2, 401, "3.0", False, ""),
    ],
)
def test_u_is_never_below_the_cmc(own_mk, k, t_c, text, is_raised, service):
    claims = [Claim("high", 200, 400, (40,), 2), Claim("low", 0, 200, (8.24,), 2)]
    reported = report(own_mk, k, t_c, claims)
    assert (reported.text, reported.is_raised, reported.service_id) == (text, is_raised, service)


@pytest.mark.parametrize(("t_c", "text"), [(0, "15"), (0.02, "16"), (50, "18"), (100, "20")])
def test_u_is_not_below_a_sloping_cmc_by_however_little(t_c, text):
    assert report(8.92, 2, t_c, [Claim("T-1", 0, 200, (15, 0.05), 2)]).text == text


def test_drafting_and_approving_in_the_browser(pages):
    client = pages("reviewer")
    form = {"service_id": "A/1", "item": "sprt", "method": "fixed_point", "fixed_point": "Zn"}
    form |= {"expanded_u_mk": "1,4", "coverage_factor": "2", "probability_percent": "95"}
    draft = client.post("/cmcs/new/", form, follow=True).context["cmc"]
    assert not cmcs_in_force(days_ago(0))

    client.post(f"/cmcs/{draft.pk}/approve/", {"approved_on": days_ago(0)})
    client.post(f"/cmcs/{draft.pk}/revise/", {**form, "expanded_u_mk": "1,2"})

    assert [(cmc.expanded_u_mk, cmc.approved_by) for cmc in cmcs_in_force(days_ago(0))] == [
        (1.4, "reviewer")
    ]
    assert "A/1, version 2</a> awaits approval" in client.get("/cmcs/").text

    for version in Cmc.objects.all():
        client.post(f"/cmcs/{version.pk}/discard/")

    assert list(Cmc.objects.all()) == [draft]  # the one that was approved


def test_a_pdf_loads_no_file(tmp_path):
    (tmp_path / "own.css").write_text("p { color: red }")
    with pytest.raises(ValueError, match="may not load"):
        html_to_pdf(f'<link rel="stylesheet" href="{(tmp_path / "own.css").as_uri()}"><p>x</p>')
