"""A working thermometer's certificate, its label, and what any certificate says of the job."""

import re
from dataclasses import replace

import pytest
from django.core.exceptions import ValidationError

from instruments.calibration.editing import update_calibration
from instruments.certificates.approval import approve_certificate
from instruments.certificates.choices import Choices
from instruments.certificates.document.label import render_label
from instruments.certificates.document.printed import printed_tables
from instruments.certificates.document.rendering import certificate_source, render_certificate
from instruments.certificates.models import Certificate
from instruments.certificates.preferences import update_settings
from instruments.certificates.proof.dcc import write_dcc
from instruments.certificates.review import submit_for_review
from instruments.register.equipment import add_customer
from labcal.accounts.models import User
from tests.instruments.certificates import gallery
from tests.instruments.certificates.proof.judges import find
from tests.support import builders
from tests.support.builders import days_ago, register
from tests.support.calibrations import bath, calculated, ipq_calibration, typed_run
from tests.support.certificates import approved, second_person
from tests.support.pdfs import pdf_text


def words_of(statement):
    """Without the slow typesetting."""
    return " ".join(re.sub("<[^>]*>", " ", certificate_source(statement).html).split())


def rows_of(statement):
    main = printed_tables(statement)[0]
    return [[column.entry(point).text for column in main.columns] for point in main.points]


def display_statement(by, rows, **details):
    details = {"curve": "none", "resolution_k": 0.1, **details}
    return approved(typed_run(by, register("thermometer"), rows, **details)).statement


@pytest.mark.parametrize("paper", ["A4", "letter"])
def test_a_display_gets_two_pages_with_the_answer_on_the_first(person, paper):
    gallery.accredit()
    update_settings(paper_size=paper)
    statement = approved(calculated(gallery.display(person("technician")))).statement

    first, second = (
        " ".join(p.split()) for p in pdf_text(render_certificate(statement)).split("\f")[:-1]
    )

    for words in ("TM-017", "4500-118", "120.960 °C: pass", "121.030 °C: fail", "±0.5 °C"):
        assert words in first
    # U is the resolution's 0.1 K/√3, with a few millikelvins more.
    assert "-20.012 -19.9 0.112 0.058 ±0.500 pass" in f"{first} {second}"
    assert "21.5 °C to 23 °C" in second and "dotted lines are the tolerance less" in second
    assert not re.search(r"mK|\d K\b|Coefficients|Annex", f"{first} {second}")


def test_each_rows_error_is_its_reading_minus_its_temperature(person):
    # A mean whose rounded parts would not add up, and an error that its verdict gives more digits.
    rows = [(0.0044, 0.0466), (20.0123, 20.1), (49.8996, 50.1)]
    judged = {"tolerance_k": 0.2, "decision_rule": "simple"}
    statement = display_statement(person("technician"), rows, **judged)

    assert [row[:3] for row in rows_of(statement)] == [
        ["0.0044", "0.0466", "0.042"],
        ["20.012", "20.1", "0.088"],
        ["49.8996", "50.1", "0.2004"],
    ]
    assert "The reading is a mean" in words_of(statement)


def test_a_coarse_display_gets_no_false_digits(person):
    judged = {"resolution_k": 10, "tolerance_k": 15, "decision_rule": "simple"}
    statement = display_statement(person("technician"), [(196.8, 200)], **judged)
    assert rows_of(statement) == [["196.8", "200", "3.2", "5.8", "15.0", "pass"]]  # U = 10 K/√3


def test_corrections_in_place_of_errors(person):
    update_settings(states_corrections=True)
    statement = display_statement(person("technician"), [(20.012, 20.1)])
    assert rows_of(statement) == [["20.012", "20.1", "-0.088", "0.058"]]
    assert "Correction (°C)" in words_of(statement) and "Error (°C)" not in words_of(statement)


def test_a_pt100_shows_the_temperature_that_its_error_comes_from(person):
    details = {"curve": "none", "tolerance_class": "A", "decision_rule": "simple"}
    item = register("prt", nominal_ohm=100)
    job = typed_run(
        person("technician"), item, [(99.9, 138.5055)], **details
    )  # 100 °C by IEC 60751
    (row,) = rows_of(approved(job).statement)
    assert [float(each) for each in row[:4]] == [99.9, 138.5055, 100, 0.1]


def test_the_options_are_on_only_for_a_reference(person, pages, api):
    by = person("technician")
    reference, working = ipq_calibration(by), calculated(gallery.display(by))
    assert Choices.made(reference.result) == Choices("full", True, True, True)
    assert Choices.made(working.result) == Choices("short", False, False, False)
    assert Choices.made(working.result, has_annex=True) == Choices("short", True, False, True)

    assert '<option value="short" selected>' in pages().get(working.get_absolute_url()).text
    pages().post(f"/calibrations/{working.pk}/submit/", {"layout": "full", "has_curve": "on"})
    chosen = {"calibration": reference.pk, "has_annex": False, "has_curve_uncertainty": False}
    api().post("certificates/", chosen, format="json")
    for draft in Certificate.objects.all():
        assert Choices.of(draft.heading) == Choices("full", True, False, False)
        assert "Coefficients" in (words := words_of(draft.statement)) and "U(t)" not in words
    assert Certificate.objects.count() == 2


def test_a_customers_site_and_a_range_of_conditions(person):
    job = gallery.display(
        person("technician"), site="Cold store 2, Tartu", humidity_high_percent=55
    )
    statement = approved(calculated(job)).statement
    assert "Cold store 2, Tartu" in words_of(statement) and "40 % to 55 %" in words_of(statement)
    xml = write_dcc(statement)
    assert find(xml, "string(//dcc:performanceLocation)") == "customer"
    assert find(xml, "//*[starts-with(@id, 'main.room.t')]//si:value/text()") == ["21.5", "23"]
    of_customer = "//dcc:identification[dcc:issuer='customer']/dcc:value/text()"
    assert find(xml, of_customer) == ["4500-118", "TM-017"]


@pytest.mark.parametrize("room", [{"ambient_c": 24, "ambient_high_c": 22}, {"ambient_high_c": 22}])
def test_a_range_needs_its_lower_end(person, room):
    with pytest.raises(ValidationError, match="lower end"):
        update_calibration(ipq_calibration(person("technician")), **room)


@pytest.mark.parametrize("record", [{"issuer": "test  laboratory"}, {"is_in_house": True}])
def test_the_laboratorys_own_survey_is_not_issued_elsewhere(person, record):
    medium = bath()
    survey = {"stability_mk": 1, "uniformity_mk": 2, "certificate_number": "Survey 7"}
    builders.certify(medium, days_ago(20), **survey, **record)
    statement = display_statement(person("technician"), [(20.012, 20.1)], medium=medium)
    assert "Survey 7, this laboratory" in words_of(statement)
    assert write_dcc(statement).count(b"another laboratory") == 1  # the reference's


@pytest.mark.parametrize(("t_c", "is_printed"), [(20.012, True), (150.012, False)])
def test_the_accreditation_symbol_prints_only_within_scope(person, t_c, is_printed):
    gallery.accredit()
    source = certificate_source(display_statement(person("technician"), [(t_c, round(t_c, 1))]))
    assert ("symbol.png" in source.assets) == ("symbol.png" in source.html) == is_printed
    assert "logo.png" in source.assets


def test_a_label_has_the_whole_serial_or_shows_that_it_is_cut(person):
    statement = approved(ipq_calibration(person("technician"))).statement
    for serial in ("ABCDEFGHJKLMNOPQRSTUVWXYZ012", "W" * 28, "AB-" * 9 + "1", "W" * 99 + "1"):
        item = replace(statement.particulars.item, serial=serial)
        about = replace(statement, particulars=replace(statement.particulars, item=item))
        (page,) = pdf_text(render_label(about, days_ago(-300))).split("\f")[:-1]
        assert (serial in "".join(page.split())) == ("…" not in page) == (len(serial) == 28)
        assert str(days_ago(-300)) in page


@pytest.mark.parametrize(
    ("url", "is_told"),
    [
        ("http://127.0.0.1:8000", True),
        ("http://localhost", True),
        ("http://[::1]:8000", True),
        ("https://localhost.example.org", False),
    ],
)
def test_the_review_page_tells_of_a_loopback_address(person, pages, settings, url, is_told):
    settings.LABCAL_URL, by = url, person("technician")
    draft = submit_for_review(ipq_calibration(by), by)
    assert (
        "no customer can open" in pages("reviewer").get(draft.get_absolute_url()).text
    ) == is_told


@pytest.mark.parametrize(
    ("name", "named"),
    [
        ("Acme \uf0b7 Ltd", r"U\+F0B7 .*Acme □ Ltd"),  # a bullet from Word
        ("Acme\x07", r"U\+0007"),
        ("Acme \U00018b01", r"U\+18B01 \(khitan"),
    ],
)
def test_a_character_with_no_glyph_stops_the_draft_and_is_named(person, name, named):
    by, item = (
        person("technician"),
        register("sprt", nominal_ohm=25.5, owner=add_customer(name=name)),
    )
    with pytest.raises(ValidationError, match=named):
        submit_for_review(ipq_calibration(by, item), by)
    assert not Certificate.objects.exists()


def test_an_approvers_name_with_no_glyph_spends_no_number(person):
    by, approver = person("technician"), second_person()
    draft = submit_for_review(ipq_calibration(by), by)
    User.objects.get(pk=approver.pk).store({"full_name": "A \uf0b7 B"})
    with pytest.raises(ValidationError, match="No font"):
        approve_certificate(draft, User.objects.get(pk=approver.pk))
    draft.refresh_from_db()
    assert (draft.status, draft.number) == ("in_review", "")
