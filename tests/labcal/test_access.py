"""Every URL, with every method, as each role and with no login. roles.txt says who may."""

import re
from pathlib import Path

import pytest
from django.test import Client
from django.urls import URLResolver, get_resolver, resolve
from django.urls.resolvers import RoutePattern
from django.utils.regex_helper import normalize

from labcal.accounts.access import may_open
from labcal.audit.models import Change

PEOPLE = ["viewer", "technician", "reviewer", "administrator"]
METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE"]
PUBLIC = {"healthz", "login", "logout", "setup", "password-set", "verify", "calendar"}
OF_AN_INSTRUMENT_PC = {
    ("POST", "api:acquisitions-list"),
    ("GET", "api:acquisitions-detail"),
    ("GET", "api:coefficients-list"),
    ("GET", "api:coefficients-detail"),
}
# What a viewer may send changes nothing of the laboratory's.
OWN_OR_HARMLESS = r"api:(calculator|subscription|mail|calendar).*"
_TABLE = Path(__file__).with_name("roles.txt").read_text().splitlines()[1:]
LEAST_ROLE = {(verb, form): role for role, verb, form in map(str.split, _TABLE)}
_SAMPLES = {
    "way": "series",
    "part": "pdf",
    "holds": "register",
    "number": "1",
    "code": "de",
    "uuid": "00000000-0000-4000-8000-000000000000",
}


def _addresses(patterns, prefix="/", form_prefix="/"):
    """An address of each route, with its form as roles.txt has it."""
    for each in patterns:
        form, names = normalize(each.pattern.regex.pattern)[0]
        converters = each.pattern.converters if isinstance(each.pattern, RoutePattern) else {}
        kinds = {
            name: type(converters.get(name)).__name__.removesuffix("Converter").lower()
            for name in names
        }
        part = form % {
            name: _SAMPLES.get(name) or _SAMPLES.get(kinds[name], "987654") for name in names
        }
        whole_form = form_prefix + form % {name: f"{{{name}}}" for name in names}
        if isinstance(each, URLResolver):
            yield from _addresses(each.url_patterns, prefix + part, whole_form)
        else:
            yield prefix + part, whole_form


@pytest.fixture
def forms():
    return dict(_addresses(get_resolver().url_patterns))


@pytest.fixture
def routes(person, forms):
    person("administrator")
    return {address: resolve(address) for address in forms}


def is_api(match):
    return match.namespace == "api" and not hasattr(match.func, "access_rule")


def is_let_in(response):
    assert response.status_code < 500
    is_sent_to_login = response.get("Location", "").startswith("/login/?next=")
    return response.status_code not in (401, 403) and not is_sent_to_login


def rank(role):
    return PEOPLE.index(role)


def verbs_of(match):
    """A page has one rule for all methods."""
    if not is_api(match):
        return ["PAGE"]
    actions = getattr(match.func, "actions", None)
    return [
        method
        for method in METHODS
        if (method.lower() in actions if actions else hasattr(match.func.cls, method.lower()))
    ]


def stated_role(match, method):
    if not is_api(match):
        return match.func.access_rule
    view, action = match.func.cls, getattr(match.func, "actions", {}).get(method.lower())
    usual = getattr(view, "read_role" if method == "GET" else "write_role", None)
    return getattr(view, "action_roles", {}).get(action, usual)


def test_every_route_states_its_rule(routes):
    def has_rule(match):
        if is_api(match):
            return hasattr(match.func.cls, "read_role") or hasattr(match.func.cls, "write_role")
        return hasattr(match.func, "access_rule")

    without = [address for address, match in routes.items() if not has_rule(match)]
    rules = {match.view_name: getattr(match.func, "access_rule", None) for match in routes.values()}
    assert len(routes) > 200
    assert without == []
    assert {name for name, rule in rules.items() if rule == "public"} == PUBLIC


def test_every_route_and_page_states_the_role_in_the_table(routes, forms):
    stated = {
        (verb, forms[address]): stated_role(match, verb)
        for address, match in routes.items()
        for verb in verbs_of(match)
    }
    assert stated == LEAST_ROLE


def test_a_page_with_no_rule_is_closed(person):
    assert not may_open(person("administrator"), lambda request: None)


def test_with_no_login_only_the_public_pages_answer(routes):
    open_ones = {
        match.view_name
        for address, match in routes.items()
        for method in METHODS
        if is_let_in(Client().generic(method, address))
    }
    assert open_ones == PUBLIC


def test_an_instrument_pc_uploads_and_reads_coefficients_and_no_more(routes, api):
    pc = api("instrument")
    allowed = {
        (method, match.view_name)
        for address, match in routes.items()
        for method in METHODS
        if match.view_name not in PUBLIC and is_let_in(pc.generic(method, address))
    }
    assert allowed == OF_AN_INSTRUMENT_PC


@pytest.mark.slow
@pytest.mark.parametrize("role", PEOPLE)
def test_each_role_is_let_in_where_the_table_says(routes, forms, pages, api, role):
    session, token, wrong = pages(role), api(role), []
    for address, match in routes.items():
        for method in METHODS if match.view_name not in {*PUBLIC, "api:schema"} else []:
            needed = LEAST_ROLE.get((method if is_api(match) else "PAGE", forms[address]))
            response = (token if is_api(match) else session).generic(method, address)
            if needed is None:
                is_right = response.status_code in (403, 405)
            else:
                is_right = is_let_in(response) == (rank(role) >= rank(needed))
            if not is_right:
                wrong.append((method, address, response.status_code))
    assert wrong == []


def test_a_viewer_changes_nothing_of_the_laboratorys(routes, pages):
    writable = {
        match.view_name
        for match in routes.values()
        for method in METHODS[1:]
        if is_api(match)
        and method.lower() in getattr(match.func, "actions", {"post": ""})
        and stated_role(match, method) == "viewer"
    }
    assert [name for name in writable if not re.fullmatch(OWN_OR_HARMLESS, name)] == []
    viewer, before = pages("viewer"), Change.objects.count()
    for address, match in routes.items():
        if match.view_name not in PUBLIC:
            viewer.post(address)
    changed = set(
        Change.objects.values_list("record_type", flat=True)[: Change.objects.count() - before]
    )
    assert changed <= {"accounts.token", "assurance.subscription"}


def test_a_form_without_its_csrf_token_is_refused_and_pages_have_a_strict_policy(person):
    client = Client(enforce_csrf_checks=True)
    client.force_login(person("technician"), "django.contrib.auth.backends.ModelBackend")
    assert client.post("/customers/new/", {"name": "A"}).status_code == 403
    assert client.post("/api/v1/customers/", {"name": "A"}).status_code == 403
    policy = client.get("/")["Content-Security-Policy"]
    assert "default-src 'self'" in policy and "unsafe" not in policy
