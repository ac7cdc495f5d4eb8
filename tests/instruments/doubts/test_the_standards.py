"""A standard that moved, was not checked, or stands behind another."""

import pytest

from instruments.register.equipment import add_log_entry, update_instrument
from tests.instruments.doubts.bench import (
    SLOPE,
    SPRT,
    T_C,
    at,
    knocked,
    pt100,
    pt100_rows,
    ratio,
    reference,
)
from tests.support import builders
from tests.support.builders import days_ago, register
from tests.support.calibrations import bath
from tests.support.fixtures import PASSWORD

SINCE_CHECK = "Reference: drift since its check"
# What an error of 1 mK in R(TPW) makes at the tin point.
AT_TIN = ratio(T_C["Sn"]) * SLOPE["TPW"] / SLOPE["Sn"]


@pytest.fixture
def compare(bench):
    def with_reference(standard, **details):
        rows = pt100_rows(T_C["Sn"])
        return bench.compare([pt100()], rows, standard, days=5, curve="none", **details)[0]

    return with_reference


def test_a_check_past_the_limit_stops_a_draft_that_was_measured_before_it(bench, compare, api):
    job = compare(standard := reference())
    draft = bench.post("certificates/", calibration=job.number)

    bench.check(standard, 4, drift_mk=25)

    reply = api("reviewer").post(f"certificates/{draft['id']}/approve/", {"password": PASSWORD})
    assert reply.status_code == 400
    assert "had moved by +25 mK at its next check" in job.again().said


def test_a_good_check_in_between_vouches_for_the_measurement(bench, compare):
    bench.check(standard := reference(), 4)
    bench.check(standard, 1, drift_mk=25)
    assert compare(standard).codes == []


def test_one_that_is_typed_in_afterwards_does_not(bench, compare):
    bench.check(standard := reference(), 1, drift_mk=25)
    bench.check(standard, 4)
    assert compare(standard).codes == ["past_limit_after"]


def test_a_smaller_change_at_the_next_check_is_a_row(bench, compare):
    bench.check(standard := reference(), 4, drift_mk=2)
    assert compare(standard).row_mk("232 °C", SINCE_CHECK) == pytest.approx(
        2 / 3**0.5 * AT_TIN, rel=1e-3
    )


@pytest.mark.parametrize("days", [6, 4])
def test_a_check_at_another_current_is_not_passed_over(bench, compare, days):
    bench.check(standard := reference(), 50)
    check = bench.check(standard, days, drift_mk=25, current_ma=2)
    job = compare(standard)
    assert "It is at 2 mA and the certificate at 1 mA" in job.said

    bench.post(f"checks/{check['id']}/void/", reason="Another thermometer")
    assert job.codes == []


@pytest.mark.parametrize(("maker_mk", "drift_mk", "rate_mk"), [(3, 0.5, 3), (0.1, 1, 1)])
def test_drift_goes_on_at_the_larger_rate(bench, compare, maker_mk, drift_mk, rate_mk):
    standard = reference(certified_days_ago=1405, maker_drift_mk_per_year=maker_mk)
    bench.check(standard, 1040, drift_mk)
    job = compare(standard)
    assert job.row_mk("232 °C", SINCE_CHECK) == pytest.approx(
        rate_mk * 1035 / 365.25 / 3**0.5 * AT_TIN, rel=2e-3
    )
    assert "was due on" in " ".join(job.result["warnings"])


def test_one_check_long_ago_gives_no_rate(bench, compare):
    bench.check(standard := reference(certified_days_ago=1050), 1040)
    assert compare(standard).codes == ["drift_unknown"]


def test_damage_since_the_last_check_needs_a_check(bench, compare):
    bench.check(standard := reference(), 50)
    add_log_entry(standard, happened_on=days_ago(9), event="damage", text="Dropped")
    job = compare(standard)
    assert job.codes == ["damaged_since_check"]
    bench.check(standard, 1)
    assert job.codes == []


def test_a_change_of_w_at_gallium_grows_with_the_temperature(bench, compare):
    w_ga = ratio(T_C["Ga"]) + SLOPE["Ga"] * 2e-3
    bench.check(standard := reference(), 50, resistance_ohm=None, w_ga=w_ga)
    growth = (ratio(T_C["Sn"]) - 1) / SLOPE["Sn"] / ((w_ga - 1) / SLOPE["Ga"])
    assert compare(standard).row_mk("232 °C", "Reference: change of W(Ga)") == pytest.approx(
        2 * growth / 3**0.5, rel=2e-3
    )


def test_the_cell_behind_r_tpw_is_checked_budgeted_and_listed(bench, compare, api):
    cell = register("cell", fixed_point="TPW", immersion_depth_m=0, interval_months=12)
    builders.certify(cell, days_ago(6 * 365), offset_mk=0, expanded_u_mk=5)
    bench.check(standard := reference(), 50, cell=cell.pk)
    job = compare(standard)
    (overdue,) = job.state["problems"]
    assert overdue["text"].startswith(
        f"{cell.short_name} was used although its calibration was due"
    )

    accepted = {"finding": overdue["text"], "justification": "Compared since"}
    api("reviewer").post(f"calibrations/{job.number}/deviations/", accepted)
    assert job.row_mk("232 °C", "Reference: cell of its R(TPW)") == pytest.approx(
        2.5 * AT_TIN, rel=1e-3
    )
    listed = job.result["particulars"]["standards"]
    assert cell.serial in [each["equipment"]["serial"] for each in listed]


def test_a_readout_that_shows_celsius_is_a_standard(bench):
    readout = register("bridge", interval_months=12)
    builders.certify(readout, days_ago(100), ratio_correction=0, expanded_u_mk=50)
    details = {"run": {"bridge": readout.pk}, "curve": "none", "resolution_k": 0.01}
    (job,) = bench.compare([register("thermometer")], [[50, 50.1]], in_celsius=True, **details)
    assert job.row_mk("50 °C", "Reference: bridge") == pytest.approx(25)

    update_instrument(readout, "Broken", status="quarantined")
    assert job.again().codes == ["standard_quarantined_since"]


@pytest.mark.parametrize(
    ("role", "moved"), [("cell", {"offset_mk": 2}), ("resistor", {"resistance_ohm": 25.0002})]
)
def test_a_cell_or_a_resistor_must_hold_too(bench, role, moved):
    standard = getattr(builders, role)()
    job = bench.in_cells(at("Ga"), at("TPW", **{role: standard.pk}), sub_ranges=["TPW-Ga"])
    assert job.codes == []
    bench.post("checks/", instrument=standard.pk, checked_on=days_ago(1), **moved)
    assert "past_limit_after" in job.again().codes


def certified_again(standard, days, shift_mk=0, a=SPRT[0]):
    values = {"r_tpw_ohm": knocked(25.5, shift_mk), "current_ma": 1, "expanded_u_mk": 2}
    coefficients = {"TPW-Zn": {"a": a, "b": SPRT[1]}}
    builders.certify(standard, days_ago(days), coefficients=coefficients, **values)
    return standard


@pytest.mark.parametrize(("shift_mk", "codes"), [(1, []), (20, ["moved_by_next_certificate"])])
def test_the_next_certificate_is_a_check_too(compare, shift_mk, codes):
    assert compare(certified_again(reference(), 1, shift_mk)).codes == codes


@pytest.mark.parametrize(("days", "part"), [(1, 1), (290, 95 / 190)])
def test_a_change_of_w_between_certificates_is_a_row(compare, days, part):
    job = compare(certified_again(reference(), days, a=SPRT[0] - 5e-5))
    shift_mk = 1000 * 5e-5 * (ratio(T_C["Sn"]) - 1) / SLOPE["Sn"]
    row_mk = job.row_mk("232 °C", "Reference: change of W between its certificates")
    assert row_mk == pytest.approx(part * shift_mk / 3**0.5, rel=2e-3)


def test_a_resistor_goes_on_drifting_as_between_its_certificates(bench):
    standard = builders.resistor(25.0, days_ago(732))
    values = {"value_ohm": 25.0001, "expanded_u_ppm": 0.4, "reference_temperature_c": 23}
    builders.certify(standard, days_ago(367), **values)
    job = bench.in_cells(at("Ga"), at("TPW", resistor=standard.pk), sub_ranges=["TPW-Ga"])
    assert job.row_mk("TPW", "Resistor: drift since its check") == pytest.approx(
        4e-6 / SLOPE["TPW"] * 1000 / 3**0.5, rel=2e-3
    )


def test_a_bath_and_a_bridge_that_their_next_certificates_find_worse(bench, compare):
    medium, bridge, resistor = bath(), builders.bridge(), builders.resistor()
    builders.certify(medium, days_ago(1), stability_mk=1.5, uniformity_mk=40)
    builders.certify(bridge, days_ago(1), ratio_correction=4e-6, expanded_u_ratio=1e-7)
    job = compare(
        reference(), run={"medium": medium.pk, "bridge": bridge.pk, "resistor": resistor.pk}
    )
    names = (
        "Medium: instability",
        "Medium: axial non-uniformity",
        "Reference: drift of the bridge",
    )
    of_bridge_mk = 4e-6 * 25 / 25.5 / SLOPE["Sn"] * 1000
    assert [3**0.5 * job.row_mk("232 °C", each) for each in names] == pytest.approx(
        [1, 40, of_bridge_mk], rel=2e-3
    )


def test_whoever_changes_the_items_record_meanwhile_cannot_approve(bench, api):
    item, reviewer = register("sprt", nominal_ohm=25), api("reviewer")
    job = bench.in_cells(at("Ga"), at("TPW"), item=item, sub_ranges=["TPW-Ga"])
    reviewer.patch(f"instruments/{item.pk}/", {"nominal_ohm": 25.5})
    assert job.again().codes == []
    draft = bench.post("certificates/", calibration=job.number)
    reply = reviewer.post(f"certificates/{draft['id']}/approve/", {"password": PASSWORD})
    assert "changed the record of" in reply.text


@pytest.mark.parametrize(("typed_at_ma", "u_mk"), [(None, 1.5), (0, 0)])
def test_typed_readings_of_a_reference_certified_at_zero_current(compare, typed_at_ma, u_mk):
    job = compare(reference(at_ma=0), references_ma=typed_at_ma)
    assert job.row_mk("232 °C", "Reference: self-heating") == u_mk


@pytest.mark.parametrize(("certified_ma", "typed_at_ma"), [(0, 1), (1, 0), (1, 2)])
def test_typed_readings_at_another_current(compare, certified_ma, typed_at_ma):
    job = compare(reference(at_ma=certified_ma), references_ma=typed_at_ma)
    assert f"was read at {typed_at_ma} mA, but is needed at {certified_ma} mA" in job.said


@pytest.mark.parametrize(("event", "codes"), [("damage", ["damaged_since_check"]), ("repair", [])])
def test_a_check_on_the_day_follows_a_repair_but_may_precede_a_knock(bench, compare, event, codes):
    bench.check(standard := reference(), 20)
    add_log_entry(standard, event=event, happened_on=days_ago(20), text="Noted")
    assert compare(standard).codes == codes
