import os
import shutil
from pathlib import Path
from urllib.parse import urlsplit

import pytest

pytest.register_assert_rewrite("tests.support.lengths")
pytest_plugins = [
    f"tests.support.{name}" for name in ("databases", "selection", "fixtures", "service", "browser")
]

SHARED = Path(__file__).resolve().parents[1] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The folder of other people's files, which are never copied into the project."""
    if not SHARED.is_dir():
        pytest.skip("needs the folder ../shared")
    return SHARED


@pytest.fixture(scope="session")
def django_db_setup(django_test_environment):
    """A copy of the migrated database, where pytest-django would migrate once for each worker."""
    from django.db import connection, connections

    from tests.support.databases import own_database
    from tests.support.service import migrated

    with own_database(migrated()) as database:
        if database:
            connection.settings_dict["NAME"] = urlsplit(database["DATABASE_URL"]).path[1:]
        else:  # a file, so that threads contend for it as they do in service
            shutil.copy(migrated() / "labcal.sqlite3", connection.settings_dict["NAME"])
        yield
        connections.close_all()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("LABCAL_TEST_NO_SKIPS"):
        report.outcome = "failed"
        report.longrepr = f"A skip counts as a failure here: {report.longrepr}"
    return report
