"""Uploads and spreadsheet imports in Chromium."""

from urllib.parse import urljoin

import pytest
from playwright.sync_api import expect

from tests.support.browser import assert_accessible, click, fill, log_in

pytestmark = pytest.mark.xdist_group("demo")

IS_WIDE_ENOUGH = """select => {
    const free = select.parentNode.appendChild(select.cloneNode(true));
    free.style.cssText = "position: absolute; width: auto";
    const needed = free.offsetWidth;
    free.remove();
    return select.offsetWidth >= needed;
}"""


@pytest.fixture
def technician(demo, page):
    log_in(page, demo.url, "technician", demo.demo_password)
    return page


def upload(page, path):
    fill(page, {"File": path})
    click(page, "Upload")


def drag(page, start, end):
    """Between two places on the time axis, in minutes."""
    area = page.locator(".draggable")
    page.wait_for_function("() => document.querySelector('.draggable img').naturalWidth")
    left, right, first, last = map(float, area.get_attribute("data-axis").split())
    box = area.bounding_box()
    for minutes, press in ((start, page.mouse.down), (end, page.mouse.up)):
        fraction = left + (right - left) * (minutes - first) / (last - first)
        page.mouse.move(box["x"] + fraction * box["width"], box["y"] + box["height"] / 2)
        press()


def test_upload_confirm_drag_a_window_and_exclude_readings(technician, tmp_path):
    page, log = technician, tmp_path / "dragged.csv"
    rows = [f"03/04/2025 10:{minute:02};25,5000{minute:02}\n" for minute in range(60)]
    log.write_text("When;Probe (Ohm)\n" + "".join(rows))
    with (tmp_path / "huge.csv").open("wb") as huge:
        huge.truncate(500_000_001)
    click(page, "Uploads")
    click(page, "Upload a file")
    upload(page, tmp_path / "huge.csv")
    refusal = page.get_by_label("File").evaluate("input => input.validationMessage")
    assert refusal == "huge.csv has 501 MB; the limit is 500 MB. Split it."
    assert page.url.endswith("/uploads/new/")

    upload(page, log)
    click(page, "day first")
    page.get_by_label("nothing").check()
    for width in (768, 1360):
        page.set_viewport_size({"width": width, "height": 900})
        assert page.get_by_label("unit of Probe").evaluate(IS_WIDE_ENOUGH)
    assert_accessible(page)
    click(page, "Confirm and import")
    expect(page.get_by_text("Measured on 2025-04-03")).to_be_visible()
    expect(page.get_by_text("No. 1, shown")).to_be_visible()

    click(page, "Adjust the window")
    drag(page, 9.5, 29.5)
    page.get_by_label("exclude a stretch").check()
    drag(page, 22.5, 19.5)
    fill(page, {"Exclude the readings on lines": "12", "Reason": "The door was open"})
    assert_accessible(page)
    click(page, "Reduce again")

    # Minutes 11 to 19 and 23 to 29 are left: their mean is 317/16 = 19.8.
    expect(page.locator(".answer")).to_contain_text("From 16 of 60 readings")
    expect(page.locator(".answer strong")).to_contain_text("25.5000198")
    expect(page.get_by_text("The door was open")).to_be_visible()
    assert_accessible(page)


def test_correct_and_import_a_spreadsheet(technician, tmp_path):
    page, sheet = technician, tmp_path / "equipment.csv"
    sheet.write_text(
        "Number,Kind,Model,Status,Calibrated\n"
        "0088,PRT,Imported,retired,03/04/2025\n0089,Kettle,Imported,retired,\n"
    )
    click(page, "Equipment")
    click(page, "Import a spreadsheet")
    fill(page, {"File": sheet})
    click(page, "Start the dry run")
    fill(page, {"Order of dates": "day first", "Number": "Serial number"})
    click(page, "Check again")
    expect(page.locator(".answer")).to_contain_text("2 words need your answer")
    assert_accessible(page)
    fill(
        page,
        {
            "Nominal resistance (none, for PRT Imported)": "100 Ω",
            "Kind: “Kettle”": "Leave these rows out",
        },
    )
    click(page, "Check again")
    click(page, "Import 1 row")
    expect(page.locator(".answer")).to_contain_text("1 row imported")

    click(page, "0088")
    expect(page.get_by_role("heading", level=1)).to_contain_text("PRT 0088")
    expect(page.get_by_text("Calibrated on 2025-04-03").first).to_be_visible()

    (folder := tmp_path / "old").mkdir()
    for name in ("Imported 0088 of 2019.pdf", "scan 17.pdf"):
        (folder / name).write_bytes(f"%PDF-1.4 {name}".encode())
    page.goto(urljoin(page.url, "/certificate-imports/new/"))
    fill(page, {"Or a folder": folder})
    click(page, "Preview")
    assert_accessible(page)
    click(page, "Import 1 PDF")
    expect(page.locator(".answer")).to_contain_text("1 PDF imported")
