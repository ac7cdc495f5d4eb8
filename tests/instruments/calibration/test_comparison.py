from math import hypot

import numpy as np
import pytest
from django.core.exceptions import ValidationError
from lxml import etree

from instruments.acquisition.mapping import Channel, Mapping
from instruments.budgets.templating import save_template
from instruments.calibration.runs import (
    leave_out_set_point,
    start_run,
    take_out_of_run,
    type_set_points,
    update_run,
)
from instruments.register.characteristics import publish
from instruments.register.models import Characteristic
from its90 import CallendarVanDusen
from labcal.jobs.runner import run_job
from tests.support.builders import IPQ_R_TPW, bridge, days_ago, register, resistor, sprt, upload
from tests.support.calibrations import bath, calculated, problems, standard_template, typed_run
from tests.support.forms import filled_in

PT100 = CallendarVanDusen.iec60751(100)


def pt100():
    return register("prt", nominal_ohm=100)


def rows_of(temperatures_c, error_k=0.0):
    return [(t_c, PT100.resistance(t_c + error_k)) for t_c in temperatures_c]


def finding(instrument, name, value, days=10, **more):
    made = Characteristic(
        instrument=instrument, name=name, value=value, found_on=days_ago(days), **more
    )
    publish(register("bath"), [made])


def coefficients(calibration):
    assert calibration.result, calibration.problems
    return [
        float(each.text) for each in calibration.result.outcome.main.curve.functions[0].coefficients
    ]


def test_the_dcc_example_gives_its_published_curve(person, shared):
    document = etree.parse(shared / "dcc/examples/dcc_gp_temperatur_resistance_v12.xml")
    lists = [
        [float(n) for n in e.text.split()]
        for e in document.iterfind(".//{*}result//{*}valueXMLList")
    ]
    r0, a, b = (
        float(e.text) for e in document.iterfind(".//{*}list[@refType='gp_table2']//{*}value")
    )
    rows = list(zip(lists[1], lists[4], strict=True))

    ours = coefficients(typed_run(person("technician"), pt100(), rows))

    t_c = np.linspace(0, 60, 61)
    assert len(rows) == 9
    assert ours[0] * (1 + ours[1] * t_c + ours[2] * t_c**2) == pytest.approx(
        r0 * (1 + a * t_c + b * t_c**2), abs=3e-4
    )


def test_the_fourteen_rows_fill_from_the_records(person):
    reference, medium = sprt(), bath(stability_mk=6, uniformity_mk=9)
    finding(reference, "drift_mk", -1.5)
    finding(medium, "stability_mk", 3, at_c=0)
    finding(medium, "stability_mk", 4.5, at_c=150)
    finding(medium, "stability_mk", 99, days=1, at_c=100)  # found after the run
    calibration = typed_run(
        person("technician"), pt100(), rows_of([0, 100, 200]), [reference], medium
    )

    at_100, at_200 = (
        {row.name: row for row in p.budget.rows} for p in calibration.result.outcome.main.points[1:]
    )
    growth = 1.39277 * 3.9885 / 3.8682  # Wr and its slopes at TPW and at 100 °C
    assert at_100["Reference: calibration"].contribution == 1
    assert at_100["Reference: instability"].contribution == pytest.approx(
        growth * 1.5 / 3**0.5, rel=1e-3
    )
    surveyed = Characteristic.objects.get(name="stability_mk", value=4.5)
    assert (at_100["Medium: instability"].u, at_100["Medium: instability"].link) == (
        pytest.approx(4.5 / 3**0.5),
        surveyed.source,
    )
    assert at_200["Medium: instability"].u == pytest.approx(6 / 3**0.5)  # beyond the survey
    assert (
        at_100["Item: standard resistor"].is_typed
        and not at_100["Medium: axial non-uniformity"].is_typed
    )
    assert calibration.result.outcome.main.points[1].budget.combined == pytest.approx(
        hypot(*(row.contribution for row in at_100.values()))
    )


def test_the_reference_uses_the_r_tpw_in_force_that_day(person):
    reference = sprt()
    finding(reference, "r_tpw_ohm", IPQ_R_TPW + 2e-4, days=10)
    finding(reference, "r_tpw_ohm", IPQ_R_TPW + 9e-4, days=1)
    at_tin = 47.922451 / IPQ_R_TPW * (IPQ_R_TPW + 2e-4)
    calibration = typed_run(
        person("technician"),
        pt100(),
        [(at_tin, 187.5)],
        [reference],
        in_celsius=False,
        curve="none",
    )
    assert calibration.result.outcome.main.points[0].t90_c == pytest.approx(231.928, abs=2e-5)


@pytest.mark.parametrize(("apart_k", "is_flagged"), [(0.004, False), (0.03, True)])
def test_disagreeing_references_are_flagged_and_widen_u(person, apart_k, is_flagged):
    rows = [(50, 50 + apart_k, 119.4)]
    result = typed_run(person("technician"), pt100(), rows, [sprt(), sprt()], curve="none").result
    (point,) = result.outcome.main.points
    assert point.t90_c == pytest.approx(50 + apart_k / 2)
    assert any("differ by 30.0 mK" in warning for warning in result.warnings) == is_flagged
    assert (point.budget.rows[-1].name == "References: disagreement") == is_flagged


def test_hysteresis_is_measured_and_enters_the_budget(person):
    rows = [*rows_of([0.0, 50, 100]), *rows_of([0.3], error_k=0.006)]
    outcome = typed_run(person("technician"), pt100(), rows).result.outcome
    row = next(row for row in outcome.main.points[0].budget.rows if row.source == "hysteresis")
    assert (outcome.hysteresis_mk, row.u) == pytest.approx((6, 3 / 3**0.5), abs=0.05)
    assert [round(p.residual_mk) for p in outcome.main.points] == [3, 0, 0, -3]


@pytest.mark.parametrize(
    ("error_k", "rule", "verdict"),
    [
        (0.148, "simple", "pass"),
        (0.148, "guard_band", "fail"),
        (-0.152, "four_states", "conditional fail"),
    ],
)
def test_conformity_to_class_a(person, pages, error_k, rule, verdict):
    calibration = typed_run(
        person("technician"),
        pt100(),
        rows_of([0, 50, 100], error_k),
        tolerance_class="A",
        decision_rule=rule,
    )
    outcome = calibration.result.outcome
    assert [p.error_k for p in outcome.main.points] == pytest.approx([error_k] * 3)
    assert [(p.tolerance_k, p.verdict) for p in outcome.main.points[1:]] == [
        (0.25, "pass"),
        (pytest.approx(0.35), "pass"),
    ]
    assert outcome.conformity.verdict == verdict
    assert f"<strong>{verdict}</strong>" in pages("viewer").get(calibration.get_absolute_url()).text


def test_a_direct_reading_thermometer_as_found_and_as_left(person, pages):
    by, item = person("technician"), register("thermometer")
    details = {"degree": 1, "resolution_k": 0.01, "tolerance_k": 0.1, "decision_rule": "simple"}
    calibration = typed_run(by, item, [(0.02, 0), (50.03, 50), (100.04, 100)], **details)
    before = start_run(by, [sprt()], items=[item], purpose="as_found", medium=bath())
    type_set_points(before, days_ago(3), [(50, 50.31)], references_in_celsius=True)

    outcome = calculated(calibration).result.outcome
    assert coefficients(calibration) == pytest.approx([0.02, 2e-4])
    assert (outcome.conformity.verdict, outcome.conformity.as_found_verdict) == ("pass", "fail")
    rows = {row.source: row for row in outcome.main.points[0].budget.rows}
    assert rows["resolution"].u == pytest.approx(5 / 3**0.5) and "resistor_calibration" not in rows
    assert "As found" in pages("viewer").get(calibration.get_absolute_url()).text


def test_an_its90_fit_by_comparison_holds_only_as_far_as_its_points(person):
    truth = sprt().current_record.sprt
    rows = [(t_c, truth.resistance(t_c)) for t_c in (0.4, 80, 160, 250)]
    calibration = typed_run(
        person("technician"), register("sprt", nominal_ohm=25), rows, sub_ranges=["TPW-Zn"]
    )
    curve = calibration.result.outcome.main.curve
    assert float(curve.r_tpw_text) == pytest.approx(IPQ_R_TPW, abs=5e-7)
    assert coefficients(calibration) == pytest.approx([-0.00012134, -9.919e-06], abs=1e-7)
    assert curve.functions[0].high_c == max(curve.t_c) == 250


def test_a_reference_is_never_extrapolated(person):
    calibration = typed_run(person("technician"), pt100(), rows_of([-20, 50, 100]))
    assert (calibration.status, "-20" in problems(calibration)) == ("blocked", True)


def test_a_set_point_is_left_out_with_a_reason(person, pages):
    calibration = typed_run(person("technician"), pt100(), [*rows_of([0, 50, 100]), (150, 158.0)])
    run = calibration.run_items.get().run
    leave_out_set_point(run.set_points.last(), "Probe not immersed")
    assert coefficients(calculated(calibration)) == pytest.approx([100, 3.9083e-3, -5.775e-7])
    assert any("Probe not immersed" in warning for warning in calibration.result.warnings)
    assert "Left out: Probe not immersed" in pages().get(run.get_absolute_url()).text

    url, before = f"/runs/{run.pk}/readings/", calibration.result
    assert pages().post(url, filled_in(pages().get(url))).status_code == 302
    assert calculated(calibration).result == before


def test_a_row_in_the_readings_unit_holds_at_a_reading_of_zero(person):
    rows = [{"name": "Display", "unit": "reading", "value": 0.01}]
    details = {"template": save_template(rows, name="Mine", method="comparison"), "curve": "none"}
    calibration = typed_run(person("technician"), register("thermometer"), [(0.02, 0)], **details)
    assert calibration.result, calibration.problems
    assert calibration.result.outcome.main.points[0].expanded.text == "10"


def test_an_sprt_is_not_judged_against_the_industrial_curve(person):
    with pytest.raises(ValidationError, match="no standard curve"):
        typed_run(
            person("technician"),
            sprt(),
            [],
            sub_ranges=["TPW-Zn"],
            tolerance_k=0.1,
            decision_rule="simple",
        )


@pytest.fixture
def logged_run(person):
    """Sets up a run from one log of a Pt100, which has no clock and goes 20, 50 and 20 °C."""
    reference, item, medium = sprt(), pt100(), bath()
    bath_c = np.interp(np.arange(160), [0, 40, 60, 100, 120, 160], [20, 20, 50, 50, 20, 20])
    bath_c += np.random.default_rng(1).normal(0, 1e-3, len(bath_c))
    ohms = zip(
        reference.current_record.sprt.resistance(bath_c), PT100.resistance(bath_c), strict=True
    )
    channels = (Channel("a", "Ω", instrument=reference.pk), Channel("b", "Ω", instrument=item.pk))
    log = upload(
        "\n".join(["a,b", *(f"{a:.6f},{b:.6f}" for a, b in ohms), ""]),
        mapping=Mapping(channels),
        is_confirmed=True,
        current_ma=1,
        measured_on=days_ago(2),
        resistor=resistor(),
        bridge=bridge(),
    )
    details = {"template": standard_template("comparison", 1.0), "curve": "none"}
    return lambda: start_run(
        person("technician"), [reference], [log], medium=medium, details=details
    )


def test_a_new_search_leaves_out_the_same_visit_and_no_other(logged_run, work, pages):
    run = logged_run()
    work()
    leave_out_set_point(run.set_points.first(), "Not settled")

    update_run(run, band_mk=0.001)
    assert "no set points yet" in problems(run.items.get().calibration)
    page = pages().get(run.get_absolute_url()).text
    assert "never stays within" in page and "Leave out" not in page

    update_run(run, band_mk=900)
    work()

    assert [point.left_out_because for point in run.set_points.all()] == ["Not settled", "", ""]


def test_a_log_in_ohms_takes_the_bridges_u_through_its_resistor(logged_run):
    point = calculated(logged_run().items.get().calibration).result.outcome.main.points[0]
    row = next(row for row in point.budget.rows if row.source == "bridge_calibration")
    assert point.value == pytest.approx(107.79, abs=0.01)
    assert row.contribution == pytest.approx(1000 * 0.5e-7 * 25 / 0.3885, rel=0.03)


def test_what_a_logs_resistor_was_not_corrected_for_reaches_the_result(person):
    reference, item, standard = sprt(), pt100(), resistor()
    ratios = [reference.current_record.sprt.resistance(20.0) / 25, PT100.resistance(20.0) / 25]
    rows = (f"{ratios[0] + 1e-7 * (n % 3)},{ratios[1] + 1e-7 * (n % 2)}" for n in range(60))
    channels = tuple(
        Channel(name, "ratio", instrument=each.pk, resistor=standard.pk)
        for name, each in (("a", reference), ("b", item))
    )
    context = {"is_confirmed": True, "current_ma": 1, "measured_on": days_ago(2)}
    log = upload("\n".join(["a,b", *rows, ""]), mapping=Mapping(channels), **context)
    details = {"template": standard_template("comparison", 1.0), "curve": "none"}
    run = start_run(person("technician"), [reference], [log], medium=bath(), details=details)

    warnings = calculated(run.items.get().calibration).result.warnings

    assert f"Every series: {standard.short_name} has no drift rate" in " ".join(warnings)


def test_the_same_readings_never_count_twice(logged_run):
    calibration = logged_run().items.get().calibration
    second = logged_run()
    assert "same readings" in problems(calibration)
    take_out_of_run(second.items.get())
    assert len(calculated(calibration).result.outcome.main.points) == 3


def test_the_pages_of_a_run_and_its_item_wait_until_there_is_a_result(logged_run, pages):
    run, client = logged_run(), pages()
    calibration = run.items.get().calibration

    def waiting():
        return ["hx-get" in client.get(each.get_absolute_url()).text for each in (run, calibration)]

    run_job(calibration.job_id)
    assert waiting() == [True, True]
    run_job(run.job_id)
    assert waiting() == [True, True]
    assert calculated(calibration).result
    assert waiting() == [False, False]
