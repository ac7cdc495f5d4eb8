from functools import partial

import django_filters
from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.views.decorators.http import require_POST

from instruments.certificates.look_back import display, running
from instruments.certificates.models import Doubt, LookBack
from labcal.accounts.access import Request, requires
from labcal.accounts.roles import Role
from labcal.web.pages import act_and_go_back, bind, form_page
from labcal.web.tables import list_page, table, table_as_csv


class DoubtFilter(django_filters.FilterSet):
    kind = django_filters.ChoiceFilter(label="Finding", choices=Doubt.Kind.choices)


class ConclusionForm(forms.Form):
    conclusion = forms.CharField(max_length=2000, widget=forms.Textarea({"rows": 5}))


@requires(Role.VIEWER)
def look_backs(request: Request) -> HttpResponse:
    return list_page(
        request,
        "Look-backs",
        display.listed_look_backs(),
        display.LOOK_BACK_COLUMNS,
        empty="There has been none. One starts by itself after an upgrade that changes the rules.",
        template="certificates/look_backs.html",
    )


@requires(Role.VIEWER)
def look_back(request: Request, pk: int) -> HttpResponse:
    shown = get_object_or_404(display.listed_look_backs().select_related("job"), pk=pk)
    customers, export = display.customers_to_tell(shown), request.GET.get("export")
    if export == "customers":
        return table_as_csv(f"Customers to tell after {shown}", customers, display.CUSTOMER_COLUMNS)
    is_open = bool(shown.finished_at and not shown.concluded_at and shown.doubts.exists())
    return list_page(
        request,
        str(shown),
        display.listed_doubts().filter(look_back=shown),
        display.EXPORTED_DOUBT_COLUMNS if export == "csv" else display.DOUBT_COLUMNS,
        filters=DoubtFilter,
        actions=[("Record the conclusion", reverse("look-back-conclude", args=[pk]))] * is_open,
        empty="No certificate is listed." if shown.finished_at else "None is listed so far.",
        template="certificates/look_back.html",
        context={
            "look_back": shown,
            "later": LookBack.objects.filter(pk__gt=pk).first(),
            "customers": table(customers, display.CUSTOMER_COLUMNS),
        },
    )


@requires(Role.REVIEWER)
@require_POST
def start(request: Request) -> HttpResponse:
    reply = act_and_go_back(request, partial(running.start_look_back, request.user))
    # Also after a refusal, since the one that is under way is then the latest.
    latest = LookBack.objects.first()
    return redirect(latest) if latest else reply


@requires(Role.REVIEWER)
def conclude(request: Request, pk: int) -> HttpResponse:
    shown = get_object_or_404(LookBack, pk=pk)
    return form_page(
        request,
        f"Conclude {str(shown).lower()}",
        bind(request, ConclusionForm),
        partial(running.conclude_look_back, shown, request.user),
        submit="Record",
        intro="Say how much the findings matter, which certificates are replaced or withdrawn, and "
        "which customers were told (ISO/IEC 17025, 7.10). It cannot be changed afterwards.",
    )
