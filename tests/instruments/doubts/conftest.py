import pytest

from tests.instruments.doubts.bench import Bench


@pytest.fixture
def bench(api):
    return Bench(api("technician"))
