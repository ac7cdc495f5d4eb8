import pytest

from tests.support.builders import certify, days_ago, register, sprt


def certified_twice(earlier_c, **details):
    item = register("resistor", nominal_ohm=100, **details)
    for days, value_ohm, t_c, u_ppm in ((831, 100.0010, earlier_c, 0.3), (100, 100.0013, 23, 0.4)):
        values = {"value_ohm": value_ohm, "expanded_u_ppm": u_ppm, "reference_temperature_c": t_c}
        certify(item, days_ago(days), **values)
    return item


def between(api, item):
    return api("viewer").get(f"drift/{item.pk}/").json()["between_certificates"]


def test_the_change_and_its_rate_are_stated(api, pages):
    item = certified_twice(23)
    found = between(api, item)
    assert [found[name] for name in ("change", "expanded_u", "rate_per_year")] == pytest.approx(
        [3, 0.5, 1.5], abs=2e-3
    )
    assert "+3.00 × 10⁻⁶ (U = 0.50 × 10⁻⁶)" in pages().get(item.get_absolute_url()).text


def test_another_reference_temperature_is_not_taken_for_drift(api):
    assert between(api, certified_twice(20)) is None
    warmed = between(api, certified_twice(20, alpha_ppm_per_k=0.8))
    assert warmed["change"] == pytest.approx(3 - 3 * 0.8, abs=1e-3)


def test_a_thermometer_has_none(api):
    assert between(api, sprt()) is None
