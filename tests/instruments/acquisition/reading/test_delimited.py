import csv
import io
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from instruments.acquisition.reading import (
    AmbiguityError,
    Finding,
    Findings,
    ReadError,
    ReadOptions,
    decoding,
)
from tests.instruments.acquisition.reading.helpers import lines_of, names, stamps, values

PLAIN = (
    "Time,R (Ω),T (°C)\n2026-03-14 10:00:00,25.56217,23.01\n2026-03-14 10:00:10,25.56218,23.02\n"
)
EUROPEAN = PLAIN.replace(",", ";").replace(".", ",")
UNITLESS = PLAIN.replace(" (Ω)", "").replace(" (°C)", "")
SAVED_AS = {
    "plain": PLAIN,
    **{name: PLAIN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "gbk")},
    "cp1252": PLAIN.replace("Ω", "Ohm").encode("cp1252"),
    **{repr(end): PLAIN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", ",\n", " \n\n")},
    **{repr(mark): PLAIN.replace(",", mark) for mark in ("\t", ";", "|", ", ", " ", "   ")},
    "no last line end": PLAIN + "End of file",
    "decimal comma": EUROPEAN,
    "decimal comma and spaces": EUROPEAN.replace(";", " "),
    "quoted": "".join(f'"{line}"\n'.replace(";", '","') for line in EUROPEAN.splitlines()),
    "sep line": "sep=;\n" + EUROPEAN,
    "titles": "Run 5, bath 2\nSerial,1234\nExported,2026-03-15,\n\n" + PLAIN,
    "settings": "Ch,Name,Range,NPLC\n" + "101,a,100,10\n" * 4 + "\n" + PLAIN,
    "group names": ",Bridge,Room\n" + PLAIN,
    "footers": PLAIN + ",,\nMean,25.562175,23.015\nReadings:,2,2\nEnd of file\n",
    "header again": PLAIN.replace("23.01\n", "23.01\nTime,R (Ω),T (°C)\n"),
    "unit row": UNITLESS.replace("T\n", "T\n,Ohm,degC\n"),
    "units in cells": UNITLESS.replace(",23", " Ω,23")
    .replace("1\n", "1°C\n")
    .replace("2\n", "2°C\n"),
    "colour codes": PLAIN.replace("25.56217", "\x1b[32m25.56217\x1b[0m"),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_the_same_data_however_it_is_saved(read, form):
    table = read(SAVED_AS[form])
    assert stamps(table.times) == ["2026-03-14 10:00:00", "2026-03-14 10:00:10"]
    assert [(c.name[0], c.unit, c.values.tolist()) for c in table.columns[1:]] == [
        ("R", "Ω", [25.56217, 25.56218]),
        ("T", "°C", [23.01, 23.02]),
    ]
    assert not table.cut_off
    saved = json.loads(json.dumps(table.options.to_json()))
    assert ReadOptions.from_json(saved) == table.options
    assert read(SAVED_AS[form], **saved).columns[1].values.tolist() == [25.56217, 25.56218]


@pytest.mark.parametrize(
    "wrong",
    [
        *({"encoding": name} for name in ("hex", "locale", "undefined")),
        *({"decimal": ";"}, {"time_zone": "../x"}, {"header_line": "2"}, {"x": 1}),
    ],
)
def test_invalid_options_are_refused(wrong):
    with pytest.raises(ValueError, match=r"valid|unknown"):
        ReadOptions.from_json(wrong)


def test_the_code_page_is_a_question_that_does_not_block(read):
    content = "n,Датчик\n1,2.5\n".encode("cp1251")
    assert [(q.option, q.blocking) for q in read(content).questions] == [("encoding", False)]
    assert names(read(content, encoding="cp1251")) == ["n", "Датчик"]
    assert names(read("n,Датчик\n1,2.5\n", encoding="cp1251")) == ["n", "Датчик"]


def test_a_stray_byte_does_not_spoil_utf8(read):
    table = read("n,Température élevée\n1,2.5\n".encode() + b"\xb0\n")
    assert names(table)[1] == "Température élevée"
    assert "not utf-8" in table.warnings[0]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("t,T,T,\n1,1.5,2.5,3.5\n", ["t", "T", "T #2", "Column 4"]),
        ("Time,101,102\n0,1.5,2.5\n1,1.6,2.6\n", ["Time", "101", "102"]),
        ("Serial,1234\nch,value\n1,2.5\n2,3.5\n", ["ch", "value"]),
        ("Time   Ch 1   Oil bath\n0  25.5  1.5\n1  25.6  1.6\n", ["Time", "Ch 1", "Oil bath"]),
        ("0,1.5\n1,1.6\n", ["Column 1", "Column 2"]),
        ("R\nERR\n25,5\n25,6\n", ["R"]),
    ],
)
def test_names(read, text, expected):
    assert names(read(text)) == expected


@pytest.mark.parametrize(
    ("text", "option", "answer", "first_row"),
    [
        ("25,5\n26,5\n", "separator", "none", [25.5]),
        ("25,5\n26,5\n", "separator", ",", [25, 5]),
        ("101,102\n1.5,2.5\n", "header_line", 1, [1.5, 2.5]),
        ("n,R\n1,25,5\n2,25,6\n", "header_line", 0, [1, 25, 5]),
    ],
)
def test_doubtful_layouts_are_questions(read, text, option, answer, first_row):
    with pytest.raises(AmbiguityError) as raised:
        read(text)
    assert raised.value.questions[0].option == option
    assert answer in dict(raised.value.questions[0].choices)
    assert [column.values[0] for column in read(text, **{option: answer}).columns] == first_row


def test_every_line_is_a_row_or_is_listed(read):
    table = read('Title\nn,R,T\n1,1.5,2\n\n2,1.6\n3,1,7,2\n4,"1.8,2\n5,1.9,2\nTotal,3.4,4\n')
    assert (table.lines.tolist(), values(table, "R")) == ([3, 8], [1.5, 1.9])
    assert (table.skipped.count, lines_of(table.skipped)) == (6, [1, 4, 5, 6, 7, 9])


def test_the_listing_is_capped_but_not_the_count(read):
    skipped = read("n,R\n" + "1,1.5\n\n" * 300 + "oops\n").skipped
    assert (skipped.count, len(skipped.listed), skipped.listed[-1].line) == (301, 100, 602)


def test_a_decimal_comma_does_not_spill_into_a_spare_column(read):
    table = read("n,R,note\n0,1.5,\n1,1,6,\n2,1.7,\n3,1.8,\n")
    assert (values(table, "R"), lines_of(table.skipped)) == ([1.5, 1.7, 1.8], [3])


def test_rows_that_quotes_join_are_pointed_out(read):
    table = read('n,R,note\n1,1.5,a\n2,1.6,"\n3,1.7,"\n4,1.8,b\n')
    assert table.warnings == ["Lines 3 to 4 are one row, joined by quotes."]


@pytest.mark.parametrize("padding", [" ", "\0"])
def test_many_different_texts(read, padding):
    notes = [f"e\u0301 {n}" for n in range(300)]
    table = read("R,note\n" + "".join(f"1.5, {note}{padding}\n" for note in notes))
    assert values(table, "note") == [f"é {n}" for n in range(300)]


def test_a_status_is_not_a_summary_but_a_label_below_the_table_is(read):
    assert read("n,R,note\n0,1.5,\n1,1.6,max\n").rows == 2
    assert values(read("T,R\n1.5,2.5\n1.6,2.6\nn,2\n"), "R") == [2.5, 2.6]


def test_a_comment_among_the_rows_is_skipped(read):
    table = read("n;R\n0;25,5\n# offset;0.25\n1;25,6\n")
    assert (values(table, "R"), lines_of(table.skipped)) == ([25.5, 25.6], [3])


def test_joined_logs_with_other_columns_are_refused(read):
    with pytest.raises(ReadError, match="line 5: a second header"):
        read("n,a,b\n1,1.5,2.5\n2,1.5,2.5\n3,1.5,2.5\nn,b,a\n4,2.5,1.5\n")


@pytest.mark.parametrize("text", ["", "\n \n", "Time,Ch 101 (OHM),Ch 102 (C)\n"])
def test_no_data_is_an_error(read, text):
    with pytest.raises(ReadError, match=r"empty|no rows"):
        read(text)


@pytest.mark.parametrize("style", ["{:.5f}", "{:.4e}", "{!r}", "{:.0f}", '"{:.2f}"'])
def test_no_cut_gives_a_wrong_reading_silently(read, style):
    cells = [style.format(number) for number in (125.5, 125.25, 125.125, 125.0625)]
    text = "n,R\n" + "".join(f"{n},{cell}\n" for n, cell in enumerate(cells))
    for end in range(text.rindex("3,") + 1, len(text) - 1):
        table = read(text[:end])
        assert "cut off" in table.warnings[0]
        assert table.rows == 3 or style in ("{!r}", "{:.0f}")


def test_a_complete_last_line_needs_no_line_end(read):
    table = read("n,R\n1,1.25\n2,1.35\n3,1.45")
    assert (values(table, "R"), table.warnings) == ([1.25, 1.35, 1.45], [])


def test_a_power_cut_leaves_zero_bytes(read):
    table = read("n,R\n1,1.2\n2,1.35\n3,1.4" + "\0" * 200_000)
    assert (values(table, "R"), table.cut_off) == ([1.2, 1.35], True)


@pytest.mark.parametrize(
    "text",
    [
        "Channel,Value,Unit\n1,25.5,Ohm\n2,23.5,C\n1,25.6,Ohm\n",
        "Channel,Value\n1,25.5 Ω\n2,23.5 °C\n1,25.6 Ω\n",
    ],
)
def test_one_row_a_channel(read, text):
    table = read(text)
    column, rows = table.column("value"), table.rows_by(table.channel_column)
    assert {name: column.values[at].tolist() for name, at in rows.items()} == {
        "1": [25.5, 25.6],
        "2": [23.5],
    }
    assert (column.unit, column.units.tolist()) == (None, ["Ω", "°C", "Ω"])


def test_cells_as_text_are_not_converted(read):
    table = read(
        'Register\n\nSerial;Model;Due;Note\n0088;5626;04/03/2026\n1e3;A, B;;"x\ny"', as_text=True
    )
    assert [column.values.tolist() for column in table.columns] == [
        ["0088", "1e3"],
        ["5626", "A, B"],
        ["04/03/2026", ""],
        ["", "x\ny"],
    ]
    assert table.lines.tolist() == [4, 5]


@settings(derandomize=True, max_examples=150, deadline=None)
@given(
    st.lists(
        st.lists(st.text('a1.,;"\n é', max_size=5), min_size=3, max_size=3), min_size=1, max_size=8
    ),
    st.sampled_from(",;\t"),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    st.sampled_from([7, 40, 1 << 20]),
)
def test_whatever_the_csv_module_writes_comes_back(read, rows, separator, quoting, block_bytes):
    """Plain lines are split by numpy and odd ones singly, in blocks that end anywhere."""
    rows = [["x", *row] for row in rows]
    text = io.StringIO()
    csv.writer(text, delimiter=separator, quoting=quoting).writerows([list("abcd"), *rows])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(decoding, "BLOCK_BYTES", block_bytes)
        table = read(text.getvalue(), as_text=True, separator=separator, header_line=1)
    cells = zip(*(column.values.tolist() for column in table.columns), strict=True)
    assert [list(row) for row in cells] == [[cell.strip() for cell in row] for row in rows]


def test_a_column_may_begin_in_a_later_block(read, monkeypatch):
    monkeypatch.setattr(decoding, "BLOCK_BYTES", 64)
    table = read("n,R,note\n" + "1,,\n" * 100 + "2,1.5,late\n")
    assert values(table, "R") == [None] * 100 + [1.5]
    assert values(table, "note") == [""] * 100 + ["late"]


def test_skipped_lines_answer_to_their_former_names(read):
    assert read("Title\nn,R\n1,2.5\n").skipped == Findings(
        1, [Finding(1, "above the table", "Title")]
    )
