"""The daily evaluation at full size beside a tenth of it; exits 1 unless it grows linearly."""

import os
import sys
import tempfile
import time
from collections.abc import Callable
from datetime import timedelta
from typing import Any

import django
import numpy as np

FULL, CHECKS_EACH, ROUNDS = 10_000, 20, 3
MOST_GROWTH = 12
MOST_DASHBOARD_GROWTH = 3
R_TPW_OHM, OHM_PER_MK = 25.5, 25.5 * 3.98853e-6


def insert(rows: list[Any]) -> list[Any]:
    """Past the change log: entering the records is not what is measured."""
    return django.db.models.QuerySet(type(rows[0])).bulk_create(rows, batch_size=2000)


def add_thermometers(first: int, count: int, cell: Any) -> None:
    """Checked monthly. One in 50 has stepped, one in 50 drifts, and about one in 12 is due."""
    from instruments.assurance.check_drifts import check_drifts_of
    from instruments.assurance.history import load_histories
    from instruments.assurance.models import Check
    from instruments.assurance.rules import Rules
    from instruments.register.models import CalibrationRecord, Instrument
    from labcal.laboratory.models import today

    rng, day = np.random.default_rng(first), today()
    ages = rng.integers(610, 680, count).tolist()
    sprt = {"kind": "sprt", "model": "Simulated", "nominal_ohm": 25.5, "interval_months": 24}
    items = insert(
        [
            Instrument(serial=f"SIM-{first + n}", due_on=day + timedelta(730 - age), **sprt)
            for n, age in enumerate(ages)
        ]
    )
    values = {"r_tpw_ohm": R_TPW_OHM, "current_ma": 1, "expanded_u_mk": 1}
    records = insert(
        [
            CalibrationRecord(instrument=item, calibrated_on=day - timedelta(age), **values)
            for item, age in zip(items, ages, strict=True)
        ]
    )
    checks = []
    for number, record in enumerate(records):
        months = np.arange(1, CHECKS_EACH + 1)
        drifts_mk = rng.normal(0, 0.1, CHECKS_EACH) + 0.15 * months * (number % 50 == 1)
        drifts_mk += 25 * (number % 50 == 0) * (months > rng.integers(CHECKS_EACH))
        checks += [
            Check(
                instrument=record.instrument,
                checked_on=record.calibrated_on + timedelta(30 * month),
                quantity=Check.Quantity.R_TPW,
                resistance_ohm=R_TPW_OHM + drift_mk * OHM_PER_MK,
                current_ma=1,
                cell=cell,
                cell_correction_mk=0,
            )
            for month, drift_mk in zip(months.tolist(), drifts_mk.tolist(), strict=True)
        ]
    insert(checks)
    insert(
        [result for each in load_histories(items, Rules()) for _, result in check_drifts_of(each)]
    )


def best_of(action: Callable[[], Any]) -> float:
    times = []
    for _ in range(ROUNDS):
        start = time.process_time()
        action()
        times.append(time.process_time() - start)
    return min(times)


def main() -> int:
    from django.core.management import call_command
    from django.test import Client

    from instruments.assurance.alerts import open_alerts
    from instruments.assurance.evaluate import evaluate_laboratory
    from instruments.assurance.models import Check
    from instruments.register.models import Instrument
    from labcal.accounts.people import create_person
    from labcal.laboratory.details import update_laboratory

    call_command("migrate", verbosity=0)
    update_laboratory(name="Benchmark", address="None")
    client = Client(HTTP_HOST="localhost")
    user = create_person("triple-point-273", username="benchmark", role="administrator")
    client.force_login(user, "django.contrib.auth.backends.ModelBackend")
    cell = Instrument(kind="cell", model="Simulated", serial="TPW", fixed_point="TPW").store()

    def dashboard() -> None:
        assert "need attention" in client.get("/").text

    results, tenth = [], FULL // 10
    for present, size in ((0, tenth), (tenth, FULL)):
        for first in range(present, size, tenth):
            add_thermometers(first, tenth, cell)
        results.append((best_of(evaluate_laboratory), best_of(dashboard)))
        print(
            f"{size} instruments, {Check.objects.count()} checks, {open_alerts().count()} alerts: "
            f"evaluation {results[-1][0]:.2f} s, dashboard {1000 * results[-1][1]:.0f} ms",
            flush=True,
        )
    growth, dashboard_growth = (large / small for small, large in zip(*results, strict=True))
    print(f"Ratios: evaluation {growth:.1f}, dashboard {dashboard_growth:.1f}")
    return int(growth > MOST_GROWTH or dashboard_growth > MOST_DASHBOARD_GROWTH)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        # Always a throwaway installation, whatever this shell points at.
        os.environ.update(LABCAL_DATA=folder, DATABASE_URL="", REDIS_URL="", EMAIL_URL="")
        os.environ["DJANGO_SETTINGS_MODULE"] = "labcal.settings"
        django.setup()
        sys.exit(main())
