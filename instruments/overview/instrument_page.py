"""An instrument's page. It is here, in the last app, because it shows something of every app."""

from collections.abc import Iterator

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from instruments.acquisition.models import EQUIPMENT_KINDS
from instruments.acquisition.views.series import SERIES_COLUMNS, current_series
from instruments.assurance.rules import Rules
from instruments.calibration.views.calibrations import CALIBRATION_COLUMNS, listed_calibrations
from instruments.engine.method import methods_for
from instruments.register import kinds
from instruments.register.display import status_badge
from instruments.register.models import CalibrationRecord, Instrument
from instruments.register.standing import due_state
from labcal.accounts.access import Request, requires
from labcal.accounts.roles import Role
from labcal.laboratory.models import today
from labcal.web.pages import facts_of
from labcal.web.tables import Column, permitted, table

SERIES_SHOWN = 8

LOG_COLUMNS = [
    Column("Date", "happened_on"),
    Column("Event", "get_event_display"),
    Column("What happened", "text"),
    Column("Entered by", "entered_by"),
]
ATTACHMENT_COLUMNS = [
    Column(
        "File", "file.name", link=lambda attachment: reverse("attachment", args=[attachment.pk])
    ),
    Column("Description", "description"),
    Column("Added", "added_at"),
]


def _record_columns(instrument: Instrument) -> list[Column]:
    def standing(record: CalibrationRecord) -> str:
        if record.void_reason:
            return "Void"
        return "In force" if record.pk == instrument.current_record_id else "Earlier"

    return [
        Column("Certificate", "certificate_number", link=True),
        Column("Date", "calibrated_on"),
        Column("Issued by", "issuer"),
        Column("Standing", standing),
    ]


def _role(item: Instrument) -> str:
    """The field of a series that names it."""
    return item.kind if item.kind in EQUIPMENT_KINDS else "instrument"


def _actions(item: Instrument) -> Iterator[tuple[str, str]]:
    if item.kind not in kinds.MEDIA:
        yield "Upload a file", f"{reverse('upload')}?{_role(item)}={item.pk}"
    if methods_for(item.kind):
        yield "Calibrate", f"{reverse('calibration-choose')}?instrument={item.pk}"
    if item.kind in kinds.PLATINUM and item.current_record:
        yield "Convert resistances", f"{reverse('calculator-thermometer')}?instrument={item.pk}"
    yield "Enter a certificate", reverse("record-new", args=[item.pk])
    yield "Edit", reverse("instrument-edit", args=[item.pk])


@requires(Role.VIEWER)
def instrument(request: Request, pk: int) -> HttpResponse:
    item = get_object_or_404(Instrument.objects.select_related("owner", "current_record"), pk=pk)
    specific = kinds.fields_of(item.kind, kinds.INSTRUMENT_FIELDS)
    names = ["manufacturer", "model", "serial", *specific, "customer_tag", "location"]
    names += ["interval_months", "notes"]
    series = current_series().filter(**{_role(item): item})
    context = {
        "title": item.short_name,
        "instrument": item,
        "status": status_badge(item),
        "due_state": due_state(item, today(), Rules().due_notice_days(item)),
        "facts": [("Owner", item.owner or "The laboratory"), *facts_of(item, names)],
        "records": table(item.records.all(), _record_columns(item)),
        "series": table(series[:SERIES_SHOWN], SERIES_COLUMNS),
        "calibrations": table(listed_calibrations().filter(instrument=item), CALIBRATION_COLUMNS),
        "log": table(item.log.all(), LOG_COLUMNS),
        "attachments": table(item.attachments.select_related("file"), ATTACHMENT_COLUMNS),
        "actions": permitted(request, _actions(item)),
    }
    return render(request, "overview/instrument.html", context)
