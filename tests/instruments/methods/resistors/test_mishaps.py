"""What is refused, or stops a resistor's result."""

import numpy as np
import pytest

from tests.instruments.methods.resistors.ratios import BOTH, METHOD, codes, item_of, point_of, typed
from tests.support import builders
from tests.support.builders import days_ago, register
from tests.support.calibrations import (
    standard_template,
    steady_series,
)


@pytest.mark.parametrize(
    ("path", "values", "field"),
    [
        (
            "cmcs/",
            {"item": "resistor", "low_c": 1, "high_c": 2, "expanded_u_mk": 1},
            "expanded_u_mk",
        ),
        ("cmcs/", {"item": "resistor", "low_ohm": 1, "high_ohm": 2}, "expanded_u_ppm"),
        ("cmcs/", {"item": "cell", "low_ohm": 1, "high_ohm": 2, "expanded_u_ppm": 1}, "item"),
        ("budget-templates/", {"name": "T", "rows": [{"name": "In mK", "value": 1}]}, "rows"),
    ],
)
def test_a_temperatures_units_are_refused(api, path, values, field):
    own = {"service_id": "R/1"} if path == "cmcs/" else {}
    reply = api("reviewer").post(path, {"method": METHOD, **own, **values}, format="json")
    assert (reply.status_code, list(reply.json())) == (400, [field])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"ratio": None}, "Give this value"),
        ({"resistor": None}, "Name the standard"),
        ({"item_temperature_c": None}, "item's temperature"),
        ({"standard_temperature_c": None}, "is missing"),
        ({"item_temperature_c": 296.15}, "60"),
        ({"ratio": -1}, "0.0001"),
        ({"resistance_ohm": 100}, "by its ratio alone"),
        ({"expanded_u_mk": 1}, "by its ratio alone"),
        ({"purpose": "as_found"}, "only for the result"),
    ],
)
def test_a_measurement_that_cannot_serve_is_refused(api, change, cause):
    rows = typed(builders.resistor(100.0), 1.0, **change)
    values = {"instrument": item_of().pk, "measurements": rows}
    reply = api().post("calibrations/", values, format="json")
    assert reply.status_code == 400 and cause in str(reply.json())


def test_it_is_not_its_own_standard_and_a_thermometer_takes_no_ratio(api):
    item, thermometer = builders.resistor(100.0), register("sprt", nominal_ohm=25)
    at_tpw = {"point": "TPW", "resistance_ohm": 25, "ratio": 1}
    for values, cause in [
        ({"instrument": item.pk, "measurements": typed(item, 1.0)}, "its own standard"),
        ({"measurements": [at_tpw]}, "does not take it"),
        ({"reference_temperature_c": 20}, "does not take it"),
    ]:
        of_sprt = {"instrument": thermometer.pk, "sub_ranges": ["TPW-Zn"]}
        values = values if "instrument" in values else of_sprt | values
        assert cause in str(api().post("calibrations/", values, format="json").json())


@pytest.mark.parametrize(
    ("of_item", "of_standard", "values", "code"),
    [
        ({}, {}, {"ratio": 4.0}, "resistor_far_from_nominal"),
        ({}, {}, {"item_temperature_c": 23.2}, "item_without_coefficient"),
        (
            BOTH,
            {},
            {"item_temperature_c": 32},
            "item_far_from_reference_temperature",
        ),
        ({}, {}, {"standard_temperature_c": 22.8}, "standard_without_coefficient"),
        (
            {},
            BOTH,
            {"standard_temperature_c": 32},
            "standard_far_from_certified_temperature",
        ),
        ({"alpha_ppm_per_k": 5}, {}, {"item_temperature_c": 23.6}, "item_without_coefficient"),
        (
            {},
            {"alpha_ppm_per_k": 5},
            {"standard_temperature_c": 28},
            "standard_without_coefficient",
        ),
        ({}, {"interval_months": 1}, {}, "overdue"),
        ({}, {}, {"item_temperature_c": 23.1, "standard_temperature_c": 22.9}, None),
    ],
)
def test_a_mishap_stops_the_result(start, of_item, of_standard, values, code):
    rows = typed(builders.resistor(100.0, **of_standard), 1.0, **values)
    assert codes(start(item_of(**of_item), rows)) == ([code] if code else [])


def test_it_is_held_against_its_last_certificate(start):
    standard, item = builders.resistor(100.0001), builders.resistor(100.0021)
    (change,) = start(item, typed(standard, 1.0000205)).result.outcome.changes
    assert change.size == pytest.approx(0.5, abs=0.005)
    assert codes(start(item, typed(standard, 1 / 1.0000205))) == ["ratio_looks_inverted"]
    read_twice = typed(standard, 1.0001004, 1.0001006)
    assert "+80 × 10⁻⁶" in " ".join(start(item, read_twice).result.warnings)
    assert codes(start(item, typed(standard, 1.0002005))) == ["another_resistor"]


def test_a_series_in_ohms_is_refused(api):
    item = item_of()
    series = steady_series(builders.steady_log(100.0, days_ago(2)), instrument=item, current_ma=1)
    rows = [{"series": series.pk, "item_temperature_c": 23}]
    reply = api().post(
        "calibrations/", {"instrument": item.pk, "measurements": rows}, format="json"
    )
    assert "holds no ratios" in str(reply.json())


def series_of(item, standard, shape, seed=1, **setup):
    ratios = 1.00002 + shape(np.arange(120)) + np.random.default_rng(seed).normal(0, 2e-8, 120)
    rows = (f"{days_ago(2)} 10:{n // 6:02}:{n % 6}0,{r:.10f}" for n, r in enumerate(ratios))
    setup = {"instrument": item, "resistor": standard, "resistor_temperature_c": 23, **setup}
    (series,) = builders.upload(
        "\n".join(["time,ratio", *rows, ""]), current_ma=1, **setup
    ).current_series
    return {"series": series.pk, "item_temperature_c": 23}


@pytest.mark.parametrize(
    ("shape", "is_stopped"),
    [
        (lambda n: 2e-5 * np.exp(-n / 150), True),
        (lambda n: 5e-6 * np.exp(-n / 300), True),
        (lambda n: 1e-6 * (n < 100), True),
        (lambda n: 0 * n, False),
        (lambda n: 2e-10 * n, False),  # a fortieth of a part in a million, far within U
    ],
)
def test_a_series_that_did_not_hold_still_is_stopped(start, shape, is_stopped):
    item = item_of()
    calibration = start(item, [series_of(item, builders.resistor(100.0), shape)])
    assert ("ratios_not_steady" in codes(calibration)) == is_stopped
    assert is_stopped or point_of(calibration).value == pytest.approx(100.002, abs=3e-6)


def test_repeats_that_are_none_or_disagree_are_noticed(start):
    item, standard = item_of(), builders.resistor(100.0)
    twice = [
        series_of(item, standard, np.zeros_like, resistor_temperature_c=t) for t in (23, 23.01)
    ]
    assert codes(start(item, twice)) == ["same_readings_twice"]
    assert codes(start(item, typed(standard, 1.000018, 1.000108, 1.000018))) == ["stray_repeat"]
    of_two = start(item, typed(standard, 1.000018, 1.000108)).result
    assert "Look for a mistyped digit" in " ".join(of_two.warnings)
    template = standard_template(METHOD, 0.0, **{"Scatter (type A)": None})
    alike = start(item, typed(standard, *[1.000018] * 3), template=template.pk)
    assert codes(alike) == ["row_without_value"]


@pytest.mark.parametrize(("alpha", "found"), [(5, []), (-5, ["follows_temperature"])])
def test_repeats_at_several_temperatures_show_the_sign_of_alpha(start, alpha, found):
    standard, item = builders.resistor(100.0), item_of(alpha_ppm_per_k=alpha, beta_ppm_per_k2=0)
    rows = [
        row
        for t_c, noise in ((23.5, 2e-8), (23.8, -1e-8), (23.6, -2e-8), (23.7, 1e-8), (23.5, 0))
        for row in typed(standard, 1 + 5e-6 * (t_c - 23) + noise, item_temperature_c=t_c)
    ]
    assert codes(start(item, rows)) == found


@pytest.mark.parametrize(
    ("earlier_ppm", "ratios", "stopped"),
    [
        ((1.0, 1.1, 1.2), [1.0000102], ["lone_change"]),
        ((1.0, 1.1, 1.2), [1.0000102, 1.0000103], []),
        ((1.0, 1.1, 1.2), [1.0000013], []),
        ((-16.8, -7.8, 1.2), [1.0000102], []),
        ((1.2,), [1.0000052], []),
        ((1.2,), [1.0000102], ["lone_change"]),
    ],
)
def test_one_typed_ratio_that_leaves_the_items_history(start, earlier_ppm, ratios, stopped):
    item = item_of()
    for years, off_ppm in enumerate(reversed(earlier_ppm), 1):
        certified = {"value_ohm": 100 + 1e-4 * off_ppm, "reference_temperature_c": 23}
        builders.certify(item, days_ago(365 * years), expanded_u_ppm=0.3, **certified)
    standard = builders.resistor(100.0)
    assert codes(start(item, typed(standard, *ratios, u_ratio=1e-7))) == stopped
