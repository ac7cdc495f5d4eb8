"""Nothing that LabCal does depends on its sentences, or on the order of its kinds of alert."""

import re
from datetime import timedelta

import pytest
from django.utils import timezone

from instruments.acquisition.mapping import Mapping
from instruments.acquisition.receive import confirm_mapping
from instruments.acquisition.reduce import reduce_again
from instruments.assurance import evaluate, wording
from instruments.assurance.alerts import (
    acknowledge_alert,
    draft,
    escalate_ignored_alerts,
    open_alerts,
)
from instruments.assurance.checks import void_check
from instruments.assurance.corrected_records import follow_equipment, reduce_held_checks
from instruments.assurance.evaluate import evaluate_laboratory
from instruments.assurance.group import GroupDiagnosis
from instruments.assurance.models import Alert, Check, CheckDrift, DriftStatus
from instruments.assurance.reasons import SENTENCES, Hold, Mismatch
from instruments.register.equipment import add_customer, update_instrument
from instruments.register.models import Characteristic
from labcal.audit.models import Change
from tests.instruments.assurance.histories import check, r_at
from tests.support.builders import bridge, cell, days_ago, sprt, steady_log, upload

pytestmark = pytest.mark.usefixtures("lab")

# As 0.1.0 stored them and gave them to programs.
URGENCIES = {
    "group_disagreement": (0, "bad"),
    "drift_past_limit": (1, "bad"),
    "step": (2, "bad"),
    "calibration_overdue": (3, "bad"),
    "drift_near_limit": (4, "warning"),
    "limit_before_due": (5, "warning"),
    "import_failed": (6, "warning"),
    "check_not_recorded": (7, "warning"),
    "check_due": (8, ""),
    "calibration_due": (9, ""),
}


@pytest.fixture
def reword(monkeypatch):
    def every_sentence():
        for code in SENTENCES:
            monkeypatch.setitem(SENTENCES, code, "Ootel.")

    return every_sentence


def measured(thermometer, water):
    log = steady_log(r_at(thermometer, 0.1), days_ago(1))
    setup = {"instrument": thermometer, "cell": water, "current_ma": 1, "is_check": True}
    return upload(log, **setup).current_series[0]


def published():
    return list(Characteristic.objects.order_by("pk").values_list("pk", "name", "is_withdrawn"))


def test_every_code_is_its_own_and_has_a_sentence():
    assert sorted(SENTENCES) == sorted([*Hold, *Mismatch])


def test_a_check_that_was_held_in_other_words_is_reduced_again(work, reword, api):
    thermometer, water = sprt(), cell()
    measured(thermometer, water)
    update_instrument(water, immersion_depth_m=0.2)
    work()
    before = published()

    reword()
    evaluate_laboratory()
    (shown,) = api().get("checks/").json()["results"]
    assert shown["not_comparable_code"] == "outdated_reduction"
    assert shown["not_comparable_because"].endswith("Ootel.")
    assert published() == before

    reduce_held_checks(water)
    work()
    assert CheckDrift.objects.get().drift == pytest.approx(0.1 + 0.146, abs=1e-3)


@pytest.mark.parametrize(
    ("point", "lacking", "code"),
    [
        ("TPW", ["immersion_depth_m"], "no_depth"),
        ("Ga", ["pressure_pa"], "no_pressure"),
        ("Ga", ["immersion_depth_m", "pressure_pa"], "no_depth_or_pressure"),
    ],
)
def test_rewording_does_not_amend_a_typed_check(work, reword, point, lacking, code):
    thermometer, used = sprt(), cell(point)
    r_ohm = r_at(thermometer, 0) * (1.118 if point == "Ga" else 1)
    check(thermometer, 0, resistance_ohm=r_ohm, is_corrected=False, cell=used)
    update_instrument(used, **dict.fromkeys(lacking))
    work()
    assert Check.objects.get().held_because == code
    assert CheckDrift.objects.get().not_comparable_because.startswith(f"{used.short_name} has no")
    changes = Change.objects.count()

    reword()
    follow_equipment(used.pk)
    evaluate_laboratory()
    assert Change.objects.count() == changes


def test_a_refusal_with_no_code_of_its_own_holds_the_check_in_its_own_words(work):
    series = measured(sprt(), cell())
    reduce_again(series, "It was in gallium", cell=cell("Ga"))
    work()
    assert Check.objects.get().held_because == "series_refused"
    why = CheckDrift.objects.get().not_comparable_because
    assert re.match(r"Its series needs attention\. 25\.3\d+ Ω is far from the 28\.51 Ω", why)


def test_the_history_of_a_check_gives_its_hold_in_words(work, pages):
    reduce_again(measured(sprt(), cell()), "Not sure of the cell", cell=None)
    work()
    assert "its series names no cell" in pages("administrator").get("/changes/").text


def test_a_person_who_types_labcals_own_reason_has_still_voided_the_check(work):
    series = measured(sprt(), cell())
    void_check(Check.objects.get(), "A newer reading of its file superseded its series.")
    confirm_mapping(series.acquisition, Mapping.from_json(series.source))
    work()
    assert not Check.objects.filter(void_reason="").exists()


def test_a_check_that_was_superseded_in_other_words_is_taken_up_again(work):
    series = measured(sprt(), cell())
    void_check(Check.objects.get(), "Asendatud.", Check.Voided.SUPERSEDED)
    confirm_mapping(series.acquisition, Mapping.from_json(series.source))
    work()
    assert not Check.objects.get(void_reason="").series.is_superseded


def test_a_reworded_alert_is_the_same_alert(work, monkeypatch):
    check(sprt(), 25)
    work()
    acknowledged = acknowledge_alert(open_alerts().get())
    monkeypatch.setattr(wording, "alert_message", lambda history, sequence: "Üle piiri.")
    evaluate_laboratory()
    alert = Alert.objects.get()
    assert (alert.pk, alert.state) == (acknowledged.pk, "acknowledged")
    assert alert.message.startswith("Üle piiri.")


def test_whether_a_thermometer_moved_with_the_group_does_not_go_by_the_sentence(monkeypatch):
    item, moved = sprt(), []
    for explained in ({item.pk}, set()):
        diagnosis = GroupDiagnosis(sentences={item.pk: "The same words."}, explained=explained)
        monkeypatch.setattr(evaluate, "diagnose_group", lambda diagnosis=diagnosis: diagnosis)
        evaluate_laboratory()
        moved.append(DriftStatus.objects.get().moved_with_group)
    assert moved == [True, False]


@pytest.fixture(params=["as they are", "reversed, with one more"])
def kinds(request, monkeypatch):
    if request.param != "as they are":
        members = {kind.name: (kind.value, kind.urgency, kind.label) for kind in Alert.Kind}
        members = {"NEW": ("new", 5, "New"), **dict(reversed(members.items()))}
        reordered = type(Alert.Kind).__prepare__("Kind", Alert.Kind.__bases__)
        reordered["__new__"] = Alert.Kind.__new_member__
        for name, member in members.items():
            reordered[name] = member
        monkeypatch.setattr(
            Alert, "Kind", type(Alert.Kind)("Kind", Alert.Kind.__bases__, reordered)
        )
        assert Alert.Kind.values[:2] == ["new", list(members.values())[1][0]]


def test_urgencies_and_tones_stay_whatever_kinds_there_are(kinds):
    ours, theirs = bridge(), bridge(owner=add_customer(name="Acme"))
    for code, (urgency, tone) in URGENCIES.items():
        own, customers = (draft(Alert.Kind(code), 1, "", item) for item in (ours, theirs))
        assert (own.urgency, own.tone) == (urgency, tone)
        assert (customers.urgency, customers.tone) == (urgency + 10, "")


def test_only_our_own_alerts_escalate_whatever_kinds_there_are(kinds):
    for urgency in (9, 10):
        opened_at = timezone.now() - timedelta(days=30)
        Alert.objects.create(kind="step", cause=urgency, urgency=urgency, opened_at=opened_at)
    escalate_ignored_alerts()
    assert [(each.urgency, each.state) for each in Alert.objects.all()] == [
        (9, "escalated"),
        (10, "new"),
    ]
