import re

import pytest
from django.utils.html import strip_tags
from lxml import html

from instruments.acquisition.mapping import Mapping
from instruments.acquisition.models import Reduction
from instruments.acquisition.receive import confirm_mapping
from instruments.acquisition.reduce import reduce_again
from instruments.assurance.alerts import open_alerts
from instruments.assurance.checks import void_check
from instruments.assurance.corrected_records import reduce_held_checks
from instruments.assurance.limits import release_from_quarantine
from instruments.assurance.models import Check
from instruments.assurance.series_checks import record_series_as_check
from instruments.register.equipment import update_instrument
from instruments.register.records import void_record
from tests.instruments.assurance.histories import check, open_kinds, r_at, status_of
from tests.support.builders import (
    cell,
    certify,
    days_ago,
    register,
    resistor,
    sprt,
    steady_log,
    upload,
)
from tests.support.calibrations import calculated, typed_run


@pytest.fixture
def thermometer(lab):
    return sprt()


def measured(thermometer, drift_mk=1, **context):
    log = steady_log(r_at(thermometer, drift_mk), days_ago(1))
    context = {"instrument": thermometer, "current_ma": 1, "is_check": True, **context}
    return upload(log, **context).current_series[0]


def drifts(instrument):
    checks = instrument.checks.filter(void_reason="")
    return [each.check_drift.drift and round(each.check_drift.drift, 3) for each in checks]


def published_names(instrument):
    return [each.name for each in instrument.characteristics.filter(is_withdrawn=False)]


def test_a_check_follows_its_series(thermometer, work):
    series = measured(thermometer, cell=cell())
    assert drifts(thermometer) == [1]

    reduce_again(series, "It was the deep cell", cell=cell(immersion_depth_m=0.2))
    work()
    assert drifts(thermometer) == [1.146]

    reduce_again(series, "The PC's clock was wrong", measured_on=days_ago(30))
    work()
    published = thermometer.characteristics.filter(is_withdrawn=False)
    assert {each.found_on for each in published} == {days_ago(30)}

    other = sprt()
    reduce_again(series, "It was the other one", instrument=other)
    work()
    assert (drifts(thermometer), drifts(other)) == ([], [1.146])


def test_a_file_that_is_mapped_again_gives_one_check_and_undoes_no_release(thermometer, work):
    series = measured(thermometer, 5, cell=cell())
    release_from_quarantine(thermometer, "Used with its new R(TPW)")
    confirm_mapping(series.acquisition, Mapping.from_json(series.source), current_ma=1.001)
    work()
    (check,) = thermometer.checks.filter(void_reason="")
    assert not check.series.is_superseded
    assert Check.objects.get(series=series).void_reason
    assert status_of(thermometer) == "in_service"


def test_a_voided_check_stays_void(thermometer, work):
    series = measured(thermometer, cell=cell())
    void_check(Check.objects.get(), "The mantle was stuck")
    reduce_again(series, "Another look")
    work()
    assert drifts(thermometer) == []


@pytest.mark.parametrize("is_voided", [True, False])
def test_a_persons_word_on_a_check_outlasts_its_series(thermometer, work, is_voided):
    series = measured(thermometer, cell=cell(), is_check=is_voided)
    if is_voided:
        void_check(Check.objects.get(), "The mantle was stuck")
    else:
        record_series_as_check(series)
    for _ in range(2):
        confirm_mapping(series.acquisition, Mapping.from_json(series.source))
        work()
        assert drifts(thermometer) == ([] if is_voided else [1])


def test_it_says_why_a_series_is_no_check_until_that_is_mended(thermometer, work):
    series = measured(thermometer)
    assert "names no cell" in open_alerts().get(kind="check_not_recorded").message

    reduce_again(series, "The cell was left out", cell=cell())
    work()
    assert (drifts(thermometer), open_kinds()) == ([1], [])


def test_a_doubtful_curve_waits_for_a_person(thermometer, work):
    start_ohm = r_at(thermometer, 0)
    rows = [f"{days_ago(1)} 10:{at:02}:00,{start_ohm + at * 1e-3:.7f}" for at in range(40)]
    log = "\n".join(["time,resistance_ohm", *rows, ""])
    upload(log, instrument=thermometer, cell=cell(), current_ma=1, is_check=True)
    assert Reduction.objects.get().needs_a_look
    assert not Check.objects.exists()
    assert "needs a look" in open_alerts().get().message


def test_a_check_is_held_back_while_its_new_reduction_will_not_do(thermometer, work, pages):
    series = measured(thermometer, 5, cell=cell())
    reduce_again(series, "Not sure of the cell", cell=None)
    work()
    assert drifts(thermometer) == [None]
    assert "what follows leaves it out" in pages().get(thermometer.get_absolute_url()).text
    assert "The check that quarantined it is not comparable" in pages().get("/").text
    assert published_names(thermometer) == []


def test_a_check_waits_for_a_new_reduction_once_its_resistors_certificate_is_mended(
    thermometer, work
):
    standard = resistor(25.0001)
    log = steady_log(r_at(thermometer, 0) / 25, days_ago(1), "ratio", scatter=1e-8)
    setup = {"instrument": thermometer, "cell": cell(), "resistor": standard, "current_ma": 1}
    (series,) = upload(log, is_check=True, **setup).current_series
    assert drifts(thermometer) == [1.003]  # 4 × 10⁻⁶ over 3.98853 × 10⁻⁶ a millikelvin

    void_record(standard.current_record, "Mistyped")
    certify(standard, value_ohm=25, expanded_u_ppm=0.4, reference_temperature_c=23)
    work()
    assert published_names(thermometer) == []
    assert "Reduce it again" in open_alerts().get(kind="check_not_recorded").message

    reduce_again(series, "The resistor's certificate was mended")
    work()
    assert (drifts(thermometer), open_kinds()) == ([0], [])


@pytest.mark.parametrize("way", ["resistor's page", "thermometer's page", "API"])
def test_one_action_reduces_all_the_checks_that_a_new_drift_rate_holds(
    thermometer, work, pages, api, way
):
    standard = resistor(25, days_ago(367))
    setup = {"instrument": thermometer, "cell": cell(), "resistor": standard, "current_ma": 1}
    for ago in (2, 1):
        log = steady_log(r_at(thermometer, 0) / 25, days_ago(ago), "ratio", scatter=1e-8)
        upload(log, is_check=True, **setup)
    update_instrument(standard, drift_ppm_per_year=3.98853)
    work()
    assert drifts(thermometer) == [None, None]

    client, item = pages(), thermometer if way == "thermometer's page" else standard
    assert "2 checks from files count for nothing" in client.get(item.get_absolute_url()).text
    if way == "API":
        assert (
            len(api().post("checks/reduce-again/", {"instrument": item.pk}).json()["series"]) == 2
        )
    else:
        client.post(f"/instruments/{item.pk}/reduce-checks/")
    work()
    assert (drifts(thermometer), open_kinds()) == ([1.002, 0.999], [])  # 366 and 365 days of it
    assert "for nothing" not in client.get(item.get_absolute_url()).text
    assert api().post("checks/reduce-again/", {"instrument": item.pk}).status_code == 400


def test_a_comparison_waits_while_its_references_latest_check_is_held(thermometer, person, work):
    water, item = cell(), register("prt", nominal_ohm=100)
    check(thermometer, 0.5, ago=20)
    log = steady_log(r_at(thermometer, 2), days_ago(5))
    upload(log, instrument=thermometer, cell=water, current_ma=1, is_check=True)
    update_instrument(water, immersion_depth_m=0.2)
    work()
    rows = [(0, 100), (100, 138.5055), (200, 175.856)]
    calibration = typed_run(person("technician"), item, rows, [thermometer])
    assert calibration.result is None
    (problem,) = calibration.problems
    assert problem["weight"] == "block"
    assert f"its TPW check of {days_ago(5)} is held back" in problem["text"]

    reduce_held_checks(water)
    (reference,) = calculated(calibration).result.inputs.set_points[0].references
    assert reference.reference.r_tpw_ohm == pytest.approx(r_at(thermometer, 2.146), abs=1e-7)


@pytest.mark.parametrize("why_not", ["superseded by a later check", "void", "after the run"])
def test_a_held_check_blocks_only_if_it_is_next_to_the_run(thermometer, person, work, why_not):
    water, item = cell(), register("prt", nominal_ohm=100)
    log = steady_log(r_at(thermometer, 2), days_ago(1 if why_not == "after the run" else 5))
    upload(log, instrument=thermometer, cell=water, current_ma=1, is_check=True)
    update_instrument(water, immersion_depth_m=0.2)
    work()
    if why_not == "void":
        void_check(Check.objects.get(), "The mantle was stuck")
    elif why_not == "superseded by a later check":
        check(thermometer, 2, ago=4)
    rows = [(0, 100), (100, 138.5055), (200, 175.856)]
    problems = typed_run(person("technician"), item, rows, [thermometer]).problems
    assert [each["code"] for each in problems] == ["check_passed_over"] * (
        why_not == "after the run"
    )


def test_a_series_is_recorded_afterwards_and_only_once(thermometer, api, pages):
    series = measured(thermometer, cell=cell(), is_check=False)
    assert "Record as a check" in pages().get(f"/instruments/{thermometer.pk}/check/").text
    pages().post(f"/series/{series.pk}/check/")
    assert drifts(thermometer) == [1]
    page = strip_tags(pages().get(Check.objects.get().get_absolute_url()).text)
    assert re.search(r"Its standard uncertainty \(Ω\)0\.0+[1-9]\d\D", page)
    again = api().post("checks/from-series/", {"series": series.pk})
    assert again.json() == {"non_field_errors": ["This series is a check already."]}


def test_a_resistor_is_checked_against_another(lab):
    checked = resistor(100)
    log = steady_log(4.000002, days_ago(1), "ratio", scatter=1e-8)
    upload(log, instrument=checked, resistor=resistor(25), resistor_temperature_c=23, is_check=True)
    assert drifts(checked) == [0.5]


def verdicts(pages, record):
    page = html.fromstring(pages().get(record.get_absolute_url()).text)
    return [
        (each.get("class").split()[1], " ".join(each.text_content().split()))
        for each in page.find_class("verdict")
    ]


@pytest.mark.parametrize(
    ("drift_mk", "tone", "words"),
    [(0.1, "success", "within"), (-2.7, "warning", "near"), (25, "error", "past")],
)
def test_the_upload_says_how_its_check_stands(thermometer, pages, drift_mk, tone, words):
    update_instrument(thermometer, drift_limit_mk=3)
    series = measured(thermometer, drift_mk, cell=cell())
    for record in (series.acquisition, series, Check.objects.get()):
        ((shown_tone, text),) = verdicts(pages, record)
        assert shown_tone == tone
        assert f"which is {words} the limit of 3 mK" in text
        assert ("is quarantined" in text) == (words == "past")


def test_a_good_check_is_not_green_while_its_thermometer_is_quarantined(thermometer, pages):
    check(thermometer, 25, ago=5)
    ((tone, text),) = verdicts(pages, measured(thermometer, 0.1, cell=cell()))
    assert tone == "error" and "within the limit" in text and "is quarantined" in text


def test_a_check_with_no_certificate_to_compare_with_is_not_green(lab, pages):
    bare = register("sprt", nominal_ohm=25)
    log = steady_log(25.3, days_ago(1))
    sent = upload(log, instrument=bare, cell=cell(), current_ma=1, is_check=True)
    ((tone, text),) = verdicts(pages, sent)
    assert tone == "warning" and "not comparable" in text
