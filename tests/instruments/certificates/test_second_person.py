"""Who may approve, and what the record says if somebody else could have been behind the account."""

from datetime import date, timedelta
from unittest import mock
from urllib.parse import urlsplit

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from instruments.acquisition.models import Acquisition
from instruments.calibration.calculation import recalculate
from instruments.calibration.editing import start_calibration
from instruments.calibration.runs import start_run
from instruments.certificates.preferences import update_settings
from instruments.certificates.review import submit_for_review
from labcal.accounts.tokens import issue_token
from labcal.audit.actor import acting_as
from tests.instruments.assurance.histories import check
from tests.instruments.calibration.test_windows import bath_log
from tests.support.builders import IPQ_POINTS, cell, days_ago, register, sprt, steady_log
from tests.support.calibrations import (
    bath,
    calculated,
    ipq_calibration,
    standard_template,
    typed_run,
)
from tests.support.fixtures import PASSWORD

OTHER_PASSWORD = "freezing-zinc-692"
LOG = steady_log(IPQ_POINTS[0][1], "2026-01-05")
GROWN = LOG + "2026-01-05 10:02:00,25.31987100000\n"
MAPPING = {"channels": [{"column": "resistance_ohm", "unit": "Ω"}]}


def submitted(calibration):
    assert calculated(calibration).result, calibration.problems
    return submit_for_review(calibration, calibration.author, has_annex=False)


def approve(client, draft, password=PASSWORD):
    return client.post(f"certificates/{draft.pk}/approve/", {"password": password})


def refusal(client, draft, password=PASSWORD):
    reply = approve(client, draft, password)
    assert reply.status_code == 400, reply.text
    return " ".join(reply.json()["non_field_errors"])


def notes(api, draft):
    return api().get(f"approval-notes/?subject={draft.audit_key}").json()["results"]


def doubts(api, work):
    work()
    return api().get("alerts/?state=open&kind=approval_in_doubt").json()["results"]


@pytest.fixture
def bench(api, person, work):
    class Bench:
        item = register("sprt", nominal_ohm=25.5)
        water = cell(certified_on=days_ago(3000))

        def send(self, client, log=LOG):
            context = {"instrument": self.item.pk, "cell": self.water.pk, "current_ma": 1}
            file = SimpleUploadedFile("tpw.csv", log.encode())
            reply = client.post("acquisitions/", {"file": file, **context}, format="multipart")
            assert reply.status_code < 300, reply.text
            work()
            return Acquisition.objects.get(pk=reply.json()["id"])

        def post(self, client, route, **body):
            reply = client.post(route, body, format="json")
            assert reply.status_code < 300, reply.text
            work()

        def reduce(self, client, upload, **settings):
            route = f"series/{upload.current_series[0].pk}/reduce/"
            self.post(client, route, reason="Looked at it", settings=settings)

        def draft(self, upload):
            self.reduce(api(), upload, process="steady")
            typed = [
                {
                    "t90_c": t,
                    "resistance_ohm": r,
                    "expanded_u_mk": 1,
                    "measured_on": date(2026, 1, 4),
                }
                for t, r in IPQ_POINTS[:0:-1]
            ]
            rows = [*typed, {"series": upload.current_series[0], "expanded_u_mk": 1}]
            details = {"sub_ranges": ["TPW-Zn"], "measurements": rows}
            return submitted(start_calibration(self.item, person("technician"), **details))

    return Bench()


def test_whoever_uploaded_a_series_cannot_approve(bench, api, pages):
    draft = bench.draft(bench.send(api("reviewer")))
    assert "You uploaded tpw.csv." in refusal(api("reviewer"), draft)
    assert "You uploaded tpw.csv." in pages("reviewer").get(draft.get_absolute_url()).text
    assert approve(api("reviewer", "other"), draft).json()["is_self_reviewed"] is False
    assert notes(api, draft) == []


def test_with_no_second_person_the_certificate_says_so(bench, api):
    update_settings(needs_second_person=False)
    draft = bench.draft(bench.send(api("reviewer")))
    assert approve(api("reviewer"), draft).json()["is_self_reviewed"] is True


@pytest.mark.parametrize(
    ("settings", "deed"),
    [
        ({"window": {"start_s": 0, "end_s": 100}}, "You picked the window of"),
        ({"excluded_readings": [3]}, "You excluded readings of"),
        ({}, "You reduced"),
    ],
)
def test_work_on_a_shorter_version_of_the_log_counts(settings, deed, bench, api):
    pc = api("instrument")
    shorter = bench.send(pc)
    bench.reduce(api("reviewer"), shorter, **settings)
    longer = bench.send(pc, GROWN)
    assert shorter.locked().continued_by == longer
    assert deed in refusal(api("reviewer"), bench.draft(longer))


def test_mapping_a_file_counts_but_its_profile_is_only_noted(bench, api):
    pc, reviewer = api("instrument"), api("reviewer")
    first = bench.send(pc)
    bench.post(reviewer, f"acquisitions/{first.pk}/confirm/", **MAPPING, remember="columns")
    assert "You mapped tpw.csv." in refusal(reviewer, bench.draft(first))

    bench.item = register("sprt", nominal_ohm=25.5)
    draft = bench.draft(bench.send(pc))
    assert approve(reviewer, draft).status_code == 200
    assert [note["code"] for note in notes(api, draft)] == ["profile"]


def test_excluding_a_reading_of_a_runs_reference_counts(bench, api, person, work):
    reference, item = sprt(), register("prt", nominal_ohm=100)
    logs = bath_log(reference, [25.32, 30.3, 35.26]), bath_log(item, [100.004, 119.28, 138.49])
    uploads = [each.acquisition for each in logs]
    bench.reduce(api("reviewer"), uploads[0], excluded_readings=[400])
    details = {"template": standard_template("comparison", 1.0), "curve": "none"}
    start_run(person("technician"), [reference], uploads, medium=bath(), details=details)
    draft = submitted(item.calibrations.get())
    assert "You excluded readings of" in refusal(api("reviewer"), draft)


@pytest.mark.parametrize("is_late", [False, True])
def test_the_references_typed_check_bars_only_if_it_came_after_the_start(is_late, api, person):
    reference, rows = sprt(), [[0.0, 100.0], [50.0, 119.397], [100.0, 138.505]]
    with acting_as("reviewer"):
        check(reference, 0.1, ago=9)
    item = register("prt", nominal_ohm=100)
    calibration = typed_run(person("technician"), item, rows, [reference], curve="none")
    if is_late:
        with acting_as("reviewer"):
            check(reference, 0.2, ago=3)
        draft = submitted(recalculate(calibration))
        assert "You typed in the R(TPW)" in refusal(api("reviewer"), draft)
    else:
        assert approve(api("reviewer"), draft := submitted(calibration)).status_code == 200
        assert [note["code"] for note in notes(api, draft)] == ["reference_check"]


def change_account(api, user, **changes):
    reply = api("administrator").patch(f"users/{user.pk}/", changes)
    assert reply.status_code == 200, reply.text


def add_account(api, name, **details):
    details = {"username": name, "role": "reviewer", "password": PASSWORD, **details}
    assert api("administrator").post("users/", details).status_code == 201


def test_a_password_set_by_one_who_did_the_work_cannot_approve(api, person):
    draft = submitted(ipq_calibration(person("administrator")))
    change_account(api, person("reviewer"), password=OTHER_PASSWORD)
    assert "set the password that you have now" in refusal(api("reviewer"), draft, OTHER_PASSWORD)


def test_going_round_by_a_link_raises_an_alert_that_another_must_end(api, person, pages, work):
    reviewer = person("reviewer")
    draft = submitted(ipq_calibration(person("administrator")))
    link = api("administrator").post(f"users/{reviewer.pk}/reset-password/").json()["link"]
    Client().post(urlsplit(link).path, dict.fromkeys(["password", "password_again"], PASSWORD))
    assert approve(api("reviewer"), draft).status_code == 200

    (alert,) = doubts(api, work)
    assert "administrator set or reset the password of the account reviewer" in alert["message"]
    assert "administrator had a hand" in notes(api, draft)[0]["text"]
    for place in (f"/changes/?subject={draft.audit_key}", "/approval-notes/"):
        assert "reset the password" in pages("viewer").get(place).text
    assert "See what was approved since" in pages("reviewer").get("/").text
    route = f"alerts/{alert['id']}/acknowledge/"
    assert api("administrator").post(route).status_code == 400
    assert api("technician").post(route).status_code == 200

    second = submitted(ipq_calibration(person("administrator")))
    approve(api("reviewer"), second)
    assert notes(api, second) and not doubts(api, work)


def test_waiting_does_not_hide_a_reset_and_later_approvals_are_left_alone(api, person, pages, work):
    reviewer, administrator = person("reviewer"), api("administrator")
    administrator.patch(f"users/{reviewer.pk}/", {"password": OTHER_PASSWORD})
    own = {"present_password": OTHER_PASSWORD, "password": PASSWORD, "password_again": PASSWORD}
    with mock.patch("labcal.accounts.interventions.RECENT", timedelta(0)):
        assert pages("reviewer").post("/password/", own).status_code == 302
        drafts = [submitted(ipq_calibration(person("technician"))) for _ in range(2)]
        assert [approve(api("reviewer"), draft).status_code for draft in drafts] == [200, 200]
    assert [len(notes(api, draft)) for draft in drafts] == [1, 0]
    assert len(doubts(api, work)) == 1


@pytest.mark.parametrize(("author", "alerts"), [("administrator", 1), ("technician", 0)])
def test_an_account_whose_maker_knows_its_password_is_noted(author, alerts, api, person, work):
    add_account(api, "second")
    draft = submitted(ipq_calibration(person(author)))
    assert approve(api("reviewer", "second"), draft).status_code == 200
    assert "has not been changed since" in notes(api, draft)[0]["text"]
    assert len(doubts(api, work)) == alerts


def test_a_second_account_of_the_same_name_is_the_same_person(api, person):
    add_account(api, "second", full_name="test  Administrator")
    draft = submitted(ipq_calibration(person("administrator")))
    assert "bears your name" in refusal(api("reviewer", "second"), draft)


def test_working_as_another_and_approving_as_oneself_is_noticed(api, person, work):
    technician = person("technician")
    change_account(api, technician, password=OTHER_PASSWORD)
    draft = submitted(ipq_calibration(technician))
    assert approve(api("administrator"), draft).status_code == 200
    assert "That account had a hand" in doubts(api, work)[0]["message"]


def test_approving_under_anothers_printed_name_is_noticed(api, person, work):
    change_account(api, person("administrator"), full_name=str(person("reviewer")))
    approve(api("administrator"), submitted(ipq_calibration(person("technician"))))
    assert "both bear the name" in doubts(api, work)[0]["message"]


def test_a_taken_account_cannot_confirm_its_takers_change(api, person):
    standard, reviewer = sprt(), person("reviewer")
    api("administrator").patch(f"instruments/{standard.pk}/", {"interval_months": 120})
    change_account(api, reviewer, password=OTHER_PASSWORD)
    route = f"rule-changes/{standard.rule_changes.get().pk}/confirm/"
    assert "set the password" in api("reviewer").post(route, {"reason": "Fine"}).text


def test_a_reviewers_token_made_by_another_is_told(person, pages, work, settings, mailoutbox):
    reviewer = person("reviewer").store({"email": "own@example.org"})
    settings.MAIL_IS_SET_UP = True
    sprt()  # an empty laboratory has only first steps on its dashboard
    pages("reviewer").post("/tokens/own/")
    with acting_as("the command line"):
        issue_token(reviewer, "reviewer")
    work()
    assert ["the command line made a token" in mail.body for mail in mailoutbox] == [True]
    assert "the command line made a token" in pages("reviewer").get("/").text


def test_the_holder_is_mailed_at_the_address_they_had(api, person, work, settings, mailoutbox):
    reviewer = person("reviewer").store({"email": "own@example.org"})
    settings.MAIL_IS_SET_UP = True
    change_account(api, reviewer, password=OTHER_PASSWORD)
    change_account(api, reviewer, email="taken@example.org")
    change_account(api, reviewer, role="reviewer")
    work()
    assert [mail.to for mail in mailoutbox] == [["own@example.org"]] * 2
    assert "administrator set or reset the password" in mailoutbox[0].body
    assert "changed the e-mail address" in mailoutbox[1].body
