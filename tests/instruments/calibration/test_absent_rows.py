import pytest
from django.urls import reverse
from lxml import html

from instruments.calibration.editing import set_typed_values, start_calibration
from instruments.calibration.runs import start_run, type_set_points, update_run
from instruments.engine.method import methods
from instruments.engine.sources import why_no_record
from tests.support.builders import (
    IPQ_R_TPW,
    bridge,
    cell,
    days_ago,
    register,
    resistor,
    sprt,
    steady_log,
)
from tests.support.calibrations import (
    bath,
    calculated,
    problems,
    standard_template,
    steady_series,
    typed_run,
)
from tests.support.forms import filled_in

BRIDGE_ROWS = ("Reference: bridge", "Item: bridge or voltmeter")


@pytest.fixture
def run(person):
    """Three Pt100s, read in ohms on a bridge whose U is of a ratio, with no resistor named."""
    template = standard_template("comparison", 1.0, **dict.fromkeys(BRIDGE_ROWS))
    run = start_run(
        person("technician"),
        [sprt()],
        items=[register("prt", nominal_ohm=100) for _ in range(3)],
        medium=bath(),
        bridge=bridge(),
        details={"template": template, "curve": "none"},
    )
    return type_set_points(run, days_ago(2), [(30, 119.4, 119.4, 119.4)])


def calibrations_of(run):
    return [calculated(item.calibration) for item in run.items.order_by("id")]


def test_every_source_has_its_cause():
    for method in methods().values():
        for source in method.sources:
            assert why_no_record(source, method.sources, ()).endswith(".")
    sources = methods()["comparison"].sources
    assert "No bridge" in why_no_record("bridge_calibration", sources, ["resistor_calibration"])


def test_the_cause_that_is_named_is_what_mends_the_row(run):
    first = calibrations_of(run)[0]
    assert problems(first).count("only if its standard resistor is named too") == 2
    update_run(run, resistor=resistor())
    assert calculated(first).result


@pytest.mark.parametrize("is_shared", [False, True])
def test_typed_values_reach_the_others_of_a_run_only_if_asked(run, pages, is_shared):
    first, _, third = calibrations_of(run)
    calculated(set_typed_values(third, [{"row": BRIDGE_ROWS[0], "value": 9}]))
    url = f"/calibrations/{first.pk}/values/"
    form = pages().get(url)
    inputs = html.fromstring(form.text).xpath("//input[contains(@aria-label, 'bridge')]/@name")
    typed = dict.fromkeys(inputs, "2") | ({"is_shared": "on"} if is_shared else {})

    assert pages().post(url, {**filled_in(form), **typed}).status_code == 302

    values = [sorted(v.value for v in each.typed_values.all()) for each in calibrations_of(run)]
    assert values == ([[2, 2], [2, 2], [2, 9]] if is_shared else [[2, 2], [], [9]])
    assert [bool(each.result) for each in calibrations_of(run)] == [True, is_shared, is_shared]


def test_a_budget_names_the_rows_that_do_not_apply(person, pages):
    item = register("prt", nominal_ohm=100)
    result = typed_run(person("technician"), item, [(50, 119.4)], curve="none").result
    page = pages().get(reverse("result-budget", args=[result.pk, 0, 0])).text
    said = html.fromstring(page).get_element_by_id("left-out").text_content()
    assert "“Item: resolution”, since the item has no display" in said
    assert "“Item: calibration at TPW”" in said and said.count("“") == 2


def test_a_warning_of_every_series_is_given_once(person):
    item, standard = register("sprt", nominal_ohm=25.5), resistor()
    measurements = [
        {
            "series": steady_series(
                steady_log(w * IPQ_R_TPW / 25, days_ago(1), "ratio", scatter=1e-8),
                instrument=item,
                cell=cell(point),
                resistor=standard,
                current_ma=1,
            )
        }
        for point, w in (("Ga", 1.11812), ("TPW", 1))
    ]
    details = {"template": standard_template("fixed_point", 0.1), "sub_ranges": ["TPW-Ga"]}
    job = start_calibration(item, person("technician"), measurements=measurements, **details)
    (warning,) = [text for text in calculated(job).result.warnings if "no drift rate" in text]
    assert warning.startswith("Every series: ")
