"""A resistor against its own records and its neighbours', and edits that could hide a fault."""

import pytest

from instruments.calibration.calculation import recalculate
from tests.instruments.methods.resistors.ratios import codes, item_of, posted, typed
from tests.support import builders
from tests.support.builders import days_ago


def steady_item(**details):
    """Certified three times at about +10 × 10⁻⁶."""
    item = item_of(**details)
    for years, off_ppm in enumerate((10, 9.9, 9.8), 1):
        certified = {"value_ohm": 100 + 1e-4 * off_ppm, "reference_temperature_c": 23}
        builders.certify(item, days_ago(365 * years), expanded_u_ppm=0.3, **certified)
    return item


def about(off_ppm):
    return [1 + 1e-6 * (off_ppm + each) for each in (0.02, -0.03, 0.01)]


def test_removing_half_of_the_repeats_leaves_no_small_u(start, api):
    job = start(item_of(), typed(builders.resistor(100.0), 1.00003, 1.00001, u_ratio=5e-8))
    assert job.result
    assert api().delete(f"measurements/{job.measurements.last().pk}/").status_code == 204
    assert codes(job) == ["readings_taken_out"]


def test_measuring_again_on_another_day_clears_that(start, api):
    item, standard = item_of(), builders.resistor(100.0)
    first = start(item, typed(standard, 1.00003, 1.00001, 1.00003, 1.00001, u_ratio=5e-8))
    posted(api(), f"calibrations/{first.pk}/cancel/", reason="Two ratios")
    again = typed(standard, 1.00001002, 1.00000997, measured_on=days_ago(1))
    assert codes(start(item, again)) == []


def test_voiding_its_own_check_clears_nothing(start, api):
    item = steady_item(alpha_ppm_per_k=0.1, beta_ppm_per_k2=0)
    values = {"checked_on": days_ago(5), "resistance_ohm": 100.00101}
    check = posted(api(), "checks/", instrument=item.pk, **values)
    job = start(item, typed(builders.resistor(100.0), *about(30)))
    assert codes(job) == ["its_check_differs"]

    posted(api(), f"checks/{check['id']}/void/", reason="In the way")
    assert codes(recalculate(job)) == ["witness_taken_out"]


@pytest.mark.parametrize(("second_ppm", "stopped"), [(30.1, ["resistors_moved_alike"]), (45, [])])
def test_two_resistors_that_moved_alike_point_to_the_standard(start, second_ppm, stopped):
    standard = builders.resistor(100.0)
    first, second = (
        start(steady_item(), typed(standard, *about(each))) for each in (30, second_ppm)
    )
    assert codes(second) == codes(recalculate(first)) == stopped


def test_a_change_that_its_alpha_with_the_other_sign_explains(start):
    item = steady_item(alpha_ppm_per_k=-8, beta_ppm_per_k2=0)
    job = start(
        item, typed(builders.resistor(100.0), *about(10 + 8 * 0.8), item_temperature_c=23.8)
    )
    assert codes(job) == ["another_standard_fits"] and "the other sign" in job.problems[0]["text"]


def test_repeats_that_follow_the_standards_temperature(start):
    standard = builders.resistor(100.0, alpha_ppm_per_k=-2, beta_ppm_per_k2=0)
    rows = [
        typed(standard, 1 + 1e-6 * (10 - 2 * (t_c - 23) + noise), standard_temperature_c=t_c)[0]
        for t_c, noise in [(24.9, 0.01), (25.1, -0.02), (25.0, 0), (25.15, 0.02), (24.95, -0.01)]
    ]
    assert codes(start(item_of(), rows)) == ["follows_standards_temperature"]


@pytest.mark.parametrize(
    ("off_ppm", "stopped"),
    [((16, 15.7, 15.4, 15.1, 14.8), ["repeats_drift"]), ((16, 15.1, 15.7, 14.8, 15.4), [])],
)
def test_repeats_that_are_still_settling(start, off_ppm, stopped):
    ratios = (1 + 1e-6 * each for each in off_ppm)
    assert codes(start(item_of(), typed(builders.resistor(100.0), *ratios))) == stopped


def test_a_lower_drift_rate_of_the_standard_needs_a_reviewer(start, api):
    standard = builders.resistor(100.0, drift_ppm_per_year=3)
    job = start(item_of(), typed(standard, *about(10)))

    for rate, stopped in [(0.03, ["rate_unconfirmed"]), (3, []), (1, ["rate_unconfirmed"])]:
        api().patch(f"instruments/{standard.pk}/", {"drift_ppm_per_year": rate}, format="json")
        assert codes(recalculate(job)) == stopped
    (change,) = api().get("rule-changes/", {"state": "awaiting"}).json()["results"]
    posted(api("reviewer"), f"rule-changes/{change['id']}/confirm/", reason="Its certificates")
    assert codes(recalculate(job)) == []
