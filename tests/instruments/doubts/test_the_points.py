"""Points that disagree with each other, or with the shape of platinum."""

import pytest

from its90.validation.published import platinum
from tests.instruments.doubts.bench import (
    T_C,
    at,
    pt100,
    pt100_rows,
    ratio,
    reference,
    sound,
)
from tests.support import builders
from tests.support.builders import days_ago, register


@pytest.mark.parametrize(("point", "warmer_mk"), [("Sn", 950), ("Zn", 60), ("Sn", -20)])
def test_a_mistyped_digit_or_a_furnace_that_is_no_plateau(bench, point, warmer_mk):
    rows = [at(point, warmer_mk) if each["point"] == point else each for each in sound()]
    assert "s_differs" in bench.in_cells(*rows).codes


@pytest.mark.parametrize("warmer_mk", [100, -100])
def test_a_lone_point_must_be_possible(bench, warmer_mk):
    job = bench.in_cells(at("Ga", warmer_mk), at("TPW"), sub_ranges=["TPW-Ga"])
    assert job.codes == ["s_impossible"]


# Isotech's sample certificate for its Icarus software. Its S at Hg lies 9e-5 from its others.
ISOTECH = [
    *[(660.32, 86.217653), (419.527, 65.608169), (231.927, 48.342838)],
    *[(29.7646, 28.561074), (-38.8344, 21.563901), (0.01, 25.544261)],
]
CAPSULE = [(t_k - 273.15, r_ohm) for t_k, r_ohm in platinum.CAPSULE]


@pytest.mark.parametrize(
    ("points", "sub_ranges"), [(ISOTECH, ["Hg-Ga", "TPW-Al"]), (CAPSULE, ["H2-TPW"])]
)
def test_published_thermometers_stay_unblocked(bench, points, sub_ranges):
    rows = [{"t90_c": round(t, 8), "resistance_ohm": r, "expanded_u_mk": 0.3} for t, r in points]
    assert bench.in_cells(*rows, sub_ranges=sub_ranges).codes == []


def test_a_prt_may_spread_more_than_an_sprt(bench):
    rows = [
        {**at(point), "resistance_ohm": 100 * ratio(T_C[point], (-0.0199, -4e-4))}
        for point in ("Zn", "Sn", "TPW")
    ]
    assert bench.in_cells(*rows, item=pt100()).codes == []


@pytest.mark.parametrize(("off_ohm", "codes"), [(0, []), (0.04, ["stray_point"])])
def test_a_spare_set_point_shows_a_wrong_one(bench, off_ohm, codes):
    rows = pt100_rows(0, 50, 100, 150, 200)
    rows[2][1] += off_ohm
    (job,) = bench.compare([pt100()], rows)
    assert job.codes == codes
    assert not codes or "+100 mK from what the others predict at 100 °C" in job.said


def bent_rows(*t_c):
    """With the B of a real probe, 5 % from the standard's: an example in MSL's msl-equipment."""
    return [[25.5 * ratio(t), 100.0189 * (1 + 3.913e-3 * t - 6.056e-7 * t**2)] for t in t_c]


@pytest.mark.parametrize(
    ("t_c", "element", "codes"),
    [
        ((0, 100, 200), "wire", ["stray_point"]),
        ((0, 100, 200), "film", []),
        ((0, 50, 100, 150, 200), "wire", []),
    ],
)
def test_a_strong_bend_needs_a_film_or_spare_points(bench, t_c, element, codes):
    (job,) = bench.compare([pt100()], bent_rows(*t_c), element=element)
    assert job.codes == codes
    assert not codes or "If it is a film sensor" in job.said


@pytest.mark.parametrize(("off_ohm", "codes"), [(0, []), (0.02, ["stray_change"])])
def test_a_bend_that_its_last_certificate_shows_too(bench, off_ohm, codes):
    item, rows = pt100(), bent_rows(0, 100, 200)
    points = [
        {"t90_c": t, "resistance_ohm": r} for t, (_, r) in zip((0, 100, 200), rows, strict=True)
    ]
    builders.certify(item, days_ago(300), points=points, expanded_u_mk=8, current_ma=1)
    rows[1][1] += off_ohm
    assert bench.compare([item], rows)[0].codes == codes


@pytest.mark.parametrize(("off_mk", "codes"), [(0, []), (-80, ["stray_point"])])
def test_the_standards_own_curve_passes_and_a_slip_at_its_cold_end_does_not(bench, off_mk, codes):
    table_ohm = {-80: 68.32545, 0: 100, 200: 175.856, 400: 247.092}  # IEC 60751
    rows = [[25.5 * ratio(t_c), r_ohm] for t_c, r_ohm in table_ohm.items()]
    rows[0][1] += 0.0004 * off_mk
    standard = reference(sub_ranges=["Ar-TPW", "TPW-Zn"])
    assert bench.compare([pt100()], rows, standard)[0].codes == codes


def test_the_last_certificate_is_a_spare_point(bench):
    rows = pt100_rows(0, 100, 200)
    rows[1][1] += 0.011
    (job,) = bench.compare([pt100(certified_at_c=(0, 100, 200))], rows, element="film")
    assert job.codes == ["stray_change"]


@pytest.mark.parametrize(("curve", "codes"), [("polynomial", ["stray_point"]), ("none", [])])
def test_a_display_with_a_curve_is_held_to_it(bench, curve, codes):
    errors_k = {0: 0.001, 40: 0.04, 80: 0.08, 120: 0.17, 160: 0.21, 200: 0.25}
    rows = [[25.5 * ratio(t_c), t_c + error_k] for t_c, error_k in errors_k.items()]
    (job,) = bench.compare([register("thermometer")], rows, curve=curve, resolution_k=0.001)
    assert job.codes == codes


def test_a_slip_in_a_value_at_zero_current(bench):
    rows = [{**each, "zero_current_ohm": each["resistance_ohm"] - 1.5e-4} for each in sound()]
    assert bench.in_cells(*rows).codes == []
    rows[3]["zero_current_ohm"] -= 1e-3
    assert bench.in_cells(*rows).codes == ["odd_self_heating"]


def test_spare_fixed_points_show_what_s_does_not(bench):
    sizes = {"expanded_u_mk": 0.7}
    rows = [at("Zn"), at("Sn", 8, **sizes), at("In", **sizes), at("Ga", **sizes), at("TPW")]
    assert bench.in_cells(*rows).codes == ["stray_point"]


@pytest.mark.parametrize(
    ("changes_mk", "codes"),
    [
        ((0, 0, 60), ["stray_change"]),
        ((0, 30, 60), ["stray_change"]),
        ((0, None, 60), ["stray_change"]),
        ((60, 62, 64), []),  # strain: one resistance throughout
        ((60, 85, 112), []),  # oxide: one fraction
    ],
)
def test_a_real_change_of_platinum_shows_at_zero_too(bench, changes_mk, codes):
    item = pt100()
    ohm_per_mk = {0: 3.908e-4, 100: 3.793e-4, 200: 3.677e-4}  # IEC 60751
    then = dict(zip(ohm_per_mk, pt100_rows(*ohm_per_mk), strict=True))
    points = [{"t90_c": t_c, "resistance_ohm": row[1]} for t_c, row in then.items()]
    builders.certify(item, days_ago(300), points=points, expanded_u_mk=15, current_ma=1)
    rows = [
        [row[0], row[1] + change_mk * ohm_per_mk[t_c]]
        for (t_c, row), change_mk in zip(then.items(), changes_mk, strict=True)
        if change_mk is not None
    ]
    assert bench.compare([item], rows, curve="none", element="film")[0].codes == codes


# The reference function of type S at the fixed points, from NIST Monograph 175.
TYPE_S_UV = {"Sn": 1715.00, "Zn": 3446.89, "Al": 5860.13, "Ag": 9148.38}


@pytest.mark.parametrize(("offset_uv", "gain"), [(0, 1), (0, 0.999), (-4, 1), (-4, 1.001)])
def test_a_cubic_does_not_hide_a_warm_reference_junction(bench, offset_uv, gain):
    usual = {"measured_on": days_ago(2), "expanded_u_mk": 80}
    rows = [{"point": p, "emf_uv": gain * uv + offset_uv, **usual} for p, uv in TYPE_S_UV.items()]
    job = bench.in_cells(*rows, item=register("thermocouple", thermocouple_type="S"), degree=3)
    assert "common_voltage" in job.codes if offset_uv else job.codes == []


@pytest.mark.parametrize(("offset_uv", "gain"), [(0, 0.9987), (-12, 1)])
def test_two_points_show_a_common_voltage_against_the_last_certificate(bench, offset_uv, gain):
    item = register("thermocouple", thermocouple_type="S")
    at_c = {"Al": 660.323, "Ag": 961.78}
    points = [{"t90_c": t_c, "emf_uv": TYPE_S_UV[point]} for point, t_c in at_c.items()]
    builders.certify(item, days_ago(300), points=points, expanded_u_mk=80)
    usual = {"measured_on": days_ago(2), "expanded_u_mk": 80}
    rows = [{"point": p, "emf_uv": gain * TYPE_S_UV[p] + offset_uv, **usual} for p in at_c]
    codes = bench.in_cells(*rows, item=item).codes
    assert "common_voltage" in codes if offset_uv else codes == []
