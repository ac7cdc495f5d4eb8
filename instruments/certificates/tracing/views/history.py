from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from instruments.certificates.tracing.dossier import dossier_response
from instruments.certificates.tracing.forms import OffsetForm
from instruments.certificates.tracing.impact import assessing, display
from instruments.certificates.tracing.impact.suspect import OFFSETS, from_checks, suspect_for
from instruments.register.models import Instrument
from labcal.accounts.access import Request, requires
from labcal.accounts.roles import Role
from labcal.web.forms import show_refusal
from labcal.web.tables import table

_EXPORTS = {"results": display.results_csv, "customers": display.customers_csv}


@requires(Role.VIEWER)
def dossier(request: Request, pk: int) -> HttpResponse:
    return dossier_response(get_object_or_404(Instrument, pk=pk))


@requires(Role.VIEWER)
def impact(request: Request, pk: int) -> HttpResponse:
    standard = get_object_or_404(Instrument, pk=pk, kind__in=OFFSETS)
    suspect = from_checks(standard)
    is_given = request.GET.keys() & OffsetForm.base_fields
    form = OffsetForm(standard.kind, data=request.GET if is_given else vars(suspect))
    if form.is_valid():
        try:
            suspect = suspect_for(standard, **form.cleaned_data)
        except ValidationError as refusal:
            show_refusal(form, refusal)
    page = {"title": f"Impact of {standard.short_name}", "suspect": suspect, "form": form}
    if form.errors:
        return render(request, "tracing/impact.html", page, status=400)
    found = assessing.assess_impact(suspect)
    if export := _EXPORTS.get(request.GET.get("export", "")):
        return export(found)
    page |= {
        "impact": found,
        "unissued": len(found.affected) - len(found.published),
        "exceeding": sum(bool(each.exceeds_u) for each in found.published),
        "changing": sum(bool(each.changes_conformity) for each in found.published),
        "unknown": sum(each.estimate is None for each in found.published),
        "customers": table(found.customers, display.CUSTOMER_COLUMNS),
        "results": table(found.affected, display.AFFECTED_COLUMNS),
        "details": [
            (each, table(each.shifts, display.SHIFT_COLUMNS))
            for each in found.affected
            if each.estimate
        ],
    }
    return render(request, "tracing/impact.html", page)
