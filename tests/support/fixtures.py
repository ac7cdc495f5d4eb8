"""A laboratory in the test database, and its people as clients of the pages and of the API."""

import pytest

PASSWORD = "triple-point-273"


@pytest.fixture
def lab(db):
    from labcal.laboratory.details import update_laboratory

    # Its clocks show UTC, and it gives the country that a certificate needs.
    return update_laboratory(
        name="Test Laboratory", address="1 Kelvin Street", time_zone="Atlantic/Reykjavik"
    )


@pytest.fixture
def person(lab):
    """person("reviewer") is the user of that name and role; a name gives a second one."""
    from labcal.accounts.models import User
    from labcal.accounts.people import create_person

    def find(role, name=None):
        name = name or role
        existing = User.objects.filter(username=name).first()
        return existing or create_person(
            PASSWORD, username=name, full_name=f"Test {name}", role=role
        )

    return find


@pytest.fixture
def pages(person):
    """pages("technician") is a logged-in client."""
    from django.test import Client

    def log_in(role="technician", name=None):
        client = Client()
        client.force_login(person(role, name), "django.contrib.auth.backends.ModelBackend")
        return client

    return log_in


@pytest.fixture
def api(person):
    """api("instrument") is a client with a token of that role. Paths are relative to /api/v1/."""
    from rest_framework.test import APIClient

    from labcal.accounts.tokens import account_named, issue_token

    class Client(APIClient):
        def generic(self, method, path, *args, **options):
            absolute = path.startswith(("/", "http"))
            return super().generic(
                method, path if absolute else f"/api/v1/{path}", *args, **options
            )

    def connect(role="technician", name=None):
        user = account_named(name or "pc", role) if role == "instrument" else person(role, name)
        return Client(HTTP_AUTHORIZATION=f"Bearer {issue_token(user, role)[1]}")

    return connect


@pytest.fixture
def work(db):
    """work() does what a worker would: it runs every queued job."""
    from labcal.jobs.runner import run_queued_jobs

    return run_queued_jobs


@pytest.fixture(autouse=True)
def _no_requests_counted():
    from django.core.cache import cache

    cache.clear()
