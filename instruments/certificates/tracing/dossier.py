"""An instrument's whole history in one PDF, for an assessor."""

from typing import Any

from django.db.models import Q
from django.http import HttpResponse
from django.utils.text import slugify

from instruments.assurance.chart import drift_chart
from instruments.assurance.display import CHECK_COLUMNS, CHECK_RELATIONS
from instruments.assurance.history import history_of
from instruments.assurance.models import Alert
from instruments.assurance.models.checks import CHECKED_KINDS
from instruments.assurance.studies.models import Study
from instruments.assurance.summary import summarise
from instruments.calibration.models import Calibration
from instruments.certificates.models import Certificate
from instruments.certificates.tracing.chain import uncertainty_of
from instruments.register import kinds
from instruments.register.display import point_columns
from instruments.register.models import CalibrationRecord, Characteristic, Customer, Instrument
from instruments.register.standing import unfit_reasons
from labcal.audit.models import Change
from labcal.laboratory.models import today
from labcal.web.pages import facts_of
from labcal.web.pdf import pdf_response, render_pdf
from labcal.web.tables import Column, table


def _standing(record: CalibrationRecord) -> str:
    if record.void_reason:
        return f"void: {record.void_reason}"
    return "in force" if record.pk == record.instrument.current_record_id else "earlier"


def _records(item: Instrument) -> list[dict[str, Any]]:
    names = kinds.fields_of(item.kind, kinds.RECORD_FIELDS)
    records = item.records.select_related("document").prefetch_related("points", "coefficient_sets")
    return [
        {
            "record": record,
            "standing": _standing(record),
            "uncertainty": uncertainty_of(record),
            "facts": facts_of(record, names),
            "points": table(record.points.all(), point_columns(item.kind)),
        }
        for record in records
    ]


def _remarks(check: Any) -> str:
    made_with = ", ".join(e.short_name for e in (check.cell, check.resistor, check.bridge) if e)
    return ". ".join(filter(None, [check.void_reason, made_with, check.note]))


def _study_standing(study: Study) -> str:
    return f"Withdrawn: {study.withdrawn_reason}" if study.withdrawn_reason else study.standing


def _changed(change: Change) -> str:
    if change.action != Change.Action.CHANGED:
        return change.action
    pairs = ((name, change.before.get(name), after) for name, after in change.after.items())
    return "; ".join(
        "another record is in force"
        if name == "current_record"
        else f"{name.replace('_', ' ')}: {'–' if old in (None, '') else old} → "
        f"{'–' if new in (None, '') else new}"
        for name, old, new in pairs
    )


def _sections(item: Instrument) -> list[tuple[str, Any, list[Column]]]:
    published = Certificate.objects.filter(status__in=Certificate.PUBLISHED).select_related(
        "calibration__instrument", "calibration__customer"
    )
    certificate_columns = [
        Column("Number", "number"),
        Column("Issued", "issued_on"),
        Column("Item", "instrument.short_name"),
        Column("Customer", lambda each: each.calibration.customer or "The laboratory"),
        Column("Status", "get_status_display"),
    ]
    return [
        (
            "Checks",
            item.checks.select_related(*CHECK_RELATIONS, "cell", "resistor", "bridge"),
            [*CHECK_COLUMNS, Column("Made with, and notes", _remarks)],
        ),
        (
            "Maintenance, damage and status",
            item.log.all(),
            [
                Column("Date", "happened_on"),
                Column("Event", "get_event_display"),
                Column("What happened", "text"),
                Column("By", "entered_by"),
            ],
        ),
        (
            "Alerts",
            Alert.objects.filter(instrument=item).order_by("-id"),
            [
                Column("Opened", "opened_on"),
                Column("Alert", "get_kind_display"),
                Column("What was wrong", "message"),
                Column("State", "state"),
                Column("Response", lambda a: ": ".join(filter(None, [a.acknowledged_by, a.note]))),
            ],
        ),
        (
            "Studies",
            Study.objects.filter(Q(instrument=item) | Q(cell=item)).select_related("withdrawal"),
            [
                Column("Date", "measured_on"),
                Column("Study", "title"),
                Column("Result", "verdict"),
                Column("Standing", _study_standing),
            ],
        ),
        (
            "Calibrations here",
            item.calibrations.select_related("job", "author"),
            [
                Column("Started", "started_at"),
                Column("Method", "get_method_display"),
                Column("By", "author"),
                Column("Status", lambda each: Calibration.Status(each.status).label),
            ],
        ),
        (
            "Its certificates issued here",
            published.filter(calibration__instrument=item),
            certificate_columns,
        ),
        (
            "Certificates for which it was a standard",
            published.filter(result__in=item.dependents.values("result")),
            certificate_columns,
        ),
        (
            "Attachments",
            item.attachments.select_related("file"),
            [
                Column("File", "file.name"),
                Column("Description", "description"),
                Column("Added", "added_at"),
                Column("SHA-256", "file.sha256"),
            ],
        ),
        (
            "Change log",
            # Characteristics repeat what the checks and studies above say.
            Change.objects.filter(subject=item.audit_key).exclude(
                record_type=Characteristic._meta.label_lower
            ),
            [
                Column("When", "at"),
                Column("Who", "actor"),
                Column("Record", "record_label"),
                Column("Change", _changed),
            ],
        ),
    ]


def _customers_named(item: Instrument) -> list[str]:
    """Its owner, and the customers of the certificates that the dossier lists."""
    listed = Certificate.objects.filter(
        Q(calibration__instrument=item) | Q(result__in=item.dependents.values("result")),
        status__in=Certificate.PUBLISHED,
    )
    named = Customer.objects.filter(
        Q(pk=item.owner_id)
        | Q(pk__in=listed.values("calibration__customer"))
        | Q(pk__in=listed.values("calibration__instrument__owner"))
    )
    return sorted(named.values_list("name", flat=True))


def dossier_pdf(item: Instrument) -> bytes:
    summary, charts = None, {}
    if item.kind in CHECKED_KINDS:
        history = history_of(item)
        summary = summarise(history)
        charts = {
            f"{c.quantity}.svg": drift_chart(history, c) for c in history.sequences if c.checks
        }
    specific = kinds.fields_of(item.kind, kinds.INSTRUMENT_FIELDS)
    names = ["manufacturer", "model", "serial", *specific, "location", "status", "interval_months"]
    context = {
        "instrument": item,
        "day": today(),
        "customers": _customers_named(item),
        "unfit_reasons": unfit_reasons(item, today()),
        "facts": [
            ("Owner", item.owner or "The laboratory"),
            *facts_of(item, [*names, "due_on", "notes"]),
        ],
        "records": _records(item),
        "summary": summary,
        "charts": charts,
        "sections": [(title, table(rows, columns)) for title, rows, columns in _sections(item)],
    }
    return render_pdf("tracing/dossier.html", context, charts)


def dossier_response(item: Instrument) -> HttpResponse:
    return pdf_response(f"dossier-{slugify(item.short_name)}.pdf", dossier_pdf(item))
