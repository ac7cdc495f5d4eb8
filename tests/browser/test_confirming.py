"""A raised limit, from the technician's form to the reviewer's confirmation, in Chromium."""

from urllib.parse import urljoin

import pytest
from playwright.sync_api import expect

from tests.browser.test_drift import send
from tests.support.browser import assert_accessible, click, clipped_parts, fill, log_in

pytestmark = pytest.mark.xdist_group("demo")
CHANGE = "Its drift limit was changed from the laboratory's 3 mK to 500 mK."


def look(page):
    assert_accessible(page)
    assert not clipped_parts(page)


def test_a_reviewer_confirms_a_technicians_raised_limit(demo, page):
    log_in(page, demo.url, "technician", demo.demo_password)
    details = {"kind": "sprt", "model": "Test", "serial": "LIMIT-1", "nominal_ohm": 25.5}
    item = send(page, "POST", "instruments/", details)["id"]
    page.goto(urljoin(page.url, f"/instruments/{item}/limits/"))
    fill(page, {"Drift limit": 500})
    click(page, "Save")
    expect(page.locator("main")).to_contain_text("Awaiting a reviewer's confirmation")
    look(page)

    log_in(page, demo.url, "reviewer", demo.demo_password)
    click(page, CHANGE)
    look(page)
    fill(page, {"Why it is justified": "It serves only as a bath's monitor"})
    click(page, "Confirm the change")
    expect(page.get_by_role("heading", level=1)).to_contain_text("Confirmed")
    click(page, "Changes to intervals and limits")
    look(page)
    send(page, "PATCH", f"instruments/{item}/", {"status": "retired"})
