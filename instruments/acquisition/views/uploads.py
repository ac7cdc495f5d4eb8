from functools import partial
from typing import Any

import django_filters
from django.contrib import messages
from django.db.models import Prefetch
from django.http import FileResponse, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from instruments.acquisition import receive
from instruments.acquisition.forms.mapping import MappingForm, ReadOptionsForm
from instruments.acquisition.forms.setup import UploadForm
from instruments.acquisition.mapping import OF_A_CHANNEL, Mapping
from instruments.acquisition.models import Acquisition, Profile, Series
from instruments.acquisition.views.series import SERIES_COLUMNS, series_context
from instruments.register.display import instrument_column
from instruments.register.models import Instrument
from labcal.accounts.access import Request, requires
from labcal.accounts.roles import Role
from labcal.files.storage import download
from labcal.web.edit_conflicts import decides_on, edits
from labcal.web.pages import act_and_go_back, bind, form_page
from labcal.web.tables import Column, SearchFilter, list_page, permitted, table
from labcal.web.templatetags.display import badge

_TONES = {"ready": "good", "failed": "bad", "needs_mapping": "warning"}


def _status(acquisition: Acquisition) -> str:
    return str(Acquisition.Status(acquisition.status).label)


class UploadFilter(django_filters.FilterSet):
    q = SearchFilter("file_name", "sender__username")


@requires(Role.VIEWER)
def uploads(request: Request) -> HttpResponse:
    columns = [
        Column("File", "file.name", link=True),
        Column("Received", "received_at", sort="received_at"),
        Column("From", "sender"),
        Column("Status", _status, html=lambda a: badge(_status(a), _TONES.get(a.status, ""))),
        Column("Series", lambda a: len(a.current_series), numeric=True),
        Column("Readings", lambda a: sum(s.count for s in a.current_series), numeric=True),
    ]
    return list_page(
        request,
        "Uploads",
        Acquisition.objects.select_related("file", "sender", "job").prefetch_related("series__job"),
        columns,
        filters=UploadFilter,
        actions=[("Upload a file", reverse("upload")), ("Import profiles", reverse("profiles"))],
        empty="Upload a bridge's file here, or let an instrument PC send it with an API token.",
    )


@requires(Role.TECHNICIAN)
def upload(request: Request) -> HttpResponse:
    def take(**values: Any) -> Acquisition:
        acquisition, is_new = receive.receive_file(sender=request.user, **values)
        if not is_new:
            messages.info(request, "This file was received before. This is its record.")
        return acquisition

    form = bind(request, UploadForm, initial=request.GET.dict())
    return form_page(
        request, "Upload a file", form, take, submit="Upload", template="acquisition/upload.html"
    )


@requires(Role.VIEWER)
def acquisition(request: Request, pk: int) -> HttpResponse:
    with_jobs = Acquisition.objects.select_related("job").prefetch_related(
        Prefetch("series", Series.objects.select_related("job"))
    )
    shown = get_object_or_404(with_jobs, pk=pk)
    if shown.status == Acquisition.Status.NEEDS_MAPPING and request.user.has_role(Role.TECHNICIAN):
        return redirect("acquisition-confirm", pk)
    series = shown.current_series
    change = "acquisition-confirm" if shown.preview else "acquisition-options"
    actions = [
        ("Download the file", reverse("acquisition-file", args=[pk])),
        ("Change how it is read", reverse(change, args=[pk])),
    ]
    context = {
        "title": shown.file.name,
        "acquisition": shown,
        "series_table": table(series, SERIES_COLUMNS),
        "same_bytes": Acquisition.objects.filter(file__sha256=shown.file.sha256).exclude(pk=pk),
        "more_actions": permitted(request, actions),
        **(series_context(request, series[0]) if len(series) == 1 else {}),
    }
    return render(request, "acquisition/acquisition.html", context)


@requires(Role.VIEWER)
def raw_file(request: Request, pk: int) -> FileResponse:
    return download(get_object_or_404(Acquisition, pk=pk).file)


@requires(Role.TECHNICIAN)
@decides_on(Acquisition)
def confirm(request: Request, pk: int) -> HttpResponse:
    target = get_object_or_404(Acquisition, pk=pk)
    if not target.preview:
        return redirect(target)
    questions = target.preview["questions"]
    return form_page(
        request,
        f"Confirm how {target.file.name} is read",
        bind(request, MappingForm, instance=target),
        partial(receive.confirm_mapping, target),
        submit="Confirm and import",
        template="acquisition/confirm.html",
        context={
            "acquisition": target,
            "preview": target.preview,
            "is_blocked": any(question["blocking"] for question in questions),
        },
    )


@requires(Role.TECHNICIAN)
@require_POST
def answer(request: Request, pk: int, number: int) -> HttpResponse:
    target = get_object_or_404(Acquisition, pk=pk)
    choice = request.POST.get("choice", "")
    return act_and_go_back(
        request, lambda: receive.answer_question(target, number, choice), then=target
    )


@requires(Role.TECHNICIAN)
@edits(Acquisition)
def read_options(request: Request, pk: int) -> HttpResponse:
    target = get_object_or_404(Acquisition, pk=pk)
    return form_page(
        request,
        f"Reading options of {target.file.name}",
        bind(request, ReadOptionsForm, acquisition=target),
        partial(receive.preview_again, target),
        submit="Preview",
        intro="Set only what the preview gets wrong.",
        template="acquisition/form.html",
        context={"back_to": target},
    )


def _channels(profile: Profile) -> str:
    """Each with its unit, thermometer and resistor."""
    described = []
    for channel in Mapping.from_json(profile.mapping).channels:
        ids = [getattr(channel, role) or getattr(profile, f"{role}_id") for role in OF_A_CHANNEL]
        names = [Instrument.objects.get(pk=pk).short_name for pk in ids if pk]
        described.append(f"{channel.name} ({', '.join([channel.unit, *names])})")
    return "; ".join(described)


@requires(Role.VIEWER)
def profiles(request: Request) -> HttpResponse:
    columns = [
        Column("Sender", "sender"),
        Column("Channels", _channels),
        instrument_column("Cell", "cell"),
        instrument_column("Bridge", "bridge"),
        Column("Current (mA)", "current_ma", numeric=True),
        Column("Resistor at (°C)", "resistor_temperature_c", numeric=True),
        Column("Drift check", "is_check"),
        Column("Confirmed", "confirmed_at", template="acquisition/forget_button.html"),
    ]
    return list_page(
        request,
        "Import profiles",
        Profile.objects.filter(is_active=True).select_related("sender", "cell", "bridge"),
        columns,
        empty="Confirm how a file is read, and later files like it are read the same way.",
    )


@requires(Role.TECHNICIAN)
@require_POST
def forget_profile(request: Request, pk: int) -> HttpResponse:
    profile = get_object_or_404(Profile, pk=pk)
    done = "The next such file will wait to be confirmed."
    return act_and_go_back(request, lambda: receive.forget_profile(profile), done=done)
