"""A cell against the laboratory's own, and a thermocouple at freezing points, in Chromium."""

import re
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.support.browser import assert_accessible, click, fill, log_in

pytestmark = [pytest.mark.xdist_group("demo"), pytest.mark.slow]


def day(days_ago):
    return datetime.now(UTC).date() - timedelta(days=days_ago)


def start(demo, page, **item):
    with demo.api("cells-test", "technician") as api:
        pk = api.post("instruments/", json={"model": "Model", **item}).json()["id"]
    log_in(page, demo.url, "technician", demo.demo_password)
    page.goto(f"{demo.url}/instruments/{pk}/")
    click(page, "Calibrate")


def test_a_cell_from_typed_values(demo, page):
    start(demo, page, kind="cell", serial="W-NEW", fixed_point="TPW", immersion_depth_m=0.25)
    click(page, "Start")
    click(page, "Add series")
    expect(page.get_by_text("There is no series to add")).to_be_visible()
    page.go_back()

    # 25 Ω change by 99.7 µΩ a mK, so 20 µΩ less is an offset of −0.20 mK.
    for days_ago, lower_ohm in ((3, 19e-6), (2, 21e-6)):
        for cell, r_ohm in (("J2027", 25), ("W-NEW", 25 - lower_ohm)):
            click(page, "Type a value")
            values = {"R (Ω)": f"{r_ohm:.6f}", "Type A": "0,000001", "Date": day(days_ago)}
            fill(page, {**values, "Fixed-point cell": cell})
            click(page, "Add")
            expect(page.locator(".answer")).to_be_visible()

    expect(page.locator(".answer")).to_contain_text("Its offset is -0.20 mK")
    expect(page.locator("#warnings")).to_contain_text("compared at 1 mA")
    assert_accessible(page)


def test_a_thermocouple_from_a_file_and_a_typed_value(demo, page):
    """NIST Monograph 175: type S gives 3446.89 µV at Zn and 5860.13 µV at Al."""
    start(demo, page, kind="thermocouple", serial="S-NEW", thermocouple_type="S")
    click(page, "Continue")
    fill(page, {"The customer's tolerance": "0,3", "Decision rule": "simple"})
    click(page, "Start")
    job = page.url
    click(page, "Add series")
    click(page, "Upload a file")
    emfs_mv = np.random.default_rng(1).normal(3.44589, 1e-5, 60)
    rows = (f"{day(2)} 10:{minute:02}:00,{mv:.6f}" for minute, mv in enumerate(emfs_mv))
    log = "\n".join(["time,S-NEW (mV)", *rows, ""]).encode()
    file = {"name": "zinc.csv", "mimeType": "text/csv", "buffer": log}
    fill(page, {"File": file, "Fixed-point cell": "SIM-Zn"})
    click(page, "Upload")
    page.get_by_role("row").filter(has_text="Not used").get_by_role("combobox").first.select_option(
        "mV"
    )
    fill(page, {"nothing": True})
    click(page, "Confirm and import")
    expect(page.locator(".answer")).to_contain_text("µV")
    page.goto(job)
    click(page, "Add series")
    page.get_by_label("zinc.csv").check()
    click(page, "Add")
    expect(page.locator("#problems")).to_have_text(
        "At least 1 more of Ag, Al, Sn must be measured."
    )

    click(page, "Type a value")
    fill(page, {"E (µV)": "5,85813", "Type A": "0,01", "Fixed-point cell": "SIM-Al"})
    click(page, "Add")
    expect(page.locator(".field", has_text="E (µV)")).to_contain_text("check the type and the unit")
    assert_accessible(page)
    fill(page, {"E (µV)": "5858,13"})
    click(page, "Add")

    expect(page.locator(".answer")).to_contain_text(
        re.compile(r"±0\.3 K,\s+at the 2 points[^:]*: pass")
    )
    # 2 µV at 10.4 µV/K
    expect(page.get_by_role("row").filter(has_text="660.323")).to_contain_text("-0.19")
