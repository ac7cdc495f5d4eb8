"""The technician checks the reference, and calibrates three Pt100s and an SPRT."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.journeys import bench
from tests.browser.journeys.steps import (
    JOURNEY,
    answer,
    cell,
    look,
    number,
    press,
    row,
    search,
    upload_routine_check,
)
from tests.support.browser import click, fill, log_in
from tests.support.fixtures import PASSWORD

pytestmark = JOURNEY

BRIDGE = {
    "Standard resistor": "R-100",
    "Bridge": "B-1",
    "Measuring current": 1,
    "Resistor's temperature": 23,
}
ROOM = {"Room temperature": "22,5", "Received on": bench.day(25), "Condition": "Undamaged"}


def check_for_the_first_time(page):
    search(page, "S-1001")
    click(page, "Upload a TPW check")
    file = bench.cell_file("first check.csv", bench.REFERENCE, "TPW", 210, drift_mk=0.2)
    fill(page, {"File": file, "Fixed-point cell": "C-TPW", **BRIDGE})
    look(page)
    click(page, "Upload")
    expect(page.get_by_role("link", name="a check", exact=True)).to_be_visible()
    look(page)


def check_six_months_later(page):
    upload_routine_check(page, days_ago=30, drift_mk=0.4)
    expect(page.locator(".notice.success")).to_contain_text("+0.40 mK from its certificate")
    look(page)
    press(page, "the drift chart of SPRT S-1001")
    for days_ago, drift_mk in ((210, 0.2), (30, 0.4)):
        line = page.get_by_role("row", name=f"{bench.day(days_ago)} R(TPW)")
        assert number(cell(line, "Drift")) == pytest.approx(drift_mk, abs=0.02)
    look(page, "drift")


def calibrate_by_comparison(page):
    click(page, "Today")
    click(page, "Upload a file")
    fill(page, {"File": bench.bath_file("bath.csv", 20), **BRIDGE})
    click(page, "Upload")
    expect(page.get_by_label("instrument of P-103").locator(":checked")).to_contain_text("P-103")
    look(page)
    click(page, "Confirm and import")
    expect(answer(page)).to_contain_text("4 series")
    look(page)
    press(page, "Set up a comparison run")
    fill(page, {"Bath or furnace": "OIL-1", "SPRT S-1001": True, **ROOM})
    page.get_by_label("IEC 60751 class").select_option("A")
    fill(page, {"Decision rule": "uard band"})
    look(page)
    press(page, "Set up")
    expect(answer(page)).to_contain_text("4 set points for 3 items")
    expect(page.get_by_text("Result ready")).to_have_count(3)
    look(page)

    for serial, error_k in bench.PT100_ERRORS_K.items():
        row(page, f"PRT {serial}").get_by_role("link").first.click()
        expect(answer(page)).to_contain_text(
            re.compile(r"class A \(wire-wound\),\s+at the [^:]*: pass")
        )
        assert number(cell(row(page, "150 °C"), "Error (K)")) == error_k
        press(page, "Submit for review")
        expect(page.get_by_text("awaits review")).to_be_visible()
        page.get_by_role("link", name="in Bath OIL-1").click()


def calibrate_at_fixed_points(page):
    runs = {"Zn": 12, "Sn": 11, "TPW": 10}
    for point, days_ago in runs.items():
        click(page, "Today")
        click(page, "Upload a file")
        file = bench.cell_file(f"{point}.csv", bench.CUSTOMERS_SPRT, point, days_ago)
        fill(page, {"File": file, "Thermometer": "S-2002", "Fixed-point cell": f"C-{point}"})
        fill(page, BRIDGE)
        click(page, "Upload")
        expect(answer(page)).to_contain_text("type A")
        if point == "Zn":
            look(page)
    click(page, "SPRT S-2002")
    press(page, "Calibrate")
    press(page, "Continue")
    fill(page, {"TPW-Zn": True, **ROOM})
    for point in runs:
        page.get_by_label(f"{point}.csv").check()
    look(page)
    press(page, "Start")
    expect(answer(page)).to_contain_text("It qualifies as an SPRT")
    for point in runs:
        true_ohm = bench.CUSTOMERS_SPRT.resistance(bench.POINTS[point][0])
        shown_ohm = number(cell(row(page, f"{point} on"), "R (Ω)"))
        assert shown_ohm == pytest.approx(true_ohm, abs=1e-5)  # 0.1 mK
    look(page, "result")
    press(page, "Submit for review")
    expect(page.get_by_text("awaits review")).to_be_visible()


def test_the_technician_checks_and_calibrates(page, url):
    log_in(page, url, "technician", PASSWORD)
    check_for_the_first_time(page)
    check_six_months_later(page)
    calibrate_by_comparison(page)
    calibrate_at_fixed_points(page)
