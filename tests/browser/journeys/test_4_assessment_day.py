"""An assessor follows a number to its readings, and a reference turns out to be 25 mK off."""

import csv
from statistics import mean

import pytest
from playwright.sync_api import expect

from tests.browser.journeys import bench
from tests.browser.journeys.steps import (
    JOURNEY,
    answer,
    cell,
    heading,
    look,
    number,
    press,
    row,
    search,
    tab_to,
    upload_routine_check,
)
from tests.support.browser import click, downloaded, log_in, shows_after_reloads
from tests.support.fixtures import PASSWORD

pytestmark = JOURNEY


def open_certificate(page, serial):
    click(page, "Certificates")
    row(page, serial).get_by_role("link").first.click()
    expect(heading(page)).to_contain_text("Issued")


def open_series(page, serial, point):
    """The target is three clicks from a number. U is the furthest, and these are the first two."""
    open_certificate(page, serial)
    look(page)
    results = page.locator("table").filter(has_text="R (Ω)")  # the checks name points too
    stated_ohm = number(cell(row(results, point), "R (Ω)"))
    cell(row(results, point), "U (mK)").get_by_role("link").click()
    look(page)
    page.locator("#readings a").first.click()
    look(page)
    return stated_ohm


def trace_a_fixed_point(page):
    open_series(page, "S-2002", "Zn on")
    press(page, "Every reading")
    lines = bench.cell_file("Zn.csv", bench.CUSTOMERS_SPRT, "Zn", 12)["buffer"].splitlines()
    shown = number(cell(page.locator("tbody tr").first, "Ratio"))
    assert shown == float(lines[1].split(b",")[-1])


def trace_a_set_point(page):
    stated_ohm = open_series(page, "P-103", "150 °C")
    window = cell(row(page, "150.0"), "Lines of the file")
    first, last = map(int, window.inner_text().split(" to "))
    press(page, window.inner_text())
    expect(heading(page)).to_contain_text(f"Lines {first} to {last} of")
    expect(page.get_by_role("cell", name="used", exact=True)).to_have_count(last - first + 1)
    look(page)
    lines = bench.bath_file("bath.csv", 20)["buffer"].splitlines()[first - 1 : last]
    ratio = mean(float(line.split(b",")[-1]) for line in lines) + bench.BRIDGE_CORRECTION
    assert stated_ohm == pytest.approx(ratio * bench.RESISTOR_OHM, abs=5e-5)


def search_from_every_page(page):
    open_certificate(page, "S-2002")
    numbers = [heading(page).inner_text().split()[1], "P-101", "OUT/S-1001"]
    links = page.get_by_role("navigation", name="Main").locator("a")
    for place, address in enumerate(
        links.evaluate_all("all => [...new Set(all.map(link => link.href))]")
    ):
        page.goto(address)
        look(page)
        search(page, numbers[place % len(numbers)])


def find_the_reference_off(page):
    upload_routine_check(page, days_ago=1, drift_mk=25.4)
    click(page, "Today")
    shows_after_reloads(page, "+25.4 mK is past the limit of 3 mK")
    look(page)
    press(page, "SPRT S-1001")
    expect(heading(page)).to_contain_text("Quarantined")
    look(page)


def list_the_customers_to_tell(page):
    press(page, "Affected certificates and customers")
    expect(answer(page)).to_contain_text("4 certificates and 2 customers")
    assert float(page.get_by_label("Offset (mK)").input_value()) == pytest.approx(25.4, abs=0.05)
    look(page, "impact")
    link = page.get_by_role("link", name="Customers to tell (CSV)")
    tab_to(page, link)
    listed = csv.DictReader(downloaded(page, link).decode("utf-8-sig").splitlines())
    assert sorted(line["Customer"] for line in listed) == ["Example Brewery", "Example Dairy"]


def test_assessment_day(page, url):
    log_in(page, url, "manager", PASSWORD)
    trace_a_fixed_point(page)
    trace_a_set_point(page)
    find_the_reference_off(page)
    list_the_customers_to_tell(page)
    search_from_every_page(page)
