from functools import partial

import django_filters
from django.db.models import Q, QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from instruments.assurance.studies import display
from instruments.assurance.studies.charts import draw_chart
from instruments.assurance.studies.forms import StudyForm
from instruments.assurance.studies.kinds import KINDS
from instruments.assurance.studies.models import HeatingReading, RatioReading, Study
from instruments.assurance.studies.record import record_study, withdraw_study
from instruments.assurance.studies.result import two_digits
from instruments.register.display import name_fields
from instruments.register.models import Characteristic, Instrument
from labcal.accounts.access import Request, requires
from labcal.accounts.roles import Role
from labcal.web.charts import chart_response
from labcal.web.forms import ReasonForm
from labcal.web.pages import bind, facts_of, form_page
from labcal.web.tables import Column, SearchFilter, list_page, permitted, table
from labcal.web.templatetags.display import grouped

_CHARACTERISTIC_COLUMNS = [
    Column("Of", "instrument.short_name", link=lambda row: row.instrument.get_absolute_url()),
    Column("What", "get_name_display"),
    Column("Value", "value", html=lambda row: grouped(two_digits(row.value)), numeric=True),
]


def studies_about(instrument: Instrument) -> QuerySet[Study]:
    heated = HeatingReading.objects.filter(cell=instrument)
    paired = RatioReading.objects.filter(Q(measured=instrument) | Q(standard=instrument))
    return Study.objects.select_related("withdrawal").filter(
        Q(instrument=instrument)
        | Q(cell=instrument)
        | Q(pk__in=heated.values("study"))
        | Q(pk__in=paired.values("study"))
    )


def _tables(listings: list[display.Listing]) -> list[tuple[str, object]]:
    return [(title, table(rows, columns)) for title, rows, columns in listings]


def _about(request: Request) -> Instrument | None:
    pk = request.GET.get("instrument", "")
    return get_object_or_404(Instrument, pk=pk) if pk.isdecimal() and len(pk) < 19 else None


class StudyFilter(django_filters.FilterSet):
    q = SearchFilter("title", "notes", *name_fields("instrument"))
    kind = django_filters.ChoiceFilter(choices=Study.Kind.choices, empty_label="All")


@requires(Role.VIEWER)
def studies(request: Request) -> HttpResponse:
    about = _about(request)
    return list_page(
        request,
        f"Studies of {about.short_name}" if about else "Studies",
        studies_about(about) if about else Study.objects.select_related("withdrawal"),
        display.LIST_COLUMNS,
        filters=StudyFilter,
        actions=[("New study", reverse("study-kinds"))],
        empty="There are no studies yet. Survey a bath or check a bridge with “New study”, "
        "and budgets will draw on the result.",
    )


@requires(Role.TECHNICIAN)
def choose_kind(request: Request) -> HttpResponse:
    return render(request, "studies/kinds.html", {"title": "New study", "kinds": KINDS.values()})


@requires(Role.TECHNICIAN)
def new_study(request: Request, kind: str) -> HttpResponse:
    if kind not in KINDS:
        raise Http404
    return form_page(
        request,
        KINDS[kind].kind.label,
        bind(request, StudyForm, kind=KINDS[kind], about=_about(request)),
        partial(record_study, kind),
        submit="Evaluate and save",
        intro=KINDS[kind].purpose,
        template="studies/form.html",
    )


@requires(Role.VIEWER)
def study(request: Request, pk: int) -> HttpResponse:
    kind = KINDS[get_object_or_404(Study.objects.only("kind"), pk=pk).kind]
    shown = display.with_rows(kind).get(pk=pk)
    if request.GET.get("export") == "csv":
        return display.study_as_csv(shown)
    actions = [("Export CSV", f"{shown.get_absolute_url()}?export=csv")]
    if not shown.withdrawn_reason:
        actions.append(("Withdraw", reverse("study-withdraw", args=[pk])))
    characteristics = Characteristic.objects.filter(source=shown.audit_key, is_withdrawn=False)
    characteristics = characteristics.exclude(
        name=Characteristic.Name.REPEATABILITY_MK
    )  # no budget reads it
    characteristics = characteristics.select_related("instrument", "cell").order_by("pk")
    in_cell = [Column("In", "cell.short_name")] if any(row.cell for row in characteristics) else []
    entered = [name for name in kind.fields if name not in ("title", "measured_on")]
    links = [(label, getattr(shown, name)) for name, (label, _) in kind.equipment.items()]
    links += [
        ("Bridge's certificate", shown.bridge_record),
        ("Fixed thermometer's log", shown.fixed_reduction),
    ]
    context = {
        "title": shown.title,
        "study": shown,
        "kind": kind,
        "standing": display.standing_badge(shown),
        "changed": display.changed_sources(shown),
        "figures": display.figures_of(shown),
        "results": _tables(display.result_tables(shown)),
        "entered": _tables(display.entered_tables(shown)),
        "characteristics": table(characteristics, [*_CHARACTERISTIC_COLUMNS, *in_cell]),
        "links": [(label, record) for label, record in links if record],
        "facts": facts_of(shown, ["measured_on", *entered, "entered_by", "entered_at", "software"]),
        "actions": permitted(request, actions),
    }
    return render(request, "studies/study.html", context)


def chart_of(shown: Study, number: int) -> HttpResponse:
    if not 1 <= number <= len(shown.charts):
        raise Http404(f"This study has the charts 1 to {len(shown.charts)}.")
    return chart_response(draw_chart(shown.charts[number - 1]))


@requires(Role.VIEWER)
def chart(request: Request, pk: int, number: int) -> HttpResponse:
    return chart_of(get_object_or_404(Study, pk=pk), number)


@requires(Role.TECHNICIAN)
def withdraw(request: Request, pk: int) -> HttpResponse:
    target = get_object_or_404(Study, pk=pk)
    return form_page(
        request,
        f"Withdraw “{target.title}”",
        bind(request, ReasonForm),
        partial(withdraw_study, target),
        submit="Withdraw",
        template="studies/form.html",
        context={"study": target},
        intro="Its page stays, with your reason, but no new budget draws on it. "
        "You can then enter the study again.",
    )
