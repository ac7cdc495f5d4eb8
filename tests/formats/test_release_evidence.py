"""Every later LabCal verifies the bundle of each certificate that a release's laboratory issued."""

import hashlib

import pytest

from labcal.cli import main
from tests.formats.releases import seal
from tests.formats.releases.kept import Release

# By file, how many of its readings come from raw files.
BUNDLES = {
    ("0.1.0", "evidence-1.zip"): "7 of 7",  # an SPRT at fixed points
    ("0.1.0", "evidence-2.zip"): "15 of 15",  # a Pt100 by comparison
    ("0.1.0", "evidence-3.zip"): "3 of 3",  # a thermocouple at fixed points
    ("0.1.0", "evidence-4.zip"): "4 of 4",  # a cell against a cell
    ("0.1.0", "evidence-5.zip"): "4 of 4",  # its amendment
    ("0.1.0", "evidence-6.zip"): "0 of 4",  # a comparison that was typed in
}


@pytest.mark.parametrize(("version", "name"), BUNDLES)
def test_a_bundle_of_a_release_verifies(version, name, capsys):
    release = Release(version)
    issued = [each["evidence"] for each in release.answers["read"]["certificates"]]
    sha256 = hashlib.sha256(release.path(name).read_bytes()).hexdigest()
    assert sha256 in [bundle["sha256"] for bundle in issued if bundle]

    fingerprint = seal.fingerprint(release.path("seal.pem").read_bytes())
    status = main(["verify", str(release.path(name)), "--fingerprint", fingerprint])
    said = capsys.readouterr().out
    assert status == 0 and f"raw files ({BUNDLES[version, name]})" in said, said
