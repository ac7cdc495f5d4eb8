from functools import partial
from typing import Any

import django_filters
from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from instruments.acquisition.models import Series
from instruments.assurance.checks import record_check, void_check
from instruments.assurance.corrected_records import reduce_held_checks
from instruments.assurance.display import ALL_CHECKS_COLUMNS, CHECK_RELATIONS, check_facts
from instruments.assurance.forms import CheckForm
from instruments.assurance.models import Check
from instruments.assurance.models.checks import CHECKED_KINDS, EQUIPMENT
from instruments.assurance.series_checks import possible_checks, record_series_as_check
from instruments.register.display import name_fields
from instruments.register.kinds import Kind
from instruments.register.models import Instrument
from instruments.register.pages import instrument_form_page
from labcal.accounts.access import Request, requires
from labcal.accounts.roles import Role
from labcal.laboratory.models import today
from labcal.web.forms import ReasonForm
from labcal.web.pages import act_and_go_back, bind
from labcal.web.tables import SearchFilter, list_page, permitted

SERIES_OFFERED = 8


class CheckFilter(django_filters.FilterSet):
    q = SearchFilter(*name_fields("instrument"), "note")
    instrument = django_filters.ModelChoiceFilter(
        queryset=Instrument.objects.all(), widget=forms.HiddenInput
    )

    class Meta:
        model = Check
        fields = ["q", "instrument"]


@requires(Role.VIEWER)
def checks(request: Request) -> HttpResponse:
    return list_page(
        request,
        "Checks",
        Check.objects.select_related(*CHECK_RELATIONS),
        ALL_CHECKS_COLUMNS,
        filters=CheckFilter,
        actions=[("Upload a file", reverse("upload"))],
        empty="No check is recorded. Upload a TPW run, or type one in on the thermometer's page.",
    )


@requires(Role.VIEWER)
def check(request: Request, pk: int) -> HttpResponse:
    item = get_object_or_404(Check.objects.select_related(*CHECK_RELATIONS), pk=pk)
    actions = [] if item.void_reason else [("Void", reverse("check-void", args=[pk]))]
    context = {
        "title": str(item),
        "check": item,
        "result": getattr(item, "check_drift", None),
        "facts": check_facts(item),
        "links": permitted(request, actions),
    }
    return render(request, "assurance/check.html", context)


def _like_the_last(instrument: Instrument) -> dict[str, Any]:
    last = instrument.checks.filter(void_reason="").exclude(quantity=Check.Quantity.W_GA)
    record = instrument.current_record
    return {
        "checked_on": today(),
        "current_ma": record.current_ma if record else None,
        **(last.values(*EQUIPMENT).first() or {}),
    }


@requires(Role.TECHNICIAN)
def new_check(request: Request, pk: int) -> HttpResponse:
    instrument = get_object_or_404(Instrument, pk=pk, kind__in=CHECKED_KINDS)
    offered = [] if instrument.kind == Kind.CELL else possible_checks(instrument)[:SERIES_OFFERED]
    return instrument_form_page(
        request,
        instrument,
        f"Record a check of {instrument.short_name}",
        bind(request, CheckForm, instrument=instrument, initial=_like_the_last(instrument)),
        partial(record_check, instrument),
        submit="Record the check",
        template="assurance/check_form.html",
        context={"offered": offered},
    )


@requires(Role.TECHNICIAN)
@require_POST
def check_from_series(request: Request, pk: int) -> HttpResponse:
    series = get_object_or_404(Series, pk=pk)
    record = partial(record_series_as_check, series)
    return act_and_go_back(request, record, then=series.instrument, done="The check is recorded.")


@requires(Role.TECHNICIAN)
@require_POST
def reduce_held(request: Request, pk: int) -> HttpResponse:
    item = get_object_or_404(Instrument, pk=pk)
    done = "The checks are being reduced again. Each counts once that is done."
    return act_and_go_back(request, partial(reduce_held_checks, item), then=item, done=done)


@requires(Role.TECHNICIAN)
def void(request: Request, pk: int) -> HttpResponse:
    item = get_object_or_404(Check, pk=pk)
    return instrument_form_page(
        request,
        item.instrument,
        f"Void: {item}",
        bind(request, ReasonForm),
        partial(void_check, item),
        submit="Void the check",
        then=item,
        intro="It leaves the chart and the budgets, and stays in the list of checks.",
    )
