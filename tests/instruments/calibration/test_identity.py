"""Nothing is known by its sentence, its page's address or the last bits of a number."""

import math
from dataclasses import replace
from importlib import import_module

import pytest
from django.db.models import QuerySet

from instruments.assurance.checks import record_check
from instruments.assurance.models import Check
from instruments.calibration import calculation
from instruments.calibration.calculation import is_stale, recalculate
from instruments.calibration.editing import accept_deviation, start_calibration
from instruments.calibration.gathering import drift_findings, ledger, standards
from instruments.calibration.models import Result
from instruments.certificates import headings
from instruments.certificates.review import submit_for_review, what_changed
from instruments.certificates.tracing.impact.assessing import assess_impact
from instruments.certificates.tracing.impact.suspect import suspect_for
from instruments.engine import findings, stability
from instruments.engine.findings import Finding, Weight
from instruments.methods.fixed_points import calculation as fixed_points
from instruments.register.equipment import update_instrument
from instruments.register.models import CalibrationRecord
from tests.support import builders
from tests.support.builders import IPQ_POINTS, IPQ_R_TPW, days_ago, register
from tests.support.calibrations import calculated, ipq_calibration, typed_run

migration = import_module("instruments.calibration.migrations.0002_findings_by_code")


def in_cells(by, *cells):
    """The IPQ resistances, with a TPW reading in each of these cells."""
    (_, r_tpw), *others = IPQ_POINTS
    rows = [{"t90_c": t, "resistance_ohm": r} for t, r in others]
    rows += [{"cell": cell, "resistance_ohm": r_tpw} for cell in cells]
    rows = [{**row, "expanded_u_mk": 1.0} for row in rows]
    item = register("sprt", nominal_ohm=25.5)
    return calculated(start_calibration(item, by, sub_ranges=["TPW-Zn"], measurements=rows))


def accept_first(calibration, reviewer):
    key = calibration.findings_of(Weight.BLOCK)[0].key
    return calculated(accept_deviation(calibration, key, "Checked since.", reviewer))


def reword_every_rule(monkeypatch):
    for code in findings._rules:
        monkeypatch.setitem(vars(findings._rules[code]), "sentence", f"Anders gesagt: {code}.")


def test_a_reworded_finding_stays_accepted_and_its_draft_stands(person, monkeypatch):
    overdue = builders.cell(interval_months=1)
    calibration = accept_first(in_cells(person("technician"), overdue), person("reviewer"))
    draft = submit_for_review(calibration, calibration.author)
    assert len(draft.result.warnings) == 2

    reword_every_rule(monkeypatch)

    assert what_changed(draft) == ""
    assert calculated(recalculate(calibration)).result == draft.result
    assert "Anders gesagt: one_tpw_reading." in calibration.result.warnings
    (deviation,) = calibration.result.particulars.deviations
    assert "its calibration was due on" in deviation.finding  # as the reviewer accepted it


def test_an_acceptance_follows_its_standard_and_not_its_name(person):
    one, other = (builders.cell(interval_months=1, serial="7", model=name) for name in "AB")
    calibration = in_cells(person("technician"), one, other)
    assert len({each.sentence for each in calibration.findings}) == 1

    calibration = accept_first(calibration, person("reviewer"))
    assert [each.link for each in calibration.findings] == [other.audit_key]

    calibration = accept_first(calibration, person("reviewer"))
    update_instrument(one, serial="8")
    deviations = calculated(recalculate(calibration)).result.particulars.deviations
    assert [each.finding.split(" was")[0] for each in deviations] == ["TPW cell 8", "TPW cell 7"]


def test_another_due_date_is_another_finding(person):
    overdue = builders.cell(interval_months=2)
    calibration = accept_first(in_cells(person("technician"), overdue), person("reviewer"))
    update_instrument(overdue, interval_months=1)
    assert [each.code for each in calculated(recalculate(calibration)).findings] == ["overdue"]


@pytest.mark.parametrize(
    ("sentence", "finding"),
    [
        (
            "Bath 7 was used although its status was “Quarantined” on 2025-03-04.",
            standards.UNFIT["not_in_service"](name="x", status="quarantined", day="2025-03-04"),
        ),
        (
            "Bath 7 was used although it had no calibration on 2025-03-04.",
            standards.UNFIT["not_calibrated"](name="x", day="2025-03-04"),
        ),
        (
            "Bath 7 was used although its calibration was due on 2025-03-04.",
            standards.UNFIT["overdue"](name="x", due_on="2025-03-04"),
        ),
        (
            "Bath 7 was used at -41 °C, below its range's end of -38.8344 °C.",
            ledger.OUT_OF_RANGE(name="x", t_c=-41, side="below", end_c=-38.8344),
        ),
        (
            "Bath 7 was used without its latest drift, because its check of 2025-03-04 is "
            "held back.",
            drift_findings.RESISTOR_CHECK_HELD(name="x", checked_on="2025-03-04"),
        ),
        (
            "Bath 7 was used with an earlier R(TPW), because its TPW check of 2025-03-04 is held "
            "back.",
            drift_findings.TPW_CHECK_HELD(name="x", checked_on="2025-03-04"),
        ),
        (
            "Its stability is unknown: R(TPW) before the anneal is missing.",
            stability.STABILITY_UNKNOWN(),
        ),
        (
            "It is not stable: R(TPW) changed by 0.60 × 10⁻⁶ in its one cycle, more than "
            "0.5 × 10⁻⁶.",
            stability.NOT_STABLE(change_ppm=0.6, anneals=1, limit_ppm=1e6 * 5e-7),
        ),
        (
            "It is not stable: R(TPW) changed by 12.35 × 10⁻⁶ in the last of 3 cycles, more than "
            "4 × 10⁻⁶.",
            stability.NOT_STABLE(change_ppm=12.35, anneals=3, limit_ppm=1e6 * 4e-6),
        ),
        ("It is not stable: it needed more than 5 cycles.", stability.TOO_MANY_ANNEALS(most=5)),
    ],
)
def test_each_sentence_of_0_1_0_becomes_todays_finding(sentence, finding):
    code, parameters = migration.recognised(sentence)
    assert Finding(code, "block", parameters).key == finding.key


def test_a_finding_whose_code_is_gone_keeps_its_sentence():
    stored = ledger.OUT_OF_RANGE(name="Bath 7", t_c=9, side="above", end_c=5.0).to_dict()
    sentence = Finding.from_dict(stored | {"code": "forgotten"}).sentence
    assert sentence == "Bath 7 was used at 9 °C, above its range's end of 5 °C."


def test_a_fault_is_traced_after_its_pages_have_moved(person, work, monkeypatch, pages):
    reference, cell = builders.sprt(), builders.cell()
    values = {"resistance_ohm": IPQ_R_TPW, "u_ohm": 1e-5, "current_ma": 1, "is_corrected": True}
    check = record_check(reference, days_ago(20), cell=cell, **values)
    work()
    rows = [(IPQ_R_TPW, 0.05), (IPQ_POINTS[1][1], 231.9)]
    details = {"curve": "none", "resolution_k": 0.01, "in_celsius": False}
    calibration = typed_run(
        person("technician"), register("thermometer"), rows, [reference], **details
    )
    for model in (Check, CalibrationRecord):
        monkeypatch.setattr(model, "get_absolute_url", lambda each: f"/moved/{each.pk}/")

    (affected,) = assess_impact(suspect_for(cell, offset=2.0, since=days_ago(30))).affected

    assert affected.shifts[0].size == pytest.approx(2, abs=1e-3)
    assert not is_stale(calibration)
    budget = pages().get(f"/calibrations/results/{calibration.result_id}/budget/0/0/").text
    assert f'href="/moved/{check.pk}/"' in budget


def with_stored(calibration, change):
    """As if another machine had stored its result, with `change` made to each number."""

    def changed(value):
        if isinstance(value, dict):
            return {name: changed(each) for name, each in value.items()}
        if isinstance(value, list):
            return list(map(changed, value))
        return change(value) if isinstance(value, float) else value

    result = calibration.result
    parts = {name: changed(getattr(result, name)) for name in ("inputs_json", "outcome_json")}
    QuerySet(Result).filter(pk=result.pk).update(**parts)
    calibration.refresh_from_db()
    return calibration


def test_other_last_bits_leave_a_result_standing(person):
    rows = [(IPQ_R_TPW, 0.05), (IPQ_POINTS[1][1], 231.9)]
    details = {"curve": "none", "resolution_k": 0.01, "in_celsius": False}
    calibration = typed_run(person("technician"), register("thermometer"), rows, **details)
    stored = with_stored(calibration, lambda x: x and math.nextafter(x, math.inf)).result
    assert not is_stale(calibration)
    assert calculated(recalculate(calibration)).result == stored


def test_a_change_in_the_tenth_digit_does_not(person):
    calibration = ipq_calibration(person("technician"))
    assert is_stale(with_stored(calibration, lambda x: x + 1e-8 * (x == IPQ_R_TPW)))


def test_a_new_version_voids_a_draft_only_if_it_would_print_otherwise(person, monkeypatch):
    calibration = ipq_calibration(person("technician"))
    draft = submit_for_review(calibration, calibration.author)
    for module in (calculation, headings):
        monkeypatch.setattr(module, "__version__", "9.9")
    assert what_changed(draft) == ""

    earlier = fixed_points.calculate
    monkeypatch.setattr(fixed_points, "calculate", lambda i: replace(earlier(i), coverage_factor=3))
    assert what_changed(draft) != ""
