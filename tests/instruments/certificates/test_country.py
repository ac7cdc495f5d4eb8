"""No person approves without a country, and no program stops working for the lack of one."""

import pytest

from instruments.certificates.approval import approve_certificate
from instruments.certificates.country import laboratory_country
from instruments.certificates.preferences import update_settings
from instruments.certificates.review import submit_for_review
from labcal.laboratory.details import update_laboratory
from tests.instruments.certificates.proof.judges import find
from tests.support.calibrations import ipq_calibration
from tests.support.certificates import approved, second_person
from tests.support.fixtures import PASSWORD

pytestmark = pytest.mark.usefixtures("lab", "blank_pages")
TOLD = "until the laboratory has a country"


@pytest.fixture
def calibration(person):
    return ipq_calibration(person("technician"))


def as_0_1_0_left_it(certificate):
    heading = {name: v for name, v in certificate.heading_json.items() if name != "xml_form"}
    return certificate.store({"heading_json": heading | {"country_code": "ZZ"}})


def country_in_xml(certificate):
    certificate.refresh_from_db()
    return find(certificate.dcc.path.read_bytes(), "string(//dcc:countryCodeISO3166_1)")


@pytest.mark.parametrize(
    ("chosen", "zone", "code"),
    [
        ("DE", "Europe/Tallinn", "DE"),
        ("", "Europe/Tallinn", "EE"),
        ("", "Europe/Oslo", "NO"),  # its clocks are a link to Berlin's
        ("ZZ", "America/Toronto", "CA"),
        ("UK", "Europe/London", "GB"),
        ("XK", "Europe/Belgrade", "XK"),
        ("ZZ", "UTC", None),
        ("", "Etc/GMT+2", None),
    ],
)
def test_the_time_zone_stands_in_for_a_country_that_is_not_chosen(api, chosen, zone, code):
    update_laboratory(time_zone=zone)
    reply = api("administrator").patch("certificate-settings/", {"country_code": chosen})
    assert reply.json()["country_code"] == chosen
    country = laboratory_country()
    assert (country and country.code) == code


def test_the_settings_page_says_where_the_country_comes_from(pages):
    administrator = pages("administrator")
    page = administrator.get("/certificate-settings/").text
    assert "as Iceland, from the time zone" in page and '<option value="EE">Estonia' in page
    update_laboratory(time_zone="UTC")
    assert "The time zone UTC names none" in administrator.get("/certificate-settings/").text
    assert "Choose the country" in administrator.get("/").text


def test_with_no_country_the_pages_offer_no_approval(calibration, api, pages, work):
    assert TOLD not in pages().get("/").text
    update_laboratory(time_zone="UTC")
    assert all(TOLD in pages().get(page).text for page in ("/", calibration.get_absolute_url()))
    draft = submit_for_review(calibration, calibration.author, has_annex=False)
    work()
    page = pages("reviewer").get(draft.get_absolute_url()).text
    assert TOLD in page and "Approve and issue" not in page

    update_settings(country_code="EE")
    work()
    reply = api("reviewer").post(f"certificates/{draft.pk}/approve/", {"password": PASSWORD})
    assert reply.json()["number"].endswith("-0001")
    update_settings(country_code="FI")
    work()
    assert country_in_xml(draft) == "EE"


def test_a_draft_of_release_0_1_0_is_issued_with_the_time_zones_country(calibration, work):
    draft = as_0_1_0_left_it(submit_for_review(calibration, calibration.author, has_annex=False))
    approve_certificate(draft, second_person())
    work()
    assert country_in_xml(draft) == "IS"


def test_an_approval_of_release_0_1_0_is_issued_with_the_time_zones_country(calibration, work):
    certificate = as_0_1_0_left_it(approved(calibration))
    work()
    assert country_in_xml(certificate) == certificate.heading.country_code == "IS"


def test_a_program_still_gets_its_certificate_with_no_country(calibration, api, work):
    update_laboratory(time_zone="UTC")
    draft = submit_for_review(calibration, calibration.author, has_annex=False)
    api("reviewer").post(f"certificates/{draft.pk}/approve/", {"password": PASSWORD})
    work()
    assert country_in_xml(draft) == "ZZ"
