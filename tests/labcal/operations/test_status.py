import os
import socket
import time
from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from instruments.assurance.models import Alert, Delivery
from labcal.files.storage import write_chunks
from labcal.jobs import heartbeats
from labcal.jobs.models import Job
from labcal.operations.integrity import check_integrity
from labcal.operations.notes import BackupNote
from labcal.operations.tidying import tidy_up
from tests.support.builders import upload


@pytest.fixture
def states(api, work):
    viewer = api("viewer")
    work()
    return lambda: {part["name"]: part["state"] for part in viewer.get("status/").json()["parts"]}


def ago(**span):
    return timezone.now() - timedelta(**span)


def job(status, **values):
    return Job.objects.create(operation="builtins.dict", status=status, **values)


def test_a_new_installation_says_what_it_lacks(states, pages):
    assert states() == {
        "Worker": "Silent",
        "Scheduler": "Silent",
        "Queue": "Empty",
        "Failed jobs": "None",
        "Backup": "None yet",
        "Integrity": "Not checked yet",
        "Mail": "Not set up",
        "Seal": "No key yet",
    }
    assert "worker, scheduler, backup, integrity, mail." in pages("viewer").get("/status/").text


def test_all_well_and_then_a_silent_scheduler_and_an_old_backup(states, pages, data, settings):
    settings.MAIL_IS_SET_UP = True
    heartbeats.beat(data, "worker"), heartbeats.beat(data, "scheduler")
    BackupNote(ago(days=1), "nightly.zip", 10).keep()
    check_integrity()
    assert "Everything is running" in pages().get("/status/").text

    os.utime(next(data.glob("heartbeats/scheduler*")), (0, time.time() - 90))
    BackupNote(ago(days=8), "nightly.zip", 10).keep()
    job("queued", created_at=ago(minutes=11))
    found = states()
    assert (found["Worker"], found["Scheduler"]) == ("Running", "Silent")
    assert (found["Backup"], found["Queue"]) == ("Old", "Behind")


def test_redis_away_and_stuck_mail(states, person, settings, pages):
    settings.MAIL_IS_SET_UP = True
    reader = person("reviewer").store({"email": "reviewer@example.org"})
    alert = Alert.objects.create(kind="step", cause="c", urgency=0)
    Delivery.objects.create(alert=alert, user=reader, send_at=ago(days=0), error="550 <No> relay")
    with socket.socket() as not_listening:
        not_listening.bind(("127.0.0.1", 0))
        settings.REDIS_URL = f"redis://:hunter22@127.0.0.1:{not_listening.getsockname()[1]}/0"
        found, page = states(), pages().get("/status/").text
    assert (found["Queue"], found["Mail"]) == ("Out of reach", "Not getting through")
    assert "550 &lt;No&gt; relay" in page
    assert "hunter22" not in page


def test_a_failed_job_links_to_its_record_and_is_tried_again(pages):
    broken = upload(b"\0\1\2\3" * 50)
    retry, technician = f"/jobs/{broken.job.pk}/retry/", pages()
    with CaptureQueriesContext(connection) as with_one:
        page = technician.get("/status/").text
    queries = len(with_one)
    assert retry in page
    assert f'href="{broken.get_absolute_url()}"' in page
    assert retry not in pages("viewer").get("/status/").text

    upload(b"\0\1\2\4" * 50), upload(b"\0\1\2\5" * 50)
    with CaptureQueriesContext(connection) as with_three:
        assert "3 failed" in technician.get("/status/").text
    assert len(with_three) == queries

    assert "2 failed" in technician.post(retry, HTTP_REFERER="/status/", follow=True).text


def test_a_check_on_request_shows_damage_on_every_page(pages, api, work):
    write_chunks("lost.csv", [b"1"]).store().path.unlink()
    assert api("viewer").post("status/integrity/").status_code == 403
    assert api("instrument").get("status/").status_code == 403
    assert api().post("status/integrity/").status_code == 202
    assert "Check integrity: waiting" in pages().post("/status/integrity/", follow=True).text
    work()
    assert "lost.csv" in pages().get("/status/").text
    assert "lost.csv" in api().get("status/").json()["integrity_faults"][0]
    assert "Status: faults found" in pages().get("/changes/").text


def test_only_old_finished_jobs_that_nothing_links_to_are_cleared(lab, data):
    linked = upload("ratio\n1.25\n1.75\n").job
    Job.objects.filter(pk=linked.pk).update(finished_at=ago(days=400))
    kept = [
        linked,
        job("done", finished_at=ago(days=29)),
        job("failed", finished_at=ago(days=31)),
        job("queued", finished_at=ago(days=400)),
    ]
    cleared = [job("done", finished_at=ago(days=31)), job("failed", finished_at=ago(days=181))]
    for name, days in (("incoming-old", 8), ("incoming-new", 0)):
        (data / "files" / name).mkdir()
        os.utime(data / "files" / name, (0, ago(days=days).timestamp()))

    tidy_up()

    assert set(Job.objects.all()) & {*kept, *cleared} == set(kept)
    assert [path.name for path in data.glob("files/incoming-*")] == ["incoming-new"]
