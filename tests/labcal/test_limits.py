"""Each oversized input is refused by name, with little memory and before any long work."""

import csv
import io
import json
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.files.uploadhandler import MemoryFileUploadHandler

from instruments.calculators.catalogue import CALCULATORS
from instruments.calculators.inputs import Numbers
from instruments.register.equipment import update_instrument
from instruments.register.models import Instrument
from labcal.operations import archive
from labcal.operations.restore import restore
from labcal.web.csv_export import csv_response, without_guards
from tests.support.builders import register
from tests.support.limits import capped

DEEP = "[" * 2000 + "]" * 2000
A_CALCULATOR = f"calculators/{next(iter(CALCULATORS))}/"


def repeated(entry, count):
    return f"[{','.join([entry] * count)}]"


@pytest.mark.parametrize(
    ("route", "body", "cause"),
    [
        ("instruments/", DEEP, "limit of 30 levels"),
        ("instruments/", '{"notes": ' + "[" * 30 + "]" * 30 + "}", "limit of 30 levels"),
        ("acquisitions/", f'{{"readings": {DEEP}}}', "limit of 30 levels"),
        (A_CALCULATOR, DEEP, "limit of 30 levels"),
        (A_CALCULATOR, ("[]", 6_000_000), "limit of 200,000 values"),
        ("acquisitions/", ("[]", 6_000_000), "limit of 3,000,000 values"),
        ("calibration-records/", ("{}", 20_000, "points"), "20,000 entries; the limit is 1,000"),
        ("runs/", ("1", 190_000, "references"), "190,000 entries; the limit is 2,000"),
        ("instruments/", ('"' + "x" * 1000 + '"', 20_000), "the limit is 20 MB"),
        ("spreadsheet-imports/1/dry-run/", ("1", 100_001, "left_out"), "the limit is 100,000"),
    ],
    ids=range(10),
)
def test_json(route, body, cause, api):
    if isinstance(body, tuple):
        entries = repeated(*body[:2])
        body = f'{{"{body[2]}": {entries}}}' if body[2:] else entries
    client = api()
    with capped():
        reply = client.post(route, body, content_type="application/json")
    assert (reply.status_code, cause in reply.text) == (400, True), reply.text[:300]


def test_a_form_with_too_many_fields_or_files(api):
    client = api()
    files = [SimpleUploadedFile("a", b"1") for _ in range(301)]
    for form in ({"file": ["1"] * 3001}, {"file": files}):
        with capped():
            reply = client.post("acquisitions/", form, format="multipart")
        assert "up to 3,000 fields and 300 files" in reply.text


def test_json_in_a_form(api):
    client = api()
    with capped():
        reply = client.post("acquisitions/", {"readings": DEEP}, format="multipart")
    assert "limit of 30 levels" in reply.json()["readings"][0]


def test_a_viewers_long_column_is_counted_before_it_is_read(api):
    calculator = next(
        c for c in CALCULATORS.values() if any(isinstance(e, Numbers) for e in c.inputs)
    )
    name = next(entry.name for entry in calculator.inputs if isinstance(entry, Numbers))
    client = api("viewer")
    with capped():
        reply = client.post(f"calculators/{calculator.slug}/", {name: ["x"] * 190_000})
    assert reply.json() == {name: ["It has 190,000 entries; the limit is 10,000."]}


@pytest.mark.parametrize(
    ("line", "count", "cause"),
    [
        ("1;1;1", 1001, "up to 1,000 points"),
        ("1;1;1", 20_001, "20,000 lines"),
        ("1" * 1000, 2000, "2,000,000 characters"),
    ],
    ids=range(3),
)
def test_pasted_points(line, count, cause, pages):
    item, client = register("thermometer"), pages()
    heading = {"calibrated_on": "2024-01-01", "issuer": "A", "certificate_number": "1"}
    values = {**heading, "coverage_factor": "2", "points": f"{line}\n" * count}
    with capped():
        assert cause in client.post(f"/instruments/{item.pk}/certificate/", values).text


@pytest.mark.parametrize(
    ("piece", "count", "cause"),
    [
        (b" " * 1_000_000, 101, "limit of 100 MB"),
        (b"[]," * 1_000_000, 20, "limit of 1,200,000 values"),
        (b"[", 100_000, "nested deeper"),
    ],
    ids=range(3),
)
def test_a_backups_manifest(piece, count, cause, tmp_path):
    with ZipFile(tmp_path / "backup.zip", "w", ZIP_DEFLATED, compresslevel=1) as zipped:
        zipped.writestr("labcal-backup.json", piece * count)
    with capped(), pytest.raises(ValidationError, match=cause):
        restore(tmp_path / "backup.zip")


def test_a_backups_row_is_measured_before_it_is_read(tmp_path):
    with (
        ZipFile(Path(__file__).parents[1] / "formats/backup-0.1.0.zip") as sound,
        ZipFile(tmp_path / "backup.zip", "w", ZIP_DEFLATED, compresslevel=1) as zipped,
    ):
        zipped.writestr(archive.MANIFEST, sound.read(archive.MANIFEST))
        with zipped.open("tables/audit_change.jsonl", "w") as table:
            table.writelines([b"[1]\n", *[b" " * 1_000_000] * 251])
    with capped(50), pytest.raises(ValidationError, match=r"audit_change.* limit of 250 MB"):
        restore(tmp_path / "backup.zip")


def test_the_values_of_a_backups_row_are_counted_outside_its_texts():
    sound = json.dumps([1, json.dumps([["a"]] * 5000)]).encode() + b"\n"
    with ZipFile(io.BytesIO(), "w") as zipped:
        zipped.writestr("tables/t.jsonl", sound + b'["a",' + b"[]," * 5_000_000)
        rows = archive.rows_of(zipped, "t")
        assert next(rows) == sound
        with capped(100), pytest.raises(ValueError, match="limit of 1,000 values"):
            next(rows)


@pytest.mark.parametrize("name", ["serial", "manufacturer", "model"])
def test_a_long_name(name, api):
    client, values = api(), {"kind": "bath", "model": "M", "serial": "1", name: "x" * 101}
    with capped():
        assert "100 characters" in client.post("instruments/", values).json()[name][0]


@pytest.mark.parametrize(
    ("number", "cause"), [("x" * 101, "100 characters"), ("1\n2", "on one line")], ids=range(2)
)
def test_a_certificates_number(number, cause, api):
    client, bath = api(), register("bath")
    values = {"instrument": bath.pk, "calibrated_on": "2024-01-01", "issuer": "A"}
    with capped():
        reply = client.post("calibration-records/", values | {"certificate_number": number})
    assert cause in reply.json()["certificate_number"][0]


@pytest.mark.parametrize("route", ["acquisitions/", "certificate-imports/"])
def test_a_file_over_500_mb(route, api, monkeypatch):
    """Its bytes are not sent: tests/services/test_web_server.py has the refusal on the wire."""
    monkeypatch.setattr(MemoryFileUploadHandler, "file_complete", _as_500_mb)
    client = api()
    with capped():
        reply = client.post(route, {"file": SimpleUploadedFile("a", b"PK")}, format="multipart")
    assert (reply.status_code, "the limit is 500 MB" in reply.text) == (400, True)


def _as_500_mb(handler, size, complete=MemoryFileUploadHandler.file_complete):
    return complete(handler, 500_000_001)


def test_a_serial_number_has_one_line(api):
    bath, client = register("bath"), api()
    for broken in ("1\n2", "1\r2", "1\t2", "1\u20282", "1\u202e2"):
        new = client.post("instruments/", {"kind": "bath", "model": "M", "serial": broken})
        changed = client.patch(f"instruments/{bath.pk}/", {"serial": broken})
        assert "on one line" in new.json()["serial"][0] == changed.json()["serial"][0]
    stored_earlier = Instrument(kind="bath", model="M", serial="1\n2").store()
    assert update_instrument(stored_earlier, serial="1\n2", status="away").status == "away"


@pytest.mark.parametrize("separator", ",;\t")
def test_no_exported_text_becomes_a_formula_however_the_line_is_split(separator):
    texts = ["=1", "a;=3+3", "a\t@b", 'a;"=3', "a\n+3", "a; -3", ";=1;=2", "a;b=c", "a,=3"]
    exported = csv_response("a", [["first", text, "last"] for text in texts]).text
    cells = [c for row in csv.reader(io.StringIO(exported), delimiter=separator) for c in row]
    assert not [cell for cell in cells if cell.lstrip(' "').startswith(tuple("=+-@"))]
    assert [without_guards(row[1]) for row in csv.reader(io.StringIO(exported))] == texts
