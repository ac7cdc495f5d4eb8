"""What a file states about its own meaning is used, or asked about."""

from datetime import date, time

import numpy as np
import pytest

from instruments.acquisition.reading import AmbiguityError, ReadError
from tests.instruments.acquisition.reading.helpers import names, stamps, tdms, values, workbook


def units(table):
    return {column.name: column.unit for column in table.columns if column.kind == "number"}


def asked(read, content, **options):
    with pytest.raises(AmbiguityError) as raised:
        read(content, **options)
    return raised.value.questions[0].option


@pytest.mark.parametrize(
    ("heading", "unit"),
    {
        "R_kOhm_avg": "kΩ",
        "ResistancekOhm": "kΩ",
        "R1 kilo-ohms": "kΩ",
        "Ch 101 kOhm": "kΩ",
        "R (kÎ©)": "kΩ",
        "Сопротивление (кОм)": "kΩ",
        "R (kOhm 4W)": "kΩ",
        "TC (K) mV": "mV",
        "EMF mv": "mV",
        "Voltage V": "V",
        "emf microvolts": "µV",
        "Temp F": "°F",
        "Bath degrees Fahrenheit": "°F",
        "Bath°F": "°F",
        "T (Â°C)": "°C",
        "R at 0 °C": None,
        "R 1 mA": None,
        "Kelvin bridge": None,
        "ADC counts": None,
        "Temp MA": None,
        "Ratio to 25 Ohm": None,
        # These are left for a person to explain.
        "Rs 1 kOhm": "1 kOhm",
        "R (Ohm) x1000": "Ω x1000",
        "R (k?)": "k?",
        "R (MOHM)": "MOHM",
    }.items(),
)
def test_units_in_headings(read, heading, unit):
    assert read(f"n;{heading}\n1;1.5\n2;2.5\n").columns[1].unit == unit


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("P (A),P (B),P (C)\n1.5,2.5,3.5\n", {"P (A)": None, "P (B)": None, "P (C)": None}),
        ("n,Value,Status,Unit\n1,1.5,ok,kOhm\n", {"n": None, "Value": "kΩ"}),
        ("Time,Unit,Value\n13:05:00,mV,1.5\n", {"Time": "s", "Value": "mV"}),
        ("Operator,JM\nTime,Ohms\n0,1.5\n1,2.5\n", {"Time": None, "Ohms": "Ω"}),
        ("n,101,102\n,kOhm,mV\n1,1.5,2.5\n2,1.5,2.5\n", {"n": None, "101": "kΩ", "102": "mV"}),
        (
            "n,Left,,Right,\n,R,T,R,T\n,Ohm,degF,kOhm,K\n1,1.5,2.5,3.5,4.5\n",
            {"n": None, "Left R": "Ω", "Left T": "°F", "Right R": "kΩ", "Right T": "K"},
        ),
        ("n,A,B\n,degC,\n,Avg,Avg\n1,1.5,2.5\n", {"n": None, "A": "°C", "B": None}),
        ("Time,A\nhh:mm:ss,kilo\n13:05:00,1.5\n", {"Time": "s", "A": "kilo"}),
        ('{"unit": "kOhm", "readings": [{"R": 1.5}]}', {"R": "kΩ"}),
    ],
)
def test_units_elsewhere(read, content, expected):
    assert units(read(content)) == expected


def test_a_row_of_serial_numbers_is_a_heading(read):
    table = read("n,A,B\nSerial,1234,5678\n1,25.5,26.5\n2,25.6,26.6\n")
    assert (values(table, "A"), table.column("B").headings) == ([25.5, 25.6], ("B", "5678"))


@pytest.mark.parametrize(
    "content", ["R (Ohm)\n1.5\nR (kOhm)\n2.5\n", "n,R\n,V\n1,1.5\n,mV\n2,2.5\n"]
)
def test_a_unit_that_changes_in_a_second_header_is_refused(read, content):
    with pytest.raises(ReadError, match="second header is in"):
        read(content)


@pytest.mark.parametrize(
    ("heading", "cells", "second"),
    [
        ("Time", ("2026. 3. 14. 오후 1:05:00", "2026. 3. 14. 오후 1:05:10"), "14 13:05:10"),
        ("Time", ("sáb, 14 de marzo de 2026 1:05 p. m.",) * 2, "14 13:05:00"),
        ("Time", ("14.3.2026 klo 13.05", "14.3.2026 klo 13.06"), "14 13:06:00"),
        ("Time", ("2026-03-14 13:05:00 CET", "2026-03-14 13:05:10 CET"), "14 12:05:10"),
        ("Time", ("2026-03-14 23:59:50", "00:00:10"), "15 00:00:10"),
        ("Date (MM/DD/YYYY);Time", ("03/04/2026;13:05", "03/04/2026;13:06"), "04 13:06:00"),
        ("Date;Time;AM/PM", ("2026-03-14;11:59:50;AM", "2026-03-14;01:00:10;PM"), "14 13:00:10"),
        ("Time;TZ", ("2026-03-14 13:05;UTC+2", "2026-03-14 13:06;UTC+2"), "14 11:06:00"),
        ("Year;Month;Day;Time", ("2026;3;14;13:05:00", "2026;3;14;13:05:10"), "14 13:05:10"),
        (
            "Day;n;Stamp",
            ("2026-03-14;1;2026-03-14 13:05", "2026-03-14;2;2026-03-14 13:06"),
            "14 13:06:00",
        ),
        ("Date;Time", ("46095;23:59:50", ";00:00:10"), "15 00:00:10"),
        ("Time;Seconds", ("2026-03-14 13:05;0", "2026-03-14 13:05;30"), "14 13:05:30"),
    ],
)
def test_times(read, heading, cells, second):
    table = read(f"{heading};R\n{cells[0]};1.5\n{cells[1]};2.5\n")
    assert stamps(table.times)[1] == f"2026-03-{second}"


@pytest.mark.parametrize(
    ("heading", "cells"), [("Time (mm:ss)", ("05:30", "07:30")), ("Time min", ("1", "3"))]
)
def test_elapsed_minutes(read, heading, cells):
    assert np.diff(read(f"{heading};R\n{cells[0]};1.5\n{cells[1]};2.5\n").elapsed_s) == [120]


@pytest.mark.parametrize(
    ("content", "answer", "second"),
    [
        ("Time (CST);R\n{day} 13:05;1.5\n{day} 13:06;1.5\n", {"file_zone": "UTC+08:00"}, "05:06"),
        (
            "Saved 9:00 UTC\nTime;R\n{day} 13:05;1.5\n{day} 13:06;1.5\n",
            {"file_zone": "none"},
            "13:06",
        ),
        ("Date;Time;R\n{day};1305;1.5\n{day};1306;1.5\n", {"time_numbers": "hhmm"}, "13:06"),
        ("Date;Time;R\n{day};13.05;1.5\n{day};13.06;1.5\n", {"time_numbers": "hhmm"}, "13:06"),
        ("Date;Time;R\n{day};5 past 1;1.5\n{day};6 past 1;1.5\n", {"time_column": "Date"}, "00:00"),
    ],
)
def test_a_time_in_doubt_is_asked_and_the_answer_used(read, content, answer, second):
    content = content.format(day="2026-03-14")
    assert [asked(read, content)] == list(answer)
    assert stamps(read(content, **answer).times)[1] == f"2026-03-14 {second}:00"


def test_dots_alone_may_be_a_clock_or_dates(read):
    content = "Time;R\n13.05.00;1.5\n13.06.00;1.5\n"
    assert asked(read, content) == "time_numbers"
    assert read(content, time_numbers="hhmmss").elapsed_s.tolist() == [0, 60]
    assert stamps(read(content, time_numbers="dates").times)[1] == "2000-06-13 00:00:00"


def test_every_guess_about_columns_can_be_overruled(read):
    content = "Tick,Time,Sensor\n0,13:05:00,100\n2,13:05:10,101\n"
    assert (read(content).channel_column, read(content).elapsed_s[1]) == ("Sensor", 10)
    assert read(content, channel_column="none").channel_column is None
    assert read(content, time_column="none").elapsed_s is None
    assert read(content, time_column="tick", time_numbers="min").elapsed_s[1] == 120
    for option in ("time_column", "channel_column"):
        with pytest.raises(ReadError, match="no column 'Other'"):
            read(content, **{option: "Other"})


READINGS = "25.5011\n25.5014\n25.5012\n25.5015\n"  # mean 25.5013, standard deviation 0.00018


@pytest.mark.parametrize(
    "summary", ["25.5013\n0.00018\n", "\n25.5013\n0.0002\n", "Mean\n25.5013\n"]
)
def test_statistics_below_a_single_column(read, summary):
    assert read(f"R\n{READINGS}{summary}").column("R").count == 4


def test_a_lone_mean_after_a_gap_is_asked_and_a_further_reading_kept(read):
    content = f"R\n{READINGS}\n25.5013\n"
    assert asked(read, content) == "footer"
    assert [read(content, footer=answer).rows for answer in ("summary", "readings")] == [4, 5]
    assert read(f"R\n{READINGS}\n25.5016\n").rows == 5


@pytest.mark.parametrize(
    "content",
    [
        "n,R,,Mean,1.6\n1,1.5,,SD,0.1\n2,1.6\n3,1.7\n",
        "n,R,,,\n1,1.5,,Cell,12\n2,1.6,,Mean,1.6\n3,1.7,,SD,0.1\n",
        "n,R,,Mean,SD\n1,1.5,,1.6,0.1\n2,1.6,,,\n3,1.7,,,\n",
        "n,R,,,\n,-,,,-\n1,1.5,,Mean,1.6\n2,1.6,,,\n3,1.7,,,\n",
        ",,,n,R\n1.6,Mean,,1,1.5\n,,,2,1.6\n,,,3,1.7\n",
        "Mean,1.6,,n,R\nSD,0.1,,1,1.5\n,,,2,1.6\n,,,3,1.7\n",
    ],
)
def test_statistics_beside_the_table(read, content):
    table = read(content)
    assert (names(table), values(table, "R")) == (["n", "R"], [1.5, 1.6, 1.7])


def test_stray_cells_do_not_cost_a_table_its_header(read):
    table = read("n,R,,,,Remarks\n1,1.5,,Mean,1.6,ok\n2,1.6,,,,ok\n3,1.7,,,,ok\n")
    assert values(table, "R") == [1.5, 1.6, 1.7]


def test_numbers_that_are_no_clock_are_refused_when_said_to_be_one(read):
    with pytest.raises(ReadError, match="'Time' are not times of day"):
        read("Date,Time,R\n2026-03-14,9999,1.5\n", time_numbers="hhmm")


def test_a_merged_owner_holds_for_each_row_of_a_sheet_of_text(read):
    rows = [["Serial", "Owner"], ["A1", "Acme"], ["A2", None], ["A3", None]]
    table = read(workbook(["B2:B3"], Register=rows), as_text=True)
    assert values(table, "Owner") == ["Acme", "Acme", ""]


def test_merged_cells(read):
    rows = [
        ["Date", "Time", "Current (mA)", "Resistance (kOhm)", None],
        [None, None, None, "A1", "B1"],
        [date(2026, 3, 14), time(13, 5), 1, 1.5, 2.5],
        [None, time(13, 6), None, 1.6, None],
    ]
    merged = ["A1:A2", "B1:B2", "C1:C2", "D1:E1", "A3:A4", "C3:C4", "E3:E4"]
    table = read(workbook(merged, Log=rows))
    assert units(table) == {
        "Current (mA)": "mA",
        "Resistance (kOhm) A1": "kΩ",
        "Resistance (kOhm) B1": "kΩ",
    }
    assert [column.count for column in table.columns] == [2, 2, 2, 1]
    assert stamps(table.times)[1] == "2026-03-14 13:06:00"


def run(start_s, unit="Ohm"):
    start = np.datetime64("2026-03-04T09:00") + np.timedelta64(start_s, "s")
    return [
        ("g", "R", [1.5, 2.5], {"wf_start_time": start, "wf_increment": 10.0, "unit_string": unit})
    ]


def test_tdms_runs(read):
    assert read(tdms(run(0), run(600), run(900))).elapsed_s.tolist() == [0, 10, 600, 610, 900, 910]
    assert read(tdms(*map(run, range(0, 600, 20)))).elapsed_s.tolist() == list(range(0, 600, 10))
    with_gaps = read(tdms(*map(run, range(0, 3000, 100))))
    assert with_gaps.times is None and "several runs" in with_gaps.warnings[0]
    with pytest.raises(ReadError, match="are in kΩ and Ω"):
        read(tdms(run(0), run(600, "kOhm")))


def test_an_unclosed_tdms_file_gives_only_what_was_written(read):
    closed = tdms([("g", "a", [1.5, 2.5], {}), ("g", "b", [3.5, 4.5], {})])
    unclosed = closed[:12] + b"\xff" * 8 + closed[20:]
    for content, last in ((unclosed[:-3], [3.5]), (unclosed + bytes(64), [3.5, 4.5])):
        table = read(content)
        found = [[value for value in values(table, name) if value is not None] for name in "ab"]
        assert (found, table.cut_off) == ([[1.5, 2.5], last], True)
