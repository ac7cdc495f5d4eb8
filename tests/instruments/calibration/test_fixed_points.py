import re
from math import hypot

import numpy as np
import pytest
from django.core.exceptions import ValidationError

from instruments.budgets.templating import save_template
from instruments.calibration.editing import (
    accept_deviation,
    set_typed_values,
    start_calibration,
    update_calibration,
)
from instruments.engine.sensors.sprt import printed_sprt
from its90 import FIXED_POINTS, SUB_RANGES, Sprt
from its90.validation.published import platinum
from tests.support.builders import IPQ_POINTS, bridge, cell, days_ago, register, resistor, sprt
from tests.support.calibrations import (
    approved_cmc,
    calculated,
    ipq_calibration,
    problems,
    standard_template,
    with_all_accepted,
)

TPW, SN, ZN = (r_ohm for _, r_ohm in IPQ_POINTS)


@pytest.fixture
def start(person):
    def with_points(*rows, sub_ranges=("TPW-Zn",), nominal_ohm=25.5, item=None, **details):
        measurements = [
            {"point": point, "resistance_ohm": r_ohm, **(more[0] if more else {"expanded_u_mk": 1})}
            for point, r_ohm, *more in rows
        ]
        item = item or register("sprt", nominal_ohm=nominal_ohm)
        return calculated(
            start_calibration(
                item,
                person("technician"),
                sub_ranges=list(sub_ranges),
                measurements=measurements,
                **details,
            )
        )

    return with_points


def point(calibration, name, solution=0):
    assert calibration.result, calibration.problems
    return next(p for p in calibration.result.outcome.solutions[solution].points if p.name == name)


def test_the_ipq_resistances_give_the_ipq_coefficients(person):
    curve = ipq_calibration(person("technician")).result.outcome.main.curve
    a8, b8 = (float(each.text) for each in curve.functions[0].coefficients)
    assert (a8, b8) == pytest.approx((-0.00012134, -9.919e-06), abs=1e-7)
    assert (curve.r_tpw_text, curve.qualification) == ("25.319871", "SPRT")


@pytest.mark.parametrize(("before", "at_al", "after", "published_w"), platinum.NBS_ALUMINIUM)
def test_the_nbs_readings_give_their_published_w(start, before, at_al, after, published_w):
    """J. Res. NBS 78A(4) 477 (1974), table 3. Its Sn and Zn are not given, so they are made up."""
    others = [("Zn", after * 2.5676), ("TPW", after), ("Sn", after * 1.8920), ("TPW", after)]
    rows = [("TPW", before), ("Al", at_al), ("TPW", after), *others]
    calibration = start(*rows, sub_ranges=["TPW-Al"], nominal_ohm=0.25, is_bracketed=True)
    assert point(calibration, "Al").w == pytest.approx(published_w, abs=1.5e-8)


@pytest.mark.parametrize("name", SUB_RANGES)
def test_every_sub_range_prints_coefficients_that_give_its_points_back(start, name):
    scale = SUB_RANGES[name]
    truth = Sprt(
        25.5, {name: {c: {"a": -1.5e-4, "b": -1e-5}.get(c, 0) for c in scale.coefficient_names}}
    )
    r_ohm = {p: truth.resistance(FIXED_POINTS[p].t90_c, extrapolate=True) for p in scale.points}
    curve = start(*r_ohm.items(), ("TPW", 25.5), sub_ranges=[name]).result.outcome.main.curve
    t_c = np.linspace(scale.low_c, scale.high_c, 50)
    assert printed_sprt(curve).temperature(truth.resistance(t_c)) == pytest.approx(t_c, abs=1e-5)
    assert min(curve.expanded_u_mk) > 0


def test_w_uses_the_tpw_that_follows_and_repeats_are_averaged(start):
    rows = [
        ("Zn", ZN),
        ("TPW", TPW - 2e-5),
        ("Sn", SN),
        ("TPW", TPW),
        ("Sn", SN + 4e-4),
        ("TPW", TPW + 2e-5),
    ]
    calibration = start(*rows)
    ratios = [SN / TPW, (SN + 4e-4) / (TPW + 2e-5)]
    assert point(calibration, "Zn").w == pytest.approx(ZN / (TPW - 2e-5), rel=1e-14)
    assert point(calibration, "Sn").w == pytest.approx(np.mean(ratios), rel=1e-14)
    half_difference_mk = 1000 * np.ptp(ratios) / 2 / 0.0037127  # dWr/dT at Sn
    tpw_change_mk = 1000 * 2e-5 / TPW * ratios[0] / 0.0037127
    assert point(calibration, "Sn").budget.combined == pytest.approx(
        hypot(0.5, half_difference_mk, tpw_change_mk / 3**0.5), rel=1e-3
    )


@pytest.mark.parametrize(
    ("rows", "details", "said"),
    [
        ([("Zn", ZN)], {}, "Sn is not measured yet. TPW is not measured yet."),
        ([("Zn", ZN), ("TPW", TPW), ("TPW", TPW), ("Sn", SN)], {}, "TPW after the Sn"),
        (
            [("Zn", ZN), ("TPW", TPW), ("Sn", SN), ("TPW", TPW)],
            {"is_bracketed": True},
            "TPW before the Zn",
        ),
        ([("Zn", SN), ("Sn", ZN), ("TPW", TPW)], {}, "swapped"),
        ([("Zn", ZN), ("Sn", SN), ("Hg", 21.37), ("TPW", TPW)], {}, "none of the sub-ranges"),
        ([("Zn", ZN, {}), ("Sn", SN), ("TPW", TPW)], {}, "no uncertainty at Zn"),
    ],
)
def test_what_is_missing_or_wrong_is_said(start, pages, rows, details, said):
    calibration = start(*rows, template=None, **details)
    assert calibration.result is None
    assert said in problems(calibration)
    assert said.split(".")[0] in pages().get(calibration.get_absolute_url()).text


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        ({"t90_c": 505.078}, "kelvin"),
        ({"t90_c": 419.527}, "cannot be at Sn and Zn"),
        ({"expanded_u_mk": -1}, "greater than zero"),
        ({"purpose": "as_found"}, "Only R\\(TPW\\)"),
        ({"zero_current_ohm": SN + 1e-4}, "a little below"),
        ({"anneal_c": 450}, "only an anneal"),
    ],
)
def test_a_bad_measurement_is_refused(start, more, cause):
    with pytest.raises(ValidationError, match=cause):
        start(("Sn", SN, more))


def test_a_redundant_point_has_a_residual_and_a_large_one_is_flagged(start, person):
    truth = Sprt.fit(TPW, {"TPW-Zn": IPQ_POINTS[1:]})
    loose_in = ("In", truth.resistance(156.5985 + 0.030), {"expanded_u_mk": 20})
    calibration = start(
        ("Zn", ZN, {"expanded_u_mk": 0.02}),
        ("Sn", SN, {"expanded_u_mk": 0.02}),
        loose_in,
        ("TPW", TPW),
    )
    assert "In and Zn do not agree" in problems(calibration)
    with_all_accepted(calibration, person("reviewer"))
    assert point(calibration, "In").residual_mk == pytest.approx(-30, abs=0.01)
    assert any("misses the point at In" in warning for warning in calibration.result.warnings)


def test_the_budget_of_w_by_hand_with_the_resistor_cancelling(start, pages):
    standard, meter = resistor(25.0), bridge()
    used = {"resistor": standard, "bridge": meter, "u_type_a": 3e-6, "measured_on": days_ago(1)}
    rows = [
        (name, r_ohm, {**used, "cell": cell(name)})
        for name, r_ohm in (("Zn", ZN), ("Sn", SN), ("TPW", TPW))
    ]
    template = standard_template("fixed_point", **{"Insulation leakage": 0.06})
    calibration = start(*rows, template=template)

    def own_mk(ohm_per_mk):  # scatter, bridge (U = 1e-7), cell (U = 0.2 mK), leakage
        return hypot(3e-6 / ohm_per_mk, 0.5e-7 * 25 / ohm_per_mk, 0.1, 0.06 / 3**0.5)

    at_tpw, at_zn = TPW * 3.9885e-6, TPW * 3.4954e-6
    resistor_mk, growth = 0.2e-6 * TPW / at_tpw, ZN / TPW * at_tpw / at_zn
    assert point(calibration, "TPW").budget.combined == pytest.approx(
        hypot(own_mk(at_tpw), resistor_mk), rel=1e-3
    )
    assert point(calibration, "Zn").budget.combined == pytest.approx(
        hypot(own_mk(at_zn), growth * own_mk(at_tpw)), rel=1e-3
    )
    assert (
        len(point(calibration, "TPW").budget.rows),
        len(point(calibration, "Zn").budget.rows),
    ) == (11, 14)
    sheet = pages("viewer").get(f"/calibrations/results/{calibration.result_id}/budget/0/2/").text
    assert (
        "cancels in W" in sheet
        and "Typed</span><small>in the template" in sheet
        and "uᵢ (µΩ)" in sheet
    )
    assert f'href="{standard.current_record.get_absolute_url()}"' in sheet


def test_students_k_where_the_template_asks_for_it(start):
    rows = [{"name": "Few readings", "value": 1, "is_standard": True, "dof": 4}]
    template = save_template(rows, name="Student", method="fixed_point", uses_student_k=True)
    calibration = start(
        ("Ga", TPW * 1.11812), ("TPW", TPW, {}), sub_ranges=["TPW-Ga"], template=template
    )
    assert calibration.result.outcome.coverage_factor == 2.87  # JCGM 100, table G.2


def test_u_is_raised_to_the_cmc_and_other_points_are_outside_the_scope(start, pages):
    approved_cmc(item="sprt", method="fixed_point", fixed_point="Zn", expanded_u_mk=1.4)
    calibration = start(("Zn", ZN), ("Sn", SN), ("TPW", TPW))
    zinc, tin = point(calibration, "Zn"), point(calibration, "Sn")
    assert (zinc.expanded.text, zinc.value_text, zinc.expanded_value_text) == (
        "1.4",
        "65.03922",
        "0.00012",
    )
    assert (tin.expanded.text, tin.expanded.service_id) == ("1.0", "")
    curve = calibration.result.outcome.main.curve
    assert curve.expanded_u_mk[-1] == pytest.approx(
        hypot(1.4, 1.0 * ZN / TPW * 3.9885 / 3.4954), rel=1e-3
    )
    shown = pages("viewer").get(calibration.get_absolute_url()).text
    assert re.search(r"Raised from 1 to [\d.]+ mK by <a", shown) and "Outside the scope" in shown


def test_a_second_solution_at_zero_current(start):
    rows = [
        (p, r, {"expanded_u_mk": 1, "zero_current_ohm": r - 1e-4})
        for p, r in (("Zn", ZN), ("Sn", SN), ("TPW", TPW))
    ]
    calibration = start(*rows)
    assert [each.current_ma for each in calibration.result.outcome.solutions] == [1, 0]
    assert point(calibration, "Zn", 1).w == pytest.approx((ZN - 1e-4) / (TPW - 1e-4), rel=1e-14)


@pytest.mark.parametrize(("w", "doubts"), [(1.11805, []), (1.1180, ["s_impossible"])])
def test_an_impure_thermometer_is_fitted_and_called_a_prt(start, person, w, doubts):
    """An SPRT with 0.03 Ω of a lead in series has the second W too."""
    calibration = start(("Ga", TPW * w), ("TPW", TPW), sub_ranges=["TPW-Ga"])
    assert [each.code for each in calibration.findings] == doubts
    for each in calibration.findings:
        accept_deviation(calibration, each.key, "Its leads are sound", person("reviewer"))
    result = calculated(calibration).result
    assert result.outcome.main.curve.qualification == "PRT"
    assert any("called a PRT" in warning for warning in result.warnings)


@pytest.mark.parametrize(("last_change", "is_stable"), [(4e-7, True), (6e-7, False)])
def test_as_found_and_the_annealing_verdict(start, last_change, is_stable):
    anneal = {"purpose": "anneal", "anneal_c": 450, "anneal_hours": 4, "expanded_u_mk": 1}
    as_found = ("TPW", TPW + 12 * TPW * 3.9885e-6, {"purpose": "as_found", "expanded_u_mk": 1})
    cycles = [("TPW", TPW * (1 + last_change), anneal), ("TPW", TPW, anneal)]
    calibration = start(as_found, *cycles, ("Zn", ZN), ("Sn", SN), ("TPW", TPW), item=sprt())
    if not is_stable:
        assert (calibration.status, "not stable" in problems(calibration)) == ("blocked", True)
        return
    stability = calibration.result.outcome.stability
    assert (stability.is_stable, len(stability.cycles)) == (True, 3)
    assert (stability.shift_on_receipt_mk, stability.shift_as_left_mk) == pytest.approx(
        (12, -12), abs=0.01
    )
    assert any("tell its owner" in warning for warning in calibration.result.warnings)


def test_at_zero_current_a_typed_value_counts_by_its_zero_current_resistance(start):
    rows = [
        (p, r, {"expanded_u_mk": 1, "zero_current_ohm": r - 1e-4})
        for p, r in (("Zn", ZN), ("Sn", SN), ("TPW", TPW))
    ]
    assert point(start(*rows, current_ma=0), "TPW").value == TPW - 1e-4
    assert "no R at zero current" in problems(start(("Zn", ZN), *rows[1:], current_ma=0))


def test_a_typed_value_is_dropped_when_its_row_changes_its_unit(start):
    def template(head_unit, follows=None):
        rows = [{"name": "Head", "unit": head_unit}, {"name": "Leakage"}]
        return save_template(rows, follows, name="Mine", method="fixed_point")

    first = template("mK")
    calibration = start(("Zn", ZN), ("Sn", SN), ("TPW", TPW, {}), template=first)
    set_typed_values(calibration, [{"row": name, "value": 0.1} for name in ("Head", "Leakage")])
    assert point(calculated(calibration), "TPW").expanded.text == "0.14"

    update_calibration(calibration, template=template("mm", first))

    assert problems(calibration).startswith("“Head” has no value at TPW. No record")
