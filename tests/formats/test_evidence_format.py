"""Customers keep their bundles for years, so every later LabCal must verify these."""

from pathlib import Path

import pytest

from instruments.certificates.proof import layout
from labcal.cli import main

FINGERPRINTS = {
    1: "0CFE51C18B4FF810778F2A4EEA7D455EE5EACE28B415E5B50E7E97BA8209E97D",
    2: "0BB2664EDDEBB7CE6F0E1ECEDCF0FA2582B21125FE3CDF6410972D33F006CA5F",
}
OF_CUSTOMERS_BUNDLES = {2: "190632B7DEEBC185F3D4FBA533D62944F09B47EAB94016C36D46E75DF68E2F16"}


def test_the_present_version_has_a_kept_bundle():
    assert list(FINGERPRINTS) == list(range(1, layout.VERSION + 1))


@pytest.mark.parametrize(("version", "fingerprint"), FINGERPRINTS.items())
def test_a_kept_bundle_verifies(version, fingerprint, capsys):
    path = Path(__file__).with_name(f"evidence-{version}.zip")
    status = main(["verify", str(path), "--fingerprint", fingerprint])
    said = capsys.readouterr().out
    assert status == 0 and "raw files (7 of 7)" in said, said


@pytest.mark.parametrize(("version", "fingerprint"), OF_CUSTOMERS_BUNDLES.items())
def test_a_kept_customers_bundle_verifies(version, fingerprint, capsys):
    path = Path(__file__).with_name(f"customer-evidence-{version}.zip")
    status = main(["verify", str(path), "--fingerprint", fingerprint])
    said = capsys.readouterr().out
    assert status == 0 and "extracts of the raw files (7 of 7)" in said, said
