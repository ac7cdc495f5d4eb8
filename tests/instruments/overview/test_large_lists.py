from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from benchmarks.load.copying import last_ids, multiply_since
from benchmarks.load.laboratory import fill
from benchmarks.load.pages import main_pages, narrowed_lists
from benchmarks.load.searches import FILTERED
from instruments.assurance.checks import record_check
from instruments.assurance.models import Check
from instruments.certificates.models import Certificate
from tests.support.builders import IPQ_R_TPW, cell, days_ago, sprt
from tests.support.certificates import second_person


def query_counts(client, paths):
    counts = {}
    for path in paths:
        with CaptureQueriesContext(connection) as queries:
            assert client.get(path).status_code == 200, path
        counts[path] = len(queries)
    return counts


def test_no_page_makes_more_queries_in_a_larger_laboratory(pages, person, work):
    client, shared_cell = pages("administrator"), cell()
    second_person()
    work()
    empty = last_ids()
    fill(person("administrator"), shared_cell, thermometers=2)
    paths = main_pages(shared_cell) + narrowed_lists()
    few = query_counts(client, paths)

    multiply_since(empty, times=4)

    assert (Check.objects.count(), Certificate.objects.filter(status="issued").count()) == (160, 16)
    assert query_counts(client, paths) == few
    # Each order of each list can be searched.
    for name in FILTERED:
        for column in client.get(reverse(name)).context["table"]["columns"]:
            if column.sort:
                asked = {"q": "s 1", "sort": f"-{column.sort}"}
                assert client.get(reverse(name), asked).status_code == 200, asked


def test_pages_of_a_sorted_and_filtered_list_hold_each_match_once(pages):
    empty = last_ids()
    cell(serial="odd"), cell(serial="even")
    multiply_since(empty, times=60)
    client, serials = pages(), []
    for number in (1, 2):
        page = client.get("/instruments/", {"q": "odd", "sort": "-serial", "page": number})
        serials += [row[0]["shown"] for row in page.context["table"]["rows"]]
    assert len(set(serials)) == 60
    assert serials == sorted(serials, reverse=True)
    assert all(serial.startswith("odd") for serial in serials)


def test_a_common_word_is_counted_ten_pages_ahead(pages):
    empty = last_ids()
    cell(serial="odd"), cell(serial="even")
    multiply_since(empty, times=560)
    first, later = (pages().get("/instruments/", {"q": "odd", "page": n}).text for n in (1, 12))
    assert "1 to 50 of 500 or more" in first
    assert "551 to 560 of 560<" in later
    for odd, shown in [("0", "1 to 50 of"), ("-1", "1 to 50 of"), ("9" * 30, "551 to 560 of")]:
        assert shown in pages().get("/instruments/", {"q": "odd", "page": odd}).text


def test_checks_are_found_by_serial_number_and_by_note(pages):
    def found(words):
        rows = pages().get("/checks/", {"q": words}).context["table"]["rows"]
        return {row[0]["record"] for row in rows}

    values = {"resistance_ohm": IPQ_R_TPW, "current_ma": 1}
    plain = record_check(sprt(serial="alpha"), days_ago(1), **values)
    noted = record_check(sprt(serial="beta"), days_ago(1), note="Beside Alpha", **values)
    assert found("ALPH") == {plain, noted}
    assert found("bet side") == {noted}
    assert found("gamma") == set()
