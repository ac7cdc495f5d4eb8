from functools import partial

from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from instruments.budgets.display import budget_columns
from instruments.budgets.forms import TemplateForm
from instruments.budgets.models import Template
from instruments.budgets.shipped import add_published_examples, has_published_examples
from instruments.budgets.templating import latest_templates, save_template, typed_budget
from instruments.engine.filling import range_of
from its90 import FIXED_POINTS
from labcal.accounts.access import Request, requires
from labcal.accounts.roles import Role
from labcal.web.edit_conflicts import edits
from labcal.web.pages import act_and_go_back, bind, form_page
from labcal.web.tables import Column, list_page, permitted, table


@requires(Role.VIEWER)
def templates(request: Request) -> HttpResponse:
    columns = [
        Column("Name", "name", link=True),
        Column("Method", "get_method_display"),
        Column("Version", "version", numeric=True),
        Column("Saved", "made_at"),
        Column("Notes", "notes"),
    ]
    empty = "The standard templates appear once the laboratory's details are saved."
    return list_page(
        request,
        "Budget templates",
        latest_templates(),
        columns,
        empty=empty,
        template="budgets/templates.html",
        context={"has_examples": has_published_examples()},
    )


@requires(Role.REVIEWER)
@require_POST
def add_examples(request: Request) -> HttpResponse:
    return act_and_go_back(request, add_published_examples, then="templates")


def _places(template: Template) -> dict[str, float]:
    """Where its typed values may add up to a whole budget."""
    places = {}
    for at in dict.fromkeys(spec.at for spec in template.specs):
        if at in FIXED_POINTS:
            places[at] = FIXED_POINTS[at].t90_c
        elif ends := range_of(at):
            places[f"{at} °C"] = ends[1]
    return places


@requires(Role.VIEWER)
def template(request: Request, pk: int) -> HttpResponse:
    shown = get_object_or_404(Template.objects.prefetch_related("rows"), pk=pk)
    method = shown.method_in_use
    columns = [
        Column("Quantity", "name"),
        Column(
            "Takes its value from",
            lambda row: method.sources[row.source].label if row.source else None,
        ),
        Column("Only at", "at"),
        Column("Typed value", "value", numeric=True),
        Column("Unit", "get_unit_display"),
        Column("Distribution", "distribution"),
        Column("Already standard", "is_standard"),
        Column("ν", lambda row: row.dof or "∞", numeric=True),
        Column(
            "Sensitivity",
            lambda row: f"{row.sensitivity:.4g}{' × W' * row.grows_with_w}",
            numeric=True,
        ),
    ]
    budgets = []
    for name, t_c in _places(shown).items():
        try:
            budget = typed_budget(shown, t_c)
        except ValidationError:
            continue
        budgets.append((name, budget, table(budget.rows, budget_columns(method.measurand))))
    versions = Template.objects.filter(name=shown.name)
    context = {
        "title": str(shown),
        "template": shown,
        "rows": table(shown.rows.all(), columns),
        "budgets": budgets,
        "versions": versions,
        "actions": permitted(request, [("Edit or copy", reverse("template-edit", args=[pk]))]),
    }
    return render(request, "budgets/template.html", context)


@requires(Role.REVIEWER)
@edits(Template)
def edit_template(request: Request, pk: int) -> HttpResponse:
    edited = get_object_or_404(Template, pk=pk)
    return form_page(
        request,
        f"Edit {edited}",
        bind(request, TemplateForm, instance=edited),
        partial(save_template, follows=edited, method=edited.method),
        submit="Save as a new version",
        template="budgets/template_form.html",
    )
