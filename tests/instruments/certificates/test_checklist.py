"""The checks that a review page opens with, and the verdict in every list."""

import csv
import io
import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from instruments.calibration.checklist import Figure
from instruments.engine.criteria import Criterion
from instruments.register.equipment import add_customer
from tests.instruments.certificates.first_rules import by_first_rules
from tests.support.builders import IPQ_POINTS, days_ago, register, sprt
from tests.support.calibrations import bath, calculated, ipq_calibration, typed_run
from tests.support.certificates import issued
from tests.support.fixtures import PASSWORD
from tests.support.pages import main_of, page_text, text_in
from tests.support.pdfs import pdf_text


@pytest.fixture
def submitted(api, work):
    def of(calibration):
        assert calculated(calibration).result, calibration.problems
        reply = api().post("certificates/", {"calibration": calibration.pk})
        assert reply.status_code == 201, reply.json()
        work()
        return f"certificates/{reply.json()['id']}/"

    return of


def display_run(by, errors_k, item=None, references=None, **details):
    rows = [(50 * place, 50 * place + error_k) for place, error_k in enumerate(errors_k)]
    item = item or register("thermometer")
    return typed_run(by, item, rows, references, resolution_k=0.01, curve="none", **details)


def rows_of(reply):
    rows = main_of(reply).xpath("//*[@id='checks']//tbody/tr")
    return {text_in(row[0]): row for row in rows}


@pytest.mark.usefixtures("blank_pages")
def test_each_check_is_passed_noted_accepted_or_not_applicable(person, api, pages, submitted, work):
    overdue, reviewer = sprt(days_ago(800)), api("reviewer", "other")
    calibration = display_run(person("technician"), [0.1, -2.5, 0.7], references=[overdue])
    for problem in api().get(f"calibrations/{calibration.pk}/").json()["problems"]:
        acceptance = {"finding": problem["key"], "justification": "Checked since"}
        reviewer.post(f"calibrations/{calibration.pk}/deviations/", acceptance)
        work()
    route = submitted(calibration)

    given = api("viewer").get(f"{route}checks/").json()
    checks = {each["criterion"]: each for each in given["checks"]}
    assert given == api().get(f"results/{calibration.result_id}/checks/").json()
    assert list(checks) == [each.value for each in Criterion]
    assert [checks[name]["state"] for name in ("identity", "held_still", "standards_fit")] == [
        *("passed", "not_applicable", "accepted")
    ]
    assert [each["size"] for each in checks["identity"]["figures"]] == pytest.approx(
        [2.5, 0.7, 0.1]
    )
    (accepted,) = checks["standards_fit"]["accepted"]
    assert (accepted["accepted_by"], accepted["justification"]) == ("Test other", "Checked since")

    review = pages("reviewer").get(f"/{route}")
    assert review.text.index('id="checks"') < review.text.index("Approve and issue")
    for reply in (review, pages().get(calibration.get_absolute_url())):
        rows = rows_of(reply)
        assert list(rows) == [each.heading for each in Criterion]
        _, state, found = rows["The item is what it is said to be"]
        assert text_in(state) == "Passed"
        assert re.fullmatch(
            r"Its error at 50 °C: 2.5 K; at most 10(\.\d+)? K .*", text_in(found[0])
        )
        assert re.fullmatch(r"2 more .* 0.7 K.* 0.1 K.*", text_in(found.find("details")))
        fit = text_in(rows["The standards were fit for use"])
        assert re.search(rf"Accepted .*{overdue.serial}.* by Test other: Checked since", fit)
        assert "Not applicable" in text_in(rows["The item held still"])


def test_a_warning_is_to_be_noted(person, api, pages):
    calibration = ipq_calibration(person("technician"))
    row = rows_of(pages().get(calibration.get_absolute_url()))["The chain is whole"]
    assert "To be noted No standard is named" in text_in(row)


@pytest.mark.parametrize(
    ("size", "limit", "is_least", "words", "is_beyond"),
    [
        (0.12345, 2, False, "0.123 mK; at most 2 mK", False),
        (2.0004, 2, False, "2.0004 mK; at most 2 mK", True),
        (0.1 + 0.2, 0.3, False, "0.3 mK; at most 0.3 mK", False),
        (-30, 2, False, "-30 mK; at most 2 mK", False),
        (2e-10, 2, False, "0 mK; at most 2 mK", False),
        (3, 2, True, "3 mK; at least 2 mK", False),
        (0, 2, True, "0 mK; at least 2 mK", True),
        (0, 0, False, "0 mK; at most 0 mK", False),
    ],
)
def test_a_figure_can_be_told_from_its_limit(size, limit, is_least, words, is_beyond):
    figure = Figure("It", size, limit, "mK", is_least, "")
    assert (figure.sentence, figure.is_beyond) == (f"It: {words} is allowed.", is_beyond)


@pytest.mark.usefixtures("blank_pages")
def test_a_result_of_the_first_rules_says_that_it_was_not_checked(person, api, pages):
    with by_first_rules():
        certificate = issued(ipq_calibration(person("technician")))
    reply = pages().get(certificate.get_absolute_url())
    assert "made before LabCal had these checks" in page_text(reply) and not rows_of(reply)
    given = api().get(f"certificates/{certificate.pk}/checks/").json()
    assert (given["was_checked"], given["checks"]) == (False, [])


def test_the_change_since_the_last_certificate_is_shown_and_printed(
    person, api, pages, submitted, work
):
    item, grown = sprt(), 1 + 20e-6
    rows = [{"t90_c": t, "resistance_ohm": r * grown, "expanded_u_mk": 1} for t, r in IPQ_POINTS]
    route = submitted(ipq_calibration(person("technician"), item, measurements=rows[::-1]))
    number = item.current_record.certificate_number

    change = api().get(f"{route}checks/").json()["item_change"]

    # W grows by 0.003 988 a kelvin at TPW, and the two U are 1 mK and 2 mK.
    at_tpw = {"point": "TPW", "size": 20e-3 / 0.003988, "expanded_u": 5**0.5}
    assert change["points"][0] == pytest.approx(at_tpw, abs=0.01)
    assert (change["certificate_number"], change["unit"]) == (number, "mK")
    shown = text_in(main_of(pages().get(f"/{route}")).get_element_by_id("item-change"))
    assert "TPW +5.0 2.2 More than U" in shown and number in shown
    api("reviewer").post(f"{route}approve/", {"password": PASSWORD})
    work()
    printed = " ".join(pdf_text(api().get(f"{route}pdf/").getvalue()).split())
    assert f"Since certificate {number} of {days_ago(100)}" in printed
    assert "+5.0 mK (U = 2.2 mK) at TPW" in printed


@pytest.mark.usefixtures("blank_pages")
def test_a_standards_longer_interval_stands_beside_the_checks(person, api, pages, submitted):
    reference = sprt()
    route = submitted(display_run(person("technician"), [0.1, 0.1], references=[reference]))
    reply = api().patch(f"instruments/{reference.pk}/", {"interval_months": 120})
    assert reply.status_code == 200

    standards = api().get(f"{route}checks/").json()["changed_standards"]

    (own,) = (each for each in standards if each["instrument"] == reference.pk)
    change = own["changes"][-1]
    assert "120" in change["what"] and change["is_confirmed"] is False
    assert own["used_on"] == str(days_ago(2))
    shown = text_in(main_of(pages().get(f"/{route}")).get_element_by_id("standard-changes"))
    assert f"{change['what']} Not confirmed" in shown


def verdicts_in(reply):
    """By the text of each row that has one."""
    found = {}
    for table in main_of(reply).xpath("//table[thead//th[normalize-space()='Conformity']]"):
        found |= {text_in(row): text_in(row[-1]) for row in table.xpath("tbody/tr")}
    return found


@pytest.mark.usefixtures("blank_pages")
def test_a_failing_item_is_marked_in_every_list(person, api, pages, submitted):
    by, customer, client = person("technician"), add_customer(name="Dairy"), pages()
    judged = {"tolerance_k": 0.5, "decision_rule": "simple"}

    def calibrate(serial, error_k):
        item = register("thermometer", serial=serial, owner=customer)
        return display_run(by, [0.1, error_k], item, **judged)

    bad, good = calibrate("BAD-1", 0.9), calibrate("GOOD-1", 0.2)
    certificates = [issued(bad), issued(good)]
    submitted(calibrate("BAD-2", -0.9)), submitted(calibrate("GOOD-2", 0))

    lists = ["/", "/calibrations/", "/certificates/", customer.get_absolute_url()]
    for path in lists:
        seen = verdicts_in(client.get(path))
        assert {("BAD" in row, words) for row, words in seen.items()} == {
            *((True, "✕ fail"), (False, "pass"))
        }, path
    for calibration, words in ((bad, "✕ fail"), (good, "pass")):
        for owner in (calibration.instrument, calibration.run_items.get().run):
            assert set(verdicts_in(client.get(owner.get_absolute_url())).values()) == {words}
        own_page = client.get(calibration.instrument.get_absolute_url())
        assert ("out-of-tolerance" in own_page.text) == (calibration == bad)
    found = client.get("/search/", {"q": certificates[0].number[:-1]})
    assert sorted(verdicts_in(found).values()) == ["pass", "✕ fail"]
    failed = text_in(main_of(client.get(lists[-1])).get_element_by_id("out-of-tolerance"))
    assert "BAD-1" in failed and "GOOD" not in failed and "BAD-2" not in failed
    for path in lists[1:3]:
        rows = csv.DictReader(io.StringIO(client.get(path, {"export": "csv"}).text))
        assert {("BAD" in each["Item"], each["Conformity"]) for each in rows} == {
            *((True, "fail"), (False, "pass"))
        }
    given = api().get("certificates/").json()["results"]
    assert [each["conformity"] for each in given] == ["pass", "fail", "pass", "fail"]

    def queries():
        with CaptureQueriesContext(connection) as made:
            [client.get(path) for path in lists]
        return len(made)

    few = queries()
    issued(calibrate("BAD-3", 0.8)), submitted(calibrate("BAD-4", 0.8))
    assert queries() == few


def test_a_list_says_what_a_pass_leaves_out(person, pages, api):
    by, item = person("technician"), register("prt", nominal_ohm=100)
    details = {"tolerance_class": "AA", "element": "film", "decision_rule": "simple"}
    # IEC 60751 gives 100 Ω and 175.856 Ω.
    calibration = typed_run(by, item, [(0, 100.02), (200, 175.876)], curve="none", **details)
    run = {"references": [sprt().pk], "items": [item.pk], "medium": bath().pk}
    before = api().post("runs/", {**run, "purpose": "as_found"}, format="json").json()
    found = {"measured_on": days_ago(3), "rows": [[0, 100.06]], "references_in_celsius": True}
    api().put(f"runs/{before['id']}/readings/", found, format="json")
    assert calculated(calibration).result, calibration.problems

    (words,) = verdicts_in(pages().get("/calibrations/")).values()

    assert words == "pass not every point judged; as found: fail"
