"""What a person set on a series, when its file grows or is mapped again."""

from dataclasses import replace

import pytest
from django.utils.html import strip_tags

from instruments.acquisition.mapping import Channel, Mapping
from instruments.acquisition.receive import confirm_mapping
from instruments.acquisition.reduce import reduce_again
from tests.support.builders import cell, days_ago, sprt, upload

# The readings of minutes 1, 2, 4 and 5 remain, whose mean is 25 Ω + 3 µΩ.
CHOICES = {"window": {"start_s": 60, "end_s": 300}, "excluded_readings": [3]}


def log(minutes, step_ohm=1e-6):
    rows = [f"{days_ago(2)} 10:{at:02}:00,{25 + at * step_ohm:.7f}" for at in range(minutes)]
    return "\n".join(["time,resistance_ohm", *rows, ""])


@pytest.fixture
def edited(lab, work):
    def edit(content, settings=None, **setup):
        (series,) = upload(content).current_series
        series = reduce_again(series, "The door was open", settings, **setup)
        work()
        return series

    return edit


@pytest.fixture
def map_again(work):
    def confirm(series, changes=None, **context):
        mapping = replace(Mapping.from_json(series.source), **changes or {})
        acquisition = confirm_mapping(series.acquisition, mapping, **context)
        work()
        return acquisition.current_series[0]

    return confirm


def test_choices_and_equipment_follow_a_log_each_time_it_grows(edited, pages):
    thermometer = sprt()
    edited(log(8), CHOICES, instrument=thermometer, measured_on=days_ago(3))
    for minutes in (10, 12):
        (series,) = upload(log(minutes)).current_series
        assert series.reduction.value == pytest.approx(25.000003, abs=1e-10)
        assert (series.instrument, series.measured_on) == (thermometer, days_ago(3))
        assert series.reduction.reason == "Carried over: The door was open"
    assert "The log has grown past its window" in pages().get(series.get_absolute_url()).text


def test_a_series_that_nobody_touched_hands_on_nothing(lab):
    upload(log(8))
    (series,) = upload(log(10)).current_series
    assert (series.settings, series.reason, series.warnings) == ({}, "", [])


def test_equipment_named_on_confirming_stays_with_the_growing_log(lab, map_again):
    thermometer, water = sprt(), cell()
    (series,) = upload(log(8)).current_series
    map_again(series, instrument=thermometer, cell=water, remember="columns")
    for minutes in (10, 12):
        (series,) = upload(log(minutes)).current_series
        assert (series.instrument, series.cell) == (thermometer, water)


def test_a_look_at_the_shorter_curve_does_not_vouch_for_the_longer(edited):
    edited(log(40, 1e-3), {"excluded_readings": [3]})
    (series,) = upload(log(50, 1e-3)).current_series
    assert series.reduction.settings["excluded_readings"] == [3]
    assert series.reduction.needs_a_look


def test_a_reason_is_a_persons_own_whatever_its_words(edited, work):
    series = edited(log(40, 1e-3))
    reduce_again(series, "Carried over: the cell from room 2")
    work()
    series.refresh_from_db()
    assert (series.reduction.is_trusted, series.reduction.needs_a_look) == (False, False)


def test_the_working_current_follows_a_log_whose_logged_current_wavers(edited):
    def wavering(minutes):
        rows = [f"25.000001,{1 + at % 2 * 0.414 + at * 1e-5:.5f}" for at in range(minutes)]
        return "\n".join(["resistance_ohm,current_ma", *rows, ""])

    edited(wavering(8), {"working_current_ma": 1.414})
    (series,) = upload(wavering(12)).current_series
    assert (series.settings["working_current_ma"], series.not_carried_over) == (1.414, [])


def test_mapping_again_keeps_edits_unless_it_states_otherwise(edited, map_again):
    water, other = cell(), cell()
    series = map_again(edited(log(8), CHOICES, cell=water, current_ma=2), current_ma=1)
    assert (series.cell, series.current_ma) == (water, 1)
    assert series.reduction.value == pytest.approx(25.000003, abs=1e-10)
    assert "Not carried over from the earlier series: measuring current" in series.warnings[-1]

    reduce_again(series, "It was a melt", {"process": "melt"})
    series = map_again(series, cell=other)
    assert (series.cell, series.reduction.settings["process"]) == (other, "steady")
    assert "fixed-point cell, process" in series.warnings[-1]


def test_exclusions_go_by_line_and_a_window_on_other_times_is_reported(work, map_again, pages):
    rows = [f"{days_ago(2)} 10:0{at}:00,{25 + at * 1e-6:.7f},{1 if at else ''}" for at in range(8)]
    content = "\n".join(["time,R,I", *rows, ""])
    acquisition = confirm_mapping(upload(content), Mapping((Channel("R", "Ω"),)))
    work()
    (series,) = acquisition.current_series
    reduce_again(series, "The door was open", CHOICES)

    series = map_again(series, {"current_column": "I", "current_unit": "mA"})  # drops the first
    assert (series.settings["excluded_readings"], series.settings.get("window")) == ([2], None)
    series = map_again(series)
    page = strip_tags(pages().get(series.get_absolute_url()).text)
    assert "Not carried over from the earlier series: window" in page

    series = map_again(series, {"channels": (Channel("I", "Ω"),), "current_column": ""})
    assert series.settings == {}
    assert "what was set on “R”" in series.warnings[-1]


def test_several_excluded_readings_follow_a_log_that_grows(edited):
    edited(log(8), {"excluded_readings": [2, 3]})
    (series,) = upload(log(10)).current_series
    assert series.settings["excluded_readings"] == [2, 3]
