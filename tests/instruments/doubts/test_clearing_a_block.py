"""Edits with which one person could else clear a block."""

import pytest

from tests.instruments.doubts.bench import SPRT, pt100, pt100_rows, reference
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


def enter_again(bench, standard, days, number):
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
    about = {"calibrated_on": days_ago(300), "certificate_number": "C-2", "issuer": "NMI"}
    bench.post(
        "calibration-records/",
        instrument=item.pk,
        points=points,
        expanded_u_mk=8,
        current_ma=1,
        **about,
    )
    assert "last_certificate_voided" not in job.codes
