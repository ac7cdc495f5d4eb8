"""An upgrade holds a release's certificates against today's rules, and changes none of them."""

import pytest

from tests.formats.releases.kept import Release

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("release look-back")]

RELEASE = Release("0.1.0")


@pytest.fixture(scope="module", params=["folder", "backup"])
def seen(request, tmp_path_factory):
    seen = RELEASE.visit("look back", request.param, tmp_path_factory.mktemp("release") / "data")
    assert (seen["upgrade"], seen["failures"], seen["integrity"]) == (0, {}, 0)
    return seen


def test_it_starts_by_itself_and_reaches_every_certificate_in_force(seen):
    kept = RELEASE.answers["read"]["certificates"]
    in_force = [each for each in kept if each["status"] in ("issued", "issuing")]
    done = seen["look_back"]["look_back"]
    assert (done["started_by"], done["examined"]) == (None, len(in_force))
    assert done["finished_at"] and done["listed"]["not_recomputed"] == 0


def test_it_changes_no_certificate_calibration_or_file(seen):
    assert seen["look_back"]["after"] == seen["look_back"]["before"]
    assert seen["hash_issued_files"] == {
        f"{each['number']} {part}": each[part]["sha256"]
        for each in RELEASE.answers["read"]["certificates"]
        for part in ("pdf", "dcc", "evidence")
        if each[part]
    }


def test_it_finds_the_terms_that_the_release_lacked(seen):
    visited = seen["look_back"]
    doubts = {visited["serials"][str(each["instrument"])]: each for each in visited["doubts"]}
    causes = {
        serial: " ".join(growth["cause"] for growth in doubt["growths"])
        for serial, doubt in doubts.items()
    }
    assert "misfit of the equation" in causes["ISSUED-PT100"]
    assert "U of R holds the standard resistor" in causes["OWN-REFERENCE"]
    assert "WITHDRAWN" not in doubts
    dashboard, page = visited["pages"].values()
    assert f"lists {len(doubts)} certificates in force" in " ".join(dashboard.split())
    assert all(doubt["number"] in page for doubt in doubts.values())
