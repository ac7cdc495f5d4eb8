from functools import partial

import django_filters
from django.http import FileResponse, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from instruments.register import equipment
from instruments.register.display import exported_columns, instrument_columns, name_fields
from instruments.register.forms import AttachmentForm, InstrumentForm, LogEntryForm
from instruments.register.kinds import Kind
from instruments.register.models import Attachment, Instrument
from instruments.register.pages import instrument_form_page
from labcal.accounts.access import Request, requires
from labcal.accounts.roles import Role
from labcal.files.storage import download
from labcal.laboratory.models import today
from labcal.web.edit_conflicts import edits
from labcal.web.pages import bind, form_page
from labcal.web.tables import SearchFilter, list_page


class InstrumentFilter(django_filters.FilterSet):
    q = SearchFilter(*name_fields(), "manufacturer", "model", "location", "owner__name")

    class Meta:
        model = Instrument
        fields = ["q", "kind", "status"]


@requires(Role.VIEWER)
def instruments(request: Request) -> HttpResponse:
    return list_page(
        request,
        "Equipment",
        Instrument.objects.select_related("owner", "current_record"),
        exported_columns() if request.GET.get("export") else instrument_columns(),
        filters=InstrumentFilter,
        actions=[
            ("Register equipment", reverse("instrument-new")),
            ("Import a spreadsheet", reverse("spreadsheet-new")),
        ],
        empty="Nothing is registered yet. Start with a thermometer, its resistor and a TPW cell.",
    )


@requires(Role.TECHNICIAN)
def new_instrument(request: Request) -> HttpResponse:
    kind = request.GET.get("kind", "")
    if kind not in Kind.values:
        context = {"title": "Register equipment", "kinds": Kind.choices}
        return render(request, "register/choose_kind.html", context)
    return form_page(
        request,
        f"Register: {Kind(kind).label}",
        bind(request, InstrumentForm, kind=kind, initial={"owner": request.GET.get("owner")}),
        partial(equipment.register_instrument, kind=kind),
        submit="Register",
        template="register/form.html",
    )


@requires(Role.TECHNICIAN)
@edits(Instrument)
def edit_instrument(request: Request, pk: int) -> HttpResponse:
    instrument = get_object_or_404(Instrument, pk=pk)
    form = bind(request, InstrumentForm, kind=instrument.kind, instance=instrument)
    may_release = request.user.has_role(Role.REVIEWER)
    update = partial(equipment.update_instrument, instrument, may_release=may_release)
    return instrument_form_page(request, instrument, f"Edit {instrument.short_name}", form, update)


@requires(Role.TECHNICIAN)
def new_log_entry(request: Request, pk: int) -> HttpResponse:
    instrument = get_object_or_404(Instrument, pk=pk)
    form = bind(request, LogEntryForm, initial={"happened_on": today()})
    add = partial(equipment.add_log_entry, instrument)
    return instrument_form_page(
        request, instrument, f"Log entry for {instrument.short_name}", form, add
    )


@requires(Role.TECHNICIAN)
def new_attachment(request: Request, pk: int) -> HttpResponse:
    instrument = get_object_or_404(Instrument, pk=pk)
    title = f"Attach a file to {instrument.short_name}"
    attach = partial(equipment.attach_file, instrument)
    return instrument_form_page(request, instrument, title, bind(request, AttachmentForm), attach)


@requires(Role.VIEWER)
def attachment(request: Request, pk: int) -> FileResponse:
    return download(get_object_or_404(Attachment, pk=pk).file)
