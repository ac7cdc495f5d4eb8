"""An installation as Compose runs it, with a PostgreSQL and a Redis of its own to break."""

import os
import shutil
import signal
import socket
import subprocess
import tempfile
import threading
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import httpx
import psutil
import psycopg
import pytest
import redis
from psycopg.rows import namedtuple_row

from tests.support.service import LABCAL, Service, eventually

LEASE_SECONDS = 6
HOST = "127.0.0.1"


def free_port():
    with socket.create_server((HOST, 0)) as listener:
        return listener.getsockname()[1]


class Server:
    """A process and its children. It logs through a pipe, which no limit on files affects."""

    def __init__(self, command, log, answers=lambda: True, **options):
        self.command, self.log, self.options = list(map(str, command)), log, options
        self.answers, self.process = answers, None

    @property
    def is_running(self):
        return self.process is not None and self.process.poll() is None

    @property
    def family(self):
        leader = psutil.Process(self.process.pid)
        return [leader, *leader.children(recursive=True)]

    def _copy_output(self, pipe):
        with pipe, self.log.open("ab", buffering=0) as log:
            log.writelines(pipe)

    def _is_ready(self):
        assert self.is_running, self.log.read_text()
        with suppress(psycopg.OperationalError, redis.RedisError, httpx.TransportError):
            return self.answers()
        return False

    def start(self):
        if self.is_running:
            return
        self.log.touch()
        self.process = subprocess.Popen(
            self.command,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            process_group=0,
            **self.options,
        )
        threading.Thread(target=self._copy_output, args=[self.process.stdout], daemon=True).start()
        eventually(self._is_ready, 300)

    def kill(self, how=signal.SIGKILL):
        if self.is_running:
            os.killpg(self.process.pid, how)
            self.process.wait(60)


class Postgres(Server):
    def __init__(self, folder, log):
        found = Path("/usr/lib/postgresql").glob("*/bin/initdb")
        initdb = max(found, default=None) or shutil.which("initdb")
        if not initdb:
            pytest.skip("needs PostgreSQL's server programs")
        options = {"cwd": folder}
        if os.geteuid() == 0:  # it refuses to run as root
            options |= {"user": "postgres", "group": "postgres", "extra_groups": []}
            shutil.chown(folder, "postgres", "postgres")
        settings = ["--username=labcal", "--auth=trust", "--encoding=UTF8", "--no-locale"]
        subprocess.run([initdb, "--no-sync", *settings, folder], check=True, **options)
        port = free_port()
        self.url = f"postgres://labcal@{HOST}:{port}/postgres"
        command = [Path(initdb).with_name("postgres"), "-D", folder, "-h", HOST, "-p", port]
        super().__init__([*command, "-k", ""], log, lambda: self.rows("SELECT 1"), **options)

    def connect(self):
        return psycopg.connect(self.url, autocommit=True, row_factory=namedtuple_row)

    def rows(self, query, *values):
        with self.connect() as connection:
            return connection.execute(query, values or None).fetchall()

    def column(self, query, *values):
        return [row[0] for row in self.rows(query, *values)]

    def kill(self, how=signal.SIGQUIT):
        """Its immediate shutdown: no checkpoint, so the next start recovers as after a crash."""
        super().kill(how)


class Redis(Server):
    def __init__(self, folder):
        if not shutil.which("redis-server"):
            pytest.skip("needs redis-server")
        port = free_port()
        self.url = f"redis://{HOST}:{port}/0"
        command = ["redis-server", "--bind", HOST, "--port", port, "--save", ""]
        super().__init__(command, folder / "redis.log", lambda: self.ask("PING"), cwd=folder)

    def ask(self, *words):
        with redis.from_url(self.url) as client:
            return client.execute_command(*words)


class Installation(Service):
    def __init__(self, folder, database_folder):
        self.database = Postgres(database_folder, folder / "postgres.log")
        self.redis = Redis(folder)
        environment = {
            "DATABASE_URL": self.database.url,
            "REDIS_URL": self.redis.url,
            "LABCAL_LEASE_SECONDS": str(LEASE_SECONDS),
            "PYTHONDONTWRITEBYTECODE": "1",  # a limit on files would leave it cut short
        }
        super().__init__(folder / "data", environment)
        port = free_port()
        self.url = f"http://{HOST}:{port}"
        self.web = self._part("web", "--host", HOST, "--port", port, answers=self.health)
        # Three jobs are held at once, and the sweep needs a fourth process.
        self.worker = self._part("worker", "--concurrency", 4)
        self.scheduler = self._part("scheduler")
        self.servers = [self.database, self.redis, self.worker, self.scheduler, self.web]

    def _part(self, name, *flags, **options):
        command = [*LABCAL, name, *flags, "--data", self.data]
        return Server(command, self.data.with_name(f"{name}.log"), env=self.environment, **options)

    def health(self):
        return httpx.get(f"{self.url}/healthz", trust_env=False, timeout=60)

    def start(self):
        for server in self.servers:
            server.start()


@contextmanager
def own_installation(folder):
    """With only its database started."""
    with ExitStack() as cleanup:
        # The user postgres cannot enter pytest's folders.
        database_folder = cleanup.enter_context(tempfile.TemporaryDirectory(prefix="labcal-pg-"))
        installation = Installation(folder, database_folder)
        for server in installation.servers:
            cleanup.callback(server.kill)
        installation.database.start()
        yield installation
