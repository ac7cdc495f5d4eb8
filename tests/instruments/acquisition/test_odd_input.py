"""Whatever a file holds, it gives series or a named refusal, and pages that open."""

import json
import subprocess
import sys

import pytest
from django.core.exceptions import ValidationError

from instruments.acquisition.mapping import Channel, Mapping
from instruments.acquisition.models import Acquisition, Series
from instruments.acquisition.receive import confirm_mapping, receive_file
from labcal.files.storage import write_chunks
from labcal.jobs.models import Job
from tests.support.builders import cell, days_ago, resistor, sprt, steady_log, upload
from tests.support.service import ROOT

MARKUP = "<img src=x onerror=alert(1)>"
ODD = {
    "constant": "ratio\n" + "1.5\n" * 60,
    "zeros": "ratio\n" + "0\n" * 60,
    "one reading": "time,ratio\n2026-03-04 10:00:00,1.5\n",
    "one time": "time,ratio\n" + "".join(f"2026-03-04 10:00:00,1.{n}\n" for n in range(30)),
    "repeated times": "time,ratio\n"
    + "".join(f"2026-03-04 10:0{n // 20}:00,1.0{n % 7}\n" for n in range(60)),
    "huge": "ratio\n1e300\n-1e300\n1e308\n1e36\n-1e36\n",
    "tiny": "ratio\n" + "1e-320\n2e-320\n5e-324\n" * 9,
    "huge times": "time (s),ratio\n-1e308,1.1\n1e30,1.2\n1e308,1.3\n",
    "zero current": "ratio,current_ma\n1.5,0\n1.6,1\n",
    "one reading a current": "ratio,current_ma\n1.5,1\n1.6,2\n1.7,1e30\n",
    "future": "time,ratio\n2150-03-04 10:00:00,1.5\n",
    "NUL": "ti\0tle\nno\0te,ratio,x\0y\n" + "a\0b,1.5,2\n" * 30 + "c,1\0.5,2\n",
    "NUL in channels": "channel,ratio\n" + "a\0b,1.5\nc\0,1.6\n" * 30,
    "markup": f"channel,ratio,{MARKUP}\n" + f"{MARKUP},1.5,2\n$b^$,1.6,3\n" * 3,
    "JSON escapes": json.dumps([{"ratio": 1.5, "a\0\ud800": "b\0\ud800"}, {"ratio": "\ud800\0"}]),
    "empty": "",
}


def test_odd_readings(pages, api, work):
    browser, client = pages(), api()
    as_a_freeze = {"cell": cell("Zn").pk, "resistor": resistor().pk, "instrument": sprt().pk}

    def assert_opens(path, case):
        reply = browser.get(path, follow=True)
        assert (reply.status_code, MARKUP in reply.text) == (200, False), (case, path)

    shown = []
    for case, content in ODD.items():
        acquisition = upload(content, name=f"{MARKUP}\0{case}.csv")
        if acquisition.status == "needs_mapping":
            assert_opens(acquisition.get_absolute_url(), case)
            assert client.post(f"acquisitions/{acquisition.pk}/confirm/", {}).status_code == 200
            work()
        assert_opens(acquisition.get_absolute_url(), case)
        for series in acquisition.current_series[:1]:
            for page in ("", "curve.svg", "adjust/", "readings/"):
                assert_opens(series.get_absolute_url() + page, case)
            shown.append(series)
    assert_opens("/series/", "all")
    for series in shown:
        reply = client.post(f"series/{series.pk}/reduce/", {"reason": "A freeze", **as_a_freeze})
        assert reply.status_code == 200, series
    work()
    assert len(client.get("acquisitions/").json()["results"]) == len(ODD)
    assert not Job.objects.filter(attempts__gt=1).values_list("error")


def test_unprintable_options_are_refused(api):
    sent = {"readings": [{"ratio": 1}], "options": {"sheet": "a\0"}}
    assert api().post("acquisitions/", sent, format="json").status_code == 400


def test_thermometers_in_one_column_are_not_averaged_unasked(lab):
    assert upload("which,ratio\nA,1.1\nB,1.9\nA,1.1\nB,1.9\n").status == "needs_mapping"


def test_a_current_is_known_by_its_unit_or_else_warned_of(lab):
    named = Mapping((Channel("ratio", "ratio"),))
    (split,) = upload("ratio,Drive (mA)\n1.1,1\n1.2,2\n", mapping=named).current_series
    (mixed,) = upload("ratio,I set,I read\n1.1,1,1\n1.2,2,2\n", mapping=named).current_series
    assert [group["current_ma"] for group in split.currents] == [1, 2]
    assert "different currents may be averaged" in mixed.warnings[0]


def test_a_date_that_contradicts_the_file_is_warned_of(lab):
    (series,) = upload(steady_log(25.5, days_ago(9)), measured_on=days_ago(2)).current_series
    assert f"The file starts on {days_ago(9)}" in series.warnings[0]


def test_one_thermometer_is_not_given_to_several_channels(api):
    acquisition = upload("A (Ohm),B (Ohm)\n25.1,26.1\n", instrument=sprt())
    reply = api().post(f"acquisitions/{acquisition.pk}/confirm/", {})
    assert (reply.status_code, "Name each channel's" in reply.text) == (400, True)


def test_a_profile_meets_changed_files(lab, work):
    first = upload("t (s);R\ns;Ohm\n0;25,562\n1;25,5622\n")
    confirm_mapping(first, Mapping((Channel("R", "Ω"),)), remember="columns")
    work()
    other_mark = upload("t (s);R\ns;ohms\n0;25.5620\n1;25.5640\n")
    assert other_mark.current_series[0].mean == pytest.approx(25.563)
    assert upload("t (s);R\ns;kOhm\n0;0.025562\n1;0.025564\n").status == "needs_mapping"
    assert upload("t (s);R\ns;Ohm\n0;25,562\n").current_series[0].mean == 25.562
    assert upload("t (s);R\ns;Ohm\n0;25.562\n").status == "needs_mapping"
    assert upload("t (s);R\ns;V\n0;0.025562\n").status == "needs_mapping"
    assert upload("t (s);R;R2\n0;25,5;26,5\n").status == "needs_mapping"


def test_only_a_longer_version_with_the_same_context_supersedes(lab, work):
    first = upload("ratio\n1.1\n")
    upload("ratio\n1.1\n1.2\n", current_ma=2)
    upload("ratio\n1.1\n1.3\n", sender="other-pc")
    upload("ratio\n1.4\n1.5\n")
    assert Acquisition.objects.get(pk=first.pk).status == "ready"

    for content in (b"ratio\n1.1\n1.6\n", b"ratio\n1.1\n1.6\n1.7\n"):
        receive_file(write_chunks("run.csv", [content]), first.sender)
    work()
    current = Series.objects.filter(is_superseded=False)
    assert [series.count for series in current] == [2, 2, 2, 3]


RECOMPUTE = """
import json, sys
from instruments.acquisition.recompute import extract_series, reduce_readings
from its90.reduction import Conditions, Settings
path, source, settings, conditions = json.load(sys.stdin)
found = extract_series(path, source)
used = Settings.from_dict(settings), Conditions.from_dict(conditions)
print(reduce_readings(found.readings, found.has_times, 1, *used).working.corrected)
"""


def test_a_value_is_recomputed_from_its_raw_file_without_settings(lab):
    log = steady_log(1.02, days_ago(1), "ratio")
    acquisition = upload(log, resistor=resistor(25.0), current_ma=1)
    (series,) = acquisition.current_series
    used = [series.source, series.reduction.settings, series.reduction.conditions]
    printed = subprocess.check_output(
        [sys.executable, "-c", RECOMPUTE],
        input=json.dumps([str(acquisition.file.path), *used]).encode(),
        env={"PYTHONPATH": str(ROOT)},
    )
    assert float(printed) == series.reduction.value == pytest.approx(25.5, abs=1e-9)


@pytest.mark.parametrize(("end_s", "words"), [(200, "reaches beyond"), (1e300, "lies beyond")])
def test_a_window_beyond_the_readings_is_pointed_out(end_s, words, api, work):
    acquisition = upload(steady_log(25.5, days_ago(1)))
    settings = {"process": "freeze", "window": {"start_s": 0, "end_s": end_s}}
    path = f"series/{acquisition.current_series[0].pk}/reduce/"
    api().post(path, {"reason": "A slip", "settings": settings}, format="json")
    work()
    assert words in api().get(f"acquisitions/{acquisition.pk}/").text


def test_only_the_word_ratio_suggests_a_ratio(lab):
    preview = upload("saturation,Duration,BridgeRatio,ch1_ratio,Rx/Rs\n1,2,3,4,5\n").preview
    guessed = [channel["column"] for channel in preview["guess"]["channels"]]
    assert guessed == ["BridgeRatio", "ch1_ratio", "Rx/Rs"]


def test_a_column_with_a_unit_taken_as_a_ratio_is_warned_of(lab):
    mapping = Mapping((Channel("p (kPa)", "ratio"),))
    (series,) = upload("p (kPa)\n101.3\n", mapping=mapping).current_series
    assert "in kPa, not as a ratio" in series.warnings[0]


def test_rows_without_a_channel_are_counted(lab):
    mapping = Mapping((Channel("R", "Ω"),), channel_column="channel")
    (series,) = upload("channel,R\nA,1.1\n,1.2\nA,1.3\n", mapping=mapping).current_series
    assert series.skipped["listed"] == [{"line": 3, "cause": "no channel", "text": ""}]


def test_a_profile_from_one_row_does_not_merge_later_channels(lab, work):
    first = upload("channel,R\nA,25.1\n")
    confirm_mapping(first, Mapping((Channel("R", "Ω"),)), remember="columns")
    work()
    assert upload("channel,R\n" + "A,25.2\nB,99.9\n" * 3).status == "needs_mapping"


def test_too_many_channels_are_refused_and_not_dropped(lab):
    rows = "".join(f"c{number},1.5\n" for number in range(201)) * 3
    mapping = Mapping((Channel("R", "Ω"),))
    assert "the limit is 200" in upload(f"channel,R\n{rows}", mapping=mapping).error


def test_deeply_nested_options_are_refused_by_name(lab):
    options = {"sheet": json.loads("[" * 600 + "]" * 600)}
    with pytest.raises(ValidationError, match="is not a valid sheet"):
        upload("R\n1.5\n", mapping=Mapping(options=options))
