import socket
from datetime import UTC, date, datetime, timedelta
from urllib.parse import urlsplit

import pytest
from django.test import Client
from django.utils import timezone
from icalendar import Calendar

from instruments.assurance.alerts import open_alerts
from instruments.assurance.evaluate import evaluate_laboratory
from instruments.assurance.failed_imports import notice_failed_imports
from instruments.assurance.mail import start_sending
from instruments.assurance.models import Alert
from instruments.assurance.subscriptions import choose_mail
from instruments.register.equipment import add_customer, update_instrument
from labcal.laboratory.details import update_laboratory
from tests.instruments.assurance.histories import check, open_kinds
from tests.support.builders import bridge, certify, days_ago, sprt, upload

pytestmark = pytest.mark.usefixtures("lab")


@pytest.fixture
def on(monkeypatch, work):
    """on("2024-02-29") sets the clock, runs the daily evaluation, and sends what mail is ready."""

    def travel(moment):
        now = datetime.fromisoformat(moment if "T" in moment else f"{moment}T05:00")
        monkeypatch.setattr(timezone, "now", lambda: now.replace(tzinfo=UTC))
        monkeypatch.setattr(Alert._meta.get_field("opened_at"), "_get_default", timezone.now)
        work()
        evaluate_laboratory()
        start_sending()
        work()
        return open_kinds()

    return travel


@pytest.fixture
def staff(person, settings):
    settings.MAIL_IS_SET_UP = True
    roles = ("viewer", "technician", "reviewer")
    return {role: person(role).store({"email": f"{role}@example.org"}) for role in roles}


def addressees(mailoutbox):
    names = sorted(message.to[0].partition("@")[0] for message in mailoutbox)
    mailoutbox.clear()
    return names


def test_due_dates_at_month_ends_and_leap_days(on):
    for calibrated, months, due in [
        ("2020-02-29", 12, "2021-02-28"),
        ("2020-02-29", 48, "2024-02-29"),
        ("2023-01-31", 3, "2023-04-30"),
    ]:
        item = bridge(certified_on=date.fromisoformat(calibrated), interval_months=months)
        assert str(item.due_on) == due
        update_instrument(item, status="retired")

    bridge(certified_on=date(2023, 8, 31), interval_months=6)
    around = [str(date(2024, 2, 29) + timedelta(days)) for days in (-61, -60, 0, 1)]
    expected = [[], ["calibration_due"], ["calibration_due"], ["calibration_overdue"]]
    assert [on(day) for day in around] == expected
    assert Alert.objects.count() == 2


def test_the_day_is_the_laboratorys(on):
    update_laboratory(time_zone="Pacific/Auckland")
    bridge(certified_on=date(2023, 6, 30), interval_months=12)
    assert on("2024-06-30T11:59") == ["calibration_due"]
    assert on("2024-06-30T12:01") == ["calibration_overdue"]


def test_a_check_falls_due_and_its_alert_closes(on):
    item = sprt(date(2023, 8, 31))
    assert (on("2024-02-14"), on("2024-02-15")) == ([], ["check_due"])
    assert open_alerts().get().message == "Its TPW check is due on 2024-02-29."
    check(item, 0.1)
    assert on("2024-02-16") == []


def test_one_run_makes_up_for_downtime_and_closes_what_is_mended(on):
    items = [bridge(certified_on=date(2023, month, 1), interval_months=12) for month in (3, 4)]
    assert on("2023-12-01") == []
    assert on("2024-05-01") == ["calibration_overdue"] * 2
    certify(items[0], date(2024, 5, 1), ratio_correction=0, expanded_u_ratio=1e-7)
    update_instrument(items[1], status="retired")
    assert on("2024-05-02") == []


@pytest.mark.parametrize(("age", "own_days", "is_due"), [(200, 200, True), (355, 1, False)])
def test_the_equipment_list_goes_by_an_instruments_own_notice(api, pages, age, own_days, is_due):
    ours, client = bridge(certified_on=days_ago(age), interval_months=12), pages()
    assert ("Due soon" in client.get("/instruments/").text) != is_due
    api().patch(f"drift/{ours.pk}/limits/", {"due_notice_days": own_days})
    assert ("Due soon" in client.get("/instruments/").text) == is_due


def test_an_instruments_own_notice_and_customers_reminders(on, api):
    ours = bridge(certified_on=date(2023, 6, 1), interval_months=12)
    bridge(certified_on=date(2022, 6, 1), interval_months=12, owner=add_customer(name="Acme"))
    api().patch(f"drift/{ours.pk}/limits/", {"due_notice_days": 200})
    on("2024-01-01")
    listed = api("viewer").get("alerts/?state=open").json()["results"]
    assert [alert["kind"] for alert in listed] == ["calibration_due", "calibration_overdue"]
    api("administrator").patch("alert-settings/", {"recall_customers": False})
    assert on("2024-01-01") == ["calibration_due"]


def test_mail_comes_once_as_chosen_and_escalates_if_ignored(on, staff, mailoutbox, api):
    choose_mail(staff["reviewer"], "digest")
    for serial in ("<b>&1", "2"):
        item = bridge(certified_on=date(2023, 1, 1), interval_months=12, serial=serial)
    item.store({"serial": "2\n2"})  # as 0.1.0 let it be entered
    on("2024-03-01T05:00")
    assert "Bridge <b>&1" in mailoutbox[0].body and "and 1 more" in mailoutbox[0].subject
    assert addressees(mailoutbox) == ["technician"]
    on("2024-03-01T07:00")
    assert addressees(mailoutbox) == ["reviewer"]

    seen, ignored = open_alerts()
    answer = api().post(f"alerts/{seen.pk}/acknowledge/", {"note": "Booked"}).json()
    assert (answer["state"], answer["acknowledged_by"].split()[0]) == ("acknowledged", "technician")
    on("2024-03-07")
    assert not mailoutbox
    on("2024-03-08")
    on("2024-03-09")
    assert mailoutbox[0].subject == " ".join(f"[LabCal] Not acknowledged: {ignored}".split())
    assert addressees(mailoutbox) == ["reviewer"]


def test_a_mail_outage_loses_nothing(on, staff, mailoutbox, settings, pages):
    item, working = (
        bridge(certified_on=date(2023, 1, 1), interval_months=12),
        settings.EMAIL_BACKEND,
    )
    with socket.socket() as not_listening:
        not_listening.bind(("127.0.0.1", 0))
        settings.EMAIL_HOST, settings.EMAIL_PORT = not_listening.getsockname()
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        for day in range(1, 6):
            on(f"2024-03-0{day}")
    assert "Mail is not getting through" in pages().get("/").text

    update_instrument(item, status="retired")
    settings.EMAIL_BACKEND = working
    on("2024-03-06")
    on("2024-03-07")
    assert "It was closed on 2024-03-06" in mailoutbox[0].body
    assert addressees(mailoutbox) == ["reviewer", "technician"]
    assert "Mail is not getting through" not in pages().get("/").text


def test_the_dashboard_says_that_nothing_is_mailed(pages):
    bridge()
    assert "No mail server is set up" in pages().get("/").text


def test_a_failed_import_is_one_alert_until_it_is_acknowledged(pages):
    failed = upload(b"\x00\x01\x02 not a table", name="broken.bin")
    notice_failed_imports()
    notice_failed_imports()
    alert = Alert.objects.get()
    assert (alert.kind, alert.subject, alert.message) == (
        "import_failed",
        "broken.bin",
        failed.error,
    )

    pages().post(f"/alerts/{alert.pk}/acknowledge/")
    notice_failed_imports()
    assert [each.state for each in Alert.objects.all()] == ["closed"]


def test_the_calendar_opens_only_at_its_current_address(api, person, work):
    item = sprt(date(2023, 8, 31), serial="A;B,C")
    work()

    def new_address():
        return urlsplit(api("viewer").post("subscription/calendar/").json()["address"]).path

    first, second = new_address(), new_address()
    assert Client().get(first).status_code == 404
    events = Calendar.from_ical(Client().get(second).content).walk("VEVENT")
    assert {str(event["summary"]): event.decoded("dtstart") for event in events} == {
        f"Calibration due: {item.short_name}": date(2025, 8, 31),
        f"Check due: {item.short_name}": date(2024, 2, 29),
    }

    api("viewer").delete("subscription/calendar/")
    assert Client().get(second).status_code == 404
    third = new_address()
    person("viewer").store({"is_active": False})
    assert Client().get(third).status_code == 404


def test_a_viewer_cannot_acknowledge(api, work):
    bridge(certified_on=days_ago(400), interval_months=12)
    work()
    assert api("viewer").post(f"alerts/{Alert.objects.get().pk}/acknowledge/").status_code == 403
