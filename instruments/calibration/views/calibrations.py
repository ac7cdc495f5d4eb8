from functools import partial

import django_filters
from django.db.models import QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from instruments.calibration import editing
from instruments.calibration.calculation import is_stale, recalculate
from instruments.calibration.conformity_column import CONFORMITY, stored_conformity
from instruments.calibration.display import result_context
from instruments.calibration.forms.calibrations import (
    ROOM,
    CalibrationForm,
    DeviationForm,
    ItemForm,
)
from instruments.calibration.forms.typed_values import TypedValuesForm
from instruments.calibration.gathering.protocol import gathering_of
from instruments.calibration.links import page_of
from instruments.calibration.models import Calibration, RunItem
from instruments.calibration.views.measurements import entry_links, measurements_table
from instruments.engine.findings import Weight
from instruments.engine.method import method_for_runs, methods, methods_for
from instruments.register.display import instrument_column, name_fields
from instruments.register.models import Instrument
from labcal.accounts.access import Request, requires
from labcal.accounts.roles import Role
from labcal.web.edit_conflicts import edits
from labcal.web.forms import ReasonForm
from labcal.web.pages import act_and_go_back, bind, facts_of, form_page
from labcal.web.tables import Column, SearchFilter, list_page, permitted
from labcal.web.templatetags.display import badge

_TONES = {"ready": "good", "locked": "good", "incomplete": "warning", "blocked": "bad"}
_FACTS = [
    *("method", "customer", "order_number", "received_on", "condition", *ROOM),
    *("procedure", "agreed_interval_months", "remarks", "author"),
]
_SETTINGS = ["current_ma", "curve", "resolution_k"]


def _status(calibration: Calibration) -> str:
    return str(Calibration.Status(calibration.status).label)


def status_badge(calibration: Calibration) -> str:
    return badge(_status(calibration), _TONES.get(calibration.status, ""))


CALIBRATION_COLUMNS = [
    Column("Calibration", lambda calibration: f"No. {calibration.pk}", link=True, sort="id"),
    instrument_column("Item"),
    Column("Customer", lambda calibration: calibration.customer or "Laboratory"),
    Column("Method", "get_method_display"),
    Column("Started", "started_at"),
    Column("Status", _status, html=status_badge),
    CONFORMITY,
]


def listed_calibrations() -> QuerySet[Calibration]:
    listed = Calibration.objects.select_related("instrument", "customer", "job")
    return listed.annotate(conformity=stored_conformity())


class CalibrationFilter(django_filters.FilterSet):
    q = SearchFilter(*name_fields("instrument"), "instrument__model", "customer__name")

    class Meta:
        model = Calibration
        fields = ["q", "method"]


@requires(Role.VIEWER)
def calibrations(request: Request) -> HttpResponse:
    return list_page(
        request,
        "Calibrations",
        listed_calibrations(),
        CALIBRATION_COLUMNS,
        filters=CalibrationFilter,
        actions=[
            ("Start a calibration", reverse("calibration-choose")),
            ("Set up a comparison run", reverse("run-new")),
        ],
        empty="Start a calibration when an item arrives. A comparison run starts its items' own.",
    )


@requires(Role.TECHNICIAN)
def choose_item(request: Request) -> HttpResponse:
    def address(instrument: Instrument, by_comparison: bool) -> str:
        kind = instrument.kind
        method = (by_comparison and method_for_runs(kind)) or methods_for(kind)[0]
        return reverse("calibration-new", args=[instrument.pk, method.name])

    form = bind(request, ItemForm, initial=request.GET.dict())
    asked = ItemForm(request.GET)
    if asked.is_valid() and len(methods_for(asked.cleaned_data["instrument"].kind)) == 1:
        return redirect(address(**asked.cleaned_data))
    return form_page(request, "Start a calibration", form, address, submit="Continue")


@requires(Role.TECHNICIAN)
def new_calibration(request: Request, pk: int, method: str) -> HttpResponse:
    if (chosen := methods().get(method)) is None:
        raise Http404
    item = get_object_or_404(Instrument, pk=pk, kind__in=chosen.kinds)
    draft = Calibration(instrument=item, method=method, **editing.usual_values(item, chosen))
    return form_page(
        request,
        f"Calibrate {item.short_name}: {chosen.label.lower()}",
        bind(request, CalibrationForm, instance=draft),
        partial(editing.start_calibration, item, request.user, method),
        submit="Start",
    )


@requires(Role.VIEWER)
def calibration(request: Request, pk: int) -> HttpResponse:
    # Read first: a search that ends in between has by then queued the calibration's next job.
    run_items = list(
        RunItem.objects.filter(calibration=pk).select_related("run__medium", "run__job")
    )
    searches = [item.run.job for item in run_items]
    job = get_object_or_404(listed_calibrations(), pk=pk)
    is_open = not job.is_frozen and request.user.has_role(Role.TECHNICIAN)
    weights = {finding.weight for finding in job.findings}
    actions = [
        ("Edit", reverse("calibration-edit", args=[pk])),
        *[("Type budget values", reverse("calibration-values", args=[pk]))] * bool(job.template),
        *[("Accept a deviation", reverse("calibration-deviation", args=[pk]))]
        * (Weight.BLOCK in weights),
        ("Cancel the job", reverse("calibration-cancel", args=[pk])),
    ]
    context = {
        "title": str(job),
        "calibration": job,
        "status": status_badge(job),
        "is_open": is_open,
        "is_stale": bool(job.result and not job.is_frozen and is_stale(job)),
        "problems": [(finding, page_of(finding.link)) for finding in job.findings],
        "weights": weights,
        "gathering": gathering_of(job),
        "shows_bracketing": job.takes("is_bracketed"),
        "facts": facts_of(job, _FACTS),
        "settings": facts_of(job, [*_SETTINGS, *job.own_options]),
        "measurements": measurements_table(job, is_open),
        "entry_links": entry_links(job),
        "run_items": run_items,
        "awaited": next((search for search in searches if search and search.is_pending), job.job),
        "actions": permitted(request, actions) if is_open else [],
        **(result_context(job.result) if job.result else {}),
    }
    return render(request, "calibration/calibration.html", context)


@requires(Role.TECHNICIAN)
@edits(Calibration)
def edit(request: Request, pk: int) -> HttpResponse:
    job = get_object_or_404(Calibration, pk=pk)
    form = bind(request, CalibrationForm, instance=job)
    return form_page(request, f"Edit: {job}", form, partial(editing.update_calibration, job))


@requires(Role.TECHNICIAN)
@edits(Calibration)
def typed_values(request: Request, pk: int) -> HttpResponse:
    job = get_object_or_404(Calibration, pk=pk)
    return form_page(
        request,
        f"Budget values: {job}",
        bind(request, TypedValuesForm, calibration=job),
        partial(editing.share_typed_values, job),
        template="calibration/typed_values.html",
        context={"calibration": job},
    )


@requires(Role.REVIEWER)
def accept_deviation(request: Request, pk: int) -> HttpResponse:
    job = get_object_or_404(Calibration, pk=pk)
    form = bind(request, DeviationForm, calibration=job)
    accept = partial(editing.accept_deviation, job, by=request.user)
    return form_page(request, f"Accept a deviation: {job}", form, accept, submit="Accept")


@requires(Role.TECHNICIAN)
@require_POST
def calculate(request: Request, pk: int) -> HttpResponse:
    job = get_object_or_404(Calibration, pk=pk)
    return act_and_go_back(request, partial(recalculate, job), then=job)


@requires(Role.TECHNICIAN)
def cancel(request: Request, pk: int) -> HttpResponse:
    job = get_object_or_404(Calibration, pk=pk)
    return form_page(
        request,
        f"Cancel: {job}",
        bind(request, ReasonForm),
        partial(editing.cancel_calibration, job),
        submit="Cancel the calibration",
        intro="It stays on record, but gives no certificate and cannot be taken up again.",
    )
