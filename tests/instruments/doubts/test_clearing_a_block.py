"""Edits with which one person could else clear a block."""

import pytest

from instruments.calibration.models import RunItem
from tests.instruments.doubts.bench import PT100, SPRT, pt100, pt100_rows, ratio, reference
from tests.support.builders import days_ago
from tests.support.calibrations import bath


def confirm_all(api):
    (change,) = api("viewer").get("rule-changes/", {"state": "awaiting"}).json()["results"]
    reply = api("reviewer").post(f"rule-changes/{change['id']}/confirm/", {"reason": "Seen"})
    assert reply.status_code == 200, reply.json()


@pytest.mark.parametrize(
    ("t_c", "widened"), [(200, {"range_high_c": 250}), (-30, {"range_low_c": None})]
)
def test_a_wider_range_clears_nothing_that_was_measured_before(bench, api, t_c, widened):
    medium = bath()
    bench.post(f"instruments/{medium.pk}/", "patch", range_low_c=-20, range_high_c=150)
    standard = reference(sub_ranges=["Hg-Ga", "TPW-Zn"])
    (job,) = bench.compare(
        [pt100()], pt100_rows(t_c), standard, run={"medium": medium.pk}, curve="none"
    )
    assert job.codes == ["out_of_range"]

    bench.post(f"instruments/{medium.pk}/", "patch", **widened)
    assert job.again().codes == ["out_of_range"]
    confirm_all(api)
    assert job.again().codes == ["out_of_range"]


def enter_again(bench, standard, days, number, is_voided=True):
    if is_voided:
        bench.post(f"calibration-records/{standard.records.first().pk}/void/", reason="Mistyped")
    certified = {"r_tpw_ohm": 25.5, "current_ma": 1, "expanded_u_mk": 2, "issuer": "NMI"}
    certified["coefficients"] = {"TPW-Zn": dict(zip("ab", SPRT, strict=True))}
    about = {"calibrated_on": days_ago(days), "certificate_number": number}
    bench.post("calibration-records/", instrument=standard.pk, **about, **certified)


def test_a_later_date_on_an_overdue_certificate_needs_a_reviewer(bench, api):
    standard = reference(certified_days_ago=400, interval_months=12)
    (job,) = bench.compare([pt100()], pt100_rows(100), standard, curve="none")
    assert job.codes == ["overdue"]

    enter_again(bench, standard, 35, "another number")
    assert job.codes == ["date_unconfirmed"]
    confirm_all(api)
    assert job.codes == []


def test_a_correction_that_keeps_the_date_needs_nobody(bench, api):
    enter_again(bench, reference(certified_days_ago=100), 100, "C-1")
    assert api("viewer").get("rule-changes/").json()["results"] == []


def test_voiding_the_items_last_certificate_clears_nothing(bench):
    item, rows = pt100(certified_at_c=(0, 100, 200)), pt100_rows(0, 100, 200)
    rows[1][1] += 0.011
    (job,) = bench.compare([item], rows, element="film")
    assert job.codes == ["stray_change"]

    bench.post(f"calibration-records/{item.records.get().pk}/void/", reason="In the way")
    assert job.again().codes == ["last_certificate_voided"]

    points = [
        {"t90_c": t_c, "resistance_ohm": row[1]}
        for t_c, row in zip((0, 100, 200), rows, strict=True)
    ]
    about = {"instrument": item.pk, "issuer": "NMI", "expanded_u_mk": 8, "current_ma": 1}
    for days, own, is_cleared in [
        (300, points[:1], False),
        (299, points[:1], False),
        (298, points, True),
    ]:
        named = {"calibrated_on": days_ago(days), "certificate_number": f"C-{days}"}
        bench.post("calibration-records/", points=own, **named, **about)
        assert ("last_certificate_voided" not in job.again().codes) == is_cleared


def test_a_lower_makers_rate_takes_nothing_out_of_u(bench, api):
    standard = reference(certified_days_ago=367, maker_drift_mk_per_year=6)
    (job,) = bench.compare([pt100()], pt100_rows(100), standard, curve="none")
    then = job.point("100 °C")["expanded"]
    assert then["own_mk"] > 2 * 6 / 3**0.5

    bench.post(f"instruments/{standard.pk}/", "patch", maker_drift_mk_per_year=0.1)
    assert job.again().point("100 °C")["expanded"] == then
    confirm_all(api)
    assert job.again().point("100 °C")["expanded"] == then


def with_a_bad_return(*t_c):
    rows = pt100_rows(*t_c, t_c[0])
    rows[-1][1] += 0.05
    return rows


def retype(bench, rows, days=2):
    run = bench.client.get("runs/").json()["results"][0]["id"]
    bench.post(f"runs/{run}/readings/", "put", rows=rows, measured_on=days_ago(days))


def test_a_block_outlasts_the_reading_that_showed_it_until_that_is_measured_again(bench):
    (job,) = bench.compare([pt100()], rows := with_a_bad_return(0, 100, 200))
    assert "changed_between_visits" in job.codes

    retype(bench, rows[:-1])
    assert job.codes == ["readings_taken_out"]
    assert "It rests on 6 of 8 readings" in job.said
    assert job.again().codes == ["readings_taken_out"]

    retype(bench, pt100_rows(0, 100, 200, 0))
    assert job.codes == []
    retype(bench, pt100_rows(0, 100, 200))
    assert job.codes == []


def test_a_reviewer_can_accept_that_it_was_taken_out(bench, api):
    (job,) = bench.compare([pt100()], rows := with_a_bad_return(0, 100, 200))
    retype(bench, rows[:-1])
    accepted = {"finding": job.state["problems"][0]["key"], "justification": "The bath ran dry"}
    assert (
        api("reviewer").post(f"calibrations/{job.number}/deviations/", accepted).status_code < 300
    )
    assert "6 of 8 readings" in job.result["particulars"]["deviations"][0]["finding"]


def test_starting_afresh_without_that_reading_clears_nothing(bench):
    item, rows = pt100(), with_a_bad_return(0, 100, 200)
    (job,) = bench.compare([item], rows)
    bench.post(f"calibrations/{job.number}/cancel/", reason="Blocked")
    assert bench.compare([item], rows[:-1])[0].codes == ["readings_taken_out"]


def test_dropping_one_of_two_references_that_disagree(bench):
    both = [reference().pk, reference().pk]
    rows = [[standard + 0.007, standard, item] for standard, item in pt100_rows(0, 100, 200)]
    (job,) = bench.compare([pt100()], rows, run={"references": both})
    assert job.codes == ["references_far_apart"]

    run = bench.client.get("runs/").json()["results"][0]["id"]
    bench.post(f"runs/{run}/", "patch", references=both[:1])
    assert job.codes == ["readings_taken_out"]


def test_dating_the_readings_before_a_good_check(bench):
    bench.check(standard := reference(), 10)
    bench.check(standard, 1, drift_mk=25)
    (job,) = bench.compare([pt100()], rows := pt100_rows(0, 100, 200), standard, days=5)
    assert job.codes == ["past_limit_after"]

    retype(bench, rows, days=12)
    assert job.codes == ["readings_redated"]


@pytest.mark.parametrize(("left_out", "codes"), [(2, []), (1, ["readings_taken_out"])])
def test_the_point_that_is_named_may_be_left_out_and_no_other(bench, left_out, codes):
    rows = pt100_rows(0, 50, 100, 150, 200)
    rows[2][1] += 0.04
    (job,) = bench.compare([pt100()], rows, element="film")
    assert "predict at 100 °C" in job.said

    retype(bench, [rows[0], rows[4], *(rows[at] for at in (1, 2) if at != left_out)])
    assert job.codes == codes


@pytest.mark.parametrize("left_out", [0, 1, 2])
def test_three_points_cannot_say_which_to_leave_out(bench, left_out):
    rows = pt100_rows(0, 100, 200)
    rows[1][1] += 0.1
    (job,) = bench.compare([pt100()], rows, curve="none")
    assert job.codes == ["stray_point"] and "cannot show whether" in job.said

    del rows[left_out]
    bench.post(f"runs/{run_of(job)}/readings/", "put", rows=rows, measured_on=days_ago(2))
    assert job.codes == ["readings_taken_out"]


def run_of(job):
    return RunItem.objects.get(calibration=job.number).run_id


def test_a_new_date_does_not_hide_that_readings_were_taken_out(bench):
    rows = with_a_bad_return(0, 100, 200)
    (job,) = bench.compare([pt100()], rows)
    bench.post(f"runs/{run_of(job)}/readings/", "put", rows=rows[:-1], measured_on=days_ago(1))
    assert job.codes == ["readings_taken_out"]


def test_taking_the_other_item_out_of_the_run_clears_nothing(bench):
    at_c, r_tpw_ohm = (1, 100, 200), (100.0, 100.1)
    rows = [[25.5 * ratio(t - 0.06), *(r * ratio(t, PT100) for r in r_tpw_ohm)] for t in at_c]
    kept, other = bench.compare([pt100(each, at_c) for each in r_tpw_ohm], rows)
    assert kept.codes == ["all_moved_alike"]

    entry = RunItem.objects.get(calibration=other.number)
    assert bench.client.delete(f"run-items/{entry.pk}/").status_code == 204
    assert kept.again().codes == ["witness_taken_out"]


def test_the_same_values_under_a_new_number_and_date_need_a_reviewer(bench, api):
    standard = reference(certified_days_ago=400, interval_months=12)
    (job,) = bench.compare([pt100()], pt100_rows(100), standard, curve="none")
    enter_again(bench, standard, 35, "another number", is_voided=False)
    assert job.codes == ["date_unconfirmed"]
