from collections.abc import Mapping
from functools import partial

from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.views.decorators.http import require_POST

from instruments.register.models import Instrument
from instruments.spreadsheets.models import CertificateImport
from instruments.spreadsheets.old_certificates import importing
from instruments.spreadsheets.old_certificates.forms import AssignmentsForm, CertificatesForm
from instruments.spreadsheets.old_certificates.importing import Entry
from labcal.accounts.access import Request, requires
from labcal.accounts.roles import Role
from labcal.web.edit_conflicts import decides_on
from labcal.web.pages import act_and_go_back, bind, form_page
from labcal.web.tables import Column, list_page, table_as_csv

FILES_A_PAGE = 100
_SAID = {
    "known": "It was there already.",
    "record": "It is the PDF of the calibration record.",
    "attachment": "It is among the attachments.",
    "number": "By the certificate's number.",
    "serial": "By the serial number.",
    "person": "As a person chose.",
}


@requires(Role.TECHNICIAN)
def certificate_imports(request: Request) -> HttpResponse:
    columns = [
        Column("File", "file.name", link=True),
        Column("Received", "received_at", sort="received_at"),
        Column("Status", lambda source: CertificateImport.Status(source.status).label),
    ]
    return list_page(
        request,
        "Imports of old certificates",
        CertificateImport.objects.select_related("file", "job").defer("entries"),
        columns,
        actions=[("Import old certificates", reverse("certificate-import-new"))],
        empty="Register the equipment first, and then send the folder of its PDF certificates.",
    )


@requires(Role.TECHNICIAN)
def new_certificate_import(request: Request) -> HttpResponse:
    return form_page(
        request,
        "Import old certificates",
        bind(request, CertificatesForm),
        importing.receive_certificates,
        submit="Preview",
        intro="Each PDF is matched to an instrument by the serial number or the certificate's "
        "number in its name. You see the matches before anything is attached.",
        template="spreadsheets/new_certificates.html",
    )


def _instruments_of(entries: list[Entry]) -> dict[int, Instrument]:
    named = {pk for entry in entries for pk in (entry["instrument"], *entry["candidates"]) if pk}
    return Instrument.objects.in_bulk(named)


def _remark(instruments: Mapping[int, Instrument], entry: Entry) -> str:
    if entry["instrument"]:
        return _SAID[entry.get("outcome") or entry["by"]]
    if entry["problem"] or entry["by"]:
        return str(entry["problem"] or "It is left out.")
    if entry["candidates"]:
        return f"It could be of {' or '.join(str(instruments[pk]) for pk in entry['candidates'])}."
    return "Its name has no serial number or certificate number that is registered."


@requires(Role.TECHNICIAN)
@decides_on(CertificateImport)
def certificate_import(request: Request, pk: int) -> HttpResponse:
    source = get_object_or_404(CertificateImport.objects.select_related("job"), pk=pk)
    entries = sorted(source.entries, key=lambda e: (bool(e["problem"]), bool(e["instrument"])))
    if request.GET.get("export") == "csv":
        every = _instruments_of(entries)
        columns = [
            Column("File", lambda entry: entry["path"]),
            Column("Instrument", lambda entry: every.get(entry["instrument"])),
            Column("Remark", partial(_remark, every)),
        ]
        return table_as_csv(f"certificates {pk}", entries, columns)
    page = Paginator(entries, FILES_A_PAGE).get_page(request.GET.get("page", "")[:9])
    instruments = _instruments_of(list(page))
    form = bind(request, AssignmentsForm, entries=page, instruments=instruments)
    rows = [
        {
            "path": entry["path"],
            "instrument": instruments.get(entry["instrument"]),
            "remark": _remark(instruments, entry),
            "input": None if entry["problem"] else form[f"file_{entry['number']}"],
        }
        for entry in page
    ]
    matched = len(source.matched)
    return form_page(
        request,
        f"Import of {source}",
        form,
        partial(importing.assign_certificates, source),
        then=request.get_full_path(),
        template="spreadsheets/certificates.html",
        context={
            "source": source,
            "page": page,
            "rows": rows,
            "matched": matched,
            "left_out": len(entries) - matched,
        },
    )


@requires(Role.TECHNICIAN)
@require_POST
def confirm(request: Request, pk: int, revision: int) -> HttpResponse:
    source = get_object_or_404(CertificateImport, pk=pk)
    start = partial(importing.confirm_certificates, source, revision)
    return act_and_go_back(request, start, then=source)
