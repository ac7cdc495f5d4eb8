"""What every journey does: look at a page, search, and work without a mouse."""

import os
import re

import pytest
from playwright.sync_api import expect

from tests.browser.journeys import bench
from tests.support.browser import assert_accessible, clipped_parts, fill, wait_for_jobs
from tests.support.service import ROOT

JOURNEY = [pytest.mark.slow, pytest.mark.xdist_group("journeys")]
PICTURE = {"width": 1180, "height": 680}


def look(page, picture=None):
    """The page is accessible, has the search box, and fits a tablet.

    With LABCAL_RETAKE_PICTURES set, it becomes the tutorial's `picture`.
    """
    wait_for_jobs(page)
    page.wait_for_function("() => [...document.images].every(image => image.naturalWidth)")
    expect(page.get_by_role("searchbox", name="Search everything")).to_be_visible()
    assert_accessible(page)
    desktop = page.viewport_size
    assert clipped_parts(page) == [], page.url
    if picture and os.environ.get("LABCAL_RETAKE_PICTURES"):
        page.set_viewport_size(PICTURE)
        page.evaluate("scrollTo(0, 0)")
        page.screenshot(path=ROOT / "docs" / "images" / f"{picture}.png")
    page.set_viewport_size(desktop)


def tab_to(page, target):
    """Reach a link, button or field with the Tab key alone."""
    target.wait_for()
    for _ in range(150):
        if target.evaluate("target => target === document.activeElement"):
            return
        page.keyboard.press("Tab")
    pytest.fail(f"The Tab key does not reach {target}")


def press(page, name):
    """As `click`, by keyboard."""
    exactly = {"name": name, "exact": True}
    tab_to(
        page, page.get_by_role("link", **exactly).or_(page.get_by_role("button", **exactly)).first
    )
    with page.expect_navigation():
        page.keyboard.press("Enter")


def enter(page, label, text):
    """Type into a field and send its form, by keyboard."""
    tab_to(page, page.get_by_label(label))
    page.keyboard.type(text)
    tab_to(page, page.locator("form", has=page.get_by_label(label)).locator("button"))
    with page.expect_navigation():
        page.keyboard.press("Enter")


def search(page, number):
    """From whichever page is open, straight to the record of this serial or certificate number."""
    page.get_by_role("searchbox", name="Search everything").fill(number)
    with page.expect_navigation():
        page.keyboard.press("Enter")
    expect(heading(page)).to_contain_text(number)
    expect(heading(page)).not_to_contain_text("Search")


def heading(page):
    return page.get_by_role("heading", level=1)


def answer(page):
    return page.locator(".answer").first


def row(page, text):
    return page.get_by_role("row").filter(has_text=text).first


def cell(line, title):
    """The cell of a table's row that stands under this heading."""
    titles = line.locator("xpath=ancestor::table").locator("thead th").all_inner_texts()
    return line.get_by_role("cell").nth([each.strip() for each in titles].index(title))


def number(place):
    """The first number that it shows."""
    return float(re.search(r"-?\d+(\.\d+)?", place.inner_text().replace("−", "-"))[0])


def upload_routine_check(page, days_ago, drift_mk):
    """The target is three clicks once the file is chosen. It takes two: a field and the button."""
    search(page, "S-1001")
    press(page, "Upload a TPW check")
    name = f"check {bench.day(days_ago)}.csv"
    fill(page, {"File": bench.cell_file(name, bench.REFERENCE, "TPW", days_ago, drift_mk)})
    enter(page, "Resistor's temperature", "23")
    expect(page.get_by_role("link", name="a check", exact=True)).to_be_visible()
