"""Working inside an installation, through what every release offers: commands and the API."""

import io
import json
from contextlib import redirect_stdout
from datetime import UTC, date, datetime, time, timedelta

from django.conf import settings
from django.contrib.auth.hashers import PBKDF2PasswordHasher
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.utils import timezone

from labcal.cli import main

# The kept laboratory's last day. It is visited on the next, whatever the calendar says.
LAST_DAY = date(2025, 6, 16)
PASSWORD = "triple-point-273"


class _AnyDatetime(type):
    def __instancecheck__(cls, instance):
        return isinstance(instance, datetime)


def travel_to(day):
    """From now on Django's clock runs from noon of `day`."""
    shift = datetime.combine(day, time(12), UTC) - datetime.now(UTC)

    class Shifted(datetime, metaclass=_AnyDatetime):
        @classmethod
        def now(cls, tz=None):
            return datetime.now(tz) + shift

    # Models hold on to `timezone.now` itself, so replacing that function would miss them.
    timezone.datetime = Shifted


def days_ago(days):
    return LAST_DAY - timedelta(days=days)


class QuickHasher(PBKDF2PasswordHasher):
    iterations = 10


def command(*words):
    """A `labcal` command in this process: its exit status and what it printed."""
    with redirect_stdout(io.StringIO()) as printed:
        status = main([str(word) for word in words])
    return {"status": status, "printed": printed.getvalue()}


def open_with(*words):
    """The first command also sets Django up."""
    outcome = command(*words)
    settings.PASSWORD_HASHERS = [f"{__name__}.QuickHasher"]
    return outcome


def work():
    from labcal.jobs.runner import run_queued_jobs

    run_queued_jobs()


class Api:
    """A program with a token. Routes are relative to /api/v1/, and a refusal raises."""

    def __init__(self, token):
        self.client = Client(headers={"Authorization": f"Bearer {token}", "Host": "localhost"})

    def _accepted(self, reply):
        request = f"{reply.request['REQUEST_METHOD']} {reply.request['PATH_INFO']}"
        assert reply.status_code < 300, f"{request}: {reply.status_code} {reply.content.decode()}"
        return reply

    def download(self, route):
        return self._accepted(self.client.get(f"/api/v1/{route}")).getvalue()

    def get(self, route):
        return json.loads(self.download(route))

    def all(self, route, query=""):
        page = self.get(f"{route}?page_size=1000&{query}")
        assert page["next"] is None
        return page["results"]

    def attempt(self, method, route, /, **body):
        content = json.dumps(body, default=str)
        return self.client.generic(method, f"/api/v1/{route}", content, "application/json")

    def send(self, method, route, /, **body):
        return self._accepted(self.attempt(method, route, **body)).json()

    def post(self, route, /, **body):
        return self.send("POST", route, **body)

    def patch(self, route, /, **body):
        return self.send("PATCH", route, **body)

    def upload(self, route, name, text, **fields):
        file = SimpleUploadedFile(name, text.encode())
        return self._accepted(self.client.post(f"/api/v1/{route}", {"file": file, **fields})).json()


class Staff:
    """The laboratory's people. They name an instrument by its serial number."""

    def __init__(self, tokens):
        self.admin, self.reviewer, self.technician, self.pc = (
            Api(tokens[name]) for name in ("admin", "reviewer", "technician", "bridge-pc")
        )
        self._ids = {}

    def id_of(self, serial):
        if serial not in self._ids:
            (found,) = self.technician.all("instruments/", f"serial={serial}")
            self._ids[serial] = found["id"]
        return self._ids[serial]

    def ids_of(self, **serials):
        return {role: self.id_of(serial) for role, serial in serials.items()}

    def calibration_of(self, serial):
        """Its latest."""
        return self.technician.all("calibrations/", f"instrument={self.id_of(serial)}")[0]

    def certificate_of(self, serial):
        """Its latest."""
        found = self.technician.all("certificates/", f"instrument={self.id_of(serial)}")
        return max(found, key=lambda certificate: certificate["id"])

    def submit(self, serial, has_annex=False):
        calibration = self.calibration_of(serial)
        assert calibration["status"] == "ready", (serial, calibration["problems"])
        return self.technician.post(
            "certificates/", calibration=calibration["id"], has_annex=has_annex
        )

    def approve(self, certificate):
        return self.reviewer.post(f"certificates/{certificate['id']}/approve/", password=PASSWORD)

    def issue(self, serial, has_annex=False):
        self.approve(self.submit(serial, has_annex))
        work()
        return self.certificate_of(serial)

    def amend(self, serial, reason):
        route = f"certificates/{self.certificate_of(serial)['id']}/reissue/"
        self.technician.post(route, kind="amendment", reason=reason)
        work()
        return self.issue(serial, has_annex=True)

    def send_log(self, name, text, **context):
        """As the bridge's PC does. Returns the upload as it stands once it has been read."""
        upload = self.pc.upload("acquisitions/", name, text, **context)
        work()
        return self.technician.get(f"acquisitions/{upload['id']}/")
