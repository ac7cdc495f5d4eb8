import io
import json
import logging

import pytest
from django.test import Client
from django.urls import reverse

from labcal.jobs.queue import enqueue
from labcal.operations.logs import JsonFormatter, TextFormatter
from labcal.operations.redaction import redacted

SECRET = "Zx9-kQ_3vLm8TtY2"


@pytest.fixture(params=[JsonFormatter, TextFormatter])
def log(request, caplog):
    caplog.set_level(logging.INFO, "labcal")
    handler = logging.StreamHandler(io.StringIO())
    handler.setFormatter(request.param())
    logging.root.addHandler(handler)
    yield handler.stream
    logging.root.removeHandler(handler)


@pytest.mark.parametrize(
    ("text", "left"),
    [
        (
            "Cannot connect to redis://:p@ss@cache:6379/0",
            "Cannot connect to redis://:***@cache:6379/0",
        ),
        ("postgres://lab:hunter2@db/labcal", "postgres://lab:***@db/labcal"),
        ("host=db password=hunter2 user=lab", "host=db password=*** user=lab"),
        (f"token labcal_{'ab12' * 12}.", "token labcal_ab12***."),
        ("Authorization: Bearer abc.def", "Authorization: Bearer ***"),
        ("/api/v1/acquisitions/7/?receipt=0f0f", "/api/v1/acquisitions/7/?receipt=***"),
        (f"while serving /calendar/{SECRET}.ics.", "while serving /calendar/***.ics."),
        (f"https://lab.example/any/{SECRET}/", "https://lab.example/any/***/"),
        ("Key (receipt)=(0f0f) already exists.", "Key (receipt)=(***) already exists."),
        ('File "/opt/labcal/views.py", line 3', 'File "/opt/labcal/views.py", line 3'),
        ("Error: /instruments/12/edit/", "Error: /instruments/12/edit/"),
    ],
)
def test_secrets_go_and_the_rest_stays(text, left):
    reverse("login")  # loads the routes, as the web service has
    assert redacted(text) == left


def test_configured_passwords_are_hidden_wherever_they_stand(monkeypatch, settings):
    monkeypatch.setenv("EMAIL_URL", "smtp+tls://lab:one%2Ftwo@mail:587")
    monkeypatch.setenv("PGPASSWORD", "three")
    monkeypatch.setenv("LABCAL_SEAL_PASSWORD", "four")
    monkeypatch.setenv("LABCAL_TIMESTAMP_URL", "https://lab:five@127.0.0.1/tsa")
    assert redacted(f"one/two three four five {settings.SECRET_KEY}") == "*** *** *** *** ***"


def test_a_crash_behind_a_secret_address_is_logged_without_it(db, log, monkeypatch):
    def crash(secret):
        raise KeyError(secret)

    monkeypatch.setattr("instruments.assurance.subscriptions._digest", crash)
    reply = Client(raise_request_exception=False).get(f"/calendar/{SECRET}.ics")

    assert reply.status_code == 500
    assert "KeyError" in log.getvalue()
    assert "GET calendar 500" in log.getvalue()
    assert SECRET not in log.getvalue()


def leaks():
    raise ConnectionError("redis://:" + "hunter2@cache")


def test_a_crashed_job_keeps_no_password(db, work):
    job = enqueue(leaks)
    work()
    job.refresh_from_db()
    assert job.error.endswith("ConnectionError: redis://:***@cache")


def test_a_record_is_one_line_of_json():
    record = logging.makeLogRecord({"msg": "two\nlines %s", "args": ("Ω",), "facts": {"job": 3}})
    (line,) = JsonFormatter().format(record).splitlines()
    assert json.loads(line).items() >= {"message": "two\nlines Ω", "job": 3}.items()
