"""The list of calculators, and the page that serves each of them."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.forms import Form
from django.http import HttpResponse
from django.shortcuts import render

from instruments.calculators.calculator import Calculator
from instruments.calculators.catalogue import CALCULATORS, GROUPS
from instruments.calculators.inputs import form_of
from instruments.calculators.outputs import Result
from labcal.accounts.access import Request, requires
from labcal.accounts.roles import Role
from labcal.web.charts import as_data_uri, render_chart
from labcal.web.csv_export import csv_response
from labcal.web.forms import show_refusal
from labcal.web.pages import bind
from labcal.web.tables import table

ROWS_SHOWN = 1000


@requires(Role.VIEWER)
def index(request: Request) -> HttpResponse:
    return render(request, "calculators/index.html", {"title": "Calculators", "groups": GROUPS})


@requires(Role.VIEWER)
def page(request: Request, calculator: Calculator) -> HttpResponse:
    query = {"instrument": request.GET.get("instrument", "")}
    wants_example = request.method != "POST" and "example" in request.GET
    example = calculator.worked_example(query) if wants_example else {}
    typed = {e.name: e.typed(example[e.name]) for e in calculator.inputs if e.name in example}
    form = bind(request, form_of(calculator.inputs), initial=query | typed)
    result, problems = None, []
    try:
        if example or form.is_valid():
            result = calculator.calculate(example or form.cleaned_data)
    except ValidationError as refusal:
        if example:
            problems = refusal.messages
        else:
            show_refusal(form, refusal)
    if result and "export" in request.POST:
        return csv_response(calculator.title, _csv_rows(calculator, result))
    context = {
        "title": calculator.title,
        "calculator": calculator,
        "form": form,
        "problems": problems + _problems(form),
        "lacks_example": wants_example and not example,
        "next": calculator.hands_on and CALCULATORS[calculator.hands_on[1]],
        **(_display(calculator, result) if result else {}),
    }
    if request.htmx:
        return render(request, "calculators/live.html", context)
    return render(request, "calculators/page.html", context, status=400 if form.errors else 200)


def _problems(form: Form) -> list[str]:
    beside_fields = [f"{field.label}: {error}" for field in form for error in field.errors]
    return [*map(str, form.non_field_errors()), *beside_fields]


def _display(calculator: Calculator, result: Result) -> dict[str, Any]:
    chart, image = calculator.chart, None
    if chart and result[chart.table]:
        shape: dict[str, Any] = chart.shape(result)
        image = render_chart(lambda axes: chart.draw(axes, result), **shape)
    return {
        "result": result,
        "chart": image and as_data_uri(image),
        "facts": [
            (figure.label, figure.shown(result))
            for figure in calculator.figures
            if figure.plain(result) is not None
        ],
        "tables": [
            {"about": each, "count": len(rows), **table(rows[:ROWS_SHOWN], each.columns(rows))}
            for each in calculator.tables
            if (rows := result[each.name])
        ],
    }


def _csv_rows(calculator: Calculator, result: Result) -> Iterator[Sequence[Any]]:
    for each in calculator.tables:
        if rows := result[each.name]:
            columns = each.columns(rows)
            yield [column.title for column in columns]
            yield from ([column.value_of(row) for column in columns] for row in rows)
            yield []
    for figure in calculator.figures:
        if (value := figure.plain(result)) is not None:
            yield [figure.label, value]
    yield ["Result", result["answer"]]
    yield from (["Warning", text] for text in result["warnings"])
    yield from (["Note", text] for text in result["notes"])
