"""One table, written in random combinations of forms, gives its own values or a question."""

import csv
import io
import random
from datetime import UTC, datetime, timedelta, timezone
from statistics import mean, stdev
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from instruments.acquisition.extraction import extract_channels
from instruments.acquisition.mapping import guess_mapping
from instruments.acquisition.reading import AmbiguityError
from tests.instruments.acquisition.reading.helpers import workbook

LABORATORY = "Europe/Berlin"
ROWS = 12
OHMS = {
    "PRT_A": [100.0123 + 0.0007 * (at * 5 % 7) for at in range(ROWS)],
    "PRT_B": [138.5061 - 0.0003 * (at * 3 % 5) for at in range(ROWS)],
}
UNITS = {
    1: ["Ohm", "ohms", "Ω", "OHM", "Ом"],
    1000: ["kOhm", "kΩ", "kilo ohms", "KOHM", "k Ohm", "Kiloohm"],
    0.001: ["mOhm", "mΩ", "milliohms"],
}
ZONES = {
    "UTC": UTC,
    "GMT+02:00": timezone(timedelta(hours=2)),
    "UTC-5": timezone(timedelta(hours=-5)),
    "UTC+05:30": timezone(timedelta(hours=5.5)),
    "Asia/Tokyo": ZoneInfo("Asia/Tokyo"),
    "EST": timezone(timedelta(hours=-5)),
}
DATES = ["%Y-%m-%d", "%d.%m.%Y", "%m/%d/%Y", "%d-%b-%Y", "%Y年%m月%d日", "%d/%m/%y"]
# The last two are not understood, and must be asked about.
CLOCKS = [
    *("{H}:{M}:{S}", "{H}.{M}.{S}", "{H}h{M}m{S}s", "{I}:{M}:{S} {en}", "{I}:{M}:{S} {es}"),
    *("{zh}{I}:{M}:{S}", "{I}.{M}.{S} {en}", "{H}時{M}分{S}秒", "{H}:{M}:{S} Uhr"),
    *("{I}:{M}:{S} {hi}", "{H}'{M}'{S}"),
]
HALVES = {
    "en": ("AM", "PM"),
    "es": ("a.\xa0m.", "p. m."),
    "zh": ("上午", "下午"),
    "hi": ("पूर्व", "अपर"),
}


def clock(form, moment, fraction):
    halves = {language: words[moment.hour // 12] for language, words in HALVES.items()}
    fields = {"H": f"{moment:%H}", "I": moment.hour % 12 or 12, "M": f"{moment:%M}"}
    return form.format(S=f"{moment:%S}{fraction}", **fields, **halves)


def time_columns(pick, moments, titles):
    """Each column is (heading, cells)."""
    stated = pick([None, None, *ZONES])
    local = [moment.astimezone(ZONES.get(stated, ZoneInfo(LABORATORY))) for moment in moments]
    suffix = ""
    if stated and pick([True, False]):
        suffix = pick([" ({})", ", {}", " [{}]"]).format(stated)
    elif stated:
        titles.append(pick([["Time zone:", stated], [f"All times are in {stated}"]]))
    layout = pick(["stamp", "stamp", "two", "two", "date once", "unix", "parts", "javascript"])
    if layout == "javascript" and not moments[1].microsecond:
        return [("Time", [f"{m:%a %b %d %Y %H:%M:%S GMT%z (Some Standard Time)}" for m in local])]
    if layout == "unix":
        return [(pick(["", "timestamp"]), [moment.timestamp() for moment in moments])]
    fractions = [f".{moment.microsecond // 1000:03}" for moment in local]
    columns = []
    if fractions[1] == ".000" or layout == "parts" or pick([True, False]):
        if fractions[1] != ".000":
            name, unit_us = pick([("Fractional Seconds", 1e6), ("ms", 1e3), ("Microseconds", 1)])
            columns.append((name, [moment.microsecond / unit_us for moment in local]))
        fractions = [""] * ROWS
    day, form = pick(DATES), pick(CLOCKS)
    dates = [f"{moment:{day}}" for moment in local]
    clocks = [clock(form, *pair) for pair in zip(local, fractions, strict=True)]
    if layout == "stamp":
        stamps = [" ".join(pair) for pair in zip(dates, clocks, strict=True)]
        return [((pick(["Time", "Date Time", ""]) + suffix).strip(" ,"), stamps), *columns]
    if layout == "parts" and not suffix:
        parts = [(name, [getattr(m, name) for m in local]) for name in ("hour", "minute", "second")]
        return [("Date", dates), *parts, *columns]
    if layout == "date once":
        dates[1:] = [""] * (ROWS - 1)
    return [("Date", dates), ("Time" + suffix, clocks), *columns]


def written(seed):
    """The rows of a file, and the true moments of its readings."""
    pick = random.Random(seed).choice
    start = datetime(2026, 3, 14, *pick([(9, 5), (11, 59), (22, 59), (23, 59)]), tzinfo=UTC)
    step = timedelta(seconds=pick([10, 10.25]))
    moments = [start + at * step for at in range(ROWS)]
    titles = pick([[], [["Bath log"]], [["Operator", "JM"], []]])
    columns = time_columns(pick, moments, titles)
    first = len(columns)
    per_unit = pick(list(UNITS))
    unit = pick(UNITS[per_unit])
    place = pick(
        ["name", "name", "row", "row above", "group", "column", "columns", "title", "cell"]
    )
    named = pick(["{} ({})", "{} [{}]", "{} {}", "{} / {}", "{} in {}", "{}, {} (4-wire)"])
    readings = []
    for name, ohms in OHMS.items():
        values = [round(ohm / per_unit, 9) for ohm in ohms]
        readings.append(len(columns))
        columns.append((named.format(name, unit) if place == "name" else name, values))
        if place == "columns" or (place == "column" and name == "PRT_B"):
            columns.append(("Unit", [unit] * ROWS))

    def over_readings(text):
        return [text if at in readings else "" for at in range(len(columns))]

    heading = [[name for name, _ in columns]]
    if place in ("row", "row above"):
        heading.insert(place == "row", over_readings(unit))
    elif place == "group":
        heading.insert(0, [*[""] * first, f"Resistance ({unit})", ""])
    elif place == "title":
        titles.insert(0, [pick(["Unit: {}", "All values in {}"]).format(unit)])
    if pick([True, False, False]):
        heading.append(over_readings("Avg"))
    rows = [list(row) for row in zip(*(cells for _, cells in columns), strict=True)]
    statistics = [
        (
            label,
            [round(of(columns[at][1]), 9) if at in readings else "" for at in range(len(columns))],
        )
        for label, of in (("Mean", mean), ("SD", stdev))
    ]
    if place == "cell":
        for row in rows:
            row[first:] = [f"{value:.9f} {unit}" for value in row[first:]]
    summary = pick(["", "", "beside", "below", "labelled below"])
    if summary == "beside":
        gap = pick([[], [""]])
        for row, (label, cells) in zip(rows[pick([0, 1]) :], statistics, strict=False):
            row += [*gap, label, cells[first]]
    elif summary:
        rows += pick([[], [[]]])
        rows += [
            [label if "labelled" in summary else "", *cells[1:]] for label, cells in statistics
        ]
    return [*titles, *heading, *rows], moments, pick


def saved(rows, pick):
    separator = pick([",", ",", ";", ";", "\t", "\t", "xlsx"])
    if separator == "xlsx":
        return workbook(Log=[[None if cell == "" else cell for cell in row] for row in rows])
    mark = "," if separator == ";" else "."
    width = max(map(len, rows)) if pick([True, False]) else 0  # as a spreadsheet saves it

    def text(cell):
        if isinstance(cell, float) and cell % 1:
            return f"{cell:.9f}".replace(".", mark)
        return int(cell) if isinstance(cell, float) else cell

    file = io.StringIO()
    writer = csv.writer(file, delimiter=separator, quoting=pick([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]))
    writer.writerows([*map(text, row), *[""] * (width - len(row))] for row in rows)
    return file.getvalue().encode(pick(["utf-8", "utf-8-sig", "utf-16"]))


def is_read_rightly(read, seed):
    """False if it was a question."""
    rows, moments, pick = written(seed)
    try:
        table = read(saved(rows, pick), time_zone=LABORATORY)
    except AmbiguityError:
        return False
    found = list(extract_channels(table, guess_mapping(table)))
    assert len(found) == len(OHMS), (seed, rows)
    for series, (name, ohms) in zip(found, OHMS.items(), strict=True):
        elapsed_s = [(moment - moments[0]).total_seconds() for moment in moments]
        assert name in series.channel.name, (seed, rows)
        assert series.readings["value"] == pytest.approx(ohms, abs=1e-9), (seed, rows)
        assert series.started_at == moments[0], (seed, rows)
        assert np.allclose(series.readings["elapsed_s"], elapsed_s, rtol=0), (seed, rows)
    return True


def test_the_same_values_or_a_question(read):
    answered = [is_read_rightly(read, seed) for seed in range(150)]
    assert 0.6 < mean(answered) < 1  # a reader that always asks would be of no use
