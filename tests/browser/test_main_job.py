"""From an empty installation to a certificate, a drift alert and the CMC table, in Chromium."""

import re
from datetime import UTC, datetime, timedelta

import pytest
from playwright.sync_api import expect

from its90 import Sprt
from its90.reduction.simulate import Scenario, simulate
from tests.support.browser import click, downloaded, fill, log_in, shows_after_reloads
from tests.support.builders import IPQ_POINTS, IPQ_R_TPW
from tests.support.fixtures import PASSWORD
from tests.support.pdfs import pdf_text

pytestmark = pytest.mark.slow

RESISTOR_OHM = 25.00004


def day(days_ago):
    return datetime.now(UTC).date() - timedelta(days=days_ago)


def bridge_file(name, r_ohm, days_ago, process="steady"):
    scenario = Scenario(
        process, r_ohm, interval_s=30, plateau_s=3600, self_heating_mk_per_ma2=0, noise_mk=0.005
    )
    log, start = simulate(scenario, seed=1), datetime.fromisoformat(f"{day(days_ago)} 09:00")
    rows = (
        f"{start + timedelta(seconds=s)},{x:.10f}"
        for s, x in zip(log.times_s, log.ratios(RESISTOR_OHM), strict=True)
    )
    return {
        "name": name,
        "mimeType": "text/csv",
        "buffer": "\n".join(["time,ratio", *rows, ""]).encode(),
    }


def set_up(page, url):
    page.goto(url)
    laboratory = {"Name": "Tartu Thermometry", "Address": "Riia 1", "Time zone": "Reykjavik"}
    first = {
        "User name": "first",
        "Full name": "First Person",
        "Password": PASSWORD,
        "Password again": PASSWORD,
    }
    fill(page, laboratory | first)
    click(page, "Set up")
    click(page, "Add your colleagues")
    click(page, "Add a person")
    fill(
        page,
        {
            "User name": "second",
            "Full name": "Second Person",
            "Role": "Reviewer",
            "Password": PASSWORD,
        },
    )
    click(page, "Save")


def register(page, kind, details, certificate=None):
    click(page, "Equipment")
    click(page, "Register equipment")
    click(page, kind)
    fill(page, {"Model": "Model", **details})
    click(page, "Register")
    if certificate:
        click(page, "Enter a certificate")
        pdf = {"name": "outside.pdf", "mimeType": "application/pdf", "buffer": b"%PDF-1.7"}
        heading = {
            "Date of calibration": day(340),
            "Issued by": "An institute",
            "The certificate's PDF": pdf,
        }
        fill(page, {**heading, "Certificate number": details["Serial"], **certificate})
        click(page, "Save")
        expect(page.locator(".answer").first).to_contain_text(f"Calibrated on {day(340)}")


def upload(page, file, cell, more=None):
    click(page, "Today")
    click(page, "Upload a file")
    setup = {
        "Thermometer": "T1",
        "Fixed-point cell": cell,
        "Standard resistor": "R25",
        "Measuring current": "1",
    }
    fill(page, {"File": file, **setup, **(more or {})})
    click(page, "Upload")
    expect(page.locator(".answer")).to_contain_text("type A")
    page.wait_for_function("() => document.querySelector('img.chart')?.naturalWidth > 0")


def test_the_main_job(service, page):
    set_up(page, service.url)

    resistor = {"Certified value": "25,000 04", "Relative U": "0,4", "Reference temperature": "23"}
    register(
        page,
        "Standard resistor",
        {"Serial": "R25", "Nominal": "25", "Calibration interval": "12"},
        resistor,
    )
    for point in ("TPW", "Sn", "Zn"):
        pressure = {} if point == "TPW" else {"Gas pressure": "101 325"}
        details = {"Serial": f"C-{point}", "Fixed point": point, "Immersion depth": "0", **pressure}
        register(page, "Fixed-point cell", details, {"Offset": "0", "U (mK)": "0,5"})
    register(page, "SPRT", {"Serial": "T1", "Nominal": "25,5", "Calibration interval": "24"})

    (_, r_tpw), (_, r_sn), (_, r_zn) = IPQ_POINTS
    upload(page, bridge_file("zinc.csv", r_zn, 9, "freeze"), "C-Zn")
    upload(page, bridge_file("tin.csv", r_sn, 8, "freeze"), "C-Sn")
    upload(page, bridge_file("water.csv", r_tpw, 7), "C-TPW")
    expect(page.locator(".answer")).to_contain_text(re.compile(r"25\.31987[01]\d* Ω"))

    click(page, "SPRT T1")
    click(page, "Calibrate")
    click(page, "Continue")
    fill(page, {"TPW-Zn": True, "Room temperature": "22,5"})
    for name in ("zinc.csv", "tin.csv", "water.csv"):
        page.get_by_label(name).check()
    click(page, "Start")
    expect(page.locator("#problems")).to_contain_text("“Insulation leakage” has no value")
    click(page, "Type the missing values")
    for row in page.get_by_role("row").filter(has_text="Missing").all():
        row.get_by_role("textbox").first.fill("0,05")
    click(page, "Save")
    expect(page.locator(".answer").first).to_contain_text("It qualifies as an SPRT")

    click(page, "Submit for review")
    log_in(page, service.url, "second", PASSWORD)
    page.locator("main table a[href^='/certificates/']").first.click()
    page.get_by_label("password").fill(PASSWORD)
    page.get_by_role("button", name="Approve").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Issued")
    text = pdf_text(downloaded(page, page.locator("a[href$='/pdf/']").first))
    printed = {
        name: float(re.search(rf"\b{name}8\b[^\n\d-]*(-?\d\.\d+e[-+]\d+)", text)[1])
        for name in "ab"
    }
    assert "Second Person" in text and "Tartu Thermometry" in text
    for t_c, r_ohm in IPQ_POINTS:
        assert Sprt(IPQ_R_TPW, {"TPW-Zn": printed}).temperature(r_ohm) == pytest.approx(
            t_c, abs=2e-5
        )

    upload(page, bridge_file("check.csv", r_tpw + 4.04e-4, 1), "C-TPW", {"Put it on": True})
    click(page, "Today")
    shows_after_reloads(page, "+4.0 mK is past the limit of 3 mK")
    expect(page.get_by_role("row").filter(has_text="Standard resistor R25")).to_contain_text("due")
    click(page, "SPRT T1")
    page.wait_for_function(
        "() => document.querySelector('img[alt^=\"Drift chart\"]').naturalWidth > 0"
    )

    click(page, "CMCs")
    click(page, "Add a CMC")
    fill(
        page,
        {
            "Service": "T/Zn",
            "Instrument": "SPRT",
            "Method": "Fixed points",
            "Fixed point": "Zn",
            "U (mK)": "1,4",
        },
    )
    for button in ("Save as a draft", "Approve", "Approve"):
        click(page, button)
    expect(page.get_by_role("row").filter(has_text="T/Zn")).to_contain_text("1.4 mK")
    assert re.search(
        r"T/Zn.*419\.527 °C \(Zn\) +1\.4 mK",
        pdf_text(downloaded(page, page.get_by_role("link", name="PDF"))),
    )
