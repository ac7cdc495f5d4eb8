"""What lines above, between and below the rows state."""

import json

import pytest

from instruments.acquisition.reading import ReadError
from tests.instruments.acquisition.reading.helpers import stamps, workbook

STAMPS = [f"2026-03-04 09:0{minute}:00" for minute in range(6)]


def log(above="", between="", below="", heading="Time,Value", times=STAMPS):
    rows = [f"{time},77.{at}5" for at, time in enumerate(times)]
    half = len(rows) // 2
    return "\n".join(filter(None, [above, heading, *rows[:half], between, *rows[half:], below]))


def asked(table):
    return [(each.option, [value for value, _ in each.choices]) for each in table.questions]


@pytest.mark.parametrize("place", ["above", "below"])
@pytest.mark.parametrize(
    ("line", "unit"),
    {
        "Unit: degF": "°F",
        "Unit:,degF": "°F",
        "Temperature log (°F)": "°F",
        "Logger 3 temperatures [F]": "°F",
        "Temperature scale: Fahrenheit": "°F",
        "Temperature scale: K": "K",
        "Bath log in degrees Fahrenheit - run 3": "°F",
        "Scale factor: 0.001": "x0.001",
        "Scale factor: 1.000": None,
        "Temperature scale: ITS-90": None,
        "Bath: 25 °C": None,
        "Bath (°C): 25.0": None,
        "Standard resistor 100 Ohm": None,
        "Uncertainty (mK)": None,
        "Current unit: mA": None,
        "Probe (A)": None,
        "Coverage factor: 2": None,
    }.items(),
)
def test_a_unit_above_or_below(read, place, line, unit):
    assert read(log(**{place: line})).column("Value").unit == unit


def test_a_factor_and_a_footer_that_disagrees_are_left_to_a_person(read):
    assert read(log("Multiplier = 1e3", heading="Time,R (Ohm)")).columns[1].unit == "Ω x1000"
    assert read(log("Unit: degC", below="Unit: degF")).columns[1].unit == "°C or °F"
    assert read(log("Unit: degF", heading="Time,T (°C)")).columns[1].unit == "°C or °F"
    assert read(log("Unit: degF", heading="Time,R (Ohm)")).columns[1].unit == "Ω"


def test_a_change_after_many_repeated_headers(read):
    with pytest.raises(ReadError, match="states a new unit"):
        read(log("Unit: degC", f"Time,Value\n{STAMPS[2]},77.5\n" * 150 + "Unit:,degF"))


def test_whole_degrees_take_the_titles_unit(read):
    assert read(f"Unit: degF\nTime,T\n{STAMPS[0]},77\n{STAMPS[1]},76\n").columns[1].unit == "°F"


@pytest.mark.parametrize(
    ("line", "what"),
    [
        ("Unit: degF", "unit"),
        ("Unit:,degF", "unit"),
        ("Scale factor: 10", "scale factor"),
        ("Time zone: UTC+09:00", "time zone"),
    ],
)
def test_a_change_between_the_rows_is_refused(read, line, what):
    rows = [each.split(",") for each in log("Unit: degC", line).split("\n")]
    for content in (log("Unit: degC", line), workbook(Log=rows)):
        with pytest.raises(ReadError, match=f"line 6: .* states a new {what}"):
            read(content)


@pytest.mark.parametrize("line", ["Unit: °C", "Time,Value", "# bath set to 30 °C", "Door opened"])
def test_a_line_that_changes_nothing_is_skipped(read, line):
    assert read(log("Unit: degC", line)).rows == 6


def test_nested_json(read):
    notes = {"timeZone": "Asia/Tokyo", "unit": "kOhm", "current": {"value": 1, "unit": "mA"}}
    table = read(json.dumps({"metadata": notes, "readings": [{"time": STAMPS[0], "R": 1.5}]}))
    assert (stamps(table.times), table.column("R").unit) == (["2026-03-04 00:00:00"], "kΩ")


@pytest.mark.parametrize(
    ("parts", "first"),
    [
        ({"above": "UTC offset (min): -300"}, "14:00"),
        ({"above": "utc_offset_seconds,3600"}, "08:00"),
        ({"above": "GMT offset: 330 min"}, "03:30"),
        ({"above": "UTC offset: -0300"}, "12:00"),
        ({"below": "Time zone: UTC+09:00"}, "00:00"),
        ({"below": "Exported 10:00 CET"}, "09:00"),
        ({"above": "Laboratory Berlin", "heading": "Time (local),Value"}, "09:00"),
    ],
)
def test_a_zone_that_is_clear(read, parts, first):
    assert stamps(read(log(**parts)).times)[0] == f"2026-03-04 {first}:00"


@pytest.mark.parametrize(
    ("parts", "zones"),
    [
        ({"above": "UTC offset: -300"}, ["UTC-05:00", "UTC-03:00"]),
        ({"above": "Часовой пояс: МСК"}, ["Europe/Moscow"]),
        ({"above": "All in New York time"}, ["America/New_York"]),
        ({"heading": "time (Beijing),R"}, ["Asia/Shanghai"]),
        ({"heading": "北京时间,R"}, ["Asia/Shanghai"]),
    ],
)
def test_a_zone_in_doubt(read, parts, zones):
    assert asked(read(log(**parts), preview=True)) == [("file_zone", [*zones, "none"])]


@pytest.mark.parametrize(
    ("above", "between", "times", "expected"),
    [
        ("Date: 2026-03-04", "Date: 2026-03-09", "09:00 09:01", ["04 09:00", "09 09:01"]),
        ("Date: 2026-03-04", "Date: 2026-03-05", "23:59 00:01", ["04 23:59", "05 00:01"]),
        ("Start: 2026-03-04 09:00", "", "09:15 09:16", ["04 09:15", "04 09:16"]),
        ("Start: 2026-03-04 09:00", "", "00:00 00:01", ["04 09:00", "04 09:01"]),
        ("Start: 2026-03-04 09:00", "", "00:15 00:16", ["04 09:15", "04 09:16"]),
        ("Start: 2026-03-04 12:50 PM", "", "12:59 1:01", ["04 12:59", "04 13:01"]),
        ("Date: 2026-03-04\nStart time: 1:00 PM", "", "1:00 1:01", ["04 13:00", "04 13:01"]),
        ("Date format: MM.DD.YYYY\nDate: 03.04.2026", "", "9:00 9:01", ["04 09:00", "04 09:01"]),
    ],
)
def test_times_of_day_under_a_day_or_a_start(read, above, between, times, expected):
    table = read(log(above, between, times=[f"{time}:00" for time in times.split()]) + "\n")
    assert (stamps(table.times), table.warnings) == ([f"2026-03-{at}:00" for at in expected], [])


def test_times_far_from_the_start_are_asked_and_a_second_start_refused(read):
    start, times = "Start: 2026-03-04 01:00", ["03:00:00", "03:01:00"]
    assert asked(read(log(start, times=times), preview=True)) == [("time_numbers", ["hhmmss", "s"])]
    for answer, hour in (("hhmmss", "03"), ("s", "04")):
        table = read(log(start, times=times), time_numbers=answer)
        assert stamps(table.times)[0] == f"2026-03-04 {hour}:00:00"
    with pytest.raises(ReadError, match="states a new start"):
        read(log(start, "Start: 2026-03-05 01:00", times=times))


@pytest.mark.parametrize(("heading", "hour"), [("Time (PM)", "13"), ("Time (AM/PM)", "01")])
def test_the_half_of_the_day_in_a_heading(read, heading, hour):
    table = read(f"Date,{heading},R\n2026-03-04,01:00:00,1.5\n2026-03-04,01:01:00,1.6\n")
    assert stamps(table.times)[0] == f"2026-03-04 {hour}:00:00"
