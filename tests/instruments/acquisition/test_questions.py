"""When an upload stops to ask, and what is remembered of the answer."""

import pytest

from instruments.acquisition.mapping import Channel, Mapping
from instruments.acquisition.models import Acquisition, Profile
from instruments.acquisition.receive import confirm_mapping
from instruments.acquisition.reduce import reduce_again
from tests.instruments.acquisition.reading.helpers import tdms
from tests.support.builders import days_ago, register, resistor, sprt, steady_log, upload
from tests.support.forms import filled_in


@pytest.fixture
def confirm(lab, work):
    def confirm(acquisition, *channels, remember="columns", **context):
        mapping = Mapping(channels) if channels else Mapping.from_json(acquisition.preview["guess"])
        confirm_mapping(acquisition, mapping, remember, **context)
        work()
        return Acquisition.objects.get(pk=acquisition.pk)

    return confirm


@pytest.fixture
def submit(pages, work):
    """Sends a form of an upload, with the inputs whose names begin so set to these values."""

    def submit(acquisition, page, **changes):
        client, url = pages(), f"/uploads/{acquisition.pk}/{page}/"
        shown = client.get(url)
        form = filled_in(shown)
        for start, value in changes.items():
            form[start + shown.text.split(f'name="{start}')[1].split('"')[0]] = value
        assert client.post(url, form).status_code == 302
        work()
        return Acquisition.objects.get(pk=acquisition.pk)

    return submit


def doubts(acquisition):
    assert (acquisition.status, acquisition.current_series) == ("needs_mapping", [])
    return [doubt["code"] for doubt in acquisition.preview["doubts"]]


def test_a_size_that_the_instrument_cannot_give_is_a_question(lab):
    couple, pt1000 = (
        register("thermocouple", thermocouple_type="S"),
        register("prt", nominal_ohm=1000),
    )
    capsule = register("sprt", nominal_ohm=25, range_low_c=-260, range_high_c=30)

    def sent(value, unit, item, **context):
        log, mapping = steady_log(value, days_ago(1), "x"), Mapping((Channel("x", unit),))
        return upload(log, mapping=mapping, instrument=item, **context)

    assert doubts(sent(100, "Ω", couple)) == ["size"]
    assert doubts(sent(23.012, "mV", couple)) == ["size"]
    assert doubts(sent(1.00045, "Ω", pt1000)) == ["size"]
    assert doubts(sent(1.02, "ratio", pt1000, resistor=resistor(25))) == ["size"]
    fitting = [sent(3.4469, "mV", couple), sent(1.00045, "kΩ", pt1000), sent(0.034, "Ω", capsule)]
    assert [each.current_series[0].reduction.is_trusted for each in fitting] == [True] * 3


def test_a_confirmed_size_is_asked_once_and_still_not_trusted(confirm, pages, submit):
    couple = register("thermocouple", thermocouple_type="S")
    acquisition = confirm(upload(steady_log(100, days_ago(1), "R")), instrument=couple)
    assert doubts(acquisition) == ["size"]
    assert "gives no resistance" in pages().get(acquisition.get_absolute_url(), follow=True).text

    (series,) = submit(acquisition, "confirm").current_series
    assert (series.instrument, series.reduction.needs_a_look) == (couple, True)


def test_equipment_that_is_named_later_is_held_against_the_size(lab, work):
    (series,) = upload(steady_log(1000, days_ago(1))).current_series
    reduce_again(series, "Named", instrument=sprt())
    work()
    series.refresh_from_db()
    assert (series.reduction.is_trusted, series.reduction.warning_codes[-1]) == (
        False,
        "wrong_size",
    )


@pytest.mark.parametrize("row", ["13:05:1{}", "13:65:1{},25.5", "13:05:1{},OL", ",25.{}"])
def test_losing_most_rows_is_a_question_and_never_trusted(confirm, row):
    sound = ["sep=,\ntime,resistance_ohm", *(f"13:04:{at:02},25.5" for at in range(4))]
    acquisition = upload("\n".join([*sound[:3], *map(row.format, range(5)), *sound[3:], ""]))
    assert doubts(acquisition) == ["rows_lost"]
    (series,) = confirm(acquisition).current_series
    assert (series.count, series.reduction.warning_codes[-1]) == (4, "most_rows_lost")
    assert series.reduction.needs_a_look


def test_the_meaning_of_an_unknown_unit_is_asked_and_remembered(confirm):
    mapping = Mapping((Channel("R", "Ω"),))
    assert doubts(first := upload("R,Unit\n1.5,KO\n", mapping=mapping)) == ["unit"]
    assert confirm(first, Channel("R", "kΩ")).current_series[0].mean == 1500
    assert upload("R,Unit\n1.6,KO\n").current_series[0].mean == 1600
    assert upload("R,Unit\n1.6,MO\n").status == "needs_mapping"


def test_a_unit_that_is_no_unit_is_overruled_and_remembered(submit):
    first = upload("Probe (F)\n23.5\n")
    assert submit(first, "confirm", unit_="°C", overrules_file_="on").current_series[0].mean == 23.5
    assert upload("Probe (F)\n23.6\n").current_series[0].mean == 23.6


def test_that_there_is_no_channel_column_is_remembered(submit):
    first = submit(upload("Sensor,R\n1,25.1\n2,25.3\n"), "options", channel_column="none")
    assert [series.count for series in submit(first, "confirm").current_series] == [2]
    assert [series.count for series in upload("Sensor,R\n3,25\n4,25\n5,25\n").current_series] == [3]


def test_a_zone_that_was_explained_holds_only_for_the_same_words(confirm):
    def log(zone, value):
        return f"Time zone: {zone}\nTime,R\n{days_ago(2)} 13:05,{value}\n"

    confirm(upload(log("CET", 1.5), mapping=Mapping(options={"file_zone": "UTC+01:00"})))
    assert upload(log("CET", 1.6)).current_series[0].started_at.hour == 12
    assert upload(log("CEST", 1.6)).status == "needs_mapping"


def test_made_up_names_and_other_headings_match_nothing(confirm):
    confirm(upload("1.5,2.5\n"), Channel("Column 2", "Ω"))
    confirm(upload("R,R\n1.5,2.5\n"), Channel("R #2", "Ω"))
    confirm(upload("n,A,B\n,Avg,Avg\n1,1.5,2.5\n"), Channel("A", "Ω"))
    later = ["1.6,2.6\n", "R,R\n1.6,2.6\n", "n,A,B\n,Std,Avg\n1,1.6,2.6\n"]
    assert [upload(content).status for content in later] == ["needs_mapping"] * 3
    assert upload("n,A,B\n,Avg,Avg\n1,1.6,2.6\n").status == "ready"


@pytest.mark.parametrize(
    ("columns", "options", "content", "status"),
    [
        (["n", "r"], {}, "n,R\n,Ohm\n1,25.5\n", "ready"),
        (["n", "r"], {}, "n,R\n,kOhm\n1,25.5\n", "needs_mapping"),
        (["column 1", "avg"], {}, "n,Bath\n,degC\n,Avg\n1,99.98\n", "needs_mapping"),
        (["column 1", "avg"], {"header_line": 2}, "n,Bath\n,Avg\n1,99.98\n", "needs_mapping"),
        (["column 1", "column 2"], {}, "1,99.98\n2,99.98\n", "needs_mapping"),
    ],
)
def test_profiles_of_0_1_0(lab, columns, options, content, status):
    mapping = Mapping((Channel(columns[1].title(), "Ω"),), options).to_json()
    sender = upload("x\n1.5\n").sender
    Profile(sender=sender, columns=columns, labels=[""], mapping=mapping).store()
    assert upload(content).status == status


def test_a_preview_of_0_1_0_with_other_columns_is_shown_anew(confirm):
    acquisition = upload('"","Ch 1 (mV)"\n"00:00:00","3.4469"\n"00:00:01","3.4468"\n')
    del acquisition.preview["rules"]
    acquisition.preview["columns"][1]["name"] = "Column 2"
    again = confirm(acquisition.store(), Channel("Column 2", "mV"))
    assert (again.status, again.preview["guess"]["channels"][0]["column"]) == (
        "needs_mapping",
        "Ch 1 (mV)",
    )
    assert confirm(again).status == "ready"


def bath_log(value, heading="Ref_ab-1234 (Ohm),Item (S/N: 77) [Ohm],Ch 101 (Ohm)"):
    return f"{heading}\n{value},{value},{value}\n"


def test_serials_in_headings_are_matched_in_every_log(confirm, pages):
    reference = sprt(serial="AB-1234")
    confirm(upload(bath_log(25.1)))
    item, _ = sprt(serial="77"), sprt(serial="101")  # registered since; 101 is only a channel

    second = upload(bath_log(25.2))

    assert [series.instrument for series in second.current_series] == [reference, item, None]
    client = pages()
    assert f"?upload={second.pk}" in client.get(second.get_absolute_url()).text
    offered = client.get("/runs/new/", {"upload": second.pk})
    assert filled_in(offered)["uploads"] == [str(second.pk)]


def test_a_serial_that_was_overruled_or_accepted_stays_so(confirm, pages):
    sprt(serial="AB-1234")
    channel, first = sprt(serial="101"), upload(bath_log(25.1))
    confirm(first, Channel("Ref_ab-1234 (Ohm)", "Ω"), Channel("Ch 101 (Ohm)", "Ω", "", channel.pk))
    assert [series.instrument for series in upload(bath_log(25.2)).current_series] == [
        None,
        channel,
    ]

    unnamed = confirm(upload("A (Ohm),B (Ohm)\n25.1,25.1\n"))
    assert "Name the thermometers" in pages().get(unnamed.get_absolute_url()).text


def test_the_api_fills_in_a_serial_that_a_confirmation_leaves_out(api, work):
    reference, first = sprt(serial="AB-1234"), upload(bath_log(25.1))
    channels = [{"column": "Ref_ab-1234 (Ohm)", "unit": "ohm"}]
    api().post(f"acquisitions/{first.pk}/confirm/", {"channels": channels})
    work()
    assert first.current_series[0].instrument == reference


def test_a_heading_that_names_another_thermometer_than_the_sender_is_a_question(lab):
    sprt(serial="AB-1234")
    mapping = Mapping((Channel("Ref_ab-1234 (Ohm)"),))
    assert doubts(upload(bath_log(25.1), mapping=mapping, instrument=sprt())) == ["serial"]


def test_a_current_in_a_title_is_used_or_asked_about(confirm):
    def sent(title, **context):
        return upload(f"{title}\n{steady_log(25.5, days_ago(1))}", **context)

    assert sent("Current: 500 µA", current_ma=None).current_series[0].reduction.current_ma == 0.5
    assert doubts(sent("Current: 2", current_ma=None)) == ["current"]
    assert sent("Current: 2", current_ma=2).current_series[0].current_ma == 2
    assert doubts(overruled := sent("Current: 2 mA", current_ma=1)) == ["current"]
    assert confirm(overruled, remember="everything").current_series[0].current_ma == 1
    assert sent("Current = 2 mA", current_ma=None).current_series[0].current_ma == 1
    assert sent("Current: 3 mA", current_ma=None).current_series[0].current_ma == 3


def test_a_serial_in_a_title_is_held_against_the_senders(lab):
    named, other = (register("prt", nominal_ohm=100, serial=each) for each in ("A-17", "B-18"))
    log = f"Probe: A-17\n{steady_log(100, days_ago(1))}"
    assert upload(log).current_series[0].instrument == named
    assert doubts(upload(log, instrument=other)) == ["serial"]


def test_words_that_take_turns_are_pointed_out(lab):
    preview = upload("Who,resistance_ohm\n" + "A,25.5\nB,25.6\n" * 3).preview
    assert "take turns in “Who”" in preview["warnings"][0]


def test_a_current_in_tdms_properties_is_used_or_asked_about(lab):
    def sent(*currents_ma):
        runs = ([("g", "resistance_ohm", [25.5] * 9, {"Current (mA)": ma})] for ma in currents_ma)
        return upload(tdms(*runs))

    assert sent(0.5).current_series[0].current_ma == 0.5
    assert doubts(sent(1, 2)) == ["current"]


def test_a_file_at_two_currents_is_a_question_even_if_one_is_the_senders(lab):
    runs = ([("g", "resistance_ohm", [25.5] * 9, {"Current (mA)": ma})] for ma in (1, 2))
    assert doubts(upload(tdms(*runs), current_ma=1)) == ["current"]


def test_a_current_that_only_a_later_run_states_is_a_question(lab):
    runs = ([("g", "resistance_ohm", [25.5] * 9, each)] for each in ({}, {"Current (mA)": 2}))
    assert doubts(upload(tdms(*runs), current_ma=None)) == ["current"]


def noted_log(note, value=25.5):
    rows = (f"{days_ago(1)} 09:00:0{at},{value},{note if at == 4 else ''}\n" for at in range(8))
    return f"Time,R,Comment\n{''.join(rows)}"


def test_an_answer_about_notes_is_remembered_for_the_same_words_only(confirm):
    confirm(upload(noted_log("door opened")))
    first = upload(noted_log("wall display in °F"))
    assert [each["option"] for each in first.preview["questions"]] == ["notes"]
    confirm(upload(noted_log("wall display in °F"), mapping=Mapping(options={"notes": "ignore"})))
    later = ["wall display in °F", "now 1.414 mA", "lights off"]
    statuses = [upload(noted_log(note, 25.6)).status for note in later]
    assert statuses == ["ready", "needs_mapping", "ready"]


def test_notes_that_hold_are_remembered_with_the_first_current(confirm):
    told = Mapping(options={"notes": "hold", "first_current": "1"})
    confirm(upload(noted_log("now 1.414 mA"), mapping=told, current_ma=None))
    (series,) = upload(noted_log("now 1.414 mA", 25.6), current_ma=None).current_series
    assert [(each["current_ma"], each["count"]) for each in series.currents] == [(1, 4), (1.414, 4)]
    assert upload(noted_log("now 1 mA"), current_ma=None).status == "needs_mapping"
