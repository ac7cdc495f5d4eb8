"""Databases for tests: on the server that DATABASE_URL names, or else SQLite files.

Migrating takes seconds and filling the demo far longer, so each is done once in a run of pytest,
by the real command, and tests get copies. No original outlasts its run, so none can be stale.
"""

import fcntl
import os
import shutil
import tempfile
import uuid
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import psycopg

ORIGINALS = "LABCAL_TEST_ORIGINALS"  # how the workers of a run find its folder


def _on_server(statement):
    if server := os.environ.get("DATABASE_URL"):
        with psycopg.connect(server, autocommit=True) as connection:
            connection.execute(statement)


def _environment_of(name):
    server = os.environ.get("DATABASE_URL")
    return {"DATABASE_URL": urlsplit(server)._replace(path=f"/{name}").geturl()} if server else {}


def _drop(name):
    _on_server(f'DROP DATABASE IF EXISTS "{name}" WITH (FORCE)')


def _database_of(original):
    return f"{original.parent.name}_{original.name}"


@contextmanager
def own_database(original=None):
    """The environment of a new database on the server, if there is one: empty, or a copy."""
    name = f"labcal_{uuid.uuid4().hex}"
    template = f' TEMPLATE "{_database_of(original)}"' if original else ""
    _on_server(f'CREATE DATABASE "{name}"{template}')
    try:
        yield _environment_of(name)
    finally:
        _drop(name)


def made_once(name, make):
    """The data folder that `make(folder, environment)` fills for the first worker to ask."""
    original = Path(os.environ[ORIGINALS]) / name
    with original.with_suffix(".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not original.with_suffix(".whole").exists():
            shutil.rmtree(original, ignore_errors=True)  # what a failed try left
            _drop(_database_of(original))
            _on_server(f'CREATE DATABASE "{_database_of(original)}"')
            make(original, _environment_of(_database_of(original)))
            original.with_suffix(".whole").touch()
    return original


def pytest_configure(config):
    if hasattr(config, "workerinput"):
        return
    folder = Path(tempfile.mkdtemp(prefix="labcal_originals_"))
    os.environ[ORIGINALS] = str(folder)

    def remove_originals():
        for lock in folder.glob("*.lock"):
            _drop(_database_of(lock.with_suffix("")))
        shutil.rmtree(folder)

    config.add_cleanup(remove_originals)
