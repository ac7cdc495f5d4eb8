from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import IntegrityError

from instruments.assurance.confirming import confirm_change
from instruments.register.equipment import update_instrument
from instruments.register.kinds import Kind
from instruments.register.models import Instrument
from instruments.register.records import void_record
from instruments.register.standing import due_state, unfit_reasons
from tests.support.builders import certify, days_ago, register, sprt

NEEDED = {"nominal_ohm": "25,5", "thermocouple_type": "S", "fixed_point": "Zn"}
SURVEY = {"stability_mk": 1, "uniformity_mk": 2}


@pytest.mark.parametrize("kind", Kind.values)
def test_each_kind_is_registered_in_the_browser(pages, kind):
    client = pages()
    form = {"model": "M", "serial": "<b>0088</b>", "status": "in_service", **NEEDED}

    page = client.post(f"/instruments/new/?kind={kind}", form, follow=True)

    item = Instrument.objects.get()
    assert item.kind == kind
    assert item.nominal_ohm == (25.5 if kind in ("sprt", "prt", "resistor") else None)
    assert "&lt;b&gt;0088" in page.text and "<b>0088" not in page.text
    for path in ("edit", "certificate", "log", "attach"):
        assert (
            f'href="{item.get_absolute_url()}"'
            in client.get(f"/instruments/{item.pk}/{path}/").text
        )


@pytest.mark.parametrize(
    ("fields", "named"),
    [
        ({"kind": "sprt"}, "nominal_ohm"),
        ({"kind": "sprt", "nominal_ohm": "NaN"}, "nominal_ohm"),
        ({"kind": "sprt", "nominal_ohm": -25}, "nominal_ohm"),
        ({"kind": "bridge", "fixed_point": "Zn"}, "fixed_point"),
        ({"kind": "bath", "range_low_c": 100, "range_high_c": 0}, "range_high_c"),
        ({"kind": "cell", "fixed_point": "TPW", "delta_2h_permil": -90}, "delta_18o_permil"),
        ({"kind": "bath", "intervall_months": 12}, "intervall_months"),
    ],
)
def test_a_refusal_names_the_field(api, fields, named):
    response = api().post("instruments/", {"model": "M", "serial": "1", **fields})
    assert (response.status_code, named in response.json()) == (400, True)
    assert not Instrument.objects.exists()


def test_the_same_instrument_is_not_registered_twice(api):
    register("bath", model="7012", serial="A1")
    response = api().post("instruments/", {"kind": "bath", "model": "7012", "serial": "a1"})
    assert "registered already" in response.json()["non_field_errors"][0]


def test_the_database_itself_refuses_a_column_of_another_kind(lab):
    with pytest.raises(IntegrityError):
        Instrument(kind="bridge", model="M", serial="1", nominal_ohm=25).save()


def test_the_due_date_follows_the_latest_calibration_not_the_last_typed(person):
    bath = register("bath", interval_months=12)
    latest = certify(bath, date(2024, 2, 29), **SURVEY)
    certify(bath, date(2021, 6, 1), **SURVEY)
    assert (bath.current_record, bath.due_on) == (latest, date(2025, 2, 28))

    update_instrument(bath, interval_months=48)
    confirm_change(bath.rule_changes.get(), person("reviewer"), "Stable for years")
    bath.refresh_from_db()
    assert bath.due_on == date(2028, 2, 29)
    void_record(latest, "Wrong bath")
    bath.refresh_from_db()
    assert bath.due_on == date(2025, 6, 1)


def test_due_and_overdue_at_a_months_end(lab):
    bath = register("bath", interval_months=1)
    certify(bath, date(2025, 1, 31), **SURVEY)
    days = [date(2025, 1, 28), date(2025, 1, 29), date(2025, 2, 28), date(2025, 3, 1)]
    assert [due_state(bath, day, notice_days=30) for day in days] == ["", "due", "due", "overdue"]


def test_fitness_is_as_of_the_day(lab):
    thermometer = update_instrument(sprt(days_ago(100)), status="quarantined", reason="Dropped")
    assert unfit_reasons(thermometer, days_ago(1)) == []
    assert "Quarantined" in unfit_reasons(thermometer, days_ago(0))[0]
    assert "no calibration" in unfit_reasons(thermometer, days_ago(101))[0]


def test_only_a_reviewer_ends_a_quarantine_and_says_why(api):
    route = f"instruments/{register('bath', status='quarantined').pk}/"
    release = {"status": "in_service", "reason": "Surveyed again"}
    assert "reviewer" in api("technician").patch(route, release).json()["status"][0]
    assert "reason" in api("reviewer").patch(route, {"status": "in_service"}).json()
    assert api("reviewer").patch(route, release).json()["status"] == "in_service"
    assert "Surveyed again" in api().get("log-entries/").json()["results"][0]["text"]


def test_an_attachment_comes_back_whole_and_never_as_a_page(api, pages):
    content = b"<script>alert(1)</script>"
    sent = {"instrument": register("bath").pk, "file": SimpleUploadedFile("juhend õ.html", content)}
    pk = api().post("attachments/", sent, format="multipart").json()["id"]

    response = pages("viewer").get(f"/attachments/{pk}/")

    assert b"".join(response.streaming_content) == content
    assert response["Content-Type"] == "application/octet-stream"
    assert response["Content-Disposition"].startswith("attachment;")


def test_a_pc_fetches_coefficients_and_fitness_by_serial(api):
    sprt(days_ago(800), serial="052")
    (found,) = api("instrument").get("coefficients/", {"serial": "052"}).json()["results"]
    assert found["record"]["coefficients"] == {"TPW-Zn": {"a": -0.00012134, "b": -9.919e-06}}
    assert found["record"]["r_tpw_ohm"] == 25.319871
    assert found["fit_for_use"] is False
    assert "was due on" in found["reasons"][0]


def test_the_list_filters_sorts_and_exports(pages):
    register("bath", serial="=B1"), register("bath", serial="A2"), register("bridge", serial="Z")
    export = pages("viewer").get("/instruments/?kind=bath&sort=-serial&export=csv").text
    assert sorted(line.split(",")[0] for line in export.splitlines()[1:]) == ["'=B1", "A2"]
