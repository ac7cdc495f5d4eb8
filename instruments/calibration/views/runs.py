from functools import partial
from typing import TYPE_CHECKING, Any

from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from instruments.acquisition.readings import outline
from instruments.calibration import runs
from instruments.calibration.editing import usual_template
from instruments.calibration.forms.runs import NewRunForm, RunForm, TypedSetPointsForm
from instruments.calibration.models import Run, RunItem, RunReading, SetPoint
from instruments.calibration.set_point_search import reference_log, series_of
from instruments.calibration.views.calibrations import CALIBRATION_COLUMNS, listed_calibrations
from instruments.engine.method import usual_method_of_runs
from instruments.register.display import instrument_column
from instruments.register.models import Instrument
from labcal.accounts.access import Request, requires
from labcal.accounts.roles import Role
from labcal.web import charts
from labcal.web.edit_conflicts import decides_on, edits
from labcal.web.forms import ReasonForm
from labcal.web.pages import act_and_go_back, bind, form_page
from labcal.web.tables import Column, list_page, permitted, table
from labcal.web.templatetags.display import fixed, rounded_to

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _summarise(shown: list[Any]) -> None:
    """Only these runs' parts are read, and of them only what the list shows."""
    by_id = {run.pk: run for run in shown}
    for run in shown:
        run.serials, run.days = [], []
    items = RunItem.objects.filter(run__in=by_id)
    for pk, serial in items.values_list("run", "calibration__instrument__serial"):
        by_id[pk].serials.append(serial)
    for pk, day in SetPoint.objects.filter(run__in=by_id).values_list("run", "measured_on"):
        by_id[pk].days.append(day)


@requires(Role.VIEWER)
def run_list(request: Request) -> HttpResponse:
    columns = [
        Column("Run", lambda run: f"No. {run.pk}", link=True),
        Column("Measured", lambda run: min(run.days, default=None)),
        instrument_column("Bath or furnace", "medium"),
        Column("Items", lambda run: ", ".join(run.serials)),
        Column("Set points", lambda run: len(run.days), numeric=True),
    ]
    return list_page(
        request,
        "Comparison runs",
        Run.objects.select_related("medium"),
        columns,
        prepare=_summarise,
        actions=[("Set up a comparison run", reverse("run-new"))],
        empty="Upload a bath's log with its references and items, then set up a run from it.",
    )


@requires(Role.TECHNICIAN)
def new_run(request: Request) -> HttpResponse:
    initial = {
        "template": usual_template(usual_method_of_runs()),
        "uploads": request.GET.getlist("upload"),
        "items": request.GET.getlist("item"),
    }
    form = bind(request, NewRunForm, initial=initial)
    return form_page(
        request,
        "Set up a comparison run",
        form,
        partial(runs.start_run, request.user),
        submit="Set up",
    )


def _reading_column(instrument: Instrument, unit: str) -> Column:
    def reading(point: SetPoint) -> RunReading | None:
        return next(
            (row for row in point.readings.all() if row.instrument_id == instrument.pk), None
        )

    def address(point: SetPoint) -> str | None:
        row = reading(point)
        return row.reduction.get_absolute_url() if row and row.reduction else None

    return Column(
        f"{instrument.short_name} ({unit})",
        lambda point: rounded_to(row.value, row.u) if (row := reading(point)) else None,
        link=address,
        numeric=True,
    )


@requires(Role.VIEWER)
def run(request: Request, pk: int) -> HttpResponse:
    shown = get_object_or_404(Run.objects.select_related("job"), pk=pk)
    points = shown.set_points.filter(run__is_being_searched=False).prefetch_related(
        "readings__reduction__series", "readings__instrument"
    )
    units = {row.instrument: row.unit for point in points for row in point.readings.all()}
    columns = [
        Column("About (°C)", lambda point: fixed(point.rough_c, 1), numeric=True),
        Column("From", lambda point: point.started_at or point.measured_on),
        *(_reading_column(instrument, unit) for instrument, unit in units.items()),
        Column("Use", "left_out_because", template="calibration/set_point_use.html"),
    ]
    uploads = [each.acquisition for each in shown.uploads.select_related("acquisition__file")]
    actions = [
        *[("Type the readings", reverse("run-type", args=[pk]))] * (not uploads),
        ("Edit", reverse("run-edit", args=[pk])),
    ]
    items = listed_calibrations().filter(run_items__run=shown).order_by("id")
    pending = [item.job for item in items if item.job and item.job.is_pending]
    is_open = not shown.is_frozen and request.user.has_role(Role.TECHNICIAN)
    context = {
        "title": str(shown),
        "run": shown,
        "is_open": is_open,
        "uploads": uploads,
        "set_points": table(points, columns),
        "items": table(
            items, [column for column in CALIBRATION_COLUMNS if column.title != "Method"]
        ),
        "last_calculation": max(pending, key=lambda job: job.pk, default=None),
        "actions": permitted(request, actions) if is_open else [],
    }
    return render(request, "calibration/run.html", context)


@requires(Role.VIEWER)
def chart(request: Request, pk: int) -> HttpResponse:
    """The leading reference's logs, end to end, with the windows that were averaged."""
    shown = get_object_or_404(Run, pk=pk)
    leader = shown.references.all()[0].instrument
    windows = RunReading.objects.filter(
        set_point__run=shown, set_point__left_out_because="", instrument=leader
    ).exclude(set_point__run__is_being_searched=True)

    def draw(axes: "Axes") -> None:
        origin_s = 0.0
        for series in (each for each in series_of(shown) if each.instrument == leader):
            try:
                times_s, t_c = reference_log(series)
            except ValidationError:
                continue
            kept = outline(t_c)
            axes.plot((origin_s + times_s[kept]) / 60, t_c[kept], color=charts.BLUE, linewidth=1)
            for start_s, end_s in windows.filter(reduction__series=series).values_list(
                "start_s", "end_s"
            ):
                ends = (origin_s + (start_s or 0)) / 60, (origin_s + (end_s or 0)) / 60
                axes.axvspan(*ends, color=charts.GREEN, alpha=0.18, linewidth=0)
            origin_s += times_s[-1]
        axes.set(xlabel="Minutes; the shaded windows are averaged", ylabel=f"{leader.serial} (°C)")

    return charts.chart_response(charts.render_chart(draw, height_in=2.6, left=0.075))


@requires(Role.TECHNICIAN)
@edits(Run)
def edit_run(request: Request, pk: int) -> HttpResponse:
    target = get_object_or_404(Run, pk=pk)
    form = bind(request, RunForm, instance=target)
    return form_page(request, f"Edit: {target}", form, partial(runs.update_run, target))


@requires(Role.TECHNICIAN)
@decides_on(Run)
def type_readings(request: Request, pk: int) -> HttpResponse:
    target = get_object_or_404(Run, pk=pk)
    form = bind(request, TypedSetPointsForm, run=target)
    intro = (
        "A reference is read at its certificate's current. Saving replaces all of the run's rows."
    )
    return form_page(
        request, f"Readings: {target}", form, partial(runs.type_set_points, target), intro=intro
    )


@requires(Role.TECHNICIAN)
def leave_out(request: Request, pk: int) -> HttpResponse:
    point = get_object_or_404(SetPoint, pk=pk)
    operation = partial(runs.leave_out_set_point, point)
    return form_page(
        request, f"Leave out: {point}", bind(request, ReasonForm), operation, submit="Leave out"
    )


@requires(Role.TECHNICIAN)
@require_POST
def use_again(request: Request, pk: int) -> HttpResponse:
    point = get_object_or_404(SetPoint, pk=pk)
    return act_and_go_back(request, partial(runs.leave_out_set_point, point, ""), then=point.run)


@requires(Role.TECHNICIAN)
@require_POST
def take_out(request: Request, pk: int) -> HttpResponse:
    item = get_object_or_404(RunItem, pk=pk)
    return act_and_go_back(request, partial(runs.take_out_of_run, item), then=item.calibration)
