"""What 0.1.0 stored is recomputed as 0.1.0 read it, right or wrong, so that its bundles verify."""

import hashlib
import json

import pytest

from instruments.acquisition.mapping import Channel, Mapping
from instruments.acquisition.recompute import extract_series
from tests.support.builders import days_ago, upload


def source_of_0_1_0(column, unit):
    channel = {"column": column, "unit": unit, "label": "", "instrument": None, "resistor": None}
    return {
        "channels": [channel],
        "options": {"time_zone": "Europe/Berlin"},
        **dict.fromkeys(("channel_column", "current_column", "current_unit"), ""),
        "resistor_temperature_column": "",
    }


# The figures are those that 0.1.0 gives.
@pytest.mark.parametrize(
    ("name", "column", "unit", "count", "mean", "last_s", "start"),
    [
        ("toa5_second.dat", "Avg", "Ω", 20, 99.9799968, 1140.0, "2026-03-15 12:00:00"),
        ("pico_second_C.csv", "Column 2", "mV", 20, 23011.9994, 19.0, None),
        ("unnamed_unix_time.csv", "Column 2", "°C", 12, 23.013925, 11.0, None),
        ("summary_below.csv", "Resistance (Ohm)", "Ω", 12, 23.38631163333333, 11.0, None),
        (
            "kilo_ohm.csv",
            "Resistance kOhm",
            "Ω",
            10,
            1.0004544999999998,
            90.0,
            "2026-03-14 12:05:00",
        ),
        (
            "fahrenheit_and_zone.csv",
            "Temp, °F (LGR S/N: 1, SEN S/N: 1)",
            "°C",
            12,
            73.43925,
            110.0,
            "2026-03-14 12:05:00",
        ),
        ("keithley_ohm.csv", "Reading", "Ω", 12, 25.512340999999996, 2.0, "2026-03-14 12:05:00"),
        ("hour_24.csv", "R (Ohm)", "Ω", 3, 25.50000233333333, 180.0, "2026-03-04 22:58:00"),
        ("special_block.lvm", "R", "Ω", 4, 44.125001499999996, 3.0, "2026-03-04 08:00:00"),
        ("two_runs.tdms", "R", "Ω", 20, 25.500009500000004, 190.0, "2026-03-05 09:00:00"),
        ("utc_heading.csv", "Resistance (Ohm)", "Ω", 12, 25.51233925, 110.0, "2026-03-14 12:05:00"),
        (
            "spanish_clock.csv",
            "Resistance (Ohm)",
            "Ω",
            180,
            25.500133153888882,
            86400.0,
            "2026-03-13 23:00:00",
        ),
        (
            "time_with_dots.csv",
            "Resistance (Ohm)",
            "Ω",
            12,
            25.51233925,
            11.0,
            "2026-03-13 23:00:00",
        ),
        ("date_first_only.csv", "Resistance (Ohm)", "Ω", 1, 25.5123, 0.0, "2026-03-14 12:05:00"),
    ],
)
def test_a_source_without_rules(shared, name, column, unit, count, mean, last_s, start):
    found = extract_series(shared / "files" / "ordinary" / name, source_of_0_1_0(column, unit))
    assert (len(found.readings), found.readings["elapsed_s"][-1]) == (count, last_s)
    assert found.readings["value"].mean() == pytest.approx(mean, rel=1e-14)
    assert (found.started_at and f"{found.started_at:%Y-%m-%d %H:%M:%S}") == start


def test_a_new_series_is_recomputed_by_the_rules_that_read_it(lab):
    mapping = Mapping((Channel("Resistance kOhm", "Ω"),))
    acquisition = upload(f"Time,Resistance kOhm\n{days_ago(1)} 10:00,1.5\n", mapping=mapping)
    (series,) = acquisition.current_series
    sources = (series.source, source_of_0_1_0("Resistance kOhm", "Ω"))
    again = [extract_series(acquisition.file.path, each).readings["value"][0] for each in sources]
    assert (series.mean, again) == (1500, [1500, 1.5])


def test_a_file_sent_again_after_the_upgrade_has_the_same_receipt(lab):
    acquisition = upload("R\n1.5\n", mapping=Mapping((Channel("R", "Ω"),)))
    sent = [acquisition.file.sha256, source_of_0_1_0("R", "Ω") | {"options": {}}, {}, "None"]
    assert (
        acquisition.receipt == hashlib.sha256(json.dumps(sent, sort_keys=True).encode()).hexdigest()
    )
