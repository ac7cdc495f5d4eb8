"""A relaxed interval or limit counts only once it is confirmed, and never for an earlier day."""

from contextlib import contextmanager
from datetime import timedelta
from unittest import mock

import pytest
from django.utils import timezone

from instruments.assurance.changes_since import changes_since
from instruments.assurance.in_force import check_interval_months_on, drift_limit_on
from instruments.certificates.preferences import update_settings
from instruments.register.equipment import add_customer
from instruments.register.models import RuleChange
from instruments.register.standing import unfitness_on
from labcal.accounts.tokens import account_named, issue_token
from labcal.laboratory.models import today
from tests.instruments.assurance.histories import check, open_kinds, status_of
from tests.support.builders import cell, days_ago, register, resistor, sprt
from tests.support.calibrations import calculated, ipq_calibration, typed_run
from tests.support.certificates import issued

ROWS = [[0.0, 100.0], [50.0, 119.397], [100.0, 138.505]]
TOMORROW = -1


@contextmanager
def earlier(days):
    with mock.patch("django.utils.timezone.now", return_value=timezone.now() - timedelta(days)):
        yield


def edit(client, instrument, **changes):
    reply = client.patch(f"instruments/{instrument.pk}/", changes, format="json")
    assert reply.status_code == 200, reply.text
    return reply.json()


def awaiting(client):
    return client.get("rule-changes/?state=awaiting").json()["results"]


def confirm(client, change=None, reason="Ten years of checks"):
    change = change or awaiting(client)[0]
    return client.post(f"rule-changes/{change['id']}/confirm/", {"reason": reason})


def codes(api, calibration):
    found = api().get(f"calibrations/{calculated(calibration).pk}/").json()
    return [each["code"] for each in found["problems"]]


def measured_with(reference, person):
    """Two days ago."""
    item = register("prt", nominal_ohm=100)
    return typed_run(person("technician"), item, ROWS, [reference], curve="none")


@pytest.fixture
def overdue(lab):
    return sprt(days_ago(400), interval_months=12)


@pytest.mark.parametrize("months", [120, None])
def test_a_longer_interval_never_clears_what_was_measured_before(months, overdue, api, person):
    calibration, due_on = measured_with(overdue, person), str(overdue.due_on)
    shown = edit(api(), overdue, interval_months=months)
    assert (shown["interval_months"], shown["due_on_in_force"]) == (months, due_on)
    assert shown["due_on"] != due_on
    assert codes(api, calibration) == ["overdue"]
    assert "calibration_overdue" in open_kinds(instrument=overdue)

    assert confirm(api("reviewer")).json()["state"] == "confirmed"
    assert codes(api, calibration) == ["overdue"]
    assert "calibration_overdue" not in open_kinds(instrument=overdue)
    assert "overdue" in unfitness_on(overdue.locked(), today())
    assert unfitness_on(overdue.locked(), days_ago(TOMORROW)) == {}


def test_what_was_measured_after_the_change_waits_for_the_confirmation(overdue, api, person):
    technician = api()
    with earlier(5):
        technician.post(f"drift/{overdue.pk}/interval/", {"interval_months": 24, "reason": "Calm"})
    calibration = measured_with(overdue, person)
    assert codes(api, calibration) == ["overdue"]
    assert not api().get(f"coefficients/{overdue.pk}/").json()["fit_for_use"]

    confirm(api("reviewer"))
    assert codes(api, calibration) == [] and calibration.result
    (told,) = (each for each in changes_since(overdue, days_ago(2)) if "interval" in each.what)
    assert (told.is_confirmed, told.reason) == (True, "Calm")
    assert "Confirmed by reviewer: “Ten years of checks”" in told.what


def test_tightening_counts_at_once_and_undoing_it_clears_nothing(api, person):
    reference = sprt(days_ago(400), interval_months=24)
    calibration = measured_with(reference, person)
    edit(api(), reference, interval_months=12)
    assert awaiting(api()) == []
    assert api().post("certificates/", {"calibration": calibration.pk}).status_code == 400
    edit(api(), reference, interval_months=24)
    confirm(api("reviewer"))
    assert "overdue" in unfitness_on(reference.locked(), days_ago(2))


def test_a_step_back_from_an_unconfirmed_value_is_still_a_relaxation(overdue, api):
    edit(api(), overdue, interval_months=120)
    (first,) = awaiting(api())
    edit(api(), overdue, interval_months=60)
    assert "changed again" in confirm(api("reviewer"), first).text
    assert [each["after"] for each in awaiting(api())] == [60]
    assert "overdue" in unfitness_on(overdue.locked(), days_ago(TOMORROW))
    edit(api(), overdue, interval_months=12)
    assert awaiting(api()) == []


def test_who_may_confirm(overdue, api):
    edit(api("reviewer"), overdue, interval_months=120)
    (change,) = awaiting(api())
    program = api()
    secret = issue_token(account_named("robot", "reviewer"), "reviewer")[1]
    program.defaults["HTTP_AUTHORIZATION"] = f"Bearer {secret}"
    assert confirm(api("technician")).status_code == 403
    assert "You made this change" in confirm(api("reviewer")).text
    assert "no password" in confirm(program).text
    assert "reason" in confirm(api("reviewer", "other"), reason=" ").json()
    update_settings(needs_second_person=False)
    assert confirm(api("reviewer")).status_code == 200
    assert "counts already" in confirm(api("reviewer", "other"), change).text
    assert "with no second person" in changes_since(overdue, today())[-1].what


def test_a_refused_edit_leaves_nothing_to_confirm(overdue, api):
    route = f"instruments/{overdue.pk}/"
    for changes in ({"interval_months": 601}, {"interval_months": 60, "alpha_ppm_per_k": 1}):
        assert api().patch(route, changes).status_code == 400
    assert not RuleChange.objects.exists()


@pytest.mark.parametrize(
    ("make", "route", "name", "before"),
    [
        (sprt, "instruments/{}/", "drift_limit_mk", 3),
        (sprt, "laboratory/", "drift_limit_mk", 3),
        (resistor, "drift/{}/limits/", "resistor_limit_ppm", 1),
        (resistor, "alert-settings/", "resistor_limit_ppm", 1),
        (cell, "drift/{}/limits/", "cell_limit_mk", 0.5),
        (cell, "alert-settings/", "cell_limit_mk", 0.5),
        (sprt, "drift/{}/limits/", "check_interval_months", 6),
        (sprt, "alert-settings/", "check_interval_months", 6),
    ],
)
def test_every_road_to_a_looser_limit(make, route, name, before, api):
    standard, administrator = make(), api("administrator")
    on = check_interval_months_on if name == "check_interval_months" else drift_limit_on
    with earlier(5):
        assert administrator.patch(route.format(standard.pk), {name: 100}).status_code == 200
    assert on(standard, today()) == before
    assert confirm(api("reviewer")).status_code == 200
    assert [on(standard, days_ago(ago)) for ago in (6, 5, 4)] == [before, before, 100]
    administrator.patch(route.format(standard.pk), {name: 50})
    assert [on(standard, days_ago(ago)) for ago in (6, 4)] == [before, 50]


def test_dropping_an_own_value_for_a_looser_one_is_a_relaxation(api):
    strict, watched = sprt(drift_limit_mk=1), resistor()
    edit(api(), strict, drift_limit_mk=None)
    for months in (3, None):
        api().patch(f"drift/{watched.pk}/limits/", {"check_interval_months": months}, format="json")
    assert len(awaiting(api())) == 2
    assert drift_limit_on(strict, days_ago(TOMORROW)) == 1
    assert check_interval_months_on(watched, days_ago(TOMORROW)) == 3


def test_an_own_limit_cannot_shelter_under_the_laboratorys_unconfirmed_one(api):
    standard = sprt()
    api("administrator").patch("laboratory/", {"drift_limit_mk": 500})
    edit(api(), standard, drift_limit_mk=400)
    assert drift_limit_on(standard, days_ago(TOMORROW)) == 3


def test_the_first_entry_needs_no_confirmation(api):
    api("administrator").patch("laboratory/", {"drift_limit_mk": 5})
    assert [drift_limit_on(each, days_ago(9)) for each in (sprt(), sprt(drift_limit_mk=50))] == [
        5,
        50,
    ]
    assert awaiting(api()) == []


@pytest.mark.parametrize("dodge", ["drift_limit_mk", "owner"])
def test_nothing_unconfirmed_keeps_a_standard_out_of_quarantine(dodge, api, pages, work):
    standard = sprt()
    edit(api(), standard, **{dodge: add_customer(name="Dairy").pk if dodge == "owner" else 500})
    past = check(standard, 20)
    work()
    assert status_of(standard) == "quarantined"
    assert api().get(f"drift/{standard.pk}/").json()["limit"] == 3
    assert "past the limit of 3 mK" in pages().get(past.get_absolute_url()).text
    assert standard.short_name in pages().get("/drift/").text


def test_a_confirmed_handover_ends_the_watch(api, work):
    standard = sprt()
    edit(api(), standard, owner=add_customer(name="Dairy").pk)
    confirm(api("reviewer"))
    check(standard, 20)
    work()
    assert status_of(standard) == "in_service"


def test_voiding_a_check_past_the_limit_blocks_back_to_the_last_good_one(api, person):
    reference = sprt()
    good, bad = check(reference, 0.1, ago=30), check(reference, 20)
    api().post(f"checks/{bad.pk}/void/", {"reason": "Sooner than the worker"})
    calibration = measured_with(reference, person)
    assert status_of(reference) == "in_service"
    assert codes(api, calibration) == ["voiding_unconfirmed"]
    assert unfitness_on(reference, days_ago(31)) == {}
    api().post(f"checks/{good.pk}/void/", {"reason": "Within the limit"})
    assert len(awaiting(api())) == 1
    confirm(api("reviewer"))
    assert codes(api, calibration) == []


def test_voiding_a_move_across_the_band_waits_too_unless_a_reviewer_does_it(api):
    for role, waiting in (("reviewer", 0), ("technician", 1)):
        check(standard := sprt(), -2.5, ago=30)
        api(role).post(f"checks/{check(standard, 2.5).pk}/void/", {"reason": "Unwelcome"})
        assert len(awaiting(api())) == waiting


def test_a_release_from_quarantine_confirms_the_voiding(api, work):
    standard = sprt()
    bad = check(standard, 20)
    work()
    api().post(f"checks/{bad.pk}/void/", {"reason": "A slip of the pen"})
    assert len(awaiting(api())) == 1
    edit(api("reviewer"), standard, status="in_service", reason="The notebook agrees")
    assert api().get(f"coefficients/{standard.pk}/").json()["fit_for_use"]


def test_a_return_from_retirement_waits_but_not_one_from_away(api):
    retired, away = sprt(status="retired"), sprt(status="away")
    for status in ("away", "in_service"):
        edit(api(), retired, status=status)
    edit(api(), away, status="in_service")
    assert list(unfitness_on(retired, today())) == ["return_unconfirmed"]
    assert unfitness_on(away, today()) == {}
    confirm(api("reviewer"))
    assert unfitness_on(retired, today()) == {}


def test_an_agreed_interval_waits_only_on_the_laboratorys_own(api, person):
    details = {"nominal_ohm": 25.5, "interval_months": 12}
    ours = register("sprt", **details)
    theirs = register("sprt", owner=add_customer(name="Dairy"), **details)
    for item in (ours, theirs):
        issued(ipq_calibration(person("technician"), item, agreed_interval_months=60))
    assert [each.locked().due_on.year - today().year for each in (ours, theirs)] == [1, 5]
    # Used as a standard, the customer's is held to what is confirmed too.
    assert "overdue" in unfitness_on(theirs.locked(), days_ago(-400))


def test_a_reviewer_finds_and_confirms_it_in_the_pages(overdue, pages, api):
    pages().post(f"/instruments/{overdue.pk}/limits/", {"drift_limit_mk": "500"})
    reviewer, address = pages("reviewer"), RuleChange.objects.get().get_absolute_url()
    places = ("/", overdue.get_absolute_url())
    assert all(address in reviewer.get(place).text for place in (*places, "/rule-changes/"))
    assert "Confirm the change" not in pages().get(address).text
    assert reviewer.post(f"{address}confirm/", {"reason": ""}).status_code == 400
    assert reviewer.post(f"{address}confirm/", {"reason": "An industrial PRT"}).status_code == 302
    assert not any(address in reviewer.get(place).text for place in places)
    assert "An industrial PRT" in reviewer.get(address).text
    assert "counts already" in reviewer.post(f"{address}confirm/", {"reason": "Again"}).text
