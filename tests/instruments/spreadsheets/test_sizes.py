"""Sheets beyond a limit, and reports too long for a list."""

import io

import openpyxl
import pytest

from tests.instruments.acquisition.reading.test_limits import cell, with_parts
from tests.support.limits import capped

HEADER = "Serial,Kind,Model\n"


def baths(count):
    return HEADER + "".join(f"B{number},Bath,M\n" for number in range(count))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lambda: HEADER + " " * 20_000_000, "limit of 20 MB"),
        (lambda: baths(25_001), "the limit is 25,000"),
        (lambda: "a," * 100 + "a\n", "limit of 100"),
        (lambda: HEADER + "a,b,c\n" * 3_000_000, "limit of 3,000,000 cells"),
        (lambda: with_parts(1, b"<row>%b</row>" % cell(b"CV", 30_001)), "limit of 3,000,000 cells"),
    ],
    ids=range(5),
)
def test_an_oversized_sheet(content, cause, send):
    content = content()
    with capped():
        assert cause in send(content)["error"]


@pytest.mark.slow
def test_an_oversized_dry_run(send):
    """JSON spells each of these characters in six, so a sheet under 20 MB is enough."""
    rows = "".join(f"B{number},Bath,M,{'é' * 4000}\n" for number in range(4400))
    content = f"Serial,Kind,Model,Notes\n{rows}".encode("cp1252")
    with capped(cpu_seconds=15):
        assert "dry run is larger than the limit of 100 MB" in send(content)["error"]


def test_the_list_has_only_short_reports_whole(send, api):
    short, long = send(baths(200)), send(baths(201))
    listed = api().get("spreadsheet-imports/").json()["results"]
    summary = {name: long["report"][name] for name in ("counts", "is_sound")}
    assert (listed, len(long["report"]["rows"])) == ([long | {"report": summary}, short], 201)


def test_a_unit_in_a_number_format(send):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Serial", "Kind", "Model", "Nominal resistance", "Interval"])
    book.active.append([12, "PRT", "M", 1, 2])
    book.active["D2"].number_format, book.active["E2"].number_format = '0 "kΩ"', '0 "years"'
    book.active["A2"].number_format = '"P-"000'
    book.save(saved)
    values = send(saved.getvalue())["report"]["rows"][0]["values"]
    assert (values["serial"], values["nominal_ohm"], values["interval_months"]) == (
        "P-012",
        1000,
        24,
    )
