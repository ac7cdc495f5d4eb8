import io
import re
import textwrap
from datetime import date, timedelta

import openpyxl
import pytest

from instruments.assurance.history import history_of
from instruments.assurance.models import Check
from instruments.register.equipment import add_customer, update_instrument
from instruments.register.models import CalibrationRecord, Customer, Instrument
from instruments.register.standing import unfit_reasons
from instruments.spreadsheets.importing import SHEETS
from instruments.spreadsheets.models import SpreadsheetImport
from labcal.laboratory.models import today
from tests.support.builders import bridge, cell, certify, days_ago, register, sprt
from tests.support.manual import example

REGISTER = """Equipment list

S/N;Kind;Make;Model;Nominal (Ohm);Fixed point;Immersion depth (mm);Last cal;Interval (years);Owner;Shelf
0088;SPRT;Acme;5699;25,5;;;31.01.2025;2;;A
1E5;fixed-point cell;Acme;A11;;tpw;265;;;Müller AG;B
"""  # noqa: E501


def test_a_dry_run_saves_nothing_and_confirming_saves_all(send, api):
    run = send(REGISTER.encode("cp1252"))
    assert (run["status"], run["report"]["counts"]["new"]) == ("ready", 2)
    assert (Instrument.objects.count(), Customer.objects.count()) == (0, 0)

    assert run.confirm().confirm()["status"] == "imported"

    thermometer, tpw = Instrument.objects.order_by("id")
    assert (thermometer.serial, thermometer.nominal_ohm) == ("0088", 25.5)
    assert (tpw.serial, tpw.immersion_depth_m, tpw.owner.name) == ("1E5", 0.265, "Müller AG")
    kept = api().get(f"spreadsheet-imports/{run['id']}/file/")
    assert b"".join(kept.streaming_content) == REGISTER.encode("cp1252")
    assert send(REGISTER)["report"]["counts"] == {"new": 0, "known": 2, "left_out": 0, "error": 0}


def test_the_tutorials_sheet_imports_as_it_stands(send):
    sheet = example("docs/tutorial.md", "csv")
    run = send(sheet).confirm()
    assert (run["status"], run["report"]["warnings"]) == ("imported", [])
    details = ("kind", "owner__name", "nominal_ohm", "immersion_depth_m", "interval_months")
    assert list(Instrument.objects.order_by("id").values_list("serial", *details)) == [
        ("S-1001", "sprt", None, 25.5, None, 24),
        ("R-100", "resistor", None, 100, None, 24),
        ("C-TPW", "cell", None, None, 0.2, 60),
        ("P-101", "prt", "Example Dairy", 100, None, None),
    ]
    assert send(textwrap.indent(sheet, "   "))["report"]["counts"]["known"] == 4


OWN_WORDS = """Serial no;Type;Model;Nominal (Ohm);Fixed point;Immersion depth (cm)
1;Pt100;M;;;
2;Oil bath;M;;;
3;Cell;M;;Water;25
4;Fixed point cell;M;;Tin;18
5;Zinc cell;M;;;18
6;Pt-1000;M;1000;;
"""


def test_a_laboratorys_own_words_are_understood(send, pages):
    run = send(OWN_WORDS)
    page = pages().get(f"/spreadsheets/{run['id']}/").text
    assert "Line 5: Sn cell 4 has no gas pressure" in page and "Line 4:" not in page

    run.post("dry-run", for_all_rows={"pressure_pa": "101325"}).confirm()

    details = ("kind", "nominal_ohm", "fixed_point", "pressure_pa")
    assert list(Instrument.objects.order_by("serial").values_list(*details)) == [
        ("prt", 100, "", None),
        ("bath", None, "", None),
        ("cell", None, "TPW", None),
        ("cell", None, "Sn", 101325),
        ("cell", None, "Zn", 101325),
        ("prt", 1000, "", None),
    ]


def test_a_kinds_name_that_contradicts_its_row_is_an_error(send):
    run = send("Serial;Kind;Model;Nominal;Fixed point\n1;Pt100;M;1000;\n2;Tin cell;M;;Zn\n")
    assert [set(errors) - {"kind"} for errors in run.errors.values()] == [
        {"nominal_ohm"},
        {"fixed_point"},
    ]


def test_a_missing_column_is_named_first_with_its_remedy(send, pages):
    run = send("Serial;Type;Nominal\n1;5699;25\n2;670;25\n")
    assert run["report"]["missing"] == ["Kind", "Model"]
    page = pages().get(f"/spreadsheets/{run['id']}/").text
    assert page.index("No column is read as") < page.index("What each") < page.index("Rows to")
    run.post("dry-run", columns={"Type": "model"}, for_all_rows={"kind": "sprt"})
    assert (run["status"], run["report"]["missing"]) == ("ready", [])


def test_a_stated_date_gives_a_due_date_but_no_calibration(send, work):
    send(REGISTER).confirm()
    thermometer = Instrument.objects.get(serial="0088")
    assert thermometer.due_on == date(2027, 1, 31)
    assert not CalibrationRecord.objects.exists()
    assert "no calibration" in unfit_reasons(thermometer, today())[0]

    update_instrument(thermometer, interval_months=1)
    work()
    assert Instrument.objects.get(serial="0088").due_on == date(2025, 2, 28)

    values = {"r_tpw_ohm": 25.5, "current_ma": 1, "expanded_u_mk": 2}
    certify(thermometer, date(2025, 6, 1), coefficients={"TPW-Ga": {"a": -1e-4}}, **values)
    work()
    assert Instrument.objects.get(serial="0088").due_on == date(2025, 7, 1)


def test_errors_are_by_row_and_block_the_whole_import(send, pages):
    run = send(
        "Serial number,Kind,Model,Nominal resistance,Calibrated\n"
        "1,PRT,M,100,\n2,<b>toaster,M,,\n3,PRT,M,n/a,\n1,PRT,m,100,\n4,Bath,M,,2150-01-01\n"
        "5,PRT,M,25,5,,x\n6,PRT,M,,\n"
    )
    causes = {line: list(errors) for line, errors in run.errors.items()}
    assert causes == {
        **{3: ["kind"], 4: ["nominal_ohm"], 5: [""]},
        **{6: ["stated_calibrated_on"], 7: [""], 8: ["nominal_ohm"]},
    }
    assert (run.confirm().reply.status_code, Instrument.objects.count()) == (400, 0)
    assert "<b>" not in pages().get(f"/spreadsheets/{run['id']}/").text

    run.post("dry-run", corrections={"4": {"nominal_ohm": "25,5"}}, left_out=[3, 5, 6, 7, 8])
    assert run.post("confirm", revision=1).reply.status_code == 400
    assert run.confirm()["status"] == "imported"
    assert list(Instrument.objects.values_list("nominal_ohm", flat=True)) == [100, 25.5]


def test_nothing_is_imported_if_the_register_changed_since_the_dry_run(send):
    run = send("Serial,Kind,Model\n1,Bath,M\n2,Bath,M\n")
    register("bath", model="M", serial="2")
    assert (run.confirm()["status"], Instrument.objects.count()) == ("ready", 1)
    assert "nothing was imported" in run["report"]["warnings"][0]


def test_doubts_are_asked(send):
    run = send("Serial;Kind;Model;Nominal;Calibrated\n1;PRT;M;1,000;03/04/2025\n")
    assert {each["option"] for each in run["report"]["questions"]} == {"decimal", "date_order"}
    assert run["status"] == "needs_changes"
    run.post("dry-run", options={"decimal": ".", "date_order": "mdy"})
    values = run["report"]["rows"][0]["values"]
    assert (values["nominal_ohm"], values["stated_calibrated_on"]) == (1000, "2025-03-04")


def test_an_unknown_unit_is_an_error(send):
    run = send("Serial,Kind,Model,Fixed point,Immersion depth (inch)\n1,cell,M,TPW,1.5\n")
    assert "It is in inch" in run.errors[2]["immersion_depth_m"]


def test_a_unit_in_a_cell_holds_for_that_cell_alone(send):
    run = send(
        "Serial;Kind;Model;Nominal (Ω);Interval\n"
        "1;Standard resistor;M;1 kΩ;2 years\n2;Standard resistor;M;1'000;18 months\n"
        "3;Standard resistor;M;1e2;6\n"
    )
    rows = [row["values"] for row in run["report"]["rows"]]
    assert [row.get("nominal_ohm") for row in rows] == [1000, 1000, 100]
    assert [row.get("interval_months") for row in rows] == [24, 18, 6]


def test_a_corrected_cell_keeps_the_unit_of_its_column(send, pages):
    run, client = send("Serial;Kind;Model;Interval (years)\n1;Bath;M;2?\n"), pages()
    page = f"/spreadsheets/{run['id']}/"
    assert 'value="2? years"' in client.get(page).text
    run.post("dry-run", corrections={"2": {"interval_months": "2 years"}})
    assert run["report"]["rows"][0]["values"]["interval_months"] == 24


def test_a_workbook(send):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Serial no.", "Kind", "Model", "Nominal (Ω)", "Last calibrated"])
    book.active.append(["0088", "SPRT", 5699, 25.319, date(2025, 3, 4)])
    book.active.append([1842, "PRT", "M", 100, None])
    book.save(content)
    run = send(content.getvalue()).confirm()
    stored = Instrument.objects.order_by("id").values_list("serial", "model", "nominal_ohm")
    assert list(stored) == [("0088", "5699", 25.319), ("1842", "M", 100)]
    assert "zeros" in run["report"]["warnings"][0]


def test_the_equipment_list_imports_from_its_own_export(send, pages):
    sprt(serial="0088", manufacturer="Acme")
    bridge(serial="=B1", interval_months=18, status="away", owner=add_customer(name="A, B"))
    exported = pages().get("/instruments/?export=csv").content
    assert send(exported)["report"]["counts"]["known"] == 2

    heading, rows = exported.split(b"\n", 1)
    send(heading + b"\n" + rows.replace(b"Model", b"Other")).confirm()
    compared = ("serial", "kind", "manufacturer", "nominal_ohm", "status", "owner", "due_on")
    old, new = (
        list(Instrument.objects.filter(model__endswith=model).values_list(*compared))
        for model in ("Model", "Other")
    )
    assert old == new


@pytest.mark.parametrize("holds", SHEETS)
def test_every_column_of_a_template_is_recognised(holds, send, api):
    headings = api().get(f"spreadsheet-imports/templates/{holds}/").content.decode().strip()
    cells = [
        {"number": "1", "date": "2025-01-31"}.get(field.kind) or next(iter(field.choices), "x")
        for field in SHEETS[holds].fields
        if field.name in SHEETS[holds].template_fields
    ]
    report = send(f"{headings}\n{','.join(cells)}\n", holds)["report"]
    assert set(report["rows"][0]["values"]) == set(SHEETS[holds].template_fields)


def test_past_checks(send, monkeypatch):
    monkeypatch.setattr("instruments.assurance.past_checks.COMPARED_A_JOB", 1)
    sprt(serial="0088")
    cell(serial="W1", immersion_depth_m=0.25)
    sheet = (
        "Thermometer;Date;R(TPW) (Ω);U (mK);Standard uncertainty (µΩ)\n"
        f"0088;{days_ago(60)};25,319872;0,4;5\nSPRT 0088;{days_ago(30)};25,319875;0,4;\n"
    )
    run = send(sheet, "checks")
    assert set(run.errors[2]) == {"current_ma", "is_corrected"}
    run.post("dry-run", for_all_rows={"current_ma": "1", "is_corrected": "no", "cell": "W1"})
    assert (run["status"], Check.objects.count()) == ("ready", 0)

    run.confirm()

    first, second = Check.objects.order_by("checked_on")
    assert (first.resistance_ohm, first.u_ohm, first.u_mk) == (25.319872, 5e-6, None)
    assert 0 < first.check_drift.drift < second.check_drift.drift
    assert first.note == "(From line 2 of list.)"
    assert (second.checked_on, second.u_ohm) == (days_ago(30), None)
    assert first.cell_correction_mk == pytest.approx(0.73 * 0.25)  # ITS-90, table 2
    again = send(sheet.replace("SPRT 0088", "88"), "checks")
    again.post("dry-run", for_all_rows=run["for_all_rows"])
    assert (again["report"]["counts"]["known"], list(again.errors[3])) == (1, ["serial"])


@pytest.mark.parametrize(
    "content",
    ["%PDF-1", "Serial\n", "Serial,Kind\n" + "a,b\n" * 25_001, "Se\0rial,Model\na\0b,c\n"],
    ids=["PDF", "no rows", "too many rows", "NUL"],
)
def test_what_cannot_be_imported_says_why(content, send, pages):
    run = send(content)
    assert run["error"] or run.errors
    assert SpreadsheetImport.objects.get().job.attempts == 1
    assert pages().get(f"/spreadsheets/{run['id']}/").status_code == 200
    assert pages("viewer").get(f"/spreadsheets/{run['id']}/").status_code == 403


def test_imported_checks_are_on_the_chart_or_the_page_says_why(send, pages):
    item = sprt(serial="0088")
    newest = item.current_record
    days = [newest.calibrated_on - timedelta(days=n) for n in (900, 800, 500, 100)]
    rows = "".join(f"0088;{day};{newest.r_tpw_ohm};1;yes\n" for day in days)
    run = send(f"Serial;Date;R(TPW);Current;Corrected\n{rows}", "checks").confirm()
    assert "shows on the chart once" in run["report"]["rows"][0]["note"]
    url, client = item.get_absolute_url(), pages()
    assert f"4 of its 4 checks, from {days[0]} to {days[3]}, are not" in client.get(url).text

    values = {"r_tpw_ohm": newest.r_tpw_ohm, "current_ma": 1, "expanded_u_mk": 2}
    for number, day in enumerate(days[1:]):
        terms = {"TPW-Ga": {"a": -1e-4}}
        certify(item, day, certificate_number=f"Old {number}", coefficients=terms, **values)

    page = client.get(url).text
    assert f"1 of its 4 checks, of {days[0]}, is not on the chart. No certificate" in page
    chart = client.get(re.search(r'class="chart" src="([^"]+)"', page)[1])
    assert chart.status_code == 200
    history = history_of(item)
    earlier = history.earlier_sequences(history.main_quantity)
    assert [check.checked_on for each in earlier for check in each.checks] == days[1:]
