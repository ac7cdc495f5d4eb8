"""An item that is another than it is said to be, or than it was last time."""

import pytest

from instruments.register.equipment import add_customer, update_instrument
from tests.instruments.doubts.bench import (
    PT100,
    T_C,
    at,
    knocked,
    pt100,
    pt100_rows,
    ratio,
    reference,
    sound,
)
from tests.support import builders
from tests.support.builders import days_ago, register, steady_log
from tests.support.calibrations import steady_series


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


def test_two_references_that_agree_rule_out_a_third(bench):
    named, _other = [reference(25.52), reference(25.53)], reference(25.5)
    changed_ohm = 100 * 25.52 / 25.5  # as if the third had been used for the first
    rows = [
        [25.52 * ratio(t_c), 25.53 * ratio(t_c), changed_ohm * ratio(t_c, PT100)]
        for t_c in (1, 100, 200)
    ]
    run = {"references": [each.pk for each in named]}
    assert (
        bench.compare([pt100(certified_at_c=(1, 100, 200))], rows, named[0], run=run)[0].codes == []
    )


def test_a_small_change_that_another_reference_would_explain_is_only_a_warning(bench):
    named, _other = reference(knocked(25.5, 15)), reference(25.5)
    (job,) = bench.compare([pt100(certified_at_c=(1, 100, 200))], pt100_rows(1, 100, 200), named)
    assert "That may be a real change" in " ".join(job.result["outcome"]["warnings"])


def test_a_new_item_swapped_with_one_that_has_changed_a_little(bench):
    at_c, items = (0, 100, 200), [pt100(), pt100(100.0, (0, 100, 200))]
    rows = [[25.5 * ratio(t), *(r * ratio(t, PT100) for r in (100.01, 100.4))] for t in at_c]
    assert [job.codes for job in bench.compare(items, rows)] == [["channels_swapped"]] * 2


def test_the_cells_taken_for_each_other(bench):
    item, standard = builders.cell(offset_mk=-1.0), builders.cell()
    rows = [
        at("TPW", warmer_mk, cell=cell.pk, measured_on=days_ago(days))
        for days in (3, 2)
        for cell, warmer_mk in ((item, 0), (standard, -1.0))
    ]
    assert "were taken for each other" in bench.in_cells(*rows, item=item).said


@pytest.mark.parametrize("lead_ohm", [0.03, 0.3])
def test_a_lead_in_series_with_an_sprt(bench, lead_ohm):
    rows = [[25.5 * ratio(t_c), 25.4 * ratio(t_c) + lead_ohm] for t_c in (0.5, 100, 200, 300)]
    (job,) = bench.compare([register("sprt", nominal_ohm=25.5)], rows, sub_ranges=["TPW-Zn"])
    assert job.codes == ["flatter_than_an_sprt"]


@pytest.mark.parametrize(
    ("days", "off_mk", "codes"),
    [(3, 1, []), (3, 12, ["its_check_differs"]), (1, 12, ["its_check_differs"]), (60, 12, [])],
)
def test_the_items_own_check_next_to_its_calibration(bench, days, off_mk, codes):
    bench.check(item := reference(), days)
    rows = [at(each["point"], r_tpw_ohm=knocked(25.5, off_mk)) for each in sound()]
    assert bench.in_cells(*rows, item=item).codes == codes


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


@pytest.mark.parametrize(("offset_mk", "codes"), [(-0.5, []), (-3, ["offset_too_large"])])
def test_a_water_cell_is_near_its_triple_point(bench, offset_mk, codes):
    cells = builders.cell(), register("cell", fixed_point="TPW", immersion_depth_m=0)
    rows = [
        at("TPW", offset_mk * place, cell=cell.pk, measured_on=days_ago(days))
        for days in (3, 2)
        for place, cell in enumerate(cells)
    ]
    assert bench.in_cells(*rows, item=cells[1]).codes == codes


@pytest.mark.parametrize(("lead_ohm", "codes"), [(0.03, []), (0.2, ["lead_in_series"])])
def test_a_lead_in_series_with_a_pt100_that_has_a_certificate(bench, lead_ohm, codes):
    rows = [[standard, item + lead_ohm] for standard, item in pt100_rows(0, 100, 200)]
    assert bench.compare([pt100(certified_at_c=(0, 100, 200))], rows)[0].codes == codes


@pytest.mark.parametrize(
    ("resolution_k", "further", "codes"),
    [(0.01, [], ["only_round_readings"]), (0.01, [80.03], []), (1e-6, [], [])],
)
def test_round_readings_must_show_a_resolution_that_matters(bench, resolution_k, further, codes):
    rows = [[25.5 * ratio(t_c + 0.04), t_c] for t_c in (20, 50, 80, *further)]
    details = {"curve": "none", "resolution_k": resolution_k}
    assert bench.compare([register("thermometer")], rows, **details)[0].codes == codes


@pytest.mark.parametrize(
    ("errors_k", "codes"),
    [
        ([(20, 0.01), (50, 0.12), (80, 0.01)], ["lone_change"]),
        ([(20, 0.01), (50, 0.12), (50, 0.12), (80, 0.01)], ["lone_change"]),
        ([(20, 0.01), (50, 0.12), (50.01, 0.12), (80, 0.01)], []),
        ([(20, 0.21), (50, 0.51), (80, 0.81)], []),
        ([(50, 0.51)], ["lone_change"]),
        ([(50, 0.04)], []),
    ],
)
def test_a_change_that_one_typed_reading_shows_needs_another(bench, errors_k, codes):
    item = register("thermometer")
    points = [{"t90_c": t_c, "reading_c": t_c + 0.01} for t_c in (20, 50, 80)]
    builders.certify(item, days_ago(300), points=points, expanded_u_mk=20)
    rows = [[25.5 * ratio(t_c), t_c + error_k] for t_c, error_k in errors_k]
    assert bench.compare([item], rows, curve="none", resolution_k=0.01)[0].codes == codes


def test_a_return_to_the_very_same_temperature_does_not_hide_a_swap(bench):
    items = [pt100(each, [100]) for each in (100.0, 100.03)]
    rows = [
        [25.5 * ratio(t_c), *(each * ratio(t_c, PT100) for each in r_tpw_ohm)]
        for t_c, r_tpw_ohm in [(100, (100.03, 100)), (200, (100.03, 100)), (100, (100.02, 100.01))]
    ]
    assert all("channels_swapped" in job.codes for job in bench.compare(items, rows, curve="none"))


def test_a_lead_in_series_with_an_sprt_that_has_also_fallen(bench):
    rows = [at(each["point"], r_tpw_ohm=knocked(25.5, -90)) for each in sound()]
    rows = [each | {"resistance_ohm": each["resistance_ohm"] + 0.03} for each in rows]
    assert "s_impossible" in bench.in_cells(*rows, item=reference()).codes


@pytest.mark.parametrize("t_c", [(0, 37, 121), (0, 50, 100), (1, 4, 8)])
def test_a_good_display_reads_round_in_a_bath_at_a_round_temperature(bench, t_c):
    rows = [[25.5 * ratio(each + 0.03), each] for each in t_c]
    (job,) = bench.compare([register("thermometer")], rows, curve="none", resolution_k=0.1)
    assert job.codes == []


def test_two_readings_can_show_a_resolution_that_is_a_hundred_times_too_fine(bench):
    rows = [[25.5 * ratio(t_c + 0.04), t_c + 0.1] for t_c in (20, 80)]
    (job,) = bench.compare([register("thermometer")], rows, curve="none", resolution_k=0.001)
    assert job.codes == ["coarser_than_entered"] and "multiples of 0.1 K" in job.said


@pytest.mark.parametrize(("lead_ohm", "warming"), [(0.5, 0), (0.5, 0.06), (-0.3, 0)])
def test_a_lead_shows_between_the_points_of_the_last_certificate(bench, lead_ohm, warming):
    rows = pt100_rows(25, 75, 150, 250)
    for place, row in enumerate(rows):
        row[1] += lead_ohm * (1 + warming * place / 3)
    (job,) = bench.compare([pt100(certified_at_c=(0, 100, 200, 300))], rows)
    assert job.codes == ["lead_in_series"]


def test_no_change_is_found_between_the_points_of_a_thermometer_that_has_none(bench):
    (job,) = bench.compare([pt100(certified_at_c=(0, 100, 200))], pt100_rows(25, 75, 150))
    changes = job.result["outcome"]["changes"]
    assert len(changes) == 3 and all(abs(each["size"]) < 1 for each in changes)


def test_a_reference_that_is_off_stops_the_odd_item_and_the_new_one_too(bench):
    at_c, r_tpw_ohm = (1, 100, 200), (100.0, 100.1, 99.9, 100.2, 99.8)
    items = [*(pt100(each, at_c) for each in r_tpw_ohm[:-1]), pt100()]
    now_ohm = (*r_tpw_ohm[:3], 100.26, 99.8)
    rows = [[25.5 * ratio(t - 0.06), *(r * ratio(t, PT100) for r in now_ohm)] for t in at_c]
    assert all("all_moved_alike" in job.codes for job in bench.compare(items, rows))


def test_a_swap_does_not_name_another_customers_item(bench):
    at_c, items = (0, 100, 200), [pt100(each, (0, 100, 200)) for each in (100.0, 100.03)]
    update_instrument(items[1], owner=add_customer(name="A rival"))
    rows = [[25.5 * ratio(t), *(r * ratio(t, PT100) for r in (100.03, 100.0))] for t in at_c]
    job, _ = bench.compare(items, rows)
    assert job.codes == ["channels_swapped"] and items[1].serial not in job.said


@pytest.mark.parametrize(
    ("resolution_k", "codes"), [(0.001, ["coarser_than_entered"]), (0.0625, [])]
)
def test_a_sensor_that_counts_in_sixteenths(bench, resolution_k, codes):
    shown = {20: 20.188, 40: 40.188, 60: 60.25, 80: 80.313}
    rows = [[25.5 * ratio(t_c), reading] for t_c, reading in shown.items()]
    details = {"curve": "none", "resolution_k": resolution_k}
    assert bench.compare([register("thermometer")], rows, **details)[0].codes == codes


def test_a_display_that_counts_in_halves(bench):
    shown = {20.2: 20.5, 40.7: 41, 60.1: 60.5, 80.8: 81, 101.2: 101.5}
    rows = [[25.5 * ratio(t_c), reading] for t_c, reading in shown.items()]
    (job,) = bench.compare([register("thermometer")], rows, curve="none", resolution_k=0.1)
    assert "multiples of 0.5 K" in job.said
