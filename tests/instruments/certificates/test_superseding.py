"""Amendment, replacement and withdrawal, and what the public page says of each."""

import io

import pytest
from django.core.exceptions import ValidationError

from instruments.calibration.editing import cancel_calibration, start_calibration
from instruments.certificates.superseding import start_reissue
from instruments.register.equipment import add_customer
from tests.support.builders import cell, days_ago, register, sprt, steady_log
from tests.support.calibrations import calculated, ipq_calibration, standard_template, steady_series
from tests.support.certificates import amended, approved, issued
from tests.support.pdfs import pdf_text


@pytest.fixture
def old(person, blank_pages):
    owner = add_customer(name="Secret Customer")
    item = register("sprt", nominal_ohm=25.5, owner=owner, serial="SECRET-1")
    return issued(ipq_calibration(person("technician"), item))


def in_force(certificate):
    return list(certificate.instrument.records.filter(void_reason=""))


def test_an_amendment_takes_the_place_of_the_original(old, person, pages, client, monkeypatch):
    by = person("technician", "other")
    given_up = start_reissue(old, by, "amendment", "A trial")
    with pytest.raises(ValidationError, match="Finish or cancel"):
        start_reissue(old, by, "amendment", "Another")
    cancel_calibration(given_up, "Not needed")
    copy = calculated(start_reissue(old, by, "amendment", "Secret reason"))
    assert "<strong>valid</strong>" in client.get(old.public_path).text

    monkeypatch.undo()
    new = issued(copy)

    old.refresh_from_db()
    assert (old.status, new.replaces, in_force(new)) == ("superseded", old, [new.record])
    text = " ".join(pdf_text(new.pdf.path.read_bytes()).split())
    assert f"Amendment of certificate {old.number}" in text and "Reason: Secret reason" in text
    assert "Test technician" in text and "Test other" not in text
    public = client.get(old.public_path).text
    assert "<strong>superseded</strong>" in public and new.number in public
    assert "secret" not in (public + client.get(new.public_path).text).lower()
    assert new.get_absolute_url() in pages().get(old.get_absolute_url()).text
    assert pages().get(f"{old.get_absolute_url()}pdf/").getvalue() == old.pdf.path.read_bytes()
    with pytest.raises(ValidationError, match="Amend that one"):
        start_reissue(old, by, "amendment", "Again")


def test_a_withdrawn_certificate_is_replaced_by_new_measurements(old, api, client, person):
    address, why = f"certificates/{old.pk}/", {"reason": "Secret fault"}
    assert api().post(f"{address}withdraw/", why).status_code == 403
    reply = api("reviewer").post(f"{address}withdraw/", why).json()
    assert (reply["status"], reply["withdrawn_because"]) == ("withdrawn", "Secret fault")
    assert api("reviewer").post(f"{address}withdraw/", why).status_code == 400
    assert api().get(f"{address}label/").status_code == 404
    public = client.get(old.public_path).text
    assert "<strong>withdrawn</strong>" in public and "Secret" not in public
    assert in_force(old) == []

    anew, foreign = (ipq_calibration(person("technician"), i) for i in (old.instrument, None))
    asked = {"kind": "replacement", "reason": "Measured again"}
    assert (
        "another item" in api().post(f"{address}reissue/", asked | {"calibration": foreign.pk}).text
    )
    assert api().post(f"{address}reissue/", asked | {"calibration": anew.pk}).status_code == 201
    new = issued(anew)
    old.refresh_from_db()
    assert (old.status, old.successor, in_force(new)) == ("withdrawn", new, [new.record])


def test_a_cells_own_certificate_does_not_block_its_amendment(person, blank_pages):
    thermometer, reference, tested = sprt(), cell(), cell(offset_mk=0.5)
    measurements = [
        {
            "series": steady_series(
                steady_log(25.319871 + shift_ohm, days_ago(days)),
                instrument=thermometer,
                cell=water,
                current_ma=1,
            )
        }
        for days in (1, 2)
        for water, shift_ohm in ((reference, 0), (tested, -2.02e-5))
    ]
    details = {"measurements": measurements, "template": standard_template("cell_comparison")}
    old = issued(calculated(start_calibration(tested, person("technician"), **details)))
    new = amended(old)
    assert old.record.offset_mk == new.record.offset_mk == -0.2
    assert b">-0.20<" in new.dcc.path.read_bytes()


def test_the_public_page_checks_a_copy_and_needs_its_address(old, client, person):
    def check(content):
        return client.post(old.public_path, {"copy": io.BytesIO(content)}).text

    original = old.pdf.path.read_bytes()
    assert "<strong>identical" in check(original)
    assert "<strong>identical" in check(old.dcc.path.read_bytes())
    assert "<strong>differs" in check(original[:-1] + b" ")
    assert "more than 20 MB" in check(bytes(20_000_001))
    assert "Choose a file" in client.post(old.public_path).text
    assert len(old.public_key) >= 22
    unissued = approved(ipq_calibration(person("technician")))
    for address in (f"/verify/{old.pk}/", f"/verify/{old.number}/", unissued.public_path):
        assert client.get(address).status_code == 404
    assert client.get(f"{old.get_absolute_url()}pdf/").status_code == 302
