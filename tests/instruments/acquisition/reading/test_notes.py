"""What notes beside the readings, and the single segments of lvm and TDMS files, state."""

import io
import json
import struct
import zipfile

import numpy as np
import openpyxl
import pytest
from nptdms import ChannelObject, GroupObject, RootObject, TdmsWriter
from openpyxl.comments import Comment

from instruments.acquisition.reading import ReadError
from instruments.acquisition.reading.tdms_segments import segments_of
from tests.instruments.acquisition.reading.helpers import lvm, names, stamps, tdms, values, workbook
from tests.instruments.acquisition.reading.test_blocks_and_formats import readings
from tests.instruments.acquisition.reading.test_limits import in_letters
from tests.instruments.acquisition.reading.test_other_loggers import current
from tests.instruments.acquisition.reading.test_titles_and_remarks import asked
from tests.support.limits import capped

OHMS = [25.51, 25.52, 25.53, 25.54]


def as_csv(notes, title="", heading="R (Ohm)"):
    rows = (f"{at},{OHMS[at]},{note}\n" for at, note in enumerate(notes))
    return f"{title}\nn,{heading},Comment\n{''.join(rows)}"


def as_workbook(notes, heading=("n", "R (Ohm)", "Comment")):
    return workbook(Log=[heading, *zip(range(4), OHMS, notes, strict=True)])


def as_pop_ups(notes, first_line=2):
    book = openpyxl.load_workbook(io.BytesIO(as_workbook([None] * 4, ("n", "R (Ohm)"))))
    for line, note in enumerate(notes, first_line):
        if note:
            book["Log"].cell(line, 2).comment = Comment(note, "")
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def as_lvm(notes):
    rows = (f"{at}\t{OHMS[at]}\t{note}\n" for at, note in enumerate(notes))
    return lvm(("09:00:00", 0, 4, "".join(rows)))


FORMATS = {
    "csv": as_csv,
    "xlsx": as_workbook,
    "xlsx with no heading over the notes": lambda notes: as_workbook(notes, ("n", "R (Ohm)")),
    "xlsx with pop-up comments": as_pop_ups,
    "lvm": as_lvm,
    "json": lambda notes: json.dumps({"R (Ohm)": OHMS, "remark": notes}),
    "tdms": lambda notes: tdms([("g", "R (Ohm)", OHMS, {}), ("g", "Remark", notes, {})]),
}


@pytest.fixture(params=FORMATS)
def noted(request):
    return lambda *notes: FORMATS[request.param](list(notes))


@pytest.mark.parametrize(
    "note",
    [
        *("now 1.414 mA", "I=2mA", "switched to °F", "now in kOhm", "probe changed"),
        *("swapped SPRT", "°F from here on", "changed to kOhm at 10:30", "switched to K"),
        *("Probe: B-18", "clock set to summer time; DST on", "scale factor 10"),
    ],
)
def test_a_note_that_may_change_the_readings_is_a_question(read, noted, note):
    content = noted("", "door opened", note, "")
    (question,) = read(content, preview=True).open_questions
    assert (question.option, question.value) == ("notes", note)
    assert list(readings(read(content, notes="ignore")).values()) == [OHMS]


def test_notes_that_state_nothing_new_are_no_question(read, noted):
    assert not read(
        noted("started stirring 10:30", "bath at 25 °C", "still in Ohm", "OK")
    ).questions
    agreeing = as_csv(["", "back to 1 mA", "probe not changed", "Probe: A"], "1 mA\nProbe: A")
    assert not read(agreeing).questions


def test_notes_that_hold_change_the_current_and_the_probe_from_their_rows(read, noted):
    table = read(noted("at 1 mA", "", "now 1.414 mA", "back to 1 mA"), notes="hold")
    assert values(table, "Current") == [1, 1, 1.414, 1]
    table = read(noted("", "probe changed", "", ""), notes="hold")
    assert list(readings(table).values()) == [OHMS[:1], OHMS[1:]]
    with pytest.raises(ReadError, match="'now in kOhm' states a new unit; split"):
        read(noted("", "", "now in kOhm", ""), notes="hold")


def test_a_note_on_the_first_row_can_give_the_unit(read):
    content = as_csv(["values in kOhm", "", "", ""], heading="R")
    assert asked(read(content, preview=True)) == [("notes", ["ignore", "hold"])]
    assert read(content, notes="hold").column("R").unit == "kΩ"


def test_the_current_above_the_first_stated_one_is_a_question(read):
    content = as_csv(["", "", "now 1.414 mA", ""])
    assert asked(read(content, preview=True, notes="hold")) == [
        ("first_current", ["none", "1", "1.414", "2"])
    ]
    for told, first in (("1", 1), ("none", None)):
        table = read(content, notes="hold", first_current=told)
        assert values(table, "Current") == [first, first, 1.414, 1.414]


def test_too_many_notes_to_search_are_a_question_and_identifiers_are_no_notes(read):
    def log(form):
        return "R,Text\n" + "".join(f"1.5,{form.format(in_letters(n))}\n" for n in range(10_001))

    with capped():
        (question,) = read(log("note {}"), preview=True).open_questions
        assert "limit of 10,000 different notes" in question.text
        assert read(log("note {}"), notes="ignore").rows == read(log("id{}")).rows == 10_001


def segments(*notes):
    """An lvm file with a segment of two readings for each of these pieces of a header."""
    start, *parts = lvm(*[("09:00:00", 0, 2, "0\t25.5\n2\t25.6\n")] * len(notes)).split(
        "Channels\t"
    )
    return start + "".join(f"{n}Channels\t{part}" for n, part in zip(notes, parts, strict=True))


def special(line):
    return f"***Start_Special***\nSettings\n{line}\n1.0\t100.0\n***End_Special***\n"


@pytest.mark.parametrize(
    ("stating", "is_sure"), [((1, 0), False), ((0, 1), False), ((1, 0, 1), False), ((1, 1), True)]
)
def test_an_lvm_segments_current_is_its_own(read, stating, is_sure):
    content = segments(*("Notes\t2 mA\n" * each for each in stating))
    assert current(read(content).titles) == ([2], is_sure)
    for_all = content.replace("X_Columns", "Description\t2 mA\nX_Columns")
    assert current(read(for_all).titles) == ([2], True)


def test_special_blocks_and_descriptions_count_like_other_lines(read):
    assert current(read(segments(special("Excitation_Current\t2 mA"))).titles) == ([2], True)
    table = read(segments(special("Current (mA)\t1"), special("Current (mA)\t1.414")))
    assert (values(table, "R"), values(table, "Current")) == (
        [25.5, 25.6] * 2,
        [1, 1, 1.414, 1.414],
    )
    with pytest.raises(ReadError, match="line 22: 'Unit kOhm' states a new unit"):
        read(segments("", special("Unit\tkOhm")))
    zoned = read(segments("Notes\tTime zone: UTC+02:00\n"), time_zone="Asia/Tokyo")
    assert stamps(zoned.times)[0] == "2026-07-01 07:00:00"
    assert names(read(segments(special("Gain\t2")))) == ["X_Value", "R"]


def runs(*properties):
    return tdms(*([("g", "R", [25.5], each)] for each in properties))


AT_2_MA = {"Current (mA)": 2}
STARTS = [{"wf_start_time": np.datetime64(f"2026-03-0{day}T09:00", "us")} for day in (4, 5)]


@pytest.mark.parametrize(
    ("properties", "stated"),
    [
        ([AT_2_MA, {}, {}], ([2], True)),  # one run: a property holds until it is stated anew
        ([STARTS[0] | AT_2_MA, STARTS[1] | AT_2_MA], ([2], True)),
        ([STARTS[0] | AT_2_MA, STARTS[1]], ([2], False)),
        ([{}, AT_2_MA], ([2], False)),
        ([{"Notes": "at 2 mA"}, {"Notes": "done"}], ([2], False)),
        ([{"Current (mA)": 1 + (n == 37), "n": n} for n in range(100)], ([1, 2], False)),
    ],
)
def test_every_tdms_segment_is_searched(read, properties, stated):
    assert current(read(runs(*properties)).column("R").headings) == stated


def test_tdms_properties_that_follow_all_readings_hold_for_them(read):
    with TdmsWriter(saved := io.BytesIO()) as writer:
        writer.write_segment([ChannelObject("g", "R", np.array([25.5, 25.6]))])
        writer.write_segment([RootObject(AT_2_MA), GroupObject("g", {"Notes": "Unit: kOhm"})])
    table = read(saved.getvalue())
    assert (current(table.titles), table.column("R").unit) == (([2], True), "kΩ")


def test_one_of_many_tdms_runs_in_another_unit_is_refused(read):
    units = [{"unit_string": "kOhm" if n == 12 else "Ohm"} for n in range(30)]
    with pytest.raises(ReadError, match="are in kΩ and Ω"):
        read(runs(*units))


@pytest.mark.parametrize(("index", "scaler_bytes"), [(0x1269, 20), (0x126A, 17)])
def test_properties_after_a_daqmx_index_in_big_endian_order(index, scaler_bytes):
    def text(words):
        return struct.pack(">L", len(words)) + words

    scalers = struct.pack(">LLLQL", index, 0xFFFFFFFF, 1, 4, 2) + bytes(2 * scaler_bytes)
    stated = struct.pack(">L", 1) + text(b"Notes") + struct.pack(">L", 0x20) + text(b"1 mA")
    body = struct.pack(">L", 1) + text(b"/'g'/'R'") + scalers + struct.pack(">LL", 1, 2) + stated
    content = b"TDSm\xce\0\0\0" + struct.pack(">LQQ", 4713, len(body) + 8, len(body)) + body
    (segment,) = segments_of(io.BytesIO(content + bytes(8)), len(content) + 8)
    assert (segment.properties, segment.filled) == ({"/'g'/'R'": {"Notes": "1 mA"}}, {"/'g'/'R'"})


@pytest.mark.parametrize("note", ["°F", "kOhm", "1.414 mA", "2mA"])
def test_a_lone_unit_or_current_is_a_note_and_no_column_of_them(read, note):
    table = read(as_csv(["", "", note, ""]), preview=True)
    assert (asked(table), table.column("R (Ohm)").unit) == ([("notes", ["ignore", "hold"])], "Ω")


@pytest.mark.parametrize(
    ("note", "what"),
    [
        ("current doubled", "current"),
        ("x sqrt2", "current"),
        ("changed the unit", "unit"),
        ("clock set to UTC", "time"),
        ("now measuring probe B", "probe"),
    ],
)
def test_a_change_with_no_new_value_is_a_question_too(read, note, what):
    content = as_csv(["", "", note, ""])
    assert asked(read(content, preview=True)) == [("notes", ["ignore", "hold"])]
    with pytest.raises(ReadError, match=f"line 5: .* changes the {what}"):
        read(content, notes="hold")


def test_a_pop_up_comment_on_a_heading_is_a_question(read):
    table = read(as_pop_ups(["Anna:\nall at 2 mA"], first_line=1), preview=True)
    assert asked(table) == [("notes", ["ignore", "hold"])]


def test_too_many_pop_up_comments_are_refused_under_a_cap(read):
    with zipfile.ZipFile(io.BytesIO(as_pop_ups(["x"]))) as small:
        parts = {name: small.read(name) for name in small.namelist()}
    with zipfile.ZipFile(saved := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as large:
        for name, content in parts.items():
            large.writestr(name, content.replace(b">x<", b">" + b"x" * 5_000_000 + b"<"))
    with capped(), pytest.raises(ReadError, match="a sheet's comments"):
        read(saved.getvalue())
