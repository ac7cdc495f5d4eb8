"""Two sizes of one laboratory side by side, and what a request costs in each."""

import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from django.db import connection, connections
from django.db.backends.base.base import BaseDatabaseWrapper as Database
from django.test import Client
from django.test.utils import CaptureQueriesContext


@contextmanager
def snapshot() -> Iterator[Database]:
    """A connection to a copy of the database as it is now."""
    copy, name = connection.copy(), connection.settings_dict["NAME"]
    copy.settings_dict["NAME"] = f"{name}_small"
    if connection.vendor == "sqlite":
        with closing(sqlite3.connect(f"{name}_small")) as file:
            connection.connection.backup(file)
        yield copy
        return
    with connection.cursor() as cursor:
        cursor.execute(f"CREATE DATABASE {name}_small TEMPLATE {name}")
    large = connections["default"]
    try:
        yield copy
    finally:
        with large.cursor() as cursor:
            cursor.execute(f"DROP DATABASE {name}_small WITH (FORCE)")


def settle(database: Database) -> None:
    if database.vendor == "postgresql":
        with database.cursor() as cursor:
            cursor.execute("VACUUM ANALYZE")  # as autovacuum would have by now
            cursor.execute("SET max_parallel_workers_per_gather = 0")  # their CPU would not count


def cpu_s(database: Database) -> float:
    """This process's, and that of the PostgreSQL process on this machine that answers it."""
    if database.vendor == "sqlite":
        return time.process_time()
    counters = Path(f"/proc/{database.connection.info.backend_pid}/schedstat").read_text()
    return time.process_time() + int(counters.split()[0]) / 1e9


def request_s(client: Client, path: str, database: Database) -> float:
    connections["default"] = database
    start = cpu_s(database)
    assert client.get(path).status_code in (200, 302), path  # a whole number leads to its record
    return cpu_s(database) - start


def query_count(client: Client, path: str, database: Database) -> int:
    with CaptureQueriesContext(database) as queries:
        request_s(client, path, database)
    return len(queries)
