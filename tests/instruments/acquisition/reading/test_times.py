from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from instruments.acquisition.reading import AmbiguityError, parse_dates
from tests.instruments.acquisition.reading.helpers import lines_of, stamps


def log(*times):
    return "time;R\n" + "".join(f"{time};25.5\n" for time in times)


@pytest.mark.parametrize(
    "text",
    [
        "2026-03-14T13:05:00",
        "2026/3/14 13:05",
        "14/03/2026-13:05:00",
        "14.03.26 13:05:00,000",
        "3/14/2026 1:05:00 PM",
        "03/14/2026 13:05:00:000",
        "14-Mar-2026 13:05:00",
        "14. März 2026 13:05",
        "March 14, 2026 1:05 p.m.",
        "Sat Mar 14 13:05:00 2026",
        "20260314_130500",
        "2026年3月14日 13:05:00",
        "2026-03-14T15:35:00+02:30",
        "2026-03-14 08:05:00 -0500",
    ],
)
def test_spellings(read, text):
    assert stamps(read(log(text)).times) == ["2026-03-14 13:05:00"]


@settings(derandomize=True, max_examples=60, deadline=None)
@given(
    st.lists(
        st.datetimes(datetime.fromisoformat("1970-01-01"), datetime.fromisoformat("2069-01-01")),
        min_size=1,
    ),
    st.sampled_from(
        [
            ("%Y-%m-%d %H:%M:%S.%f", None),
            ("%d/%m/%y %H:%M:%S,%f", "dmy"),
            ("%m/%d/%Y %I:%M:%S.%f %p", "mdy"),
            ("%y-%m-%d %H:%M:%S.%f", "ymd"),
            ("%d %B %Y %H:%M:%S.%f", None),
        ]
    ),
)
def test_written_times_come_back(times, spelling):
    style, order = spelling
    texts = [time.strftime(style) for time in times]
    assert parse_dates("time", texts, order).values.tolist() == times


@pytest.mark.parametrize(
    "text", ["2026-02-30", "2026-03-14 24:01", "2026-03-14 10:61", "3 Foo 2026"]
)
def test_impossible_times_are_refused(text):
    assert lines_of(parse_dates("time", ["2026-01-01", text]).unreadable) == [2]


def test_day_and_month_are_a_question(read):
    text = log("04/03/2026 10:00", "04/03/2026 10:01")
    (question,) = read(text, preview=True).open_questions
    assert (question.option, question.line, question.value) == ("date_order", 2, "04/03/2026 10:00")
    assert stamps(read(text, date_order="mdy").times)[0] == "2026-04-03 10:00:00"


def test_a_start_above_the_table_is_asked_about_or_warned_of(read):
    text = "Start: 04/03/2026 10:00\nt (s),R\n5,1.5\n"
    assert read(text, preview=True).open_questions[0].option == "date_order"
    assert stamps(read(text, date_order="mdy").times) == ["2026-04-03 10:00:05"]
    impossible = read(text.replace("04/03", "31/31"))
    assert (impossible.times, "is not a date" in impossible.warnings[0]) == (None, True)


@pytest.mark.parametrize(
    ("times", "first"),
    [
        (["04/03/2026 10:00", "04/13/2026 10:00"], "2026-04-03 10:00:00"),
        (["04/03/2026 23:59", "05/03/2026 00:01"], "2026-03-04 23:59:00"),
        (["04/03/2026 23:59", "04/04/2026 00:01"], "2026-04-03 23:59:00"),
        (["05/05/2026 10:00"], "2026-05-05 10:00:00"),
    ],
)
def test_evidence_settles_day_and_month(read, times, first):
    assert stamps(read(log(*times)).times)[0] == first


def test_conflicting_orders_are_questioned(read):
    with pytest.raises(AmbiguityError):
        read(log("13/03/2026", "03/14/2026", "03/15/2026"))
    with pytest.raises(AmbiguityError, match="as was set"):
        read(log("12/03/2026", "13/03/2026"), date_order="mdy")


@pytest.mark.parametrize(
    "text",
    [
        "Date,Time,R\n2026-07-01,12:00:00,1.5\n2026-07-01,12:00:30,1.5\n",
        "Time,R,Date\n12:00:00 PM,1.5,1 Jul 2026\n12:00:30 PM,1.5,1 Jul 2026\n",
        "Year,Month,Day,Hour,Min,Sec,R\n2026,7,1,12,0,0,1.5\n2026,7,1,12,0,30,1.5\n",
        "Date,R\n46204.5,1.5\n46204.50034722222,1.5\n",
        "Time,R\n46204.5,1.5\n46204.50034722222,1.5\n",
        "Date,Time,R\n46204,12:00:00,1.5\n46204,12:00:30,1.5\n",
        "Date,Time,R\n46204,0.5,1.5\n46204,0.50034722222,1.5\n",
        "Date,Time,R\n20260701,120000,1.5\n20260701,120030,1.5\n",
        "Date,Time (s),R\n2026-07-01,43200,1.5\n2026-07-01,43230,1.5\n",
        "Timestamp,R\n20260701120000,1.5\n20260701120030,1.5\n",
        "Timestamp,R\n1782900000,1.5\n1782900030,1.5\n",
        "time,R\n2026-07-01T10:00:00Z,1.5\n2026-07-01 12:00:30,1.5\n",
        "Start: 2026-07-01 12:00:00\nElapsed (min),R\n0,1.5\n0.5,1.5\n",
        "Start,Elapsed (s),R\n2026-07-01 12:00,0,1.5\n2026-07-01 12:00,30,1.5\n",
        "Date: 2026-07-01\nTime,R\n12:00:00,1.5\n12:00:30,1.5\n",
    ],
)
def test_layouts_of_time_agree(read, text):
    table = read(text, time_zone="Europe/Berlin")
    assert stamps(table.times) == ["2026-07-01 10:00:00", "2026-07-01 10:00:30"]
    assert table.elapsed_s.tolist() == [0, 30]


@pytest.mark.parametrize(
    ("zone", "day", "utc"),
    [
        ("America/New_York", "2026-03-08", "2026-03-08 16:00:00"),
        ("America/New_York", "2026-11-01", "2026-11-01 17:00:00"),
        ("Pacific/Auckland", "2026-04-05", "2026-04-05 00:00:00"),
    ],
)
def test_noon_beside_a_date_on_which_the_clock_changes(read, zone, day, utc):
    assert stamps(read(f"Date,Time (s),R\n{day},43200,1.5\n", time_zone=zone).times) == [utc]


def test_elapsed_time_needs_a_start_to_become_dates(read):
    text = "t (s),R\n5,1.5\n7.5,1.5\n"
    assert (read(text).times, read(text).elapsed_s.tolist()) == (None, [5, 7.5])
    assert stamps(read(text, start="2026-07-01T12:00").times)[1] == "2026-07-01 12:00:07.500000"


def test_times_of_day_run_past_midnight(read):
    assert read(log("23:59:59", "00:00:01")).elapsed_s.tolist() == [0, 2]


def test_two_fields_are_hours_and_minutes(read):
    table = read(log("00:10", "00:20"))
    assert (table.elapsed_s.tolist(), "hours and minutes" in table.warnings[0]) == ([0, 600], True)


def test_milliseconds_in_their_own_column(read):
    table = read("Date,Time,ms,R\n2026-03-14,10:00:00,250,1.5\n")
    assert stamps(table.times) == ["2026-03-14 10:00:00.250000"]


def test_excel_days_or_seconds_are_a_question(read):
    text = log(46204.5, 46205.5)
    assert read(text, preview=True).open_questions[0].option == "time_numbers"
    assert read(text, time_numbers="s").elapsed_s.tolist() == [46204.5, 46205.5]
    assert read(text, time_numbers="excel").elapsed_s.tolist() == [0, 86400]


def test_each_channel_may_have_its_own_stamps(read):
    table = read(
        "101 time,101 (C),102 time,102 (C)\n2026-07-01 12:00:00,1.5,2026-07-01 12:00:02,2.5\n"
    )
    assert stamps(table.times_of("101 (C)")) == ["2026-07-01 12:00:00"]
    assert stamps(table.times_of("102 (C)")) == ["2026-07-01 12:00:02"]


@pytest.mark.parametrize("step_min", [1, 25, 60])
@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize(
    ("zone", "start"),
    [
        ("Europe/Berlin", "2026-10-24T21:00Z"),
        ("Europe/Berlin", "2026-03-28T21:00Z"),
        ("America/Santiago", "2026-04-04T23:00Z"),
        ("Australia/Lord_Howe", "2026-04-04T11:00Z"),
    ],
)
def test_daylight_saving_changes(read, zone, start, step_min, direction):
    first = datetime.fromisoformat(start)
    truth = [first + timedelta(minutes=minute) for minute in range(0, 480, step_min)][::direction]
    clock = (f"{time.astimezone(ZoneInfo(zone)):%Y-%m-%d %H:%M}" for time in truth)
    table = read(log(*clock), time_zone=zone)
    assert table.times.tolist() == [time.replace(tzinfo=None) for time in truth]


@pytest.mark.parametrize(
    ("time", "doubt"), [("2026-10-25 02:30", "occurs twice"), ("2026-03-29 02:30", "not exist")]
)
def test_doubtful_local_times_are_reported(read, time, doubt):
    assert doubt in read(log(time), time_zone="Europe/Berlin").warnings[0]
