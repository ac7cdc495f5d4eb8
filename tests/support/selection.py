"""Marks the tests that use a database, as only those need to run again on PostgreSQL.

A test without the mark cannot reach one unnoticed: pytest-django blocks it in this process, and
any process that the test starts is given a DATABASE_URL that fails.
"""

from pathlib import Path

import pytest

TESTS = Path(__file__).resolve().parents[1]
FOLDERS_WITH_INSTALLATIONS = [TESTS / name for name in ("browser", "faults", "formats", "services")]
INSTALLATIONS = {"idle", "service", "demo", "serving", "own_database"}  # fixtures and imports
# These vary numbers, typesetting and clicks. Their queries meet PostgreSQL in other tests.
ON_ONE_DATABASE = (
    "browser/test_*.py",
    "doubts/test_holding_still.py",
    *(f"doubts/test_the_{name}.py" for name in ("item", "points", "uncertainty")),
    *(
        f"certificates/test_{name}.py"
        for name in ("document", "short_layout", "conformity_and_scope")
    ),
    *(f"proof/test_{name}.py" for name in ("dcc", "forgeries", "verify", "seal", "time_stamps")),
)
NO_DATABASE = "this-test-needs-pytest-mark-database://"


def _uses_djangos_database(item):
    return "django_db_setup" in item.fixturenames or item.get_closest_marker("django_db")


def _has_installation(item):
    names = {*item.fixturenames, *dir(getattr(item, "module", None))}
    is_in_folder = any(map(item.path.is_relative_to, FOLDERS_WITH_INSTALLATIONS))
    return is_in_folder or bool(names & INSTALLATIONS)


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if _uses_djangos_database(item) or _has_installation(item):
            item.add_marker(pytest.mark.database)
            if not any(map(item.path.match, ON_ONE_DATABASE)):
                item.add_marker(pytest.mark.both_databases)
    result = yield
    # The long ones first, so that the short ones keep every worker busy to the end.
    items.sort(key=lambda item: not _has_installation(item))
    return result


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    __tracebackhide__ = True
    with pytest.MonkeyPatch.context() as environment:
        if not item.get_closest_marker("database"):
            environment.setenv("DATABASE_URL", NO_DATABASE)
        return (yield)


pytest_runtest_setup = pytest_runtest_call  # but not teardown, which may be the whole run's
