"""An item that is another, did not hold still, or has points that disagree."""

import math
from datetime import timedelta

import pytest
from django.db.models import QuerySet
from django.utils import timezone

from instruments.register.equipment import add_log_entry
from its90.validation.published import platinum
from labcal.audit.models import Change
from tests.instruments.doubts.bench import (
    PT100,
    SLOPE,
    T_C,
    at,
    knocked,
    pt100,
    pt100_rows,
    ratio,
    reference,
)
from tests.support import builders
from tests.support.builders import days_ago, register, steady_log
from tests.support.calibrations import steady_series


def sound():
    return [at("TPW"), at("Zn"), at("TPW"), at("Sn"), at("TPW")]


def test_a_sound_sprt_is_neither_stopped_nor_padded(bench):
    points = bench.in_cells(*sound()).solution["points"]
    assert [each["expanded"]["text_mk"] for each in points] == ["0.30", "1.4", "1.4"]


def test_another_resistor_is_named_as_the_cause(bench):
    item, named = register("sprt", nominal_ohm=25.5), builders.resistor(100.0)

    def series(point, hour):
        log = steady_log(25.5 * ratio(T_C[point]) / 25, days_ago(2), "ratio", hour, 1e-8)
        context = {"instrument": item, "resistor": named, "current_ma": 1}
        made = steady_series(log, cell=builders.cell(point), **context)
        return {"series": made.pk, "expanded_u_mk": 1}

    job = bench.in_cells(series("Ga", 9), series("TPW", 11), item=item, sub_ranges=["TPW-Ga"])
    assert "A standard resistor of 25 Ω would fit, and one of 100 Ω is named" in job.said


def test_a_pt100_of_25_ohms(bench):
    (job,) = bench.compare([pt100()], pt100_rows(0, 100, 200, r_tpw_ohm=25.0001))
    assert job.codes == ["far_from_nominal"]


@pytest.mark.parametrize(("reading_c", "codes"), [(103, []), (212, ["error_too_large"])])
def test_a_display_may_be_far_off_but_not_in_fahrenheit(bench, reading_c, codes):
    rows, details = [[25.5 * ratio(100), reading_c]], {"curve": "none", "resolution_k": 0.1}
    (job,) = bench.compare([register("thermometer")], rows, **details)
    assert job.codes == codes


def after_a_knock_at_zinc(by_mk):
    later = {"r_tpw_ohm": knocked(25.5, by_mk)}
    return [at("TPW"), at("Zn"), at("TPW", **later), at("Sn", **later), at("TPW", **later)]


@pytest.mark.parametrize("is_bracketed", [False, True])
def test_a_knock_of_10_mk_is_stopped(bench, is_bracketed):
    job = bench.in_cells(*after_a_knock_at_zinc(10), is_bracketed=is_bracketed)
    assert "R(TPW) changed by +10 mK" in job.said


@pytest.mark.parametrize("is_bracketed", [False, True])
def test_a_small_knock_is_covered_by_u(bench, is_bracketed):
    job = bench.in_cells(*after_a_knock_at_zinc(0.9), is_bracketed=is_bracketed)
    zinc = job.point("Zn")
    wrong_mk = 1000 * abs(zinc["w"] - ratio(T_C["Zn"])) / SLOPE["Zn"]
    assert 1.3 < wrong_mk < float(zinc["expanded"]["text_mk"])
    assert job.point("Sn")["expanded"]["text_mk"] == "1.4"
    ends = job.result["outcome"]["stability"]["first_and_last_tpw"]
    assert ends == ["25.500000", "25.500091"]


def test_a_step_of_the_resistor_is_in_the_u_of_every_r(bench):
    later = {"r_tpw_ohm": knocked(25.5, 0.9)}
    job = bench.in_cells(*sound()[:3], at("Sn", **later), at("TPW", **later), at("TPW", **later))
    for point in job.solution["points"]:
        wrong_ohm = abs(point["value"] - 25.5 * ratio(T_C[point["name"]]))
        assert point["name"] == "Sn" or wrong_ohm > 0.00009
        assert wrong_ohm < float(point["expanded_value_text"])


def test_the_last_anneal_is_the_reading_before_the_first_point(bench):
    annealed = {"purpose": "anneal", "anneal_c": 450, "anneal_hours": 4}
    before = [at("TPW", purpose="as_found"), at("TPW", **annealed)]
    assert "tpw_changed" in bench.in_cells(*before, *after_a_knock_at_zinc(10)[1:]).codes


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


def test_a_real_change_is_a_result_and_is_stated(bench):
    rows = pt100_rows(0, 100, 200, r_tpw_ohm=100.08)
    (job,) = bench.compare([pt100(certified_at_c=(0, 100, 200))], rows)
    at_zero, *_ = job.result["outcome"]["changes"]
    assert at_zero["size"] == pytest.approx(0.08 / 0.391 * 1000, rel=0.03)


@pytest.mark.parametrize(("change_mk", "codes"), [(25, []), (900, ["another_thermometer"])])
def test_an_sprt_may_have_been_knocked_but_not_replaced(bench, change_mk, codes):
    rows = [at(each["point"], r_tpw_ohm=knocked(25.5, change_mk)) for each in sound()]
    assert bench.in_cells(*rows, item=reference()).codes == codes


def test_reference_and_item_swapped(bench):
    item = reference(25.512)
    rows = [[25.512 * ratio(t_c), 25.5 * ratio(t_c)] for t_c in (1, 100, 200, 300)]
    (job,) = bench.compare([item], rows, reference(), sub_ranges=["TPW-Zn"])
    assert "channels_swapped" in job.codes


def test_two_items_swapped_are_both_stopped_and_a_third_is_not(bench):
    at_c, r_tpw_ohm = (0, 100, 200), (100.0, 100.03, 99.96)
    items = [pt100(each, at_c) for each in r_tpw_ohm]
    rows = [[25.5 * ratio(t), *(r * ratio(t, PT100) for r in (100.03, 100.0, 99.96))] for t in at_c]
    jobs = bench.compare(items, rows)
    assert [job.codes for job in jobs] == [["channels_swapped"], ["channels_swapped"], []]


def test_another_reference_of_the_laboratory_fits(bench):
    named, _used = reference(25.52), reference(25.5, serial="USED")
    (job,) = bench.compare([pt100(certified_at_c=(1, 100, 200))], pt100_rows(1, 100, 200), named)
    assert "would agree with it if SPRT USED was used in place of" in job.said


def test_a_small_change_that_another_reference_would_explain_is_only_a_warning(bench):
    named, _other = reference(knocked(25.5, 15)), reference(25.5)
    (job,) = bench.compare([pt100(certified_at_c=(1, 100, 200))], pt100_rows(1, 100, 200), named)
    assert "That may be a real change" in " ".join(job.result["outcome"]["warnings"])


def test_a_new_item_swapped_with_one_that_has_changed_a_little(bench):
    at_c, items = (0, 100, 200), [pt100(), pt100(100.0, (0, 100, 200))]
    rows = [[25.5 * ratio(t), *(r * ratio(t, PT100) for r in (100.01, 100.4))] for t in at_c]
    assert [job.codes for job in bench.compare(items, rows)] == [["channels_swapped"]] * 2


def test_days_that_only_rise_are_a_drift_and_no_scatter(bench):
    cells = builders.cell(), register("cell", fixed_point="TPW", immersion_depth_m=0)

    def compared(offsets_mk):
        rows = [
            at("TPW", offset_mk * place, cell=cell.pk, measured_on=days_ago(5 - day))
            for day, offset_mk in enumerate(offsets_mk)
            for place, cell in enumerate(cells)
        ]
        job = bench.in_cells(*rows, item=cells[1])
        codes = job.codes
        bench.post(f"calibrations/{job.number}/cancel/", reason="Again")
        return codes

    assert (compared([-2, 0, 2]), compared([0, -2, 2])) == (["stray_repeat"], [])


def test_the_cells_taken_for_each_other(bench):
    item, standard = builders.cell(offset_mk=-1.0), builders.cell()
    rows = [
        at("TPW", warmer_mk, cell=cell.pk, measured_on=days_ago(days))
        for days in (3, 2)
        for cell, warmer_mk in ((item, 0), (standard, -1.0))
    ]
    assert "were taken for each other" in bench.in_cells(*rows, item=item).said


@pytest.mark.parametrize(("rate_mk", "codes"), [(0.1, []), (3, ["thermometer_drifted"])])
def test_a_thermometer_that_drifts_between_two_cells(bench, rate_mk, codes):
    cells = builders.cell(), register("cell", fixed_point="TPW", immersion_depth_m=0)
    rows = [
        at("TPW", rate_mk * (day + place / 2), cell=cell.pk, measured_on=days_ago(5 - day))
        for day in range(3)
        for place, cell in enumerate(cells)
    ]
    assert bench.in_cells(*rows, item=cells[1]).codes == codes


@pytest.mark.parametrize("lead_ohm", [0.03, 0.3])
def test_a_lead_in_series_with_an_sprt(bench, lead_ohm):
    rows = [[25.5 * ratio(t_c), 25.4 * ratio(t_c) + lead_ohm] for t_c in (0.5, 100, 200, 300)]
    (job,) = bench.compare([register("sprt", nominal_ohm=25.5)], rows, sub_ranges=["TPW-Zn"])
    assert job.codes == ["flatter_than_an_sprt"]


@pytest.mark.parametrize(("curve", "codes"), [("polynomial", ["stray_point"]), ("none", [])])
def test_a_display_with_a_curve_is_held_to_it(bench, curve, codes):
    errors_k = {0: 0.001, 40: 0.04, 80: 0.08, 120: 0.17, 160: 0.21, 200: 0.25}
    rows = [[25.5 * ratio(t_c), t_c + error_k] for t_c, error_k in errors_k.items()]
    (job,) = bench.compare([register("thermometer")], rows, curve=curve, resolution_k=0.001)
    assert job.codes == codes


def test_readings_at_one_visit_are_a_mean_and_no_hysteresis(bench):
    rows = [[50.000, 50.1], [50.002, 50.1], [50.001, 50.1], [100, 100.1]]
    details = {"curve": "none", "resolution_k": 0.1, "in_celsius": True}
    (job,) = bench.compare([register("thermometer")], rows, **details)
    assert job.result["outcome"]["hysteresis_mk"] is None
    assert [each["t90_c"] for each in job.solution["points"]] == pytest.approx([50.001, 100])
    assert job.row_mk("50 °C", "Item: scatter (type A)") == pytest.approx(1 / 3**0.5)


@pytest.mark.parametrize(
    ("moved_mk", "short_mk", "codes"),
    [(0, 0, []), (25, 0, ["bath_unsettled"]), (0, 100, ["item_unsettled"])],
)
def test_a_bath_or_an_item_that_still_moves_while_it_is_logged(bench, moved_mk, short_mk, codes):
    standard, item = reference(), pt100()
    lines = ["time,reference,item"]
    for minute in range(40):
        warmer_k = moved_mk / 1000 * minute / 39
        lag_k = short_mk / 1000 * math.exp(-minute / 10)
        at_time = f"{days_ago(2)} 09:{minute:02}:00"
        r_ohm = (
            25.5 * ratio(100) + 0.0987 * warmer_k,
            100 * ratio(100, PT100) + 0.379 * (warmer_k - lag_k),
        )
        lines.append(f"{at_time},{r_ohm[0]:.6f},{r_ohm[1]:.6f}")
    upload = bench.upload(lines, {"reference": standard, "item": item})

    (job,) = bench.compare([item], None, standard, run={"uploads": [upload]}, curve="none")

    assert job.codes == codes


def test_two_states_of_adjustment_are_not_mixed(bench):
    item, details = register("thermometer"), {"curve": "none", "resolution_k": 0.001}
    bench.compare([item], [[25.5 * ratio(50), 50.272]], days=3, **details)
    (job,) = bench.compare([item], [[25.5 * ratio(50), 50.0]], **details)
    assert "changed by 270 mK between two visits" in job.said


def test_a_year_mistyped(bench):
    first = at("TPW", measured_on=days_ago(367))
    assert bench.in_cells(first, *sound()[1:]).codes == ["days_far_apart"]


def test_a_limit_is_the_laboratorys_and_a_reviewer_sets_it_for_later_work(bench, api):
    job = bench.in_cells(*after_a_knock_at_zinc(3))
    assert job.codes == ["tpw_changed"]
    change = {"sprt_tpw_change_mk": 4}
    assert bench.client.patch("check-limits/", change).status_code == 403
    assert api("reviewer").patch("check-limits/", change).status_code == 200
    assert job.again().codes == ["tpw_changed"]

    QuerySet(Change).update(at=timezone.now() - timedelta(days=4))
    assert job.again().codes == []


def test_a_slip_in_a_value_at_zero_current(bench):
    rows = [{**each, "zero_current_ohm": each["resistance_ohm"] - 1.5e-4} for each in sound()]
    assert bench.in_cells(*rows).codes == []
    rows[3]["zero_current_ohm"] -= 1e-3
    assert bench.in_cells(*rows).codes == ["odd_self_heating"]


def test_an_anneal_between_a_point_and_its_tpw(bench):
    later = {"r_tpw_ohm": knocked(25.5, -8), "measured_on": days_ago(1)}
    annealed = at("TPW", purpose="anneal", anneal_c=450, anneal_hours=4, **later)
    rows = [at("TPW", purpose="as_found"), at("Zn"), annealed, annealed]
    rows += [at(each, **later) for each in ("TPW", "Sn", "TPW")]
    assert bench.in_cells(*rows).codes == ["tpw_changed"]


def test_spare_fixed_points_show_what_s_does_not(bench):
    sizes = {"expanded_u_mk": 0.7}
    rows = [at("Zn"), at("Sn", 8, **sizes), at("In", **sizes), at("Ga", **sizes), at("TPW")]
    assert bench.in_cells(*rows).codes == ["stray_point"]


def test_a_slip_as_found_is_no_shift_on_receipt(bench):
    job = bench.in_cells(at("TPW", 98, purpose="as_found"), *sound(), item=reference())
    assert job.codes == ["changed_since_found"]


def test_as_found_cannot_follow_as_left(bench):
    found = at("TPW", purpose="as_found", measured_on=days_ago(1))
    assert bench.in_cells(*sound(), found).codes == ["found_after_left"]


def test_as_left_jumps_with_no_anneal(bench):
    rows = [at(each["point"], r_tpw_ohm=knocked(25.5, 40)) for each in sound()]
    job = bench.in_cells(at("TPW", purpose="as_found"), *rows, item=reference())
    assert "As left it is +40 mK from what it was as found" in job.said


@pytest.mark.parametrize(
    ("days", "off_mk", "codes"),
    [(3, 1, []), (3, 12, ["its_check_differs"]), (1, 12, ["its_check_differs"]), (60, 12, [])],
)
def test_the_items_own_check_next_to_its_calibration(bench, days, off_mk, codes):
    bench.check(item := reference(), days)
    rows = [at(each["point"], r_tpw_ohm=knocked(25.5, off_mk)) for each in sound()]
    assert bench.in_cells(*rows, item=item).codes == codes


@pytest.mark.parametrize(
    ("days", "code"), [(3, "two_states"), (2, "two_states"), (1, "altered_since")]
)
def test_a_knock_on_a_day_of_measurement_or_after_it(bench, days, code):
    item = register("sprt", nominal_ohm=25.5)
    add_log_entry(item, event="damage", happened_on=days_ago(days), text="Dropped")
    first = at("TPW", measured_on=days_ago(3))
    assert bench.in_cells(first, *sound()[1:], item=item).codes == [code]


@pytest.mark.parametrize(
    ("changes_ohm", "codes"), [((0.024,) * 3, ["all_moved_alike"]), ((0.024, 0.05, 0.024), [])]
)
def test_items_that_all_move_alike_point_to_the_reference(bench, changes_ohm, codes):
    at_c, r_tpw_ohm = (0, 100, 200), (100.0, 100.3, 99.7)
    items = [pt100(each, at_c) for each in r_tpw_ohm]
    now_ohm = [then + change for then, change in zip(r_tpw_ohm, changes_ohm, strict=True)]
    rows = [[25.5 * ratio(t), *(r * ratio(t, PT100) for r in now_ohm)] for t in at_c]
    job, *_ = bench.compare(items, rows)
    assert job.codes == codes
    assert codes or "tell its owner" in " ".join(job.result["outcome"]["warnings"])


@pytest.mark.parametrize(("resolution_k", "codes"), [(0.1, []), (0.01, ["coarser_than_entered"])])
def test_a_display_shows_its_resolution(bench, resolution_k, codes):
    rows = [[25.5 * ratio(t_c), t_c + 0.1] for t_c in (20, 50, 80)]
    details = {"curve": "none", "resolution_k": resolution_k}
    assert bench.compare([register("thermometer")], rows, **details)[0].codes == codes


@pytest.mark.parametrize(
    ("errors_k", "codes"), [((0.51, 0.02), []), ((0.02, 0.51), ["worse_as_left"])]
)
def test_an_adjustment_does_not_make_it_worse(bench, errors_k, codes):
    item, details = register("thermometer"), {"curve": "none", "resolution_k": 0.01}
    for purpose, error_k in zip(("as_found", "result"), errors_k, strict=True):
        rows = [[25.5 * ratio(50), 50 + error_k]]
        (job,) = bench.compare([item], rows, run={"purpose": purpose}, **details)
    assert job.codes == codes


@pytest.mark.parametrize(("element", "codes"), [("film", []), ("wire", ["changed_between_visits"])])
def test_a_film_may_have_more_hysteresis(bench, element, codes):
    rows = pt100_rows(0, 100, 200, 100)
    rows[-1][1] += 0.02
    assert bench.compare([pt100()], rows, element=element)[0].codes == codes


@pytest.mark.parametrize(("offset_mk", "codes"), [(-0.5, []), (-3, ["offset_too_large"])])
def test_a_water_cell_is_near_its_triple_point(bench, offset_mk, codes):
    cells = builders.cell(), register("cell", fixed_point="TPW", immersion_depth_m=0)
    rows = [
        at("TPW", offset_mk * place, cell=cell.pk, measured_on=days_ago(days))
        for days in (3, 2)
        for place, cell in enumerate(cells)
    ]
    assert bench.in_cells(*rows, item=cells[1]).codes == codes
