"""Two Pt100s by comparison, from a bath's log to results that are ready for review."""

import re
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
from playwright.sync_api import expect

from its90 import CallendarVanDusen, Sprt
from tests.support.browser import click, fill, log_in

pytestmark = pytest.mark.xdist_group("demo")

ERRORS_K = {"CMP-1": 0.05, "CMP-2": 0.21}


def bath_log(reference):
    minutes = np.arange(0.0, 130)
    bath_c = np.interp(minutes, [0, 30, 50, 80, 100, 130], [0.02, 0.02, 40, 40, 80, 80])
    standard = CallendarVanDusen.iec60751(100)
    columns = [
        reference.resistance(bath_c),
        *(standard.resistance(bath_c + k) for k in ERRORS_K.values()),
    ]
    columns += np.random.default_rng(1).normal(0, 1e-4, (3, len(minutes)))
    start = datetime.now(UTC).replace(microsecond=0) - timedelta(days=2)
    rows = (
        ";".join(
            [
                (start + timedelta(minutes=at)).isoformat(),
                *(f"{r:.5f}".replace(".", ",") for r in values),
            ]
        )
        for at, *values in zip(minutes, *columns, strict=True)
    )
    return "\n".join(["Time;1137 (Ohm);CMP-1 (Ohm);CMP-2 (Ohm)", *rows, ""]).encode()


def test_a_comparison_run(demo, page):
    with demo.api("comparison-test", "technician") as api:
        for serial in ERRORS_K:
            item = {"kind": "prt", "model": "Pt100", "serial": serial, "nominal_ohm": 100}
            api.post("instruments/", json=item).raise_for_status()
        record = api.get("coefficients/?serial=1137").json()["results"][0]["record"]
    content = bath_log(Sprt(record["r_tpw_ohm"], record["coefficients"]))

    log_in(page, demo.url, "technician", demo.demo_password)
    click(page, "Upload a file")
    file = {"name": "two probes.csv", "mimeType": "text/csv", "buffer": content}
    fill(
        page,
        {
            "File": file,
            "Standard resistor": "274521",
            "Bridge": "03194007",
            "Measuring current": "1",
        },
    )
    click(page, "Upload")
    expect(page.get_by_label("instrument of CMP-2").locator(":checked")).to_contain_text("CMP-2")
    fill(page, {"nothing": True})
    click(page, "Confirm and import")
    expect(page.locator(".answer")).to_contain_text("3 series")

    click(page, "Set up a comparison run")
    fill(page, {"Bath or furnace": "SIM-7012", "SPRT 1137": True})
    page.get_by_label("IEC 60751 class").select_option("A")
    page.get_by_label("Decision rule").select_option("guard_band")
    click(page, "Set up")
    expect(page.locator(".answer")).to_contain_text("3 set points for 2 items")
    expect(page.get_by_text("Result ready")).to_have_count(2)  # with no reload by hand
    run = page.url

    for serial, verdict in (("CMP-1", "pass"), ("CMP-2", "fail")):
        page.goto(run)
        page.get_by_role("row").filter(has_text=f"PRT {serial}").first.get_by_role(
            "link"
        ).first.click()
        expect(page.locator(".answer").first).to_contain_text(
            re.compile(rf"class A \(wire-wound\),\s+at the 3 points[^:]*: {verdict}")
        )
        error_k = (
            page.get_by_role("row").filter(has_text="40 °C").get_by_role("cell").nth(3).inner_text()
        )
        assert float(error_k) == pytest.approx(ERRORS_K[serial], abs=0.002)
        expect(page.get_by_role("button", name="Submit for review")).to_be_visible()
