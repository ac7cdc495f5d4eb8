from functools import partial

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from instruments.budgets import cmc_table
from instruments.budgets.cmcs import (
    approve_cmc,
    cmcs_in_force,
    discard_draft,
    propose_cmc,
    support_of,
)
from instruments.budgets.forms import ApprovalForm, CmcForm
from instruments.budgets.models import Cmc
from labcal.accounts.access import Request, requires
from labcal.accounts.roles import Role
from labcal.laboratory.models import today
from labcal.web.charts import chart_response
from labcal.web.edit_conflicts import decides_on, edits
from labcal.web.pages import act_and_go_back, bind, facts_of, form_page
from labcal.web.tables import Column, permitted, table
from labcal.web.templatetags.display import badge

EXPORT_FORMATS = ("pdf", "csv", "json")
_SUPPORT = {
    "supported": ("Supported", "good"),
    "below": ("Below its budget", "bad"),
    "unchecked": ("Not checked", ""),
}


@requires(Role.VIEWER)
def cmcs(request: Request) -> HttpResponse:
    in_force = list(cmcs_in_force(today()))
    support = {cmc.pk: support_of(cmc)[0] for cmc in in_force}
    budget = Column("Budget", lambda cmc: badge(*_SUPPORT[support[cmc.pk]]))
    has_conditions = any(cmc.conditions for cmc in in_force)
    columns = [each for each in cmc_table.COLUMNS if each.value != "conditions" or has_conditions]
    withdrawn = Cmc.objects.filter(is_withdrawal=True).exclude(approved_on=None)
    exports = [(name.upper(), reverse("cmc-export", args=[name])) for name in EXPORT_FORMATS]
    context = {
        "title": "Calibration and measurement capabilities",
        "table": table(in_force, [*columns, budget]),
        "has_chart": bool(cmc_table.charted(in_force)),
        "below": list(support.values()).count("below"),
        "drafts": Cmc.objects.filter(approved_on=None),
        "withdrawn": withdrawn.exclude(service_id__in=[cmc.service_id for cmc in in_force]),
        "actions": permitted(request, [("Add a CMC", reverse("cmc-new")), *exports]),
    }
    return render(request, "budgets/cmcs.html", context)


@requires(Role.VIEWER)
def chart(request: Request) -> HttpResponse:
    return chart_response(cmc_table.chart(list(cmcs_in_force(today()))))


@requires(Role.VIEWER)
def export(request: Request, file_format: str) -> HttpResponse:
    if file_format not in EXPORT_FORMATS:
        raise Http404
    return cmc_table.export(file_format)


@requires(Role.VIEWER)
def cmc(request: Request, pk: int) -> HttpResponse:
    shown = get_object_or_404(Cmc, pk=pk)
    actions = [("Revise", reverse("cmc-revise", args=[pk]))]
    if not shown.is_frozen:
        actions.insert(0, ("Approve", reverse("cmc-approve", args=[pk])))
    names = ["item", "method", "coverage_factor", "probability_percent", "conditions"]
    context = {
        "title": f"CMC {shown}",
        "cmc": shown,
        "claim": f"{cmc_table.uncertainty_text(shown)} at {cmc_table.range_text(shown)}",
        "is_in_force": cmcs_in_force(today()).filter(pk=pk).exists(),
        "support": support_of(shown),
        "facts": facts_of(shown, [*names, "approved_on", "approved_by"]),
        "versions": table(
            Cmc.objects.filter(service_id=shown.service_id).order_by("-version"),
            [
                Column("Version", "version", link=True),
                *cmc_table.COLUMNS[3:],
                Column("Withdraws", "is_withdrawal"),
            ],
        ),
        "actions": permitted(request, actions),
    }
    return render(request, "budgets/cmc.html", context)


def _proposal_page(request: Request, title: str, earlier: Cmc | None) -> HttpResponse:
    return form_page(
        request,
        title,
        bind(request, CmcForm, instance=earlier),
        partial(propose_cmc, follows=earlier),
        submit="Save as a draft",
        intro="A draft changes nothing until it is approved. Earlier versions stay.",
    )


@requires(Role.REVIEWER)
def propose(request: Request) -> HttpResponse:
    return _proposal_page(request, "Add a CMC", None)


@requires(Role.REVIEWER)
@edits(Cmc)
def revise(request: Request, pk: int) -> HttpResponse:
    earlier = get_object_or_404(Cmc, pk=pk)
    return _proposal_page(request, f"Revise CMC {earlier.service_id}", earlier)


@requires(Role.REVIEWER)
@decides_on(Cmc)
def approve(request: Request, pk: int) -> HttpResponse:
    draft = get_object_or_404(Cmc, pk=pk)
    return form_page(
        request,
        f"Approve CMC {draft}",
        bind(request, ApprovalForm, initial={"approved_on": today()}),
        partial(approve_cmc, draft),
        submit="Approve",
        intro="It withdraws the service." if draft.is_withdrawal else support_of(draft)[1],
        then="cmcs",
    )


@requires(Role.REVIEWER)
@require_POST
def discard(request: Request, pk: int) -> HttpResponse:
    draft = get_object_or_404(Cmc, pk=pk)
    done = f"The draft of {draft} is discarded."
    return act_and_go_back(request, partial(discard_draft, draft), then="cmcs", done=done)
