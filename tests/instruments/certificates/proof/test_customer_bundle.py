"""The customer's bundle: it verifies, and holds nothing of another customer."""

import hashlib
import io
import json
import re
from dataclasses import replace

import numpy as np
import pytest

from instruments.acquisition.readings import new_readings
from instruments.acquisition.reduce import reduce_again
from instruments.calibration.editing import start_calibration
from instruments.certificates.proof import customer_parts, extracts
from instruments.certificates.proof.checking.archive import opened
from instruments.certificates.proof.checking.contents import Contents
from instruments.certificates.proof.keys import laboratory_key
from instruments.engine.inputs import Lookalike
from instruments.register.equipment import add_customer
from instruments.register.records import void_record
from its90.reduction import Conditions, Settings, Span
from labcal.jobs.runner import run_queued_jobs
from tests.instruments.certificates.proof import shared_bath
from tests.instruments.certificates.proof.examples import KINDS
from tests.instruments.certificates.proof.forging import Bundle
from tests.instruments.certificates.proof.shared_bath import ABOUT_RIVAL, RIVAL
from tests.support import builders
from tests.support.builders import days_ago, register
from tests.support.calibrations import calculated, standard_template, steady_series
from tests.support.certificates import approved, issued
from tests.support.pdfs import pdf_text

pytestmark = pytest.mark.xdist_group("proof")


def numbers_in(text):
    return {float(each) for each in re.findall(r"\d+\.\d+", text)}


def test_nothing_of_a_customer_who_shared_the_bath(person, api, pages, verify):
    calibration, (references, own, rivals) = shared_bath.shared_bath(person("technician"))
    run = calibration.run_items.get().run
    assert run.set_points.count() == len(shared_bath.FORMATS)
    for series in run.uploads.first().acquisition.current_series:
        reduce_again(series, f"Checked for {ABOUT_RIVAL}")
    certificate = issued(calculated(calibration))
    route = f"certificates/{certificate.pk}/customer-evidence/"

    reply = api("viewer").get(route)
    content = reply.getvalue()
    evidence, whole = Bundle(content), Bundle(certificate.evidence.path.read_bytes())

    assert (
        reply["Content-Type"] == "application/zip" and "attachment" in reply["Content-Disposition"]
    )
    assert api("technician").get(route).getvalue() == content
    assert pages("viewer").get(f"/{route}").getvalue() == content
    for name in ("statement.json", "standards.json", *whole.under("reductions")):
        assert RIVAL.encode() in whole[name], name
    assert not re.search("rivalia|RV.?7731", evidence.all_text(), re.IGNORECASE)
    assert len(numbers_in(whole.all_text()) & set(rivals)) > 60
    assert not numbers_in(evidence.all_text()) & set(rivals)
    assert numbers_in(evidence.all_text()) >= {*own, *references}

    for name in ("certificate.pdf", "certificate.xml"):
        assert evidence[name] == whole[name]
    status, said = verify(evidence, "--fingerprint", certificate.heading.seal_fingerprint)
    assert status == 0 and "extracts of the raw files (12 of 12)" in said, said
    trusted = said.partition("It is the customer's bundle")[2]
    assert certificate.evidence.sha256 in trusted
    for name in whole.under("raw"):
        assert hashlib.sha256(whole[name]).hexdigest() in trusted
    (document,) = whole.under("standards")
    assert hashlib.sha256(whole[document]).hexdigest() in evidence["standards.json"].decode()

    assert "Confidential" in whole["README.txt"].decode()
    page = pages("viewer").get(certificate.get_absolute_url()).text
    assert page.index(f"/{route}") < page.index(f"/{certificate.pk}/evidence/")
    assert f"{RIVAL}: {run.items.last().calibration.instrument.short_name}" in page
    assert "Own Dairy:" not in page and "certificate itself names" not in page
    copy = {"copy": io.BytesIO(content)}
    assert "<strong>identical" in pages("viewer").post(certificate.public_path, copy).text
    reference = run.references.get().instrument
    dossier = pdf_text(pages("viewer").get(f"/instruments/{reference.pk}/dossier/").content)
    assert "It holds data of this customer: Own Dairy." in " ".join(dossier.split())


def _two_in_one_channel(item, cell):
    """Another thermometer has the channel first, and a person chooses the item's window."""
    first = builders.steady_log(25.6543, days_ago(3), hour=9)
    then = builders.steady_log(25.4871, days_ago(3), hour=10).partition("\n")[2]
    series = steady_series(first + then, instrument=item, cell=cell, current_ma=1)
    window = {"start_s": 3600, "end_s": 3710}
    reduce_again(series, f"{ABOUT_RIVAL} came first", {"process": "steady", "window": window})
    run_queued_jobs()
    series.refresh_from_db()
    return series


def test_it_is_made_long_after_the_issue(person, api, pages, own_key, verify):
    """Meanwhile a record is voided and the key changes. The cell is another customer's."""
    item = register("sprt", nominal_ohm=25.5, owner=add_customer(name="Own Dairy"))
    water = builders.cell(serial="LENT-1", owner=add_customer(name=RIVAL))
    gallium = {"t90_c": 29.7646, "resistance_ohm": 25.4871 * 1.11812, "expanded_u_mk": 1}
    calibration = start_calibration(
        item,
        person("technician"),
        measurements=[
            {**gallium, "measured_on": days_ago(3)},
            {"series": _two_in_one_channel(item, water)},
        ],
        sub_ranges=["TPW-Ga"],
        template=standard_template("fixed_point", 0.1),
        remarks="Measured in LENT-1.",
    )
    assert calculated(calibration).result, calibration.problems
    certificate, client = approved(calibration, has_annex=False), api("viewer")
    route = f"certificates/{certificate.pk}/customer-evidence/"
    assert client.get(route).status_code == 404
    run_queued_jobs()
    earlier = laboratory_key().fingerprint
    void_record(water.current_record, "Mistyped")

    own_key(days_left=-1)
    refusal = client.get(route)
    assert refusal.status_code == 400 and "valid only from" in refusal.text
    page = pages("viewer").get(f"/{route}", follow=True).text
    assert "valid only from" in page
    assert f"TPW cell LENT-1 of {RIVAL} served as a standard" in page
    assert f"certificate itself names TPW cell LENT-1 of {RIVAL}" in page

    own_key()
    stored = calibration.measurements.exclude(series=None).get().series.readings.path
    right = stored.read_bytes()
    stored.unlink()
    stored.write_bytes(right[:-1] + b"\0")
    assert "has changed on disk" in client.get(route).text
    stored.write_bytes(right)

    evidence = Bundle(client.get(route).getvalue())
    assert not re.search(r"Rivalia|RV-7731|25\.654", evidence.all_text())
    status, said = verify(evidence, "--fingerprint", laboratory_key().fingerprint)
    assert status == 0 and f"earlier key of the same laboratory: {earlier}" in said, said
    assert "the 12 withheld values" in said and earlier in evidence["README.txt"].decode()
    assert verify(evidence, "--fingerprint", earlier)[0] == 1


@pytest.mark.parametrize("kind", KINDS)
def test_it_is_recomputed_as_far_as_the_whole_one(bundle, verify, kind):
    status, said = verify(bundle(kind, for_customer=True))
    counted = re.search(r"raw files \(\d+ of \d+\)", verify(bundle(kind))[1])[0]
    assert status == 0 and counted in said, said


def _with_row_changed(evidence, change):
    name = evidence.under("readings")[-1]
    rows = [each.split(",") for each in evidence[name].decode().splitlines()]
    rows[10][2] = change(rows[10][2])
    evidence[name] = "\n".join(map(",".join, rows)).encode()
    return evidence


def test_an_altered_reading_fails_even_when_it_is_signed_again(bundle, differences):
    evidence = _with_row_changed(bundle("pt100", True), lambda text: repr(float(text) + 1e-6))
    assert "was changed" in differences(evidence)["files"]
    found = differences(evidence.resign())
    assert found.keys() == {"readings", "results"} and "the value (Ω)" in found["readings"]


@pytest.mark.parametrize(
    ("text", "named"), [("withheld", "the value (Ω)"), ("1;2", "could not convert")]
)
def test_a_reading_that_is_hidden_or_no_number_fails(bundle, differences, text, named):
    evidence = _with_row_changed(bundle("pt100", True), lambda _: text)
    assert named in differences(evidence.resign())["readings"]


def test_another_key_must_name_the_one_that_sealed_the_pdf(bundle, differences, own_key):
    evidence = bundle("typed_thermometer", for_customer=True)
    own_key()
    assert differences(evidence.resign()).keys() == {"seal"}


def test_a_void_record_stays_void_and_lookalikes_stay_out(bundle, tmp_path, differences):
    whole, evidence = bundle("typed_thermometer"), bundle("typed_thermometer", for_customer=True)
    inputs = replace(whole.statement.inputs, lookalikes=(Lookalike(ABOUT_RIVAL, "", 1e-5),))
    whole["statement.json"] = json.dumps(replace(whole.statement, inputs=inputs).to_dict()).encode()
    with whole.editing("standards.json") as listed:
        listed["standards"][0]["records"][0]["void_reason"] = f"It is that of {ABOUT_RIVAL}"
    with opened(whole.saved(tmp_path / "whole.zip")) as archive:
        parts = customer_parts.customer_parts(Contents(archive))
    for name in ("statement.json", "standards.json"):
        evidence[name] = json.dumps(parts[name]).encode()
    assert RIVAL not in evidence.all_text()
    found = differences(evidence.resign())
    assert found.keys() == {"standards"} and "is void" in found["standards"]


def _readings(values):
    readings = new_readings(len(values), with_currents=False)
    readings["line"] = readings["elapsed_s"] = np.arange(len(values))
    readings["value"] = values
    return readings


def _given(readings, windows=(None,), **settings):
    """The places of the readings that an extract shows."""
    reduction = {
        "settings": Settings(**settings).to_dict(),
        "conditions": Conditions("ohm").to_dict(),
        "current_ma": 1,
    }
    fewer = extracts.without_those_left_out(readings, False, reduction, windows)
    return np.flatnonzero(~np.isnan(fewer["value"])).tolist()


def test_what_a_person_left_out_is_withheld_unless_a_set_point_needs_it():
    readings = _readings(25 + np.random.default_rng(0).normal(0, 1e-5, 60))
    chosen = {"window": Span(0, 19), "excluded_readings": (3,), "excluded_spans": (Span(5, 6),)}
    assert _given(readings, **chosen) == [0, 1, 2, 4, *range(7, 20)]
    assert _given(readings, [Span(40, 59)], window=Span(0, 19)) == [*range(20), *range(40, 60)]


def test_readings_beyond_the_window_stay_if_the_result_depends_on_them():
    """Beside the noisy ones the spike is no outlier, and among the quiet ones alone it is."""
    noise = np.random.default_rng(0).normal(0, 1, 200) * np.repeat([1e-4, 1e-6, 1e-4], [90, 20, 90])
    noise[100] = 5e-5
    assert _given(_readings(25 + noise), window=Span(90, 109)) == list(range(200))


def test_an_extract_reads_back_to_the_last_bit(tmp_path):
    random = np.random.default_rng(0)
    readings = _readings(random.normal(size=25_000) * 10.0 ** random.integers(-12, 12, 25_000))
    (path := tmp_path / "extract.csv").write_bytes(b"".join(extracts.as_csv(readings)))
    assert extracts.read_csv(path).tobytes() == readings.tobytes()
