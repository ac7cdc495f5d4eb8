"""What every command that opens an installation does first."""

import argparse
import atexit
import fcntl
import gc
import logging
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

import django
from django.core.exceptions import ValidationError
from django.db import OperationalError, connection

from labcal import data_folder
from labcal.operations.redaction import redacted
from labcal.search.indexes import build_missing_indexes

# Every open command shares the first lock. The second lets one at a time look at the schema.
IN_USE, OPENING = "in-use.lock", "opening.lock"


def add_data_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--data",
        metavar="DIR",
        help=f"the installation's folder (default: LABCAL_DATA, or ./{data_folder.DEFAULT})",
    )


def chosen_folder(given: str | None, default: str = data_folder.DEFAULT) -> str:
    return given or os.environ.get("LABCAL_DATA") or default


def existing_folder(given: str | None) -> str:
    """For commands that would mislead if a mistyped folder became a new installation."""
    folder = chosen_folder(given)
    if not os.path.exists(Path(folder).expanduser() / "secret-key"):  # noqa: PTH110 (never raises)
        sys.exit(f"There is no installation in {folder}. Name its folder with --data.")
    return folder


def log_each_request_and_job() -> None:
    os.environ.setdefault("LABCAL_LOG_LEVEL", "INFO")


def collect_garbage_seldom() -> None:
    """Django's and the PDF libraries' objects live long, so frequent collections only cost time."""
    gc.set_threshold(50_000, 20, 20)
    atexit.register(gc.freeze)  # else Python's last collections take a third of a short command


def _take_alone(in_use: IO[str], purpose: str) -> None:
    try:
        fcntl.flock(in_use, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        sys.exit(f"LabCal is running on this installation. Stop it before {purpose}.")


@contextmanager
def opened(folder: str, *, migrate: bool = True, alone_for: str = "") -> Iterator[None]:
    """Set Django up on `folder` and migrate. A refusal ends the command with its message."""
    try:
        data = data_folder.prepare(folder)
        in_use, opening = (data / IN_USE).open("a"), (data / OPENING).open("a")
    except OSError as error:
        sys.exit(f"The data folder {folder} cannot be used: {error.strerror}.")
    os.environ["LABCAL_DATA"] = str(data)
    os.environ["DJANGO_SETTINGS_MODULE"] = "labcal.settings"
    collect_garbage_seldom()
    django.setup()
    logging.captureWarnings(True)
    from labcal.operations.upgrade import is_up_to_date, upgrade

    try:
        with in_use:
            with opening:
                fcntl.flock(opening, fcntl.LOCK_EX)
                if migrate and not is_up_to_date():
                    _take_alone(in_use, "an upgrade")
                    upgrade()
                elif migrate:
                    build_missing_indexes()
                if alone_for:
                    _take_alone(in_use, alone_for)
                else:
                    fcntl.flock(in_use, fcntl.LOCK_SH)
            connection.close()  # none may cross a worker's fork
            yield
    except OperationalError as error:
        sys.exit(redacted(f"The database cannot be used: {error}"))
    except ValidationError as refusal:
        sys.exit(" ".join(refusal.messages))
