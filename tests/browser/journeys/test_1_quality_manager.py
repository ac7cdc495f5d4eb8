"""The quality manager sets the laboratory up."""

from playwright.sync_api import expect

from tests.browser.journeys import bench
from tests.browser.journeys.steps import JOURNEY, answer, heading, look, press, row, search
from tests.support.browser import assert_accessible, click, fill
from tests.support.builders import IPQ_COEFFICIENTS, IPQ_POINTS, IPQ_R_TPW
from tests.support.fixtures import PASSWORD

pytestmark = JOURNEY

CERTIFICATES = {
    "R-100": {
        "Certified value": bench.RESISTOR_OHM,
        "Relative U": "0,4",
        "Reference temperature": 23,
    },
    "B-1": {"Ratio correction": bench.BRIDGE_CORRECTION, "U of a ratio": "1e-7"},
    "OIL-1": {"Stability": 2, "Uniformity": 3},
    **{
        f"C-{point}": {"Offset": offset_mk, "U (mK)": 0.1 if point == "TPW" else 0.6}
        for point, offset_mk in bench.CELL_OFFSETS_MK.items()
    },
}
TYPED_ROWS = {
    "Fixed points": {
        "Resistor: drift": 0.1,
        "Resistor: temperature": 0.02,
        "Bridge: drift": 0.05,
        "Hydrostatic head": 10,
        "Insulation leakage": 0.02,
        "Self-heating": 0.03,
        "Stray heat flow": 0.05,
        "Gas pressure": 100,
    },
    "Comparison": {"Medium: axial non-uniformity": 2, "Item: short-term instability": 3},
}


def set_up(page, url):
    page.goto(url)
    assert_accessible(page)
    fill(page, {"Name": "Example Thermometry", "Address": "1 Example Street"})
    fill(page, {"Time zone": "Reykjavik"})
    fill(page, {"User name": "manager", "Full name": "Quality Manager"})
    fill(page, {"Password": PASSWORD, "Password again": PASSWORD})
    press(page, "Set up")
    look(page)
    press(page, "Add your colleagues")
    for role in ("Technician", "Reviewer"):
        click(page, "Add a person")
        fill(page, {"User name": role.lower(), "Full name": f"The {role}", "Role": role})
        fill(page, {"Password": PASSWORD})
        click(page, "Save")
    look(page)


def import_register(page):
    click(page, "Today")
    press(page, "import your register")
    fill(page, {"File": bench.register_sheet()})
    press(page, "Start the dry run")
    expect(page.get_by_text("'101,325' may be a decimal mark")).to_be_visible()
    fill(page, {"Decimal mark": "comma"})
    click(page, "Check again")
    expect(answer(page)).to_contain_text("11 rows would be new")
    look(page, "import")
    press(page, "Import 11 rows")
    expect(answer(page)).to_contain_text("11 rows imported")
    click(page, "Equipment")
    expect(row(page, "P-103")).to_contain_text("Example Brewery")
    look(page)


def begin_certificate(page, serial):
    search(page, serial)
    click(page, "Enter a certificate")
    fill(page, {"Date of calibration": bench.day(330), "Issued by": "Simulated institute"})
    fill(page, {"Certificate number": f"OUT/{serial}"})


def enter_sprt_certificate(page):
    begin_certificate(page, "S-1001")
    points = "\n".join(
        f"{t}\t{r}\t{u}" for (t, r), u in zip(IPQ_POINTS, (0.5, 1.5, 2), strict=True)
    )
    fill(page, {"R(TPW)": IPQ_R_TPW, "Measuring current": 1, "Points": points})
    a, b = IPQ_COEFFICIENTS["TPW-Zn"].values()
    fill(page, {"Sub-range": "TPW-Zn"})
    page.locator("[name=a_0]").fill(str(a))
    page.locator("[name=b_0]").fill(str(-b))
    click(page, "Save")
    expect(page.locator(".errorlist, .notice.error").first).to_contain_text("mK")
    look(page)
    page.locator("[name=b_0]").fill(str(b))
    press(page, "Save")
    expect(answer(page)).to_contain_text("no interval")

    click(page, "Edit")
    fill(page, {"Calibration interval": 24, "Maker's stated drift": 1})
    click(page, "Save")
    expect(answer(page)).to_contain_text(f"due on {bench.day(330).year + 2}")
    look(page)


def enter_other_certificates(page):
    for serial, values in CERTIFICATES.items():
        begin_certificate(page, serial)
        fill(page, values)
        click(page, "Save")
        expect(answer(page)).to_contain_text("due on")


def type_budget_values(page):
    for template, values in TYPED_ROWS.items():
        click(page, "Budget templates")
        page.locator("main").get_by_role("link", name=template).first.click()
        click(page, "Edit or copy")
        for quantity, value in values.items():
            line = page.get_by_role("row").filter(has=page.locator(f"[value='{quantity}']"))
            line.get_by_label("Typed value").fill(str(value))
        look(page)
        click(page, "Save as a new version")
        expect(heading(page)).to_contain_text(f"{template}, version 2")
    look(page)


def claim_cmcs(page):
    claims = {
        "T/Zn": {"Instrument": "SPRT", "Method": "Fixed points", "Fixed point": "Zn", "U (mK)": 2},
        "T/Pt100": {"Instrument": "Platinum", "Method": "Comparison", "Or from": 0, "To (": 200}
        | {"U (mK)": 10},
    }
    for service, claim in claims.items():
        click(page, "CMCs")
        click(page, "Add a CMC")
        fill(page, {"Service": service, **claim})
        look(page)
        click(page, "Save as a draft")
        click(page, "Approve")
        fill(page, {"Approved on": bench.day(300)})
        click(page, "Approve")
        expect(row(page, service)).to_contain_text(f"{claim['U (mK)']} mK")
    look(page)


def test_the_quality_manager_sets_the_laboratory_up(page, url):
    set_up(page, url)
    import_register(page)
    enter_sprt_certificate(page)
    enter_other_certificates(page)
    type_budget_values(page)
    claim_cmcs(page)
