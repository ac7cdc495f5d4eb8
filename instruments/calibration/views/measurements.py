from functools import partial
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.views.decorators.http import require_POST

from instruments.calibration import editing
from instruments.calibration.forms.measurements import (
    AddSeriesForm,
    PastedPointsForm,
    TypedMeasurementForm,
)
from instruments.calibration.gathering.protocol import gathering_of
from instruments.calibration.models import Calibration, Measurement
from labcal.accounts.access import Request, requires
from labcal.accounts.roles import Role
from labcal.laboratory.models import today
from labcal.web.pages import act_and_go_back, bind, form_page
from labcal.web.tables import Column, table


def measurements_table(job: Calibration, is_open: bool) -> dict[str, Any]:
    columns = [
        Column("Date", "day"),
        Column(
            "From",
            lambda row: row.series or "Typed in",
            link=lambda row: row.series and row.series.get_absolute_url(),
        ),
        *gathering_of(job).table_columns(job),
        *[Column("Remove", "pk", template="calibration/remove_button.html")] * is_open,
    ]
    return table(job.measurements_in_order(), columns)


def entry_links(job: Calibration) -> list[tuple[str, str]]:
    gathering = gathering_of(job)
    if not gathering.takes_measurements(job):
        return []
    ways = {"Add series": "calibration-series", "Type a value": "calibration-value"}
    if gathering.offers_pasting:
        ways["Paste points"] = "calibration-points"
    return [(label, reverse(name, args=[job.pk])) for label, name in ways.items()]


@requires(Role.TECHNICIAN)
def add_series(request: Request, pk: int) -> HttpResponse:
    job = get_object_or_404(Calibration, pk=pk)
    gathering = gathering_of(job)
    upload = f"{reverse('upload')}?{gathering.item_in_series}={job.instrument_id}"
    return form_page(
        request,
        f"Add series: {job}",
        bind(request, AddSeriesForm, calibration=job),
        partial(editing.add_measurements, job),
        submit="Add",
        template="calibration/add_series.html",
        context={"calibration": job, "upload": upload, "about": gathering.about_series(job)},
    )


@requires(Role.TECHNICIAN)
def type_value(request: Request, pk: int) -> HttpResponse:
    job = get_object_or_404(Calibration, pk=pk)
    form = bind(request, TypedMeasurementForm, calibration=job, initial={"measured_on": today()})
    add, intro = partial(editing.add_measurement, job), gathering_of(job).about_typing(job)
    return form_page(request, f"Type a value: {job}", form, add, submit="Add", intro=intro)


@requires(Role.TECHNICIAN)
def paste_points(request: Request, pk: int) -> HttpResponse:
    job = get_object_or_404(Calibration, pk=pk)
    form = bind(request, PastedPointsForm, calibration=job, initial={"measured_on": today()})
    add, intro = partial(editing.add_measurements, job), gathering_of(job).about_typing(job)
    return form_page(request, f"Paste points: {job}", form, add, submit="Add", intro=intro)


@requires(Role.TECHNICIAN)
@require_POST
def remove(request: Request, pk: int) -> HttpResponse:
    row = get_object_or_404(Measurement, pk=pk)
    return act_and_go_back(request, partial(editing.remove_measurement, row), then=row.calibration)
