from functools import partial

import django_filters
from django.db.models import Count, F, Q
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.html import format_html

from instruments.assurance import limits
from instruments.assurance.alerts import open_alerts
from instruments.assurance.chart import drift_chart
from instruments.assurance.display import drift_with_unit, kind_badge
from instruments.assurance.forms import IntervalForm, PolicyForm, WatchForm
from instruments.assurance.history import history_of
from instruments.assurance.models import Alert, DriftStatus, Policy
from instruments.assurance.models.checks import CHECKED_KINDS
from instruments.assurance.summary import summarise
from instruments.register.display import instrument_column, name_fields
from instruments.register.models import Instrument, Status
from instruments.register.pages import instrument_form_page
from labcal.accounts.access import Request, requires
from labcal.accounts.roles import Role
from labcal.web.charts import chart_response
from labcal.web.edit_conflicts import decides_on, edits
from labcal.web.forms import ReasonForm
from labcal.web.pages import bind, form_page
from labcal.web.tables import Column, SearchFilter, list_page
from labcal.web.templatetags.display import NOTHING, badge, fixed


def _verdict(drift_status: DriftStatus) -> str:
    if drift_status.alert_kind:
        return Alert.Kind(drift_status.alert_kind).label
    return "Not checked" if drift_status.drift is None else "Within the limit"


def _verdict_html(drift_status: DriftStatus) -> str:
    if drift_status.alert_kind:
        return kind_badge(drift_status.alert_kind)
    return badge(_verdict(drift_status), "" if drift_status.drift is None else "good")


def _drift_html(drift_status: DriftStatus) -> str:
    if drift_status.drift is None:
        return NOTHING
    size = drift_with_unit(drift_status.drift, drift_status.instrument.kind)
    return format_html("{}<small>{} % used</small>", size, fixed(drift_status.used_percent, 1))


def _interval(drift_status: DriftStatus) -> str:
    assigned, advised = drift_status.instrument.interval_months, drift_status.recommended_months
    return f"{assigned or NOTHING}" + (
        f", advised {advised}" if advised not in (None, assigned) else ""
    )


COLUMNS = [
    instrument_column(),
    Column("Verdict", _verdict, html=_verdict_html),
    Column("Drift", "drift", html=_drift_html, numeric=True, sort="used_percent"),
    Column("Limit expected", "limit_expected_on", sort="limit_expected_on"),
    Column("Interval (months)", _interval),
    Column("Next check", "check_due_on", sort="check_due_on"),
]


class DriftStatusFilter(django_filters.FilterSet):
    q = SearchFilter(*name_fields("instrument"), "instrument__model", "instrument__location")


@requires(Role.VIEWER)
def drift(request: Request) -> HttpResponse:
    ours = DriftStatus.objects.filter(
        Q(instrument__owner=None) | Q(instrument__is_held_as_own=True)
    ).exclude(instrument__status=Status.RETIRED)
    ours = ours.exclude(drift=None, check_due_on=None)
    return list_page(
        request,
        "Drift",
        ours.select_related("instrument").order_by(F("used_percent").desc(nulls_last=True), "pk"),
        COLUMNS,
        filters=DriftStatusFilter,
        actions=[("Limits and lead times", reverse("alert-settings"))],
        empty="Register a thermometer and enter its certificate; its checks then show here.",
        template="assurance/drift_list.html",
        context={
            **ours.aggregate(watched=Count("pk"), troubled=Count("pk", filter=~Q(alert_kind=""))),
            "group_alerts": open_alerts().filter(kind=Alert.Kind.GROUP)[:5],
        },
    )


def chart_of(instrument: Instrument, quantity: str | None) -> HttpResponse:
    history = history_of(instrument)
    for sequence in history.sequences:
        if quantity in (None, sequence.quantity):
            return chart_response(drift_chart(history, sequence))
    raise Http404("There is no such chart: it needs a calibration, and for W(Ga) a check.")


@requires(Role.VIEWER)
def chart(request: Request, pk: int, quantity: str) -> HttpResponse:
    return chart_of(get_object_or_404(Instrument, pk=pk, kind__in=CHECKED_KINDS), quantity)


@requires(Role.TECHNICIAN)
@decides_on(Instrument)
def interval(request: Request, pk: int) -> HttpResponse:
    item = get_object_or_404(Instrument, pk=pk, kind__in=CHECKED_KINDS)
    summary = summarise(history_of(item))
    months = summary.recommended_months or item.interval_months
    return instrument_form_page(
        request,
        item,
        f"Interval of {item.short_name}",
        bind(request, IntervalForm, initial={"interval_months": months}),
        partial(limits.change_interval, item),
        submit="Change the interval",
        intro=summary.reasoning,
    )


@requires(Role.REVIEWER)
@decides_on(Instrument)
def release(request: Request, pk: int) -> HttpResponse:
    item = get_object_or_404(Instrument, pk=pk)
    return instrument_form_page(
        request,
        item,
        f"Release {item.short_name} from quarantine",
        bind(request, ReasonForm),
        partial(limits.release_from_quarantine, item),
        submit="Release",
        intro="It goes back into service. A new check past the limit quarantines it again. "
        "Releasing it also confirms the voiding of any check that awaits confirmation.",
    )


@requires(Role.TECHNICIAN)
@edits(Instrument)
def own_limits(request: Request, pk: int) -> HttpResponse:
    item = get_object_or_404(Instrument, pk=pk)
    return instrument_form_page(
        request,
        item,
        f"Limits and lead times of {item.short_name}",
        bind(request, WatchForm, instrument=item, instance=limits.watch_of(item)),
        partial(limits.set_limits, item),
        intro="An empty field takes the laboratory's setting, which it shows in grey. "
        "A looser limit or a longer interval counts only once a reviewer has confirmed it.",
    )


@requires(Role.ADMINISTRATOR)
@edits(Policy)
def policy(request: Request) -> HttpResponse:
    return form_page(
        request,
        "Limits and lead times",
        bind(request, PolicyForm, instance=Policy.current()),
        limits.update_policy,
        then="drift",
        template="assurance/policy.html",
    )
