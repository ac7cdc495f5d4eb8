"""A real `labcal serve`: on PostgreSQL and Redis if the tests' environment names them."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import httpx
import pytest

from tests.support.databases import made_once, own_database

ROOT = Path(__file__).resolve().parents[2]
LABCAL = [sys.executable, "-m", "labcal"]


def eventually(check, seconds=90):
    """The first true result of `check`."""
    deadline = time.monotonic() + seconds
    while not (result := check()):
        assert time.monotonic() < deadline, f"still false after {seconds} s: {check}"
        time.sleep(0.1)
    return result


class Service:
    def __init__(self, data, environment=None, command=LABCAL):
        self.data, self.command = Path(data), command
        self.environment = {**os.environ, "PYTHONPATH": str(ROOT), **(environment or {})}
        self.log = self.data.with_suffix(".log")
        self.process = None

    @property
    def output(self):
        return self.log.read_text()

    def start(self, *flags):
        with self.log.open("w") as log:
            self.process = subprocess.Popen(
                [*self.command, "serve", "--port", "0", "--data", self.data, *flags],
                env=self.environment,
                stdout=log,
                stderr=subprocess.STDOUT,
            )
        eventually(lambda: "Ctrl-C" in self.output or self.process.poll() is not None, 600)
        assert self.process.poll() is None, self.output
        self.url = re.search(r"LabCal is at (\S+)/", self.output)[1]
        return self

    def stop(self):
        if self.process and self.process.poll() is None:
            self.process.send_signal(signal.SIGINT)
            try:
                self.process.wait(30)
            finally:
                self.process.kill()

    def run(self, *words):
        """Another `labcal` command on the same installation."""
        command = [*self.command, *words, "--data", self.data]
        return subprocess.run(command, env=self.environment, capture_output=True, text=True)

    def evaluate(self, function):
        """What a function of the tests, given by its dotted name, returns in this installation."""
        program = (
            "import json, sys\n"
            "from django.utils.module_loading import import_string\n"
            "from labcal.commands.installation import opened\n"
            "with opened(sys.argv[1]): print(json.dumps(import_string(sys.argv[2])(), default=str))"
        )
        command = [sys.executable, "-P", "-c", program, self.data, function]
        result = subprocess.run(command, env=self.environment, capture_output=True, text=True)
        assert result.returncode == 0, result.stderr
        return json.loads(result.stdout)

    def token(self, name, role="instrument"):
        result = self.run("token", name, "--role", role)
        assert result.returncode == 0, result.stderr
        return result.stdout.splitlines()[-1]

    def api(self, name, role):
        headers = {"Authorization": f"Bearer {self.token(name, role)}"}
        return httpx.Client(
            base_url=f"{self.url}/api/v1/", headers=headers, timeout=60, trust_env=False
        )

    @property
    def demo_password(self):
        return re.search(r"Password of each: (\S+)", self.output)[1]


def _migrate(folder, database):
    result = Service(folder, database).run("migrate")
    assert result.returncode == 0, result.stderr


def _fill_demo(folder, database):
    service = Service(folder, database)
    try:
        service.start("--demo")
    finally:
        service.stop()


def migrated():
    """The original of an empty installation."""
    return made_once("migrated", _migrate)


@contextmanager
def serving(data, *flags, environment=None):
    """A copy of an empty installation or, with --demo, of the demo laboratory."""
    original = made_once("demo", _fill_demo) if "--demo" in flags else migrated()
    shutil.copytree(original, data, ignore=shutil.ignore_patterns("secret-key", "queue.*"))
    with own_database(original) as database:
        service = Service(data, {**database, **(environment or {})})
        try:
            yield service.start(*flags)
        finally:
            service.stop()


@pytest.fixture
def idle(tmp_path):
    """An installation that no command has opened yet."""
    with own_database() as database:
        installation = Service(tmp_path / "idle", database)
        yield installation
        installation.stop()


@pytest.fixture
def service(tmp_path):
    """An empty installation."""
    with serving(tmp_path / "data") as running:
        yield running


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """The demo laboratory. Tests share it, so none may spoil it for another."""
    with serving(tmp_path_factory.mktemp("demo") / "data", "--demo") as running:
        yield running
