"""Logs as loggers and people really save them, from the file to its series."""

import pytest
from django.utils import timezone

from instruments.acquisition.extraction import extract_channels
from instruments.acquisition.mapping import Channel, Mapping, guess_mapping
from instruments.acquisition.reading import ReadOptions, read_table
from instruments.acquisition.receive import confirm_mapping
from tests.support.builders import upload


@pytest.fixture
def ordinary(shared):
    return shared / "files" / "ordinary"


def channels(path, *chosen):
    table = read_table(path, ReadOptions(time_zone="Europe/Berlin"))
    return list(extract_channels(table, Mapping(chosen) if chosen else guess_mapping(table)))


def start_of(found):
    return f"{found.started_at:%Y-%m-%d %H:%M:%S}"


@pytest.mark.parametrize(
    ("name", "expected"),
    {
        "toa5_first.dat": {"PRT_A": 20, "PRT_B": 20, "PRT_C": 20},
        "summary_beside.csv": {"Resistance (Ohm)": 10},
        "summary_below.csv": {"Resistance (Ohm)": 10},
        "keithley_ohm.csv": {"Reading": 12},
        "unit_o.csv": {"1: Reading": 6, "2: Reading": 6},
        "date_first_only.csv": {"Resistance (Ohm)": 12},
        "hour_24.csv": {"R (Ohm)": 4},
        "special_block.lvm": {"R": 3},
        "never_closed.tdms": {"R": 5000},
        "two_runs.tdms": {"R": 20},
    }.items(),
)
def test_names_and_counts_in_ohms(ordinary, name, expected):
    found = channels(ordinary / name)
    assert {each.channel.name: len(each.readings) for each in found} == expected
    assert {each.channel.unit for each in found} == {"Ω"}


@pytest.mark.parametrize(
    ("name", "mean", "within"),
    [
        ("summary_below.csv", 25.51234, 5e-6),
        ("keithley_ohm.csv", 25.512341, 5e-7),
        ("keithley_volt.csv", 3446.9, 0.05),
        ("kilo_ohm.csv", 1000.45, 0.005),
        ("special_block.lvm", 25.500002, 1e-9),
        ("never_closed.tdms", 25.5024995, 1e-9),
    ],
)
def test_means(ordinary, name, mean, within):
    (found,) = channels(ordinary / name)
    assert found.readings["value"].mean() == pytest.approx(mean, abs=within)


@pytest.mark.parametrize(
    ("name", "start_utc", "row", "elapsed_s"),
    [
        ("utc_heading.csv", "2026-03-14 13:05:00", 1, 10),
        ("time_with_dots.csv", "2026-03-14 12:05:00", 1, 10),
        ("keithley_ohm.csv", "2026-03-14 12:05:00", 1, 0.25),
        ("date_first_only.csv", "2026-03-14 12:05:00", 11, 110),
        ("hour_24.csv", "2026-03-04 22:58:00", 2, 120),
        ("two_runs.tdms", "2026-03-04 09:00:00", 10, 86400),
    ],
)
def test_times(ordinary, name, start_utc, row, elapsed_s):
    (found,) = channels(ordinary / name)
    assert (start_of(found), found.readings["elapsed_s"][row]) == (start_utc, elapsed_s)


@pytest.mark.parametrize(
    ("name", "column", "first_c", "start_utc"),
    [
        ("unnamed_unix_time.csv", "Channel 1 Ave. (C)", 23.01, "2026-03-14 13:05:00"),
        ("fahrenheit_and_zone.csv", "Temp, °F (LGR S/N: 1, SEN S/N: 1)", 23, "2026-03-14 11:05:00"),
    ],
)
def test_temperatures(ordinary, name, column, first_c, start_utc):
    (found,) = channels(ordinary / name, Channel(column, "°C"))
    assert (found.readings["value"][0], start_of(found)) == (pytest.approx(first_c), start_utc)


def test_a_spanish_clock_reads_as_a_plain_one(ordinary):
    (spanish,), (clean,) = (
        channels(ordinary / f"spanish_clock{end}.csv") for end in ("", "_clean")
    )
    assert (spanish.started_at, spanish.readings.tolist()) == (
        clean.started_at,
        clean.readings.tolist(),
    )


def test_an_unclosed_file_says_so(ordinary):
    assert "never closed" in read_table(ordinary / "never_closed.tdms").warnings[0]


@pytest.mark.parametrize(
    ("first", "second", "channel"),
    [
        ("toa5_first.dat", "toa5_second.dat", "PRT_A"),
        ("pico_first_mV.csv", "pico_second_C.csv", "Channel 1 Ave. (mV)"),
    ],
)
def test_a_profile_fits_its_own_layout_and_no_other(lab, work, ordinary, first, second, channel):
    # The files are dated, and no measurement may lie in the future.
    day = {"measured_on": timezone.localdate()}
    content = (ordinary / first).read_bytes()
    confirmed = upload(content, **day)
    confirm_mapping(confirmed, Mapping.from_json(confirmed.preview["guess"]), remember="everything")
    work()

    assert upload((ordinary / second).read_bytes(), **day).status == "needs_mapping"
    assert upload(content + b"\n", "again.csv", **day).current_series[0].channel == channel
