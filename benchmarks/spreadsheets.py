"""Importing 20,000 rows into SQLite beside a tenth of them; exits 1 unless it grows linearly."""

import os
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date, timedelta
from typing import Any

import django

FULL, MOST_GROWTH = 20_000, 15
THERMOMETERS = 40


def register_sheet(first: int, rows: int) -> str:
    kinds, statuses = ("Pt100", "Oil bath", "Thermocouple type S"), ("Active",) * 9 + ("Scrapped",)
    return "Gage ID;S/N;Type;Model;Customer;Status;Interval;Unit;Cal date\n" + "".join(
        f"T-{n};S{n};{kinds[n % 3]};M{n % 50};Customer {n % 400};{statuses[n % 10]};365;Days;"
        f"{date(2025, 1, 1) + timedelta(n % 360)}\n"
        for n in range(first, first + rows)
    )


def checks_sheet(first: int, rows: int) -> str:
    return "Thermometer;Date;R(TPW);Current;Corrected\n" + "".join(
        f"S{3 * (n % THERMOMETERS)};{date(2020, 1, 1) + timedelta(n // THERMOMETERS)};"
        f"100.00{n % 97:03};1;yes\n"
        for n in range(first, first + rows)
    )


@contextmanager
def transactions_timed(seconds: list[float]) -> Iterator[None]:
    """SQLite's other writers wait for as long as each of these lasts."""
    from django.db import connection

    def note(execute: Callable[..., Any], sql: str, *more: Any) -> Any:
        if sql.startswith("BEGIN"):
            began.append(time.process_time())
            seconds.append(0)
        result = execute(sql, *more)
        if connection.in_atomic_block:
            seconds[-1] = time.process_time() - began[-1]
        return result

    began: list[float] = []
    with connection.execute_wrapper(note):
        yield


def import_sheet(holds: str, text: str) -> float:
    from instruments.spreadsheets.importing import confirm_import, receive_spreadsheet
    from labcal.files.storage import write_chunks
    from labcal.jobs.runner import run_job

    start, locked = time.process_time(), [0.0]
    source = receive_spreadsheet(write_chunks("list.csv", [text.encode()]), holds)
    run_job(source.job.pk)
    checked = time.process_time()
    source = confirm_import(source, source.revision)
    with transactions_timed(locked):
        run_job(source.job.pk)
    end = time.process_time()
    source.refresh_from_db()
    rows = source.report["counts"]["new"]
    assert source.imported_at and rows == text.count("\n") - 1, source.job.error
    print(
        f"{holds}, {rows} rows: dry run {checked - start:.1f} s, import {end - checked:.1f} s, "
        f"of which others wait {max(locked):.1f} s",
        flush=True,
    )
    return end - start


def main() -> int:
    from django.core.management import call_command

    call_command("migrate", verbosity=0)
    ratios = {}
    for holds, sheet in (("register", register_sheet), ("checks", checks_sheet)):
        tenth = import_sheet(holds, sheet(0, FULL // 10))
        ratios[holds] = import_sheet(holds, sheet(FULL // 10, FULL)) / tenth
    print("Ratios:", ", ".join(f"{holds} {ratio:.1f}" for holds, ratio in ratios.items()))
    return int(max(ratios.values()) > MOST_GROWTH)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        # Always a throwaway installation, whatever this shell points at.
        os.environ.update(LABCAL_DATA=folder, DATABASE_URL="", REDIS_URL="", EMAIL_URL="")
        os.environ["DJANGO_SETTINGS_MODULE"] = "labcal.settings"
        django.setup()
        sys.exit(main())
