"""The status page and an alert say in time that the seal's key runs out."""

from datetime import timedelta

import pytest
from django.utils import timezone

from instruments.assurance.alerts import acknowledge_alert, open_alerts
from instruments.assurance.models import Alert
from labcal.jobs.sweep import sweep


@pytest.fixture
def seen(api):
    """After a sweep: the status page's entry, and the kinds of the open alerts."""
    viewer = api("viewer")

    def look():
        sweep()
        (part,) = (each for each in viewer.get("status/").json()["parts"] if each["name"] == "Seal")
        return part, [alert.kind for alert in open_alerts()]

    return look


def test_a_key_runs_out_and_is_replaced(seen, own_key, monkeypatch, pages):
    end = own_key(days_left=61).not_valid_after_utc

    def days_before_the_end(days):
        monkeypatch.setattr(timezone, "now", lambda: end - timedelta(days))
        part, kinds = seen()
        assert f"{end:%Y-%m-%d}" in part["detail"]
        return part["tone"], kinds

    assert days_before_the_end(61) == ("good", [])
    assert days_before_the_end(60) == ("warning", ["seal_expiring"])
    first = acknowledge_alert(open_alerts().get())
    assert (first.due_on, first.url) == (end.date(), "/status/")
    assert f"expires on {end:%Y-%m-%d}" in pages().get(first.get_absolute_url()).text
    assert days_before_the_end(15) == ("warning", ["seal_expiring"])
    assert Alert.objects.get() == first
    assert days_before_the_end(14) == ("warning", ["seal_expiring"])
    assert open_alerts().get().state == "new"
    assert days_before_the_end(-1) == ("bad", ["seal_unusable"])

    own_key(days_left=400)
    part, kinds = seen()
    assert (part["state"], kinds) == ("Valid", [])


def test_it_names_the_authority_without_asking_it(seen, authorities, monkeypatch):
    monkeypatch.setenv("LABCAL_TIMESTAMP_URL", authorities.url(credentials="lab:secret@"))
    part, kinds = seen()
    assert part["detail"].endswith("Time stamps come from 127.0.0.1.")
    assert (kinds, authorities.asked) == ([], [])

    monkeypatch.delenv("LABCAL_TIMESTAMP_ROOTS")
    part, kinds = seen()
    assert "LABCAL_TIMESTAMP_ROOTS" in part["detail"] and kinds == ["seal_unusable"]


def test_looking_generates_no_key(seen, settings, tmp_path):
    settings.DATA_DIR = tmp_path
    part, kinds = seen()
    assert (part["tone"], kinds, list(tmp_path.glob("seal*"))) == ("good", [], [])
    assert "Seals get no time stamp." in part["detail"]
