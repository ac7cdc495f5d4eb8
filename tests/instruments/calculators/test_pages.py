"""What holds for every calculator: its page, its CSV, its guards."""

import copy
import csv
import io
import json

import pytest
from django.core.exceptions import ValidationError
from lxml import html

from instruments.calculators.catalogue import CALCULATORS
from instruments.calculators.inputs import Number, Numbers, Sheet
from tests.support import builders

STANDALONE = [slug for slug in CALCULATORS if slug != "thermometer"]
SHEET = {
    "rows.name": ["=1+1 <b>$x$", "", "drift"],
    "rows.distribution": ["standard", "", "standard"],
    "rows.figure": ["0,3", "", "0.4"],
}


@pytest.mark.parametrize("slug", CALCULATORS)
def test_the_filled_in_form_gives_what_the_example_gave(pages, slug):
    builders.sprt()
    client, url = pages("viewer"), f"/calculators/{slug}/"
    assert "Fill in the example" in client.get(url).text
    example = client.get(f"{url}?example=1")
    typed = {"export": "csv"}
    for name, value in html.fromstring(example.text).get_element_by_id("calculator").form_values():
        typed.setdefault(name, []).append(value)
    rows = list(csv.reader(io.StringIO(client.post(url, typed).text)))
    assert ["Result", example.context["result"]["answer"]] in rows
    assert client.post(url, {}).status_code == 400


def test_who_may_calculate(client, api):
    assert client.get("/calculators/helium/").status_code == 302
    assert client.post("/api/v1/calculators/helium/").status_code == 401
    assert api("instrument").post("calculators/helium/", {}).status_code == 403


def test_a_rows_name_stays_text(pages):
    client = pages("viewer")
    page = client.post("/calculators/budget/", SHEET).text
    assert "U = 1.0 (k = 2)" in page
    assert "<b>$x$" not in page
    assert "'=1+1 <b>$x$," in client.post("/calculators/budget/", {**SHEET, "export": "csv"}).text


def test_an_error_names_its_cell_and_keeps_what_was_typed(pages):
    page = pages("viewer").post("/calculators/budget/", {**SHEET, "rows.figure": ["0,3", "", "o"]})
    assert page.status_code == 400
    assert "Row 3, Figure: “o” is not a number" in page.text
    assert 'value="0,3"' in page.text


def test_a_page_bounds_its_input(pages):
    client = pages("viewer")
    assert "at most 10000" in client.post("/calculators/type-a/", {"readings": "1\n" * 10_001}).text
    many = {name: cells[:1] * 61 for name, cells in SHEET.items()}
    assert "at most 60 rows" in client.post("/calculators/budget/", many).text
    assert "out of reach" in client.post("/calculators/rounding/", {"value": "1e300"}).text


def spoilt_requests(calculator):
    example = {**calculator.example, "trials": 2000}
    for number in (0.0, -1.0, 1e-30, 0.5, 300.0, 1e30, -1e30):
        for entry in calculator.inputs:
            if isinstance(entry, Number):
                yield {**example, entry.name: number}
            elif isinstance(entry, Numbers):
                yield {**example, entry.name: [number]}
                yield {**example, entry.name: [number], "extrapolate": True}
            elif isinstance(entry, Sheet) and entry.name in example:
                for cell in (cell for cell in entry.cells if isinstance(cell, Number)):
                    rows = copy.deepcopy(example[entry.name])
                    rows[-1][cell.name] = number
                    yield {**example, entry.name: rows}
                    yield {**example, entry.name: rows[-1:]}
                    yield {**example, entry.name: [{**row, cell.name: number} for row in rows]}


@pytest.mark.parametrize("slug", STANDALONE)
def test_any_number_gives_a_finite_result_or_a_refusal(slug):
    calculator, refused = CALCULATORS[slug], 0
    for request in spoilt_requests(calculator):
        try:
            result = calculator.calculate(request)
        except ValidationError:
            refused += 1
        else:
            json.dumps(result, allow_nan=False)
    assert refused


@pytest.mark.parametrize("body", [r'{"isotope": "\ud800"}', r'{"\ud800": 1}', "[]", "{"])
def test_a_malformed_request_is_refused(api, body):
    response = api("viewer").post("calculators/helium/", body, content_type="application/json")
    assert response.status_code == 400
