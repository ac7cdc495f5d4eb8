import subprocess

from tests.support.service import LABCAL


def test_a_test_with_djangos_database_is_marked(db, request):
    assert request.node.get_closest_marker("database")


def test_a_test_without_the_mark_can_open_no_installation(tmp_path):
    command = [*LABCAL, "migrate", "--data", tmp_path]
    refused = subprocess.run(command, capture_output=True, text=True)
    assert (refused.returncode, "needs-pytest-mark-database" in refused.stderr) == (1, True)
