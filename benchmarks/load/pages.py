"""The pages of a large laboratory, beside those of a hundredth of it."""

from urllib.parse import urlencode

import numpy as np
from django.db import connections
from django.db.backends.base.base import BaseDatabaseWrapper as Database
from django.db.models import Model
from django.test import Client
from django.urls import reverse

from benchmarks.load.copying import last_ids, multiply_since
from benchmarks.load.laboratory import fill
from benchmarks.load.rendering import found_laboratory
from benchmarks.load.searches import FILTERED, drawn_searches
from benchmarks.load.sizes import query_count, request_s, settle, snapshot
from instruments.assurance.models import Check
from instruments.certificates.models import Certificate
from instruments.register.models import Instrument
from labcal.audit.models import Change
from labcal.search.indexes import build_missing_indexes, drop_indexes
from labcal.web.tables import PAGE_SIZE
from tests.support import builders
from tests.support.service import Service

THERMOMETERS, TIMES, REQUESTS = 100, 100, 40
MOST_GROWTH = 3
LISTS = (*FILTERED, "runs")
NO_MATCH = ("nowhere", "zq", "§", "---")  # each is looked up in a way of its own
FEW_MATCHES = "sim-17"
IN_MOST_ROWS = dict.fromkeys(FILTERED, "sim") | {
    "customers": "kelvin",
    "uploads": "run",
    "changes": "system",
}


def searched_for(name: str, words: str) -> str:
    return f"{reverse(name)}?{urlencode({'q': words})}"


def main_pages(cell: Instrument) -> list[str]:
    thermometer = Instrument.objects.filter(model="Simulated").earliest("pk")
    return [
        reverse("dashboard"),
        *map(reverse, LISTS),
        *(searched_for("search", words) for words in (*NO_MATCH, FEW_MATCHES, "sim")),
        thermometer.get_absolute_url(),
        cell.get_absolute_url(),
    ]


def narrowed_lists() -> list[str]:
    orders = {"instruments": "due_on", "certificates": "-issued_on", "checks": "checked_on"}
    return [
        *(f"{reverse(name)}?sort={order}" for name, order in orders.items()),
        *(searched_for(name, word) for name in FILTERED for word in NO_MATCH),
        *(searched_for(name, FEW_MATCHES) for name in orders),
        *(searched_for(name, word) for name, word in IN_MOST_ROWS.items()),
    ]


def last_full_page(name: str, model: type[Model], database: Database) -> str:
    connections["default"] = database
    return f"{reverse(name)}?page={model.objects.count() // PAGE_SIZE}"


def keeps_up(client: Client, sizes: list[Database], title: str, rounds: list[list[str]]) -> bool:
    """A round has a path for each size."""
    asked = [tuple(zip(paths, sizes, strict=True)) for paths in rounds]
    few, many = np.max([[query_count(client, *each) for each in pair] for pair in set(asked)], 0)
    times_ms = 1000 * np.array([[request_s(client, *each) for each in pair] for pair in asked])
    small_ms, large_ms = np.percentile(times_ms, 95, axis=0)
    is_met = few == many and large_ms <= MOST_GROWTH * small_ms
    slowest = times_ms[:, -1].argmax()
    of_many = f"   slowest {times_ms[slowest, -1]:.0f} ms: {rounds[slowest][-1]}"
    print(
        f"{title:36} queries {few:2} {many:2}   p95 {small_ms:4.0f} {large_ms:4.0f} ms   "
        f"ratio {large_ms / small_ms:4.1f}{'' if is_met else '   missed'}"
        f"{of_many if len(set(asked)) > 1 else ''}",
        flush=True,
    )
    return is_met


def holds(_: Service) -> bool:
    user, cell, client = found_laboratory(), builders.cell(), Client(HTTP_HOST="localhost")
    client.force_login(user, "django.contrib.auth.backends.ModelBackend")
    empty = last_ids()
    fill(user, cell, THERMOMETERS)
    with snapshot() as small:
        drop_indexes()  # as a restore does: they are built far sooner than they grow
        multiply_since(empty, TIMES)
        build_missing_indexes()
        sizes = [small, connections["default"]]
        for database in sizes:
            connections["default"] = database
            settle(database)
            counted = (Instrument, Check, Certificate, Change)
            print(*(f"{each.objects.count()} {each.__name__}" for each in counted), sep=", ")
        pairs = [[path, path] for path in (*main_pages(cell), *narrowed_lists())]
        for name, model in zip(("instruments", "checks", "certificates"), counted, strict=False):
            pairs.append([last_full_page(name, model, database) for database in sizes])
        are_met = [keeps_up(client, sizes, paths[-1], [paths] * REQUESTS) for paths in pairs]
        for name in ("search", *FILTERED):
            rounds = [[searched_for(name, words)] * 2 for words in drawn_searches(name)]
            are_met.append(keeps_up(client, sizes, f"{reverse(name)}, drawn searches", rounds))
        return all(are_met)
