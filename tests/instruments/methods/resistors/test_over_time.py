"""A resistor whose records change, and one that serves as a standard."""

import math

import pytest

from instruments.assurance.checks import record_check
from instruments.calibration.calculation import recalculate
from instruments.certificates.proof.checking import verify_bundle
from instruments.certificates.tracing.chain import all_steps, chain_of
from instruments.register.equipment import update_instrument
from tests.instruments.methods.resistors.ratios import (
    BOTH,
    codes,
    item_of,
    point_of,
    posted,
    typed,
)
from tests.support import builders
from tests.support.builders import certify, days_ago
from tests.support.calibrations import (
    calculated,
    problems,
)
from tests.support.certificates import amended, issued
from tests.support.fixtures import PASSWORD


def test_it_waits_for_its_standards_certificate(start):
    standard = item_of()
    calibration = start(item_of(), typed(standard, 1.0))
    assert "had no certificate" in problems(calibration)
    certify(standard, value_ohm=100.001, expanded_u_ppm=1, reference_temperature_c=23)
    assert point_of(calculated(calibration)).value == pytest.approx(100.001, abs=1e-9)


def test_a_changed_alpha_outdates_the_result(start, api):
    item = item_of(alpha_ppm_per_k=1)
    calibration = start(item, typed(builders.resistor(100.0), 1.0, item_temperature_c=23.5))
    update_instrument(item, alpha_ppm_per_k=2)
    reply = api().post("certificates/", {"calibration": calibration.pk}, format="json")
    assert "Calculate it again" in str(reply.json())


def test_it_serves_as_a_standard_drifts_and_passes_on_a_fault(start, api, pages):
    top, working = (
        builders.resistor(100.0, days_ago(400)),
        builders.resistor(100.001, days_ago(395)),
    )
    first = issued(start(working, typed(top, 1.000012, measured_on=days_ago(30))))
    working.refresh_from_db()
    assert working.current_record.value_ohm == 100.0012
    drift = api().get(f"drift/{working.pk}/").json()["between_certificates"]
    assert drift["rate_per_year"] == pytest.approx(2, abs=0.01)
    second = amended(issued(start(item_of(25), typed(working, 0.25))))
    assert second.record.value_ohm == pytest.approx(25.0003, abs=1e-9)
    steps = all_steps(chain_of(second))
    assert [step.instrument for step in steps[1:]] == [working, top]
    assert all("× 10⁻⁶" in step.uncertainty for step in steps)

    impact = api().get(f"instruments/{top.pk}/impact/?offset=5").json()["affected"]
    by_name = {each["name"]: each["worst"] for each in impact}
    for certificate in (first, second):
        worst = by_name[certificate.number]
        assert (worst["shift"], worst["unit"]) == (pytest.approx(5, abs=1e-3), "10⁻⁶")
        assert (worst["exceeds_u"], worst["shift_mk"]) == (True, None)
    address = f"/instruments/{top.pk}/impact/?offset=5&since={days_ago(400)}&until={days_ago(0)}"
    assert ">+5.00</span> × 10⁻⁶" in pages().get(address).text
    assert "Shift (10⁻⁶)" in pages().get(f"{address}&export=results").text


def test_an_acceptance_does_not_outlast_the_alpha_that_it_was_for(start, api):
    item = item_of(alpha_ppm_per_k=0.1, beta_ppm_per_k2=0)
    calibration = start(item, typed(builders.resistor(100.0), 1.0, item_temperature_c=25))
    route, (block,) = f"calibrations/{calibration.pk}", calibration.findings
    posted(api("reviewer"), f"{route}/deviations/", finding=block.key, justification="Small α.")
    assert codes(calibration) == []
    update_instrument(item, alpha_ppm_per_k=10)
    posted(api(), f"{route}/calculate/")
    assert codes(calibration) == [block.code]


def test_alpha_keeps_its_temperature_when_a_certificate_has_another(start, api):
    """Truly 100.0031 Ω at 23 °C, and so 12.6 × 10⁻⁶ less at 20 °C."""
    item, top = builders.resistor(100.0031, days_ago(300), **BOTH), builders.resistor(100.0)
    at_20 = typed(top, 1.000031 * (1 - 12.6e-6), item_temperature_c=20, measured_on=days_ago(9))
    calibration = start(item, at_20, reference_temperature_c=20)
    assert codes(calibration) == ["coefficients_not_placed"]
    update_instrument(item, coefficients_at_c=23)
    (change,) = calculated(calibration).result.outcome.changes
    assert change.size == pytest.approx(0, abs=0.005)
    issued(calibration)

    against_it = start(item_of(), typed(item, 1.0))
    assert point_of(against_it).value == pytest.approx(100.0031, abs=1e-6)
    assert verify_bundle(issued(against_it).evidence.path).agrees


def drift_rows(calibration):
    rows = point_of(calibration).budget.rows
    return [
        (row.is_typed, row.contribution * 3**0.5) for row in rows if "Standard: drift" in row.name
    ]


def test_drift_goes_on_after_a_check_and_a_rate_of_zero_is_no_knowledge(start, work):
    drifting, still = (
        builders.resistor(100.0, days_ago(400), drift_ppm_per_year=r) for r in (1, 0)
    )
    assert drift_rows(start(item_of(), typed(still, 1.0))) == [
        (True, pytest.approx(0.1)),
        (False, 0),
    ]
    for each in (drifting, still):
        record_check(each, days_ago(399), resistance_ohm=100.0, u_ohm=2e-5, is_corrected=True)
    work()
    # The check's u is 0.2 × 10⁻⁶, and the laboratory's reproducibility 0.05 × 10⁻⁶.
    since = 397 / 365.25 + 2 * math.hypot(0.2, 0.05)
    assert drift_rows(start(item_of(), typed(drifting, 1.0)))[1] == (
        False,
        pytest.approx(since, 1e-4),
    )
    assert drift_rows(start(item_of(), typed(still, 1.0)))[1] == (True, pytest.approx(0.1))


def test_a_standard_that_is_quarantined_before_the_approval_voids_it(start, api):
    standard = builders.resistor(100.0)
    calibration = start(item_of(), typed(standard, 1.0))
    draft = posted(api(), "certificates/", calibration=calibration.pk)
    update_instrument(standard, "Dropped", status="quarantined")
    route = f"certificates/{draft['id']}/approve/"
    assert api("reviewer").post(route, {"password": PASSWORD}, format="json").status_code == 400
    assert codes(recalculate(calibration)) == ["standard_quarantined_since"]
