from functools import partial

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render

from instruments.budgets.display import budget_columns
from instruments.calibration.display import numbered_tables, origin_links, uncertainty_chart
from instruments.calibration.links import page_of
from instruments.calibration.models import Result
from instruments.engine.budgeting import rows_left_out
from instruments.engine.figures import electrical_u_text
from instruments.engine.measurands import MEASURANDS
from labcal.accounts.access import Request, requires
from labcal.accounts.roles import Role
from labcal.web.charts import chart_response
from labcal.web.tables import table, table_as_csv


@requires(Role.VIEWER)
def chart(request: Request, pk: int) -> HttpResponse:
    result = get_object_or_404(Result, pk=pk)
    if result.outcome.main.curve is None:
        raise Http404
    return chart_response(uncertainty_chart(result.inputs, result.outcome))


@requires(Role.VIEWER)
def budget(request: Request, pk: int, group: int, place: int) -> HttpResponse:
    result = get_object_or_404(Result, pk=pk)
    try:
        point = numbered_tables(result)[group].points[place]
    except (IndexError, KeyError):
        raise Http404 from None
    measurand, page = MEASURANDS[point.measurand], partial(page_of, known=result.reduction_pages)
    title, columns = f"Budget at {point.name}", budget_columns(measurand, point, page)
    if request.GET.get("export") == "csv":
        return table_as_csv(title, point.budget.rows, columns)
    context = {
        "title": title,
        "result": result,
        "point": point,
        "combined_in_unit": point.budget.combined * point.value_per_unit,
        "left_out": rows_left_out(result.inputs, point).items(),
        "origins": origin_links(point.origins, result),
        "unit": measurand.unit_after_number,
        "expanded_in_unit": electrical_u_text(point),
        "cmc_page": page(point.expanded.link),
        "template_page": page(result.inputs.budget.link) if result.inputs.budget else "",
        "table": table(point.budget.rows, columns),
    }
    return render(request, "calibration/budget.html", context)
