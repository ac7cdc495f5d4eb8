from functools import partial

import django_filters
from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from instruments.assurance.confirming import bar_to_confirming, confirm_change
from instruments.assurance.display import NOTE_COLUMNS, RULE_CHANGE_COLUMNS, rule_change_badge
from instruments.assurance.forms import ConfirmationForm
from instruments.assurance.models import ApprovalNote
from instruments.register.models import Instrument, RuleChange
from instruments.register.rule_changes import UNITS
from labcal.accounts.access import Request, requires
from labcal.accounts.roles import Role
from labcal.web.pages import bind, facts_of, form_page
from labcal.web.tables import list_page

FACTS = ("made_by", "made_at", "reason", "confirmed_by", "confirmed_at", "confirmed_because")


class RuleChangeFilter(django_filters.FilterSet):
    state = django_filters.ChoiceFilter(label="State", choices=RuleChange.State.choices)
    instrument = django_filters.ModelChoiceFilter(
        queryset=Instrument.objects.all(), widget=forms.HiddenInput
    )


@requires(Role.VIEWER)
def rule_changes(request: Request) -> HttpResponse:
    return list_page(
        request,
        "Changes to intervals and limits",
        RuleChange.objects.select_related("instrument").order_by("-id"),
        RULE_CHANGE_COLUMNS,
        filters=RuleChangeFilter,
        empty="No interval or limit has been changed since it was first entered.",
    )


def _page(request: Request, change: RuleChange) -> dict[str, object]:
    return {
        "title": str(change),
        "change": change,
        "status": rule_change_badge(change),
        "is_setting": change.of in UNITS,
        "facts": facts_of(change, FACTS),
        "bar": bar_to_confirming(change, request.user),
    }


@requires(Role.VIEWER)
def rule_change(request: Request, pk: int) -> HttpResponse:
    page = _page(request, get_object_or_404(RuleChange, pk=pk))
    return render(request, "assurance/rule_change.html", {**page, "form": ConfirmationForm()})


@requires(Role.REVIEWER)
def confirm(request: Request, pk: int) -> HttpResponse:
    change = get_object_or_404(RuleChange, pk=pk)
    return form_page(
        request,
        str(change),
        bind(request, ConfirmationForm),
        partial(confirm_change, change, request.user),
        template="assurance/rule_change.html",
        context=_page(request, change),
    )


@requires(Role.VIEWER)
def approval_notes(request: Request) -> HttpResponse:
    return list_page(
        request,
        "Notes on approvals",
        ApprovalNote.objects.select_related("person"),
        NOTE_COLUMNS,
        empty="No approval or confirmation has needed a note on its independence.",
    )
