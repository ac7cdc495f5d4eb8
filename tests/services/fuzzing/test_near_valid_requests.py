"""Requests that are good but for one value that schemathesis made, so that they reach the rules."""

import json
from collections import defaultdict
from itertools import count
from random import Random

import pytest
import schemathesis
from hypothesis import HealthCheck, Phase, given, seed, settings
from schemathesis.core.failures import FailureGroup

from tests.services.fuzzing.good_requests import GoodRequests
from tests.services.fuzzing.test_api_fuzzing import CHECKS
from tests.support.lengths import short_and_long
from tests.support.service import serving

PREFIX = "/api/v1/"
# What spoils or ends a record comes after what needs one.
EARLY = ("certificates/{id}/approve/", "checks/from-series/")
LATE = ("void", "cancel", "withdraw", "forget", "laboratory", "certificate-settings")
# A few need a state that may be gone by their turn, such as a failed job.
MOST_ROUTES_NEVER_ACCEPTING = 8


def with_one_value_of(wild, good, random):
    if isinstance(wild, dict) and isinstance(good, dict):
        names = random.sample(sorted(wild), min(1, len(wild)))
        return good | {n: with_one_value_of(wild[n], good.get(n), random) for n in names}
    if isinstance(wild, list) and isinstance(good, list) and wild and good:
        at = random.randrange(len(good))
        return [*good[:at], with_one_value_of(wild[0], good[at], random), *good[at + 1 :]]
    return wild


def is_json(value):
    """Bodies that were made for a multipart request can hold files."""
    try:
        return bool(json.dumps(value))
    except TypeError:
        return False


def inlined(schema, components):
    if isinstance(schema, dict) and "$ref" in schema:
        return inlined(components[schema["$ref"].rpartition("/")[2]], components)
    if isinstance(schema, dict):
        return {name: inlined(each, components) for name, each in schema.items()}
    return schema


def in_useful_order(operations):
    def rank(operation):
        path = operation.path.removeprefix(PREFIX)
        is_late = operation.method == "delete" or path.split("/")[-2] in LATE
        return (operation.method != "get", path not in EARLY, is_late, "{" in path, path)

    return sorted(operations, key=rank)


def exercise(operation, examples, good, headers, statuses, faults):
    route, turns, random = operation.path.removeprefix(PREFIX), count(), Random(1990)
    stated = operation.definition.raw.get("requestBody", {}).get("content", {})
    components = operation.schema.raw_schema["components"]["schemas"]
    body_schema = inlined(next(iter(stated.values()), {}).get("schema", {}), components)
    checks = schemathesis.checks.CHECKS.get_by_names(CHECKS)

    def send(case, is_wild):
        turn = next(turns)
        case.path_parameters = good.path_parameters(route, turn)
        case.headers.pop("If-Match", None)
        if body_schema:
            usual = good.body(route, body_schema, turn)
            is_wild = is_wild and isinstance(case.body, dict) and is_json(case.body)
            case.body = with_one_value_of(case.body, usual, random) if is_wild else usual
            has_file = any(isinstance(value, bytes) for value in usual.values())
            case.media_type = "multipart/form-data" if has_file else "application/json"
        reply = case.call(headers=headers, timeout=120)
        statuses[operation.label].add(reply.status_code)
        good.note(route, reply)
        try:
            case.validate_response(reply, checks=checks)
        except FailureGroup as failure:
            faults.setdefault(operation.label, str(failure.message)[:3000])

    @seed(1990)
    @settings(
        max_examples=examples,
        phases=[Phase.generate],
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )
    @given(operation.as_strategy())
    def wild_ones(case):
        send(case, is_wild=True)

    for _ in range(40):
        if min(statuses[operation.label], default=400) >= 300:
            send(operation.Case(), is_wild=False)
    wild_ones()


@pytest.mark.parametrize("examples", short_and_long(4, 25))
def test_no_crash_and_no_reply_outside_the_schema(tmp_path, examples):
    statuses, faults = defaultdict(set), {}
    with serving(tmp_path / "data", "--demo") as service:
        client = service.api("admin", "administrator")
        headers = {"Authorization": client.headers["Authorization"]}
        address = f"{service.url}{PREFIX}schema/"
        schema = schemathesis.openapi.from_url(address, headers=headers, timeout=120)
        good = GoodRequests(client, service.demo_password)
        good.add_what_the_demo_lacks()
        for operation in in_useful_order(each.ok() for each in schema.get_all_operations()):
            good.look_again()
            exercise(operation, examples, good, headers, statuses, faults)
        good.look_again()
        log = service.output
    assert faults == {}
    assert '"level": "ERROR"' not in log, log[-5000:]
    never_accepting = [label for label, codes in statuses.items() if min(codes) >= 300]
    print(f"Of {len(statuses)} routes, these accepted nothing: {never_accepting}")
    assert len(never_accepting) <= MOST_ROUTES_NEVER_ACCEPTING
