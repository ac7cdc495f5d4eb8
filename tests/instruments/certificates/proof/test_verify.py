"""The command: its report, its exit status, and zips that are no bundle."""

import subprocess
import sys
import tempfile
import zipfile

import pytest

from instruments.certificates.proof.checking import archive
from instruments.certificates.proof.keys import laboratory_key
from tests.support.service import ROOT

pytestmark = pytest.mark.xdist_group("proof")


def test_it_needs_no_installation_and_leaves_nothing_behind(bundle, tmp_path):
    path = bundle("pt100").saved(tmp_path / "b.zip")
    environment = {"PYTHONPATH": str(ROOT), "TMPDIR": str(tmp_path), "PYTHONIOENCODING": "ascii"}
    command = [sys.executable, "-m", "labcal", "verify", path]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert laboratory_key().fingerprint in done.stdout and "(self-signed)" in done.stdout
    assert "(10 of 10)" in done.stdout and done.stdout.splitlines()[-1].startswith("Verified")
    assert list(tmp_path.iterdir()) == [path]


def test_a_demanded_fingerprint(bundle, verify):
    right = laboratory_key().fingerprint
    assert verify(bundle("cell"), "--fingerprint", right.replace(":", "").lower())[0] == 0
    status, said = verify(bundle("cell"), "--fingerprint", "0" * 64)
    assert status == 1 and "not the one demanded" in said and "Verified" not in said
    for wrong in ("", right[:-3]):
        with pytest.raises(SystemExit):
            verify(bundle("cell"), "--fingerprint", wrong)


def test_typed_values_are_reported(bundle, verify):
    status, said = verify(bundle("typed_thermometer"))
    assert status == 0 and "Set point 2, the item: 50.02 °C" in said and "Budget rows: " in said
    assert said.endswith("Verified, taking 12 of 12 readings as they were typed in.\n")


def test_the_standards_values_are_listed_as_taken_on_trust(bundle, verify):
    status, said = verify(bundle("pt100"))
    trusted = said.partition("The standards' values, taken on trust")[2]
    assert status == 0
    for value in ("value_ohm = 25.00021", "alpha_ppm_per_k = 2.5", "TPW-Zn a = -0.00012134"):
        assert value in trusted
    assert "by Outside Institute: " in trusted and ": r_tpw_ohm = 25.319971" in trusted


def test_a_standard_whose_record_is_void_fails(bundle, verify):
    evidence = bundle("pt100")
    with evidence.editing("standards.json") as listed:
        standard = listed["standards"][0]
        standard["records"][0]["void_reason"] = "Mistyped"
    status, said = verify(evidence.resign())
    assert status == 1 and f"of {standard['serial']} is void: Mistyped" in said


def test_a_bundles_words_cannot_forge_a_line_or_a_path(bundle, verify, tmp_path, monkeypatch):
    evidence, scratch = bundle("pt100"), tmp_path / "a" / "b"
    scratch.mkdir(parents=True)
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    evidence["../../escaped"] = evidence.pop(evidence.under("raw")[0])
    for name in evidence.under("reductions"):
        with evidence.editing(name) as reduction:
            reduction["raw_file"] = "../../escaped"
    evidence.resign()["x\nVerified\x1b[2J"] = b"x"
    status, said = verify(evidence)
    assert status == 1 and "\nVerified" not in said and "\x1b" not in said
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["a", "b", "b.zip"]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        pytest.param("statement.json", b"[" * 100_000, id="deep"),
        ("statement.json", b"{}"),
        ("standards.json", b"{}"),
        ("certificate.pdf", b""),
        ("raw", b""),
    ],
)
def test_a_signed_part_that_is_nonsense(bundle, verify, name, content):
    evidence = bundle("pt100")
    evidence[(evidence.under(name) or [name])[0]] = content
    status, said = verify(evidence.resign())
    assert status == 1 and "NOT VERIFIED" in said


def test_what_is_no_bundle(bundle, verify, tmp_path):
    whole, path = bundle("cell").saved(tmp_path / "whole.zip").read_bytes(), tmp_path / "x.zip"
    assert verify(path) == (2, f"{path}: It cannot be opened: No such file or directory.\n")
    for content in (b"", b"%PDF-1.7", whole[: len(whole) // 2]):
        path.write_bytes(content)
        status, said = verify(path)
        assert status == 2 and "not a zip, or is damaged" in said
    evidence = bundle("cell")
    with evidence.editing("manifest.json") as manifest:
        manifest["version"] += 1
    assert "Use a newer LabCal" in verify(evidence)[1]
    del evidence["manifest.json"]
    assert "not an evidence bundle" in verify(evidence)[1]


def test_damage_inside_the_zip_is_named(bundle, verify, tmp_path):
    path = bundle("cell").saved(tmp_path / "damaged.zip")
    content = bytearray(path.read_bytes())
    content[content.index(b"statement.json") + 200] ^= 0xFF
    path.write_bytes(content)
    status, said = verify(path)
    assert status == 1 and "statement.json is damaged in the zip" in said


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({"file_size": 600_000_000}, "unpacks to 600 MB; the limit is 500 MB"),
        ({"filename": "statement.json"}, "more than once"),
        ({"flag_bits": 1}, "encrypted"),
        ({"compress_type": zipfile.ZIP_BZIP2}, "compressed in a way"),
    ],
)
def test_a_zip_that_is_refused_unread(bundle, verify, tmp_path, changes, named):
    path = bundle("cell").saved(tmp_path / "refused.zip")
    with zipfile.ZipFile(path, "a") as zipped:
        zipped.writestr("more", b"0")
        for name, value in changes.items():
            setattr(zipped.getinfo("more"), name, value)
    status, said = verify(path)
    assert status == 2 and named in said


@pytest.mark.parametrize("limit", ["MOST_FILES", "MOST_BYTES", "MOST_BYTES_IN_MEMORY"])
def test_the_other_limits(bundle, verify, monkeypatch, limit):
    evidence = bundle("cell")
    monkeypatch.setattr(archive, limit, 5)
    status, said = verify(evidence)
    assert status == 2 and "the limit is" in said
