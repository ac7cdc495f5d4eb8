"""A calibration's life: what blocks it, what changes it, and what locks it."""

import pytest
from django.core.exceptions import ValidationError
from lxml import html

from instruments.acquisition.reduce import reduce_again
from instruments.budgets.templating import save_template
from instruments.calibration import editing
from instruments.calibration.calculation import is_stale, recalculate
from instruments.calibration.certifying import contributors, copy_calibration, lock_calibration
from instruments.calibration.models import Calibration
from instruments.calibration.runs import type_set_points
from instruments.engine import calculate
from instruments.register.equipment import add_customer, update_instrument
from tests.support.builders import (
    IPQ_POINTS,
    cell,
    certify,
    days_ago,
    register,
    sprt,
    steady_log,
    upload,
)
from tests.support.calibrations import (
    bath,
    calculated,
    ipq_calibration,
    problems,
    standard_template,
    steady_series,
    typed_run,
)

ROWS = [(0, 100.0), (50, 119.4), (100, 138.5)]


@pytest.fixture
def by(person):
    return person("technician")


def pt100():
    return register("prt", nominal_ohm=100)


def from_series(by, item, days=3, current_ma=1, **details):
    """TPW-Ga, from two uploads."""
    measurements = []
    for hour, (point, r_ohm) in enumerate([("Ga", 25.319871 * 1.11812), ("TPW", 25.319871)], 9):
        log = steady_log(r_ohm, days_ago(days), hour=hour)
        series = steady_series(log, instrument=item, cell=cell(point), current_ma=current_ma)
        measurements.append({"series": series})
    details = {
        "template": standard_template("fixed_point"),
        "sub_ranges": ["TPW-Ga"],
        **details,
    }
    return calculated(
        editing.start_calibration(item, by, measurements=measurements[::-1], **details)
    )


@pytest.mark.parametrize(
    ("standards", "said"),
    [
        (lambda: {"references": [sprt(days_ago(800))]}, "its calibration was due on"),
        (lambda: {"medium": bath(range_high_c=90)}, "at 100 °C, above its range's end of 90 °C"),
        (lambda: {"references": [sprt(range_low_c=20)]}, "at 0 °C, below its range's end of 20 °C"),
        (lambda: {"medium": register("bath")}, "it had no calibration"),
    ],
)
def test_an_unfit_standard_blocks_the_result_until_a_reviewer_accepts_it(by, api, standards, said):
    calibration = typed_run(by, pt100(), ROWS, **standards())
    assert (calibration.status, calibration.result) == ("blocked", None)
    (problem,) = calibration.problems
    assert said in problem["text"]
    route = f"calibrations/{calibration.pk}/deviations/"
    accepted = {"finding": problem["text"], "justification": "Checked afterwards"}
    assert api("technician").post(route, accepted).status_code == 403

    assert api("reviewer").post(route, accepted).status_code == 200

    (deviation,) = calculated(calibration).result.particulars.deviations
    assert (deviation.justification, deviation.accepted_by) == (
        "Checked afterwards",
        "Test reviewer",
    )
    assert contributors(calibration) >= {"technician"} and "reviewer" not in contributors(
        calibration
    )


def test_standards_are_judged_as_of_the_day_of_measurement(by):
    reference = update_instrument(sprt(), status="quarantined")
    calibration = typed_run(by, pt100(), ROWS, [reference])
    assert [each.code for each in calibration.findings] == ["standard_quarantined_since"]
    type_set_points(calibration.run_items.get().run, days_ago(0), ROWS, references_in_celsius=True)
    assert "Quarantined" in problems(calibration)


def test_a_quarantined_thermometer_can_itself_be_calibrated(by):
    item = update_instrument(sprt(days_ago(900)), status="quarantined")
    assert from_series(by, item, days=0).status == "ready"


def test_a_blocked_calibration_goes_on_when_the_certificate_is_entered(by):
    medium = register("bath")
    calibration = typed_run(by, pt100(), ROWS, medium=medium)
    certify(medium, stability_mk=1, uniformity_mk=1)
    assert calculated(calibration).status == "ready"


def test_values_at_different_currents_are_never_mixed(by):
    assert "is at 2 mA, so it gives no value at 1 mA" in problems(
        from_series(by, sprt(), current_ma=2)
    )


def test_another_thermometers_series_is_refused(by):
    series = upload(steady_log(25.3, days_ago(1)), instrument=sprt(), cell=cell()).current_series[0]
    with pytest.raises(ValidationError, match="is not a measurement of"):
        editing.start_calibration(
            sprt(), by, sub_ranges=["TPW-Ga"], measurements=[{"series": series}]
        )
    assert not Calibration.objects.exists()


def test_missing_budget_values_are_listed_and_reach_their_row_in_a_newer_template(by, pages):
    calibration = from_series(by, sprt())
    template = standard_template("fixed_point", **{"Insulation leakage": None})
    editing.update_calibration(calibration, template=template)
    assert problems(calibration) == (
        "“Insulation leakage” has no value at TPW, Ga. "
        "No record fills this row, so it must be typed."
    )
    url = f"/calibrations/{calibration.pk}/values/"
    shown = pages().get(url).text
    assert "Missing" in shown
    everywhere, _, at_gallium = html.fromstring(shown).xpath(
        "//input[starts-with(@aria-label, 'Insulation leakage')]/@name"
    )
    without_first_row = [spec.to_dict() for spec in template.specs[1:]]
    save_template(without_first_row, template, name=template.name, method=template.method)
    assert calculated(calibration).template.version == template.version + 1

    pages().post(url, {everywhere: "0,3", at_gallium: "0,6"})

    leakage = [p.budget.rows[7] for p in calculated(calibration).result.outcome.main.points]
    assert [row.u * 3**0.5 for row in leakage] == pytest.approx([0.3, 0.6])
    assert leakage[0].label == "typed for this calibration"


def test_a_result_follows_a_new_reduction_until_it_is_locked(by):
    calibration = from_series(by, sprt())
    first, series = calibration.result, calibration.measurements.first().series
    assert calculate(first.inputs) == first.outcome
    assert calculated(recalculate(calibration)).result == first

    reduce_again(series, "Spike", {"excluded_readings": [0]})
    second = calculated(calibration).result
    assert second.outcome.main.points[0].value == pytest.approx(25.319871 - 1e-6 / 11, abs=1e-11)

    lock_calibration(calibration)
    reduce_again(series, "Another", {"excluded_readings": [1]})
    assert calculated(calibration).result == second


def test_a_changed_record_makes_a_result_stale(by, pages):
    calibration = from_series(by, sprt())
    assert not is_stale(calibration)
    update_instrument(calibration.measurements.first().series.cell, immersion_depth_m=0.2)
    assert "have changed" in pages().get(calibration.get_absolute_url()).text
    assert "reduce it again" in problems(recalculate(calibration))


def test_a_locked_calibration_and_its_run_refuse_every_change_and_a_copy_takes_them(by, api):
    calibration = lock_calibration(typed_run(by, pt100(), ROWS))
    item = calibration.run_items.get()
    attempts = [
        api().patch(f"calibrations/{calibration.pk}/", {"remarks": "x"}),
        api().post(f"calibrations/{calibration.pk}/cancel/", {"reason": "x"}),
        api().put(f"calibrations/{calibration.pk}/typed-values/", {"values": []}),
        api().delete(f"run-items/{item.pk}/"),
        api().patch(f"runs/{item.run_id}/", {"band_mk": 5}),
        api().post(f"set-points/{item.run.set_points.first().pk}/leave-out/", {"reason": "x"}),
    ]
    assert ["cannot be changed" in reply.text for reply in attempts] == [True] * 6

    copy = calculated(
        editing.update_calibration(copy_calibration(calibration, by), remarks="Amended")
    )
    assert copy.result.outcome == calibration.result.outcome
    assert copy.result.particulars.remarks == "Amended"


def test_the_job_in_the_browser(pages, work):
    item, client = register("sprt", nominal_ohm=25, owner=add_customer(name="<i>Õ</i>")), pages()
    form_url = client.post("/calibrations/new/", {"instrument": item.pk}).url
    job = {
        "customer": item.owner_id,
        "current_ma": "1",
        "sub_ranges": ["TPW-Zn"],
        "condition": "Bent",
    }
    url = client.post(form_url, {**job, "received_on": days_ago(5)}).url
    work()
    assert "Zn is not measured yet" in client.get(url).text

    pasted = "\n".join(f"{t}\t{r}\t1,2".replace(".", ",") for t, r in IPQ_POINTS)
    client.post(f"{url}add/points/", {"points": pasted, "measured_on": days_ago(1)})
    work()

    page = client.get(url).text
    assert "It qualifies as an SPRT" in page and "&lt;i&gt;Õ" in page
    for path in ("edit/", "add/series/", "add/value/", "values/", "cancel/"):
        assert client.get(url + path).status_code == 200


def test_a_measurement_before_receipt_is_refused(by):
    rows = [
        {"t90_c": t, "resistance_ohm": r, "expanded_u_mk": 1, "measured_on": days_ago(9)}
        for t, r in IPQ_POINTS
    ]
    assert "before it was received" in problems(
        ipq_calibration(by, measurements=rows, received_on=days_ago(2))
    )
