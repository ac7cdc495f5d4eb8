import pytest
from lxml import html
from playwright.sync_api import expect

from instruments.engine.method import method_labels
from tests.support.browser import assert_accessible, click, fill, log_in
from tests.support.builders import IPQ_POINTS

pytestmark = pytest.mark.xdist_group("demo")


def test_a_number_of_each_kind_of_certificate_is_two_clicks_from_its_readings(demo, page):
    log_in(page, demo.url, "viewer", demo.demo_password)
    click(page, "Certificates")
    assert_accessible(page)

    def follow(address, path):
        found = html.fromstring(page.request.get(demo.url + address).text()).xpath(path)
        assert found, (address, path)
        return found[0]

    for method in method_labels().values():
        certificate = follow("/certificates/", f"(//tr[td='{method}'])[last()]//@href")
        series = follow(certificate, "//td/a[starts-with(@href, '/series/')]/@href")
        readings = follow(series, "//a[.='Every reading']/@href")
        follow(readings, "//tbody/tr[10]")


def test_from_submission_to_the_public_page(demo, page, tmp_path):
    api = demo.api("certificate-writer", "technician")
    item = {"kind": "sprt", "model": "Reviewed", "serial": "REV-1", "nominal_ohm": 25.5}
    rows = [{"t90_c": t, "resistance_ohm": r, "expanded_u_mk": 1} for t, r in IPQ_POINTS[::-1]]
    job = {"instrument": api.post("instruments/", json=item).json()["id"], "measurements": rows}
    calibration = api.post("calibrations/", json={**job, "sub_ranges": ["TPW-Zn"]}).json()

    log_in(page, demo.url, "technician", demo.demo_password)
    page.goto(f"{demo.url}/calibrations/{calibration['id']}/")
    expect(page.get_by_role("button", name="Submit for review")).to_be_visible()
    fill(page, {"Annex: the budget": False})
    click(page, "Submit for review")
    expect(page.get_by_text("awaits review")).to_be_visible()

    log_in(page, demo.url, "reviewer", demo.demo_password)
    page.get_by_role("row", name="REV-1").get_by_role("link", name="Draft").click()
    expect(page.get_by_label("Your password")).to_be_visible()
    assert_accessible(page)
    fill(page, {"Your password": demo.demo_password})
    page.keyboard.press("Enter")
    link = page.get_by_role("link", name="Open the PDF")
    expect(link).to_be_visible()
    assert_accessible(page)
    copy = tmp_path / "copy.pdf"
    copy.write_bytes(page.request.get(demo.url + link.get_attribute("href")).body())

    page.context.clear_cookies()
    click(page, "The public page")
    expect(page.locator(".answer")).to_contain_text("is valid")
    fill(page, {"The certificate's PDF": copy})
    click(page, "Check")
    expect(page.get_by_role("status")).to_contain_text("identical")
    assert_accessible(page)


def test_an_administrator_corrects_a_phrase(demo, page):
    log_in(page, demo.url, "admin", demo.demo_password)
    page.goto(f"{demo.url}/languages/")
    assert_accessible(page)
    click(page, "Estonian")
    phrase = page.get_by_label("Calibration interval", exact=True)
    expect(phrase).to_have_value("Kalibreerimisvälp")
    phrase.fill("Kalibreerimisintervall")
    click(page, "Save")
    expect(page.get_by_role("row", name="Estonian et Comma 1 0")).to_be_visible()
