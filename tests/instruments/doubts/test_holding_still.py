"""An item that was knocked, drifted or had not settled."""

import math
from datetime import timedelta

import pytest
from django.db.models import QuerySet
from django.utils import timezone

from instruments.register.equipment import add_log_entry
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
    sound,
)
from tests.support import builders
from tests.support.builders import days_ago, register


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


@pytest.mark.parametrize(("rate_mk", "codes"), [(0.1, []), (3, ["thermometer_drifted"])])
def test_a_thermometer_that_drifts_between_two_cells(bench, rate_mk, codes):
    cells = builders.cell(), register("cell", fixed_point="TPW", immersion_depth_m=0)
    rows = [
        at("TPW", rate_mk * (day + place / 2), cell=cell.pk, measured_on=days_ago(5 - day))
        for day in range(3)
        for place, cell in enumerate(cells)
    ]
    assert bench.in_cells(*rows, item=cells[1]).codes == codes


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


def test_an_anneal_between_a_point_and_its_tpw(bench):
    later = {"r_tpw_ohm": knocked(25.5, -8), "measured_on": days_ago(1)}
    annealed = at("TPW", purpose="anneal", anneal_c=450, anneal_hours=4, **later)
    rows = [at("TPW", purpose="as_found"), at("Zn"), annealed, annealed]
    rows += [at(each, **later) for each in ("TPW", "Sn", "TPW")]
    assert bench.in_cells(*rows).codes == ["tpw_changed"]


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
    ("days", "code"), [(3, "two_states"), (2, "two_states"), (1, "altered_since")]
)
def test_a_knock_on_a_day_of_measurement_or_after_it(bench, days, code):
    item = register("sprt", nominal_ohm=25.5)
    add_log_entry(item, event="damage", happened_on=days_ago(days), text="Dropped")
    first = at("TPW", measured_on=days_ago(3))
    assert bench.in_cells(first, *sound()[1:], item=item).codes == [code]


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
