"""Temperatures with U from a calibration record."""

import pytest
from pytest import approx

from tests.support import builders
from tests.support.builders import IPQ_COEFFICIENTS, IPQ_POINTS, IPQ_R_TPW, certify, days_ago

TPW_OHM, SN_OHM, ZN_OHM = (r_ohm for _, r_ohm in IPQ_POINTS)
IEC = {"r0_ohm": 100, "cvd_a": 3.9083e-3, "cvd_b": -5.775e-7, "current_ma": 1}


@pytest.fixture
def convert(api):
    client = api("viewer")

    def post(instrument, resistances_ohm, status=200, **more):
        request = {"instrument": instrument.pk, "resistances_ohm": resistances_ohm, **more}
        response = client.post("calculators/thermometer/", request)
        assert response.status_code == status, response.content
        return response.json()

    return post


def points(rows, u_mk):
    return [
        {"t90_c": t, "resistance_ohm": r, "expanded_u_mk": u}
        for (t, r), u in zip(rows, u_mk, strict=True)
    ]


def with_points(u_mk, rows=IPQ_POINTS, **values):
    sprt = builders.register("sprt", nominal_ohm=25.5)
    values |= {"r_tpw_ohm": IPQ_R_TPW, "current_ma": 1, "coefficients": IPQ_COEFFICIENTS}
    certify(sprt, points=points(rows, u_mk), **values)
    return sprt


def u_of(found):
    return [row["expanded_u_mk"] for row in found["conversions"]]


def test_an_overall_u(convert):
    found = convert(builders.sprt(), [SN_OHM, ZN_OHM])
    assert [row["t_c"] for row in found["conversions"]] == approx([231.928, 419.527], abs=2e-5)
    assert (u_of(found), found["warnings"]) == ([2, 2], [])
    assert "231.9280 °C, with U = 2.0 mK (k = 2)" in found["answer"]
    assert "drift since the calibration" in found["notes"][1]


@pytest.mark.parametrize("k", [1, 2, 3])
def test_the_points_keep_their_u_and_are_never_rounded_down(convert, k):
    found = convert(with_points([0.2, 1.04, 3], coverage_factor=k), [TPW_OHM, SN_OHM, ZN_OHM])
    assert (u_of(found), found["k"]) == ([0.2, 1.1, 3], k)


def test_between_the_points_u_is_propagated(convert):
    # Lagrange at 100 °C, Wr = 1.39277: f(Sn) = 0.76532, f(Zn) = −0.18515. With the slopes
    # 3.7127, 3.4954 and 3.8682e-3/K: 7.35 and 1.67 mK; inconsistency 0.96 mK; TPW about nothing.
    found = convert(with_points([0.01, 10, 10]), [IPQ_R_TPW * 1.39272])
    assert u_of(found) == [7.6]


def test_a_spare_point_keeps_its_larger_u(convert):
    indium = (156.5985, IPQ_R_TPW * 1.60972418)
    assert u_of(convert(with_points([0.2, 1, 1, 9], [*IPQ_POINTS, indium]), [indium[1]])) == [9]


def test_no_u_is_made_up_beyond_the_points(convert):
    up_to_tin = with_points([0.2, 1], IPQ_POINTS[:2])
    assert "outside the range" in convert(up_to_tin, [ZN_OHM], 400)["resistances_ohm"][0]
    found = convert(with_points([0.2], IPQ_POINTS[:1]), [IPQ_R_TPW, ZN_OHM])
    assert u_of(found) == [0.2, None]
    assert "No U is given for 1 of 2" in found["warnings"][0]


def test_todays_r_tpw(convert):
    sprt, today_ohm = builders.sprt(), IPQ_R_TPW + 0.001
    zinc_ohm = [ZN_OHM * today_ohm / IPQ_R_TPW]
    found = convert(sprt, zinc_ohm, todays_r_tpw_ohm=today_ohm, todays_expanded_u_mk=1)
    assert found["conversions"][0]["t_c"] == approx(419.527, abs=2e-5)
    assert u_of(found) == [3.5]  # 2 mK and 2.5689 · 3.9885 / 3.4954 mK in quadrature
    assert "+9.9 mK, beyond the drift limit" in found["warnings"][0]
    without_u = convert(sprt, zinc_ohm, todays_r_tpw_ohm=today_ohm)
    assert "the uncertainty of today's R(TPW)" in without_u["notes"][1]
    assert "todays_r_tpw_ohm" in convert(sprt, zinc_ohm, 400, todays_r_tpw_ohm=25.5)


def test_callendar_van_dusen(convert):
    prt = builders.register("prt", nominal_ohm=100)
    certify(prt, points=points([(0, 100), (100, 138.5055), (200, 175.856)], [10, 20, 30]), **IEC)
    found = convert(prt, [100, 138.5055, 175.856])
    assert [row["t_c"] for row in found["conversions"]] == approx([0, 100, 200], abs=1e-6)
    assert u_of(found) == [10, 20, 30]
    moved = convert(prt, [138.5055 * 1.0001], todays_r_tpw_ohm=100.0039083 * 1.0001)
    assert moved["conversions"][0]["t_c"] == approx(100, abs=1e-5)


def test_u_holds_what_callendar_van_dusen_misses_of_platinum(convert):
    prt = builders.register("prt", nominal_ohm=100)
    certify(prt, points=points([(0, 100), (200, 175.856), (419, 253.6191)], [2, 2, 2]), **IEC)
    # Through these temperatures it is 27 mK from the ITS-90 near 80 °C.
    assert 27 <= u_of(convert(prt, [130.9]))[0] <= 31


def test_without_c_nothing_is_converted_below_zero(convert):
    prt = builders.register("prt", nominal_ohm=100)
    certify(prt, expanded_u_mk=30, **IEC)
    assert "0 to 850 °C" in convert(prt, [60.26], 400)["resistances_ohm"][0]


def test_an_overdue_thermometer_is_flagged(convert):
    found = convert(builders.sprt(certified_on=days_ago(800)), [SN_OHM])
    assert "not fit for use: its calibration was due" in found["warnings"][0]


def test_the_latest_record_serves(convert):
    sprt = builders.sprt()
    values = {"r_tpw_ohm": IPQ_R_TPW, "current_ma": 1, "coefficients": IPQ_COEFFICIENTS}
    certify(sprt, days_ago(5), expanded_u_mk=4, **values)
    certify(sprt, days_ago(500), expanded_u_mk=7, **values)
    assert u_of(convert(sprt, [SN_OHM])) == [4]


def test_what_cannot_convert_is_refused(convert):
    uncalibrated = builders.register("sprt", nominal_ohm=25.5)
    assert "no calibration" in convert(uncalibrated, [30], 400)["instrument"][0]
    assert "instrument" in convert(builders.resistor(), [30], 400)


def test_the_page_opens_on_the_linked_thermometer(pages):
    linked, _ = builders.sprt(), builders.sprt(certified_on=days_ago(1))
    client, url = pages("viewer"), f"/calculators/thermometer/?instrument={linked.pk}"
    assert f'value="{linked.pk}" selected' in client.get(url).text
    assert client.get(f"{url}&example=1").context["result"]["thermometer"] == str(linked)
    pasted = {"instrument": linked.pk, "resistances_ohm": "R (Ω)\r\n47,922451\r\n65.039218\r\n"}
    assert "231.9280 °C" in client.post(url, pasted).text


@pytest.mark.parametrize("asked", ["", "x", "9" * 30, "%00"])
def test_an_empty_register_says_what_to_do(pages, asked):
    page = pages("viewer").get(f"/calculators/thermometer/?example=1&instrument={asked}")
    assert "needs an SPRT or PRT" in page.text
