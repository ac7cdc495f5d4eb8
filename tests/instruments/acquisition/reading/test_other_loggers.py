"""What recorders, terminal programs and spreadsheets leave in a log."""

import io
import json
from datetime import datetime

import numpy as np
import pytest
from nptdms import ChannelObject, GroupObject, RootObject, TdmsWriter

from instruments.acquisition.reading.stated_currents import current_among
from tests.instruments.acquisition.reading.helpers import lvm, names, stamps, tdms, values, workbook

moment = datetime.fromisoformat


def test_settings_over_each_column_are_neither_names_nor_readings(read):
    settings = "Ch,CH-1,CH-2\nMode,Voltage,Tc\nRange,10mV,2000 C\nRatio,1.0,1.0\nOffset,0.0,0.0\n"
    table = read(settings + "Time,CH-1[V],CH-2[C]\n0,0.0011,100.25\n10,0.0012,100.26\n")
    assert [(c.name, c.unit) for c in table.columns[1:]] == [("CH-1[V]", "V"), ("CH-2[C]", "°C")]
    assert values(table, "CH-1[V]") == [0.0011, 0.0012]


def test_dates_that_excel_took_in_the_wrong_order(read):
    def log(*days):
        return workbook(log=[["Time", "R"], *([day, 25.5] for day in days)])

    mixed = log(moment("2026-12-03 09:00"), "13/03/2026 09:00")
    assert [q.option for q in read(mixed, preview=True).open_questions] == ["date_cells"]
    assert stamps(read(mixed, date_cells="exchanged").times)[0] == "2026-03-12 09:00:00"
    assert stamps(read(mixed, date_cells="right").times)[0] == "2026-12-03 09:00:00"
    sound = log(moment("2026-03-12 09:00"), moment("2026-03-13 09:00"), "14/03/2026 09:00")
    assert stamps(read(sound, date_cells="exchanged").times)[0] == "2026-03-12 09:00:00"


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Date,Time,sec", "2026/03/14,13:05:0{},0.5"),
        ("Date,Time,sec", "2026/03/14,13:05,{}.5"),
        ("Year,DOY,HHMM,Sec", "2026,73,1305,{}.5"),
        ("Year,Day of year,Hour,Minute,Second", "2026,73,13,5,{}.5"),
        ("Year,Julian day,Time", "2026,73,13:05:0{}.5"),
        ("Date,HHMMSS", "2026-03-14,13050{}.5"),
        ("time", "177349350{}500000"),
        ("time", "177349350{}500000000"),
        ("Local time,UTC time", "2026-03-14 15:05:0{0},2026-03-14 13:05:0{0}.5"),
        ("Time", "[2026-03-14 13:05:0{}.500]"),
    ],
)
def test_times(read, header, row):
    table = read(f"{header},R\n" + "".join(f"{row.format(at)},25.5\n" for at in range(3)))
    assert stamps(table.times) == [f"2026-03-14 13:05:0{at}.500000" for at in range(3)]


def test_a_fraction_is_added_once(read):
    table = read("Time,sec,R\n2026-03-14 13:05,0.5,25.5\n2026-03-14 13:06,0.5,25.5\n")
    assert stamps(table.times)[0] == "2026-03-14 13:05:00.500000"


def test_a_day_that_the_year_lacks(read):
    table = read("Year,DOY,HHMM,R\n2026,365,1305,25.5\n2026,366,1305,25.5\n")
    assert stamps(table.times) == ["2026-12-31 13:05:00", None]


def test_a_terminal_program(read):
    table = read("[2026-03-14 13:05:00.123] 25.5012\n[2026-03-14 13:05:01.123] 25.5013\n")
    assert stamps(table.times)[1] == "2026-03-14 13:05:01.123000"
    assert values(table, names(table)[-1]) == [25.5012, 25.5013]


@pytest.mark.parametrize(
    ("title", "cell", "read_as"),
    [
        ("Missing value: -9999", "-9999.0", None),
        ("# NODATA_value = 999.9", "999.9", None),
        ("Missing data are marked as -99.9.", "-99.9", None),
        ("Missing values: 25", "25", 25),
    ],
)
def test_a_code_for_no_reading(read, title, cell, read_as):
    assert values(read(f"{title}\nt (s),T\n0,20.5\n1,{cell}\n"), "T") == [20.5, read_as]


def test_a_sheet_of_settings_speaks_for_the_log(read):
    log = [["Time", "T"], [moment("2026-03-14 13:00"), 70.5], [moment("2026-03-14 14:00"), 70.6]]
    info = [["Time zone", "UTC+09:00"], ["Unit", "°F"], ["Operator", "Kim"]]
    table = read(workbook(Info=info, Log=log))
    assert (stamps(table.times)[0], table.column("T").unit) == ("2026-03-14 04:00:00", "°F")
    assert read(workbook(Other=[*info, *log], Log=log), sheet="Log").column("T").unit is None


def test_json_rows_under_any_name(read):
    table = read(json.dumps({"unit": "degF", "data": [{"value": 70.5}, {"value": 70.6}]}))
    assert (values(table, "value"), table.column("value").unit) == ([70.5, 70.6], "°F")


def current(texts):
    stated = current_among(texts)
    return stated and (sorted(stated.values_ma), stated.is_sure)


@pytest.mark.parametrize(
    ("line", "stated"),
    [
        ("Description\tCurrent: 1 mA", ([1], True)),
        ("Description\tBath 2\\0AMeasured at 0\\2C5 mA", ([0.5], True)),
        ("Current (uA)\t500", ([0.5], True)),
        ("Description\tHeater current 20 mA", None),
    ],
)
def test_a_current_in_an_lvm_header(read, line, stated):
    text = lvm(("09:00:00", 0, 1, "0\t25.5\n")).replace("X_Columns", f"{line}\nX_Columns")
    assert current(read(text).titles) == stated


def test_lvm_segments_at_two_currents_leave_it_open(read):
    text = lvm(("09:00:00", 0, 1, "0\t25.5\n"), ("09:10:00", 0, 1, "0\t25.6\n"))
    first, one, two = text.split("Channels\t")
    text = f"{first}Notes\t1 mA\nChannels\t{one}Notes\t2 mA\nChannels\t{two}"
    assert current(read(text).titles) == ([1, 2], False)


@pytest.mark.parametrize(
    "properties",
    [
        {"Excitation Current (A)": np.float32(0.001)},
        {"current_mA": 1},
        {"MeasuringCurrent": "1 mA"},
        {"NI_Scale[0]_RTD_Current_Excitation": 0.001},
    ],
)
def test_a_current_in_tdms_properties(read, properties):
    table = read(tdms([("g", "A", [25.5], properties), ("g", "B", [25.5], {})]))
    assert [current(c.headings) for c in table.columns] == [([1], True), None]
    for holder in (RootObject(properties), GroupObject("g", properties)):
        with TdmsWriter(saved := io.BytesIO()) as writer:
            writer.write_segment([holder, ChannelObject("g", "A", np.array([25.5]))])
        assert current(read(saved.getvalue()).titles) == ([1], True)


def test_tdms_runs_at_two_currents_leave_it_open(read):
    table = read(tdms(*([("g", "R", [25.5], {"Current (mA)": ma})] for ma in (1, 2, 1))))
    assert current(table.column("R").headings) == ([1, 2], False)
