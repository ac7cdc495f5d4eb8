"""What number formats state, and lines that change the probe, the current or the clock."""

import io
from datetime import datetime

import openpyxl
import pytest

from instruments.acquisition.extraction import extract_channels
from instruments.acquisition.mapping import guess_mapping
from instruments.acquisition.reading import ReadError
from instruments.acquisition.reading.stated_currents import current_in
from tests.instruments.acquisition.reading.helpers import names, stamps, values, workbook
from tests.instruments.acquisition.reading.test_titles_and_remarks import STAMPS, asked, log


def formatted(*formats, heading="R", clock="yyyy-mm-dd hh:mm"):
    """Readings of 1.5, 2.5 and so on, in a table that does not begin at A1."""
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.active["B2"], book.active["C2"] = "Time", heading
    for at, code in enumerate(formats):
        book.active.cell(3 + at, 2, datetime.fromisoformat(STAMPS[at])).number_format = clock
        book.active.cell(3 + at, 3, at + 1.5).number_format = code
    book.active.cell(9, 3).number_format = '0 "mK"'  # an empty cell states nothing
    book.save(saved)
    return saved.getvalue()


def readings(table):
    found = extract_channels(table, guess_mapping(table))
    return {each.channel.name: each.readings["value"].tolist() for each in found}


@pytest.mark.parametrize(
    ("code", "heading", "unit"),
    [
        ('0.000 "kΩ"', "R", "kΩ"),
        (r"0.0\ \°\F;[Red]\-0.0\ \°\F", "T", "°F"),
        ('General" mV"', "E", "mV"),
        ("0.0 [$℉-409]", "T", "°F"),
        ('"R = "0.00E+00" Ohm"', "R (Ω)", "Ω"),
        ('0.0,"kΩ"', "R", "kΩ x0.001"),
        ('0.0 "kΩ"', "R (Ohm)", "Ω or kΩ"),
        ('0.0 "KO"', "R", "KO"),
        ('_-* #,##0.00_-;(0.00);"none"', "R (Ohm)", "Ω"),
    ],
)
def test_a_unit_in_a_number_format(read, code, heading, unit):
    table = read(formatted(code, code, heading=heading))
    assert (table.column(heading).unit, values(table, heading)) == (unit, [1.5, 2.5])


def test_each_cell_has_the_unit_of_its_own_format(read):
    table = read(formatted('0.0 "kΩ"', "0.0", '0.0 "mΩ"', heading="R (Ohm)"))
    assert readings(table) == {"R (Ohm)": [1500, 2.5, 0.0035]}
    as_text = read(formatted('0.0 "years"', "0.0"), as_text=True)
    assert values(as_text, "R") == ["1.5 years", "2.5"]


@pytest.mark.parametrize(
    ("clock", "hour"),
    [('yyyy-mm-dd"T"hh:mm"Z"', "09"), ('d.m.yy h:mm "UTC+2"', "07"), ('d.m.yy h:mm "Uhr"', "08")],
)
def test_a_zone_in_a_date_format(read, clock, hour):
    table = read(formatted("0.0", "0.0", clock=clock), time_zone="Europe/Berlin")
    assert stamps(table.times)[0] == f"2026-03-04 {hour}:00:00"


@pytest.mark.parametrize(
    ("parts", "zones"),
    [
        ({"above": "Time zone: UTC+01:00\nDaylight saving: On"}, ["UTC+02:00", "UTC+01:00"]),
        ({"above": "DST,1", "heading": "Time (GMT),R"}, ["UTC+01:00", "UTC"]),
        ({"below": "Sommerzeit: aus"}, ["UTC+01:00", "UTC+02:00", "Europe/Berlin"]),
        ({"above": "Time zone: UTC+01:00\nDaylight saving time: No"}, None),
        ({"above": "Time zone: Europe/Paris\nDaylight saving: yes"}, None),
        ({"heading": "Time (Braunschweig),R"}, []),
        ({"heading": "time (boulder),R"}, []),
        ({"heading": "Time (NPT),R"}, []),
        ({"above": "Time: Teddington"}, []),
        ({"heading": "Time (standard time),R"}, ["UTC+01:00", "UTC+02:00", "Europe/Berlin"]),
        ({"heading": "Boulder time,R"}, []),
        ({"above": "All times are local (Teddington)"}, []),
        ({"above": "Logged in Gaithersburg time"}, []),
        ({"heading": "Sample Time (Local),R"}, None),
        ({"above": "Times are in Excel format\nLaboratory: Boulder"}, None),
    ],
)
def test_daylight_saving_and_unknown_towns(read, parts, zones):
    table = read(log(**parts), preview=True, time_zone="Europe/Berlin")
    assert asked(table) == ([] if zones is None else [("file_zone", [*zones, "none"])])
    if zones is not None:
        answered = read(log(**parts), time_zone="Europe/Berlin", file_zone="UTC+02:00")
        assert stamps(answered.times)[0] == "2026-03-04 07:00:00"


@pytest.mark.parametrize(
    "form",
    [
        "Wed Mar 04 2026 09:0{}:00 GMT+0100 (Central European Standard Time)",
        "Wed Mar 04 2026 09:0{}:00 GMT+0100 (Mitteleuropäische Normalzeit)",
        "Wed Mar 04 2026 03:0{}:00 GMT-0500 (GMT-05:00)",
        "Wed, 04 Mar 2026 08:0{}:00 GMT",
        "2026-03-04T09:0{}:00+01:00[Europe/Berlin]",
        "Wed Mar 04 09:0{}:00 CET 2026",
        "2026-03-04 09:0{}:00 +0100 CET",
    ],
)
def test_dates_as_programming_languages_print_them(read, form):
    times = [f'"{form.format(minute)}"' for minute in range(2)]
    for heading in ("when,R", ""):
        table = read(log(heading=heading, times=times), time_zone="Asia/Tokyo")
        assert stamps(table.times) == ["2026-03-04 08:00:00", "2026-03-04 08:01:00"]


def test_a_start_that_begins_with_its_month(read):
    start = "Start: Wed Mar 04 2026 09:00:00 GMT+0100 (Central European Standard Time)"
    table = read(log(start, heading="Time (s),R", times=[0, 60]), time_zone="Asia/Tokyo")
    assert stamps(table.times)[1] == "2026-03-04 08:01:00"


@pytest.mark.parametrize(
    ("text", "values_ma", "is_sure"),
    [
        ("Current: 1 mA", (1,), True),
        ("Messstrom 1,414 mA", (1.414,), True),
        ("Bridge F18; excitation (uA) 500; gain 10", (0.5,), True),
        ("I = 0.001 A", (1,), True),
        ("R_2mA", (2,), True),
        ("Current: 1", (1,), False),
        ("Currents: 1 and 2 mA", (1, 2), False),
        ("Current: 1 mA x √2", (1,), False),
        ("Lamp current: 50 mA", (50,), False),
        ("Heater current: 200 mA", None, None),
        ("Current date: 2026-03-04", None, None),
        ("Probe 12 A", None, None),
    ],
)
def test_a_stated_current(text, values_ma, is_sure):
    found = current_in(text)
    assert (found and found.values_ma, found and found.is_sure) == (values_ma, is_sure)


@pytest.mark.parametrize("line", ["Current: {} mA", "Current (mA),{}", "{} mA", "Current,{} mA"])
def test_a_current_that_changes_between_the_rows(read, line):
    table = read(log(line.format(1), line.format(1.414), heading="n,R", times=range(6)) + "\n")
    (found,) = extract_channels(table, guess_mapping(table))
    assert found.readings["current_ma"].tolist() == [1] * 3 + [1.414] * 3
    with pytest.raises(ReadError, match="not one current with its unit"):
        read(log("Current: 1", "Current: 2"))


@pytest.mark.parametrize(
    ("above", "between", "first", "second"),
    [
        ("Probe: A-17", "Probe: B-18", "A-17", "B-18"),
        ("Probe 1: A-17", "Bridge: F18, Probe 2: B-18", "A-17", "B-18"),
        ("Serial,1017", "Serial,1018", "1017", "1018"),
        ("[Channel 1]", "[Channel 2]\nTime,R", "1", "2"),
        ("", f"{STAMPS[2]},Switched to probe B", "(not named)", "B"),
        ("Left well", "\nRight well\nTime,R", "Left well", "Right well"),
    ],
)
def test_probes_below_one_another(read, above, between, first, second):
    text = log(above, between, heading="Time,R")
    for content in (text, workbook(Log=[line.split(",") for line in text.split("\n")])):
        assert readings(read(content)) == {
            f"{first}: R": [77.05, 77.15, 77.25],
            f"{second}: R": [77.35, 77.45, 77.55],
        }
    overruled = read(text, channel_column="none")
    assert (list(readings(overruled)), len(overruled.columns)) == (["R"], 3)


@pytest.mark.parametrize(
    ("above", "between"),
    [("Probe: A", "Probe: A"), ("Page 1", "Page 2\nTime,Value"), ("", "Probe reinserted")],
)
def test_lines_that_name_no_other_probe(read, above, between):
    assert names(read(log(above, between))) == ["Time", "Value"]


@pytest.mark.parametrize(("heading", "probes"), [("Thermometer", "AB"), ("Serial no.", (17, 18))])
def test_probes_that_take_turns(read, heading, probes):
    rows = [f"{time},{probes[at % 2]},{at}.5\n" for at, time in enumerate(STAMPS[:4])]
    assert readings(read(f"Time,{heading},R\n{''.join(rows)}")) == {
        f"{probes[0]}: R": [0.5, 2.5],
        f"{probes[1]}: R": [1.5, 3.5],
    }


@pytest.mark.parametrize(
    "line",
    [f"{STAMPS[2]} Unit: degF", f"{STAMPS[2]},Unit changed to degF", "2-wire values in degF"],
)
def test_a_statement_that_begins_with_a_digit(read, line):
    with pytest.raises(ReadError, match=r"line 6: .* states a new unit"):
        read(log("Unit: degC", line))


@pytest.mark.parametrize("line", ["{}", "{},", "[{}]"])
def test_a_bare_date_dates_the_rows_below_it(read, line):
    days = [line.format(day) for day in ("2026-03-04", "2026-03-09")]
    table = read(log(*days, times=["09:00:00", "09:01:00"] * 2))
    assert stamps(table.times)[1:3] == ["2026-03-04 09:01:00", "2026-03-09 09:00:00"]


@pytest.mark.parametrize("words", ["Door opened", "Door,opened"])
def test_statements_after_many_lines_of_words(read, words):
    many = f"{words}\n3,77.5\n4,77.5\n" * 5500
    parts = {"heading": "n,Value", "times": range(6), "below": "6,77.5\n" * 9}
    for line, cause in (("Unit:,degF", "a new unit"), ("Value,n", "other columns")):
        with pytest.raises(ReadError, match=f"line 16506: .*{cause}"):
            read(log("Unit: degC", many + line, **parts))
    assert 1.5 not in values(read(log("", many + "Mean,1.5", **parts)), "Value")


def test_a_header_under_a_title_does_not_pass_for_a_row(read):
    assert "has no readings" in read("Bath,log\nTime,R\n").warnings[0]
    with pytest.raises(ReadError, match="no rows of data"):
        read('Plot Title: 1\n#,"Date Time","Temp, °F (LGR S/N: 1, SEN S/N: 1)"')


def test_a_probe_that_is_named_only_where_it_changes(read):
    assert readings(read("n,Thermometer,R\n1,A,1.5\n2,,2.5\n3,B,3.5\n4,,4.5\n")) == {
        "A: R": [1.5, 2.5],
        "B: R": [3.5, 4.5],
    }
