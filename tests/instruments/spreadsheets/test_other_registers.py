"""Registers as other products export them, and as laboratories keep them by hand."""

from datetime import date

import pytest

from instruments.register.equipment import update_instrument
from instruments.register.models import Customer, Instrument
from instruments.spreadsheets.register_sheet import NewEquipment
from labcal.audit.models import Change
from labcal.jobs.models import Job
from tests.instruments.acquisition.reading.helpers import workbook
from tests.support.builders import register


def stored(*names):
    rows = Instrument.objects.order_by("id").values_list(*names)
    return [tuple(str(v) if isinstance(v, date) else v for v in row) for row in rows]


def questions(run):
    return [(w["topic"], w["word"], w["rows"]) for w in run["report"]["words"] if not w["read_as"]]


def notes(run):
    return [row.get("note") for row in run["report"]["rows"]]


@pytest.fixture
def ordinary(shared, send):
    return lambda name: send((shared / "files" / "ordinary" / f"register_{name}").read_bytes())


def test_a_column_of_units(ordinary):
    ordinary("interval_unit.csv").confirm()
    assert stored("interval_months", "due_on") == [
        (24, "2028-01-20"),
        (12, "2027-01-20"),
        (6, "2026-07-21"),
    ]


def test_years_in_the_heading(ordinary):
    ordinary("years_in_heading.csv").confirm()
    assert stored("interval_months", "due_on") == [(24, "2028-01-20")]


def test_an_owner_in_merged_cells(ordinary):
    ordinary("merged_owner.xlsx").confirm()
    assert stored("owner__name") == [("Acme Dairy",)] * 3


def test_a_damaged_serial_number(ordinary, send):
    assert (
        "damaged the serial number “1.23457E+11”"
        in ordinary("damaged_serial.csv")["report"]["warnings"][0]
    )
    serials = ["1,23457E+11", "1234567890123450", "03-Dec", "Mar-12", "1E5", "E+5", "12-345"]
    run = send("Serial;Kind;Model\n" + "".join(f"{serial};Bath;M\n" for serial in serials))
    assert "“Mar-12” in line 5, by" in run["report"]["warnings"][0]
    assert "“1,23457E+11” in line 2, “1234567890123450” in line 3, “03-Dec”" in str(run["report"])


def test_the_first_products_export(ordinary):
    run = ordinary("export_a.csv")
    assert "described as “Reference SPRT”" in notes(run)[0]
    run.post("dry-run", words={"owner": {"Quality": "laboratory"}}).confirm()
    assert stored("serial", "kind", "status", "interval_months", "due_on", "owner") == [
        ("1234", "thermocouple", "in_service", 12, "2027-03-14", None),
        ("B77", "bath", "in_service", 12, "2027-01-20", None),
        ("P5", "prt", "retired", 12, "2027-02-15", None),
        ("P6", "prt", "in_service", 12, "2027-02-28", None),
        ("P7", "prt", "in_service", 6, "2026-08-14", None),
    ]
    assert stored("model", "location", "notes")[1] == ("7341", "Lab 1", "ID: T-002\nBath")


def test_the_second_products_export(ordinary):
    run = ordinary("export_b.csv").confirm()
    assert stored("serial", "kind", "status", "due_on") == [
        ("A123", "bridge", "in_service", "2027-03-14"),
        ("T-2", "bath", "in_service", "2027-03-13"),
        ("T-3", "bath", "in_service", "2027-03-14"),
        ("T-4", "bath", "retired", "2027-03-14"),
        ("X5", "bath", "in_service", "2027-03-14"),
    ]
    assert "2027-03-13 is kept, though 12 months end on 2027-03-14" in notes(run)[1]
    assert Customer.objects.get().name == "My Lab"
    assert ordinary("export_b.csv")["report"]["counts"]["known"] == 5


# Headings and cells of a bath that was calibrated on 2024-01-20, and the day on which it is due.
INTERVALS = [
    ("Interval", "annual", "2025-01-20"),
    ("Interval", "Every two years", "2026-01-20"),
    ("Frequency", "6-monthly", "2024-07-20"),
    ("Cal cycle", "1,5 Jahre", "2025-07-20"),
    ("Cal interval", "365d", "2025-01-19"),  # 2024 has 366 days
    ("Interval (months)", "2 yrs", "2026-01-20"),
    ("Interval", "0", None),
    ("Interval", "N/A", None),
    ("CalIntervalDays", "90", "2024-04-19"),
    ("Interval in weeks", "2", "2024-02-03"),
    ("Kalibrierintervall [Jahre]", "3", "2027-01-20"),
    ("Interval/a", "3", "2027-01-20"),
    ("Interval;Unit", "2;Y", "2026-01-20"),
    ("Period;Interval", "Week(s);52", "2025-01-18"),
    ("Interval;Room;Interval type", "2;B;Y", "2026-01-20"),
    ("Interval;Accredited", "12;Y", "2025-01-20"),
    ("Interval;Unit", "12;Thermometry", "2025-01-20"),
    ("Interval;UOM", "1;EOM", "2024-02-29"),
    ("Interval;Next due", "2;2026-01-20", "2026-01-20"),
    ("Interval;Next due", "12;2025-01-31", "2025-01-31"),
    ("Next due (MM/DD/YYYY)", "02/03/2025", "2025-02-03"),
]


def test_an_interval_however_it_is_written(dry_run):
    for headings, cells, due in INTERVALS:
        run = dry_run(f"Serial;Kind;Model;Cal date;{headings}\n1;Bath;M;2024-01-20;{cells}\n")
        assert run.results, (headings, cells, run.report())
        assert run.results[2].record.due_on == (due and date.fromisoformat(due)), (headings, cells)


@pytest.mark.parametrize(
    ("headings", "cells", "cause"),
    [
        ("Interval (months);Interval unit", "2;Years", "heading says months"),
        ("Interval (years);Due", "1;2026-01-20", "is not 12 months after"),
        ("Interval (years)", "365", "from 1 to 600 months"),
        ("Due", "2023-01-20", "not after the last calibration"),
        ("Range from;Range to;Range unit", "32;212;°F", "It is in °F"),
    ],
)
def test_statements_that_disagree_are_errors(headings, cells, cause, dry_run):
    run = dry_run(f"Serial;Kind;Model;Cal date;{headings}\n1;Bath;M;2024-01-20;{cells}\n")
    assert run.rows[0].errors and all(cause in each for each in run.rows[0].errors.values())


def test_a_unit_below_or_above_the_headings(dry_run):
    headings, rows = "Serial;Kind;Model;Interval\n", "A1;Bath;M;2\nA2;Bath;M;1\n"
    below = dry_run(f"{headings};;;years\n{rows}")
    assert [each.record.interval_months for each in below.results.values()] == [24, 12]
    above = dry_run(f"All intervals in years\n\n{headings}{rows}").report()
    assert questions({"report": above}) == [("interval_months_unit", "(no unit)", 2)]


@pytest.mark.parametrize(
    ("headings", "cells"),
    [("Périodicité (j)", "6"), ("Interval/j", "6"), ("Interval", "6 j"), ("Interval;Unit", "6;j")],
)
def test_a_unit_letter_with_two_meanings_is_asked(headings, cells, dry_run):
    report = dry_run(f"Serial;Kind;Model;{headings}\n1;Bath;M;{cells}\n").report()
    assert questions({"report": report}) == [("interval_months_unit", "j", 1)]


@pytest.mark.parametrize(
    ("title", "heading", "cell"),
    [
        ("", "(YY.MM.DD)", "26.03.04"),
        ("", "(JJ.MM.TT)", "26.03.04"),
        ("", "(jj/mm/aa)", "04/03/26"),
        ("Date format: MM.DD.YYYY\n", "", "03.04.2026"),
    ],
)
def test_a_stated_order_of_dates(title, heading, cell, dry_run):
    run = dry_run(f"{title}Serial;Kind;Model;Last calibrated {heading}\n1;Bath;M;{cell}\n")
    assert run.rows[0].values["stated_calibrated_on"] == date(2026, 3, 4)


def test_any_number_takes_its_unit_from_a_column(dry_run):
    run = dry_run('Serial;Kind;Model;Nominal;Unit\n1;PRT;M;1;kOhm\n2;PRT;M;100;Ω\n3;PRT;M;2;""""\n')
    assert [row.values["nominal_ohm"] for row in run.rows] == [1000, 100, 2]


UNKNOWN = "Serial;Kind;Model;Status;Interval;Cal date\n" + "".join(
    f"A{n};Bath;M;{'Parked' if n else 'PARKED'};365;2026-01-20\n"
    f"B{n};Caliper;M;Odd;1;\nC{n};Bath;M;Active;biannual;01/01/1900\n"
    for n in range(4)
)


def test_an_unknown_word_is_asked_once(send, pages, work):
    run, client = send(UNKNOWN), pages()
    answers = {
        ("kind", "Caliper", 4): "leave_out",
        ("status", "PARKED", 4): "away",
        ("status", "Odd", 4): "",
        ("stated_calibrated_on", "01/01/1900", 4): "no_value",
        ("interval_months_unit", "(no unit)", 8): "days",
        ("interval_months", "biannual", 4): "6 months",
    }
    assert (questions(run), run["status"]) == (list(answers), "needs_changes")
    url = f"/spreadsheets/{run['id']}/"
    page = client.get(url)
    assert "6 words need your answer" in page.text and "Rows to correct" not in page.text
    form = page.context["form"]
    sent = {name: form[name].value() or "" for name in form.fields}

    client.post(url, sent | {f"word_{n}": answer for n, answer in enumerate(answers.values())})
    work()

    assert run.post("dry-run").confirm()["report"]["counts"]["left_out"] == 4
    assert set(stored("status", "interval_months", "due_on")) == {
        ("away", 12, "2027-01-20"),
        ("in_service", 6, None),
    }
    assert "no `topic`" in send(UNKNOWN).post("dry-run", words={"colour": {}}).reply.text


def test_what_thermometers_lack_is_asked_once_a_model(send):
    run = send("Serial;Type;Model\n1;SPRT;5699\n2;SPRT;5699\n3;RTD;X\n4;Pt100;X\n5;TC;Y\n")
    words = ["(none, for Thermocouple Y)", "(none, for SPRT 5699)", "(none, for PRT X)"]
    assert [word for _, word, _ in questions(run)] == words
    ohms = {words[1]: "25.5 Ω", words[2]: "1 kΩ"}
    run.post("dry-run", words={"thermocouple_type": {words[0]: "R"}, "nominal_ohm": ohms}).confirm()
    assert stored("nominal_ohm", "thermocouple_type") == [
        *((ohm, "") for ohm in (25.5, 25.5, 1000, 100)),
        (None, "R"),
    ]


def test_a_stated_due_date_yields_to_a_new_interval(send):
    send("Serial;Kind;Model;Cal date;Interval\n1;Bath;M;2026-01-20;26 weeks\n").confirm()
    bath = update_instrument(Instrument.objects.get(), location="B", interval_months=6)
    assert bath.due_on == date(2026, 7, 21)
    assert update_instrument(bath, interval_months=3).due_on == date(2026, 4, 20)


def test_many_rows_are_logged_like_one_and_shown_by_the_page(
    send, pages, django_assert_max_num_queries
):
    one = register("bath", model="M", serial="one", status="away")
    rows = "".join(f"{n};Bath;M;Away;Acme\n" for n in range(201))
    run, jobs = send(f"Serial;Kind;Model;Status;Owner\n{rows}"), Job.objects.count()

    with django_assert_max_num_queries(200):
        run.confirm()

    assert Job.objects.count() - jobs == 2
    last = Instrument.objects.get(serial="200")
    ours, single = (Change.objects.filter(subject=each.audit_key) for each in (last, one))
    assert [set(c.after) - {"owner"} for c in ours] == [set(c.after) for c in single]
    assert ours[0].actor.startswith("worker, for") and last.log.get().new_status == "away"
    url, client = f"/spreadsheets/{run['id']}/", pages()
    assert last.get_absolute_url() not in client.get(url).text
    assert last.get_absolute_url() in client.get(f"{url}?page=2").text
    assert len(client.get(f"{url}?export=csv").text.splitlines()) == 202
    assert ">201<" in client.get("/spreadsheets/").text


def test_a_fault_while_saving_leaves_no_row(send, monkeypatch):
    run = send("Serial;Kind;Model;Owner\n1;Bath;M;Acme\n2;Bath;M;\n")
    monkeypatch.setattr("instruments.spreadsheets.register_sheet.enqueue", lambda job: 1 / 0)
    assert run.confirm()["status"] == "failed"
    assert not Instrument.objects.exists() and not Customer.objects.exists()


def test_what_was_registered_while_the_rows_were_checked_stops_the_import(lab):
    batch = NewEquipment()
    batch.add({"serial": "a", "kind": "bath", "model": "M"})
    register("bath", model="m", serial="A")
    assert not batch.save() and Instrument.objects.count() == 1


def test_rows_that_cannot_be_read_are_never_dropped_unlisted(send):
    good, bad = (f"{n};Bath;M\n" for n in range(300)), (f"x{n};Bath;M;a;b\n" for n in range(101))
    run = send("".join(["Serial;Kind;Model\n", *good, *bad]))
    assert "101 of its rows cannot be read" in run["report"]["problems"][0]


def test_a_serial_number_has_one_line(dry_run):
    run = dry_run('Serial,Kind,Model\n"1\n2",Bath,M\n3,Bath,"Long\nname"\n')
    assert "on one line" in run.rows[0].errors["serial"]
    assert run.rows[1].values["model"] == "Long name"


def test_dates_that_excel_took_in_the_wrong_order(send):
    days = {"A": date(2026, 4, 3), "B": "14/03/2026"}
    rows = [[serial, "Bath", "M", day] for serial, day in days.items()]
    run = send(workbook(list=[["Serial", "Kind", "Model", "Last cal"], *rows]))
    assert [question["option"] for question in run["report"]["questions"]] == ["date_cells"]
    run.post("dry-run", options={"date_cells": "exchanged"}).confirm()
    assert stored("stated_calibrated_on") == [("2026-03-04",), ("2026-03-14",)]


def test_a_serial_number_written_as_a_formula(dry_run):
    run = dry_run('Serial,Kind,Model\n="0088",Bath,M\n"=""0089""",Bath,M\n')
    assert [row.values["serial"] for row in run.rows] == ["0088", "0089"]


@pytest.mark.parametrize("separator", ",;")
def test_checks_with_a_usual_heading_and_a_current_of_three_decimals(dry_run, separator):
    text = "Date,SPRT S/N,R(TPW),Current\n2026-04-01,A,25.501234,1.414\n".replace(",", separator)
    (row,) = dry_run(text, "checks").rows
    assert (row.values["serial"], row.values["current_ma"]) == ("A", 1.414)


def test_dates_that_are_in_order_only_with_day_and_month_exchanged(send):
    days = [date(2025, *turned) for turned in ((5, 1), (12, 1), (3, 2), (10, 2), (2, 3))]
    rows = [[f"B{at}", "Bath", "M", day] for at, day in enumerate(days)]
    run = send(workbook(List=[["Serial", "Kind", "Model", "Last calibrated"], *rows]))
    assert [question["option"] for question in run["report"]["questions"]] == ["date_cells"]
    report = run.post("dry-run", options={"date_cells": "exchanged"})["report"]
    assert report["rows"][1]["values"]["stated_calibrated_on"] == "2025-01-12"
