from collections.abc import Callable
from functools import partial
from operator import itemgetter
from typing import Any

import django_filters
from django.core.paginator import Paginator
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.html import format_html_join
from django.utils.safestring import mark_safe

from instruments.acquisition import charts
from instruments.acquisition.forms.reduction import ReductionForm
from instruments.acquisition.forms.setup import SeriesSetupForm
from instruments.acquisition.lines import headings, labels_of, ranges_of, reading_rows, readings_csv
from instruments.acquisition.models import EQUIPMENT_KINDS, Reduction, Series
from instruments.acquisition.readings import Readings
from instruments.acquisition.reduce import is_outdated, looks_like_bath_log, reduce_again
from instruments.acquisition.warning_codes import OF_THE_CURVE, WarningCode
from instruments.register.display import instrument_column, name_fields
from its90.reduction import METHODS, Label
from labcal.accounts.access import Request, requires
from labcal.accounts.roles import Role
from labcal.web.charts import PLOT_LEFT, PLOT_RIGHT, chart_response
from labcal.web.edit_conflicts import edits
from labcal.web.pages import bind, form_page
from labcal.web.tables import Column, SearchFilter, list_page, permitted, table
from labcal.web.templatetags.display import rounded_to, uncertainty

READINGS_A_PAGE = 200
OUTLIERS_NAMED = 20
_CHARTS: dict[str, Callable[[Series, Reduction | None], bytes]] = {
    "curve": charts.whole_curve,
    "plateau": charts.used_part,
    "log": charts.bath_log,
}


def _breakable(series: Series) -> str:
    """A file's name has no spaces, and would push the value out of a narrow page."""
    return format_html_join(mark_safe("_<wbr>"), "{}", zip(str(series).split("_")))


def _of_one_value(show: Callable[[Reduction], str], for_bath_log: str) -> Callable[[Series], str]:
    def html(series: Series) -> str:
        if series.reduction is None:
            return "–"
        is_log = looks_like_bath_log(series, series.reduction)
        return for_bath_log if is_log else show(series.reduction)

    return html


SERIES_COLUMNS = [
    Column("Series", str, html=_breakable, link=True),
    Column("Measured", "measured_on", sort="measured_on"),
    instrument_column("Thermometer"),
    instrument_column("Cell", "cell"),
    Column("Readings", "count", numeric=True),
    Column("Current (mA)", "reduction.current_ma", numeric=True),
    Column(
        "Value",
        "reduction.value",
        html=_of_one_value(lambda r: rounded_to(r.value, r.u), "several levels"),
        numeric=True,
    ),
    Column(
        "Type A",
        "reduction.u",
        html=_of_one_value(lambda r: uncertainty(r.u), "–"),
        numeric=True,
    ),
    Column("Unit", "reduction.unit"),
]


class SeriesFilter(django_filters.FilterSet):
    q = SearchFilter(
        "channel", "acquisition__file_name", *name_fields("instrument"), *name_fields("cell")
    )


def current_series() -> Any:
    related = ("acquisition__file", "instrument", "cell", "reduction")
    return Series.objects.filter(is_superseded=False).select_related(*related).order_by("-id")


@requires(Role.VIEWER)
def series_list(request: Request) -> HttpResponse:
    return list_page(
        request,
        "Series",
        current_series(),
        SERIES_COLUMNS,
        filters=SeriesFilter,
        actions=[("Upload a file", reverse("upload"))],
        empty="Each channel of an uploaded file becomes a series.",
    )


def _chosen_reduction(request: Request, series: Series) -> Reduction | None:
    revision = request.GET.get("revision", "")
    if not revision:
        return series.reduction
    if not (revision.isascii() and revision.isdigit()):
        raise Http404
    return get_object_or_404(series.reductions, revision=revision[:9])


def _reduction_context(series: Series, reduction: Reduction) -> dict[str, Any]:
    details, unit_s = reduction.details, series.axis_unit_s
    counted = details["counts"]
    counts = [(label.description, counted[label.name.lower()]) for label in Label]
    return {
        "details": details,
        "counts": [(words, count) for words, count in counts if count],
        "is_partly_used": counted["used"] < series.count,
        "is_partly_on_plateau": counted["used"] + counted["outside_method"] < series.count,
        "window": [details["window"][end] / unit_s for end in ("start_s", "end_s")],
        "method": METHODS.get(details["method"], "Mean"),
        "by_method": [(METHODS[name], value) for name, value in details["by_method"].items()],
        "outlier_lines": ranges_of(series, details["outliers"][:OUTLIERS_NAMED]),
        "has_more_outliers": len(details["outliers"]) > OUTLIERS_NAMED,
        "is_bath_log": looks_like_bath_log(series, reduction),
        "curve_warnings": reduction.warnings_of(WarningCode.CURVE),
        "other_warnings": reduction.warnings_of(*set(WarningCode) - set(OF_THE_CURVE)),
        "is_outdated": series.reduction == reduction and is_outdated(reduction),
    }


def series_context(request: Request, series: Series) -> dict[str, Any]:
    """What acquisition/series_panel.html shows."""
    reduction = _chosen_reduction(request, series)
    actions = [
        ("Adjust the window", reverse("series-adjust", args=[series.pk])),
        ("Change equipment", reverse("series-setup", args=[series.pk])),
    ]
    return {
        "series": series,
        "reduction": reduction,
        "revision_query": f"?revision={reduction.revision}" if reduction else "",
        "equipment": [
            (item, getattr(reduction, f"{name}_record", None))
            for name in EQUIPMENT_KINDS
            if (item := getattr(reduction or series, name))
        ],
        "actions": [] if series.is_superseded else permitted(request, actions),
        **(_reduction_context(series, reduction) if reduction else {}),
    }


@requires(Role.VIEWER)
def series(request: Request, pk: int) -> HttpResponse:
    shown = get_object_or_404(Series.objects.select_related("job"), pk=pk)
    context = {"title": f"Series {shown.channel}", **series_context(request, shown)}
    return render(request, "acquisition/series.html", context)


@requires(Role.VIEWER)
def chart(request: Request, pk: int, name: str) -> HttpResponse:
    shown = get_object_or_404(Series, pk=pk)
    if name not in _CHARTS:
        raise Http404
    return chart_response(_CHARTS[name](shown, _chosen_reduction(request, shown)))


def readings_page(
    request: Request,
    series: Series,
    labels: Readings | None,
    places: range,
    template: str,
    context: dict[str, Any],
) -> HttpResponse:
    """The readings at `places`, a page at a time or as CSV."""
    if request.GET.get("export") == "csv":
        return readings_csv(series, labels, places)
    page = Paginator(places, READINGS_A_PAGE).get_page(request.GET.get("page"))
    columns = [
        Column(title, itemgetter(place), numeric=title != "Use")
        for place, title in enumerate(headings(series))
    ]
    rows = list(reading_rows(series, labels, places[page.start_index() - 1 : page.end_index()]))
    tables = {"table": table(rows, columns), "table_without_use": table(rows, columns[:-1])}
    return render(request, template, {"series": series, "page": page, **tables, **context})


@requires(Role.VIEWER)
def readings(request: Request, pk: int) -> HttpResponse:
    shown = get_object_or_404(Series, pk=pk)
    reduction = _chosen_reduction(request, shown)
    context = {
        "title": f"Readings of {shown}",
        "reduction": reduction,
        "is_bath_log": reduction and looks_like_bath_log(shown, reduction),
    }
    labels, places = labels_of(reduction), range(shown.count)
    return readings_page(request, shown, labels, places, "acquisition/readings.html", context)


@requires(Role.TECHNICIAN)
@edits(Series)
def adjust(request: Request, pk: int) -> HttpResponse:
    target = get_object_or_404(Series, pk=pk)
    start, end = charts.axis_span(target)
    return form_page(
        request,
        f"Adjust {target}",
        bind(request, ReductionForm, series=target),
        partial(reduce_again, target),
        submit="Reduce again",
        template="acquisition/adjust.html",
        context={
            "back_to": target,
            "series": target,
            "axis": f"{PLOT_LEFT} {PLOT_RIGHT} {start} {end}",
        },
    )


@requires(Role.TECHNICIAN)
@edits(Series)
def change_setup(request: Request, pk: int) -> HttpResponse:
    target = get_object_or_404(Series, pk=pk)
    return form_page(
        request,
        f"Equipment of {target}",
        bind(request, SeriesSetupForm, instance=target),
        partial(reduce_again, target),
        submit="Reduce again",
        template="acquisition/form.html",
        context={"back_to": target},
    )
