import pytest
from lxml import html

from instruments.assurance.checks import record_check
from tests.support.builders import IPQ_R_TPW, cell, days_ago, resistor, sprt, steady_log, upload


def found(client, path, words):
    return [row[0]["record"] for row in client.get(path, {"q": words}).context["table"]["rows"]]


def test_an_instrument_is_found_by_the_name_that_pages_show(pages):
    thermometer, water, standard = sprt(serial="052"), cell(serial="052a"), resistor(serial="052b")
    check = record_check(thermometer, days_ago(1), resistance_ohm=IPQ_R_TPW, current_ma=1)
    record_check(standard, days_ago(1), resistance_ohm=25)
    log = upload(steady_log(IPQ_R_TPW, days_ago(1)), instrument=thermometer, cell=water)
    client = pages("viewer")
    for name, item in [
        ("SPRT 052", thermometer),
        ("TPW cell 052", water),
        ("standard resistor 052", standard),
    ]:
        assert found(client, "/instruments/", name) == [item]
        [(_, table, _)] = client.get("/search/", {"q": name}).context["found"]
        assert [row[0]["record"] for row in table["rows"]] == [item]
    assert found(client, "/checks/", "SPRT 052") == [check]
    assert found(client, "/series/", "TPW cell 052a") == log.current_series


def test_a_sender_is_found_in_either_case(pages):
    sent = upload(steady_log(25.5, days_ago(1)), sender="Jürgen")
    assert found(pages("viewer"), "/uploads/", "JÜRGEN") == [sent]


def test_filtering_keeps_the_order(pages):
    sprt()
    page = html.fromstring(pages("viewer").get("/instruments/", {"sort": "-serial"}).text)
    [form] = page.find_class("filters")
    assert dict(form.form_values())["sort"] == "-serial"


@pytest.mark.parametrize("export", ["", "csv"])
@pytest.mark.parametrize(
    ("asked", "cause"),
    [({"q": "s " * 101}, "at most 200 characters"), ({"kind": "oven"}, "Select a valid choice")],
)
def test_a_filter_that_is_refused_says_why_and_lists_nothing(pages, asked, cause, export):
    sprt(serial="s-listed")
    page = pages("viewer").get("/instruments/", {**asked, "export": export}).text
    assert cause in page and "s-listed" not in page
