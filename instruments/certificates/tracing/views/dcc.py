from functools import partial
from typing import Any

from django.core import signing
from django.core.exceptions import ValidationError
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.http import urlencode

from instruments.certificates.tracing.dcc.importing import (
    Preview,
    import_dcc,
    matching_instrument,
    preview_dcc,
    sets_to_choose_from,
)
from instruments.certificates.tracing.dcc.reading import Item, OutsideDcc, read_dcc
from instruments.certificates.tracing.dcc.result_sets import default_set
from instruments.certificates.tracing.forms import (
    DccAnswersForm,
    DccFileForm,
    DccInstrumentForm,
    DccResultSetForm,
)
from instruments.register.display import point_columns
from instruments.register.models import CalibrationRecord, Instrument, RecordPoint
from labcal.accounts.access import Request, requires
from labcal.accounts.roles import Role
from labcal.files.models import StoredFile
from labcal.web.pages import bind, facts_of, form_page
from labcal.web.tables import table

_signer = signing.Signer(salt="DCC preview")
_PAGE = "tracing/dcc_preview.html"


@requires(Role.TECHNICIAN)
def upload(request: Request) -> HttpResponse:
    def go_to_preview(file: StoredFile) -> HttpResponse:
        read_dcc(file)
        chosen = {name: request.GET[name] for name in ["instrument"] if name in request.GET}
        url = reverse("dcc-preview", args=[_signer.sign(str(file.pk))])
        return redirect(f"{url}?{urlencode(chosen)}".removesuffix("?"))

    return form_page(
        request,
        "Import a DCC",
        bind(request, DccFileForm),
        go_to_preview,
        submit="Preview",
        intro="A Digital Calibration Certificate (DCC) is a certificate as an XML file. "
        "You see what it would enter before any record is made.",
    )


def _described(item: Item) -> str:
    parts = (item.name, f"{item.manufacturer} {item.model}".strip(), ", ".join(item.serials))
    return "; ".join(filter(None, parts))


def _heading(dcc: OutsideDcc) -> list[tuple[str, Any]]:
    return [
        ("Certificate", dcc.number),
        ("Issued by", dcc.issuer),
        ("Date of calibration", dcc.calibrated_on),
        *(("Item", _described(item)) for item in dcc.items),
        ("DCC version", dcc.version),
    ]


def _taken_over(found: Preview) -> dict[str, Any]:
    assert found.instrument
    values = dict(found.values)
    points = [RecordPoint(**point) for point in values.pop("points", [])]
    coefficients = values.pop("coefficients", {})
    return {
        "preview": found,
        "values": facts_of(CalibrationRecord(**values), values),
        "coefficients": coefficients,
        "points": table(points, point_columns(found.instrument.kind)),
    }


def _set_chooser(
    request: Request, dcc: OutsideDcc, instrument: Instrument
) -> tuple[DccResultSetForm | None, int | None]:
    """No form if there is nothing to choose; no number while a person has yet to."""
    sets = sets_to_choose_from(dcc, instrument)
    if "result_set" in request.GET:
        form = DccResultSetForm(sets, data=request.GET)
        return form, form.cleaned_data["result_set"] if form.is_valid() else None
    default = default_set(sets, dcc, instrument.serial)
    if not sets or (default and len(sets) == 1):
        return None, None
    number = default.number if default else None
    return DccResultSetForm(sets, initial={"result_set": number}), number


@requires(Role.TECHNICIAN)
def preview(request: Request, key: str) -> HttpResponse:
    try:
        file = get_object_or_404(StoredFile, pk=_signer.unsign(key))
    except signing.BadSignature as error:
        raise Http404 from error
    dcc = read_dcc(file)
    if "instrument" in request.GET:
        chooser = DccInstrumentForm(data=request.GET)
        instrument = chooser.cleaned_data["instrument"] if chooser.is_valid() else None
    else:
        instrument = matching_instrument(dcc)
        chooser = DccInstrumentForm(initial={"instrument": instrument})
    title = f"Preview of DCC {dcc.number}"
    page = {"heading": _heading(dcc), "chooser": chooser, "instrument": instrument}
    if instrument is None:
        return render(request, _PAGE, {"title": title, **page})
    try:
        set_chooser, number = _set_chooser(request, dcc, instrument)
        page["set_chooser"] = set_chooser
        if set_chooser and number is None:
            return render(request, _PAGE, {"title": title, **page})
        found = preview_dcc(dcc, instrument, number)
    except ValidationError as refusal:
        return render(request, _PAGE, {"title": title, "refusals": refusal.messages, **page})
    return form_page(
        request,
        title,
        bind(request, DccAnswersForm, asked=found.asked),
        partial(import_dcc, file, instrument, result_set=number),
        template=_PAGE,
        context={**page, **_taken_over(found)},
    )
