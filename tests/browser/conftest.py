import pytest

from tests.support.browser import launched


@pytest.fixture(scope="package")
def chromium():
    """Not for the whole session: Django refuses queries while Playwright's event loop runs."""
    with launched() as browser:
        yield browser
