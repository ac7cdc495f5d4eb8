"""A budget takes a resistor's drift from its latest check, which may not drop out unseen."""

import pytest

from instruments.assurance.checks import record_check, void_check
from instruments.assurance.corrected_records import reduce_held_checks
from instruments.assurance.models import Check
from instruments.register.equipment import update_instrument
from tests.support.builders import IPQ_POINTS, days_ago, resistor, steady_log, upload
from tests.support.calibrations import calculated, ipq_calibration, standard_template


@pytest.fixture
def resistors(lab, work):
    """The working one was found 0.7 × 10⁻⁶ high against the other, whose record then changed."""
    working, primary = resistor(25), resistor(100)
    log = steady_log(0.25 * (1 + 0.7e-6), days_ago(5), "ratio", scatter=1e-9)
    upload(log, instrument=working, resistor=primary, resistor_temperature_c=23, is_check=True)
    update_instrument(primary, drift_ppm_per_year=1e-9)
    work()
    return working, primary


def calibration_against(standard, by, ago=2):
    used = {"resistor": standard, "measured_on": days_ago(ago), "u_type_a": 1e-6}
    rows = [{"t90_c": t, "resistance_ohm": r, **used} for t, r in IPQ_POINTS[::-1]]
    template = standard_template("fixed_point", 0.1)
    return ipq_calibration(by, measurements=rows, template=template)


def test_a_result_waits_until_the_check_counts_again(resistors, person):
    working, primary = resistors
    calibration = calibration_against(working, person("technician"))
    (problem,) = calibration.problems
    assert (calibration.result, problem["weight"]) == (None, "block")
    assert f"its check of {days_ago(5)} is held back" in problem["text"]

    reduce_held_checks(primary)

    found = {
        each.source: each for each in calculated(calibration).result.inputs.readings[0].recorded
    }
    assert found["resistor_drift"].u == pytest.approx(25 * 0.7e-6 / 3**0.5, rel=1e-3)


@pytest.mark.parametrize("why_not", ["a later check", "void"])
def test_a_held_check_that_would_not_be_used_blocks_nothing(resistors, person, why_not):
    working, _ = resistors
    if why_not == "void":
        void_check(Check.objects.get(), "The leads were swapped")
    elif why_not == "a later check":
        record_check(working, days_ago(4), resistance_ohm=25.00001)
    assert calibration_against(working, person("technician")).problems == []


def test_a_held_check_after_the_measurement_may_hide_a_change(resistors, person):
    (problem,) = calibration_against(resistors[0], person("technician"), ago=6).problems
    assert problem["code"] == "check_passed_over"
