"""Ingest, fit and issue as a client asks for them, and what each must leave behind."""

import hashlib
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from itertools import count

import httpx
import pytest

from tests.support.builders import IPQ_COEFFICIENTS, IPQ_POINTS
from tests.support.fixtures import PASSWORD
from tests.support.forms import filled_in
from tests.support.service import eventually

# Without TLS, loading the authorities' certificates would only slow each request.
PLAIN_HTTP = {"timeout": 90, "trust_env": False, "verify": False}
_numbers = count(1)


def accepted(reply):
    assert reply.is_success, reply.text
    return reply.json()


class Laboratory:
    """The people of an installation, at its API and its pages."""

    def __init__(self, installation, tokens):
        self.installation, self.tokens = installation, tokens

    @property
    def database(self):
        return self.installation.database

    def ask(self, method, route, role="technician", headers=None, **content):
        headers = {"Authorization": f"Bearer {self.tokens[role]}", **(headers or {})}
        url = f"{self.installation.url}/api/v1/{route}"
        return httpx.request(method, url, headers=headers, **PLAIN_HTTP, **content)

    def get(self, route, **query):
        return accepted(self.ask("GET", route, params=query))

    @contextmanager
    def browser(self, name):
        with httpx.Client(base_url=self.installation.url, **PLAIN_HTTP) as client:
            page = client.get("/", follow_redirects=True)
            login = {**filled_in(page), "username": name, "password": PASSWORD}
            assert client.post(page.url, data=login).status_code == 302
            yield client

    def register(self, kind="sprt", **details):
        values = {"kind": kind, "model": "Model", "serial": f"F{next(_numbers)}", **details}
        return accepted(self.ask("POST", "instruments/", json=values))["id"]

    def status_of(self, name):
        (part,) = (part for part in self.get("status/")["parts"] if part["name"] == name)
        return part

    def settle(self):
        pending = "SELECT 1 FROM jobs_job WHERE status IN ('queued', 'running')"
        eventually(lambda: not self.database.rows(pending), 120)

    def check_records(self):
        """What must hold after any fault."""
        failed = "SELECT error FROM jobs_job WHERE status = 'failed' AND operation !~ '^tests'"
        assert self.database.column(failed) == []
        numbers = self.database.rows(
            "SELECT array_agg(sequence ORDER BY sequence) FROM certificates_certificate "
            "WHERE number <> '' GROUP BY number_series"
        )
        for (sequences,) in numbers:
            assert sequences == list(range(1, len(sequences) + 1))
        for sha256 in self.database.column("SELECT DISTINCT sha256 FROM files_storedfile"):
            content = (self.installation.data / "files" / sha256[:2] / sha256).read_bytes()
            assert hashlib.sha256(content).hexdigest() == sha256


class Work:
    """Made ready when created. `send` asks for it, and `found` is its records."""

    def job(self):
        (record,) = self.found()
        return self.lab.get(f"jobs/{record['job']}/")

    def is_asked_for(self):
        return bool(self.found())


class Ingest(Work):
    def __init__(self, lab, rows=100):
        self.lab, self.rows, self.mean = lab, rows, 1 + next(_numbers) / 1000
        lines = (f"{self.mean + (-1) ** row * 1e-6:.7f}\n" for row in range(rows))
        self.content = "".join(["ratio\n", *lines]).encode()

    def send(self):
        return self.lab.ask("POST", "acquisitions/", files={"file": ("run.csv", self.content)})

    def found(self):
        sha256 = hashlib.sha256(self.content).hexdigest()
        return self.lab.get("acquisitions/", file__sha256=sha256)["results"]

    def is_done(self):
        return any(upload["series"] for upload in self.found())

    def check_done_once(self):
        (upload,) = self.found()
        (series,) = self.lab.get("series/", acquisition=upload["id"])["results"]
        assert (series["count"], series["mean"]) == (self.rows, pytest.approx(self.mean, abs=1e-9))
        assert self.lab.get("reductions/", series=series["id"])["count"] == 1
        assert self.lab.ask("GET", f"acquisitions/{upload['id']}/file/").content == self.content


class Fit(Work):
    def __init__(self, lab):
        self.lab, self.instrument = lab, lab.register(nominal_ohm=25.5)

    def send(self):
        day = str(datetime.now(UTC).date() - timedelta(days=2))
        rows = [
            {"t90_c": t, "resistance_ohm": r, "expanded_u_mk": 1, "measured_on": day}
            for t, r in IPQ_POINTS[::-1]
        ]
        values = {"instrument": self.instrument, "sub_ranges": ["TPW-Zn"], "measurements": rows}
        key = {"Idempotency-Key": f"fit of {self.instrument}"}
        return self.lab.ask("POST", "calibrations/", headers=key, json=values)

    def found(self):
        return self.lab.get("calibrations/", instrument=self.instrument)["results"]

    def is_done(self):
        return any(calibration["result"] for calibration in self.found())

    def check_done_once(self):
        (calibration,) = self.found()
        (result,) = self.lab.get("results/", calibration=calibration["id"])["results"]
        assert (calibration["result"], len(calibration["measurements"])) == (result["id"], 3)


class Issue(Work):
    def __init__(self, lab):
        self.lab, self.fit = lab, Fit(lab)
        calibration = accepted(self.fit.send())["id"]
        eventually(self.fit.is_done)
        values = {"calibration": calibration, "has_annex": False}
        self.route = f"certificates/{accepted(lab.ask('POST', 'certificates/', json=values))['id']}"

    def send(self):
        password = {"password": PASSWORD}
        return self.lab.ask("POST", f"{self.route}/approve/", "reviewer", json=password)

    def found(self):
        certificates = self.lab.get("certificates/", instrument=self.fit.instrument)["results"]
        return [certificate for certificate in certificates if certificate["number"]]

    def is_done(self):
        return any(certificate["status"] == "issued" for certificate in self.found())

    def check_done_once(self):
        (certificate,) = self.found()
        (record,) = self.lab.get("calibration-records/", instrument=self.fit.instrument)["results"]
        assert certificate["status"] == "issued"
        assert record["certificate_number"] == certificate["number"]
        published = pytest.approx(IPQ_COEFFICIENTS["TPW-Zn"], abs=5e-8)
        assert record["coefficients"]["TPW-Zn"] == published
        assert self.lab.ask("GET", f"{self.route}/pdf/").content.startswith(b"%PDF")


def one_of_each(lab):
    works = [Ingest(lab), Fit(lab), Issue(lab)]
    lab.settle()
    return works


def check_done_once(lab, works):
    lab.settle()
    for work in works:
        work.check_done_once()
