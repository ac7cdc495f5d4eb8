"""Starts under other names, dressed time stamps, and dates that a spreadsheet turned round."""

from datetime import UTC, datetime

import pytest

from instruments.acquisition.reading import read_table
from tests.instruments.acquisition.reading.helpers import stamps, values, workbook
from tests.instruments.acquisition.reading.test_titles_and_remarks import asked, log


def elapsed(titles):
    return log(titles, heading="Time (s),R", times=[0, 60]) + "\n"


@pytest.mark.parametrize(
    "titles",
    [
        "Trigger time,2026-03-14 09:15:00",
        "Start time,46095.3854166667",
        "Triggered at 14.03.2026 09:15\nTrigger level: 1.5",
        "Trigger Date,2026/03/14\nTrigger Time,09:15:00",
        "Start time: 09:15\nDate: 2026-03-14",
        "Start: 2026-03-14 09:15:00\nTrigger: 2026-03-14 09:15:02",
    ],
)
def test_a_start_under_other_names(read, titles):
    table = read(elapsed(titles), time_zone="Europe/Berlin")
    assert stamps(table.times) == ["2026-03-14 08:15:00", "2026-03-14 08:16:00"]


def test_two_starts_are_a_question(read):
    content = elapsed(
        "Time zone: UTC+02:00\nStart: 2026-03-14 09:00\nTrigger time: 2026-03-14 09:15"
    )
    (question,) = read(content, preview=True).open_questions
    answers = [stamps(read(content, start=value).times)[0] for value, _ in question.choices]
    assert answers == ["2026-03-14 07:00:00", "2026-03-14 07:15:00"]


def test_any_other_moment_above_elapsed_times_is_offered(read):
    table = read(content := elapsed("Recorded: 2026-03-14 09:15"), time_zone="Asia/Tokyo")
    (((value, label),),) = [question.choices for question in table.questions]
    assert (table.times, label) == (None, "Recorded: 2026-03-14 09:15")
    assert stamps(read(content, start=value).times)[0] == "2026-03-14 00:15:00"


@pytest.mark.parametrize(
    "row",
    [
        '="2026-03-14 13:05:0{}",25.5',
        '"=""14.03.2026 13:05:0{}""","=""25.5"""',
        "'2026-03-14 13:05:0{},25.5",
        "[Sat Mar 14 13:05:0{}.000 2026],25.5",
        "[Sat Mar 14 13:05:0{}.000 2026] 25.5",
        "[Sat 2026-03-14 13:05:0{}] 25.5;1",
        "[2026-03-14 13:05:0{}] 25.5,1",
        "[3/14/2026 1:05:0{} PM] 25.5",
        "2026/03/14(土) 13:05:0{},25.5",
        "2026-03-14 (Sat) 13:05:0{},25.5",
        "14/3/2569 13:05:0{},25.5",
        "2569-03-14T13:05:0{},25.5",
    ],
)
def test_dressed_time_stamps(read, row):
    table = read("".join(f"{row.format(second)}\n" for second in range(3)))
    assert stamps(table.times) == [f"2026-03-14 13:05:0{second}" for second in range(3)]
    assert values(table, "Column 2") == [25.5] * 3


def test_the_buddhist_era_has_the_common_leap_days_and_no_lone_years(read):
    table = read(log(times=["29/02/2567 10:00", "01/03/2567 10:00"]))
    assert stamps(table.times) == ["2024-02-29 10:00:00", "2024-03-01 10:00:00"]
    assert "2567 is read as 2024" in table.warnings[-1]
    slipped = read(log(times=["2026-03-14 10:00", "2562-03-14 10:01", "2026-03-14 10:02"]))
    assert stamps(slipped.times)[1] is None


def test_a_column_of_years_is_understood_or_asked_about(read):
    def of_year(year):
        return f"Year,Month,Day,Hour,Minute,R\n{year},3,14,9,0,25.5\n{year},3,14,9,1,25.6\n"

    assert stamps(read(of_year(2569)).times) == ["2026-03-14 09:00:00", "2026-03-14 09:01:00"]
    (question,) = read(of_year(26), preview=True).open_questions
    assert question.option == "time_column"
    assert read(of_year(26), time_column="none").times is None


def test_the_first_rules_know_none_of_these(tmp_path):
    for content in (elapsed("Trigger time: 2026-03-14 09:15"), log(times=['="2026-03-14 13:05"'])):
        (tmp_path / "log").write_text(content)
        assert read_table(tmp_path / "log", rules=1).times is None


def dated(*moments):
    """As a workbook and as text."""
    rows = [[datetime.fromisoformat(moment), 25.5] for moment in moments]
    return workbook(Log=[["Time", "R"], *rows]), log(times=moments)


@pytest.mark.parametrize(
    ("moments", "last"),
    [
        (["2025-04-03 23:58", "2025-04-03 23:59", "2025-05-03 00:00"], "2025-03-05 00:00:00"),
        (["2025-04-03 09:00", "2025-04-03 16:00", "2025-07-03 09:00"], "2025-03-07 09:00:00"),
        (
            [f"2025-{day}" for day in ("05-01", "12-01", "03-02", "10-02", "02-03")],
            "2025-03-02 00:00:00",
        ),
    ],
)
def test_day_and_month_exchanged_in_every_date(read, moments, last):
    for content in dated(*moments):
        assert asked(read(content, preview=True)) == [("date_cells", ["right", "exchanged"])]
        assert stamps(read(content, date_cells="exchanged").times)[-1] == last
        assert stamps(read(content, date_cells="right").times)[-1].startswith(moments[-1])


def test_a_date_in_the_future_that_is_past_the_other_way_round(read, monkeypatch):
    today = "instruments.acquisition.reading.exchanged_dates._today"
    content, _ = dated("2025-11-03 09:00", "2025-11-03 09:01")
    assert not read(content).questions
    monkeypatch.setattr(today, lambda: datetime(2025, 3, 11, tzinfo=UTC).date())
    assert "2025-11-03 is in the future" in read(content, preview=True).open_questions[0].text


@pytest.mark.parametrize(
    "moments",
    [
        ["2025-03-04 23:59", "2025-03-05 00:00", "2025-03-05 00:01"],
        [f"2025-0{month}-01 09:00" for month in range(1, 8)],
        ["2025-04-13 09:00", "2025-04-13 09:01", "2025-05-13 09:00"],
    ],
)
def test_ordinary_dates_are_no_question(read, moments):
    assert [read(content).questions for content in dated(*moments)] == [[], []]


def test_a_heading_whose_order_makes_the_log_jump_is_a_question(read):
    content = log(heading="Time (DD/MM/YYYY),R", times=["03/04/2025 23:59", "03/05/2025 00:00"])
    assert asked(read(content, preview=True)) == [("date_order", ["dmy", "mdy"])]
    assert stamps(read(content, date_order="mdy").times)[1] == "2025-03-05 00:00:00"


def test_excel_days_under_a_zone_state_that_zone(read):
    content = log(heading="Time (UTC+02:00),R", times=[46095.5, 46095.75])
    column = read(content, time_numbers="excel").columns[0]
    assert (stamps(column.values)[0], column.states_zone) == ("2026-03-14 10:00:00", True)
