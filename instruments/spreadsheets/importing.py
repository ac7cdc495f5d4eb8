"""Importing a spreadsheet: a dry run first, and then all of its rows or none."""

import time
from collections import Counter
from datetime import date
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import transaction
from django.http import HttpResponse
from django.utils import timezone

from instruments.acquisition.reading import ReadOptions
from instruments.spreadsheets.checks_sheet import CHECKS
from instruments.spreadsheets.fields import Sheet
from instruments.spreadsheets.models import SpreadsheetImport
from instruments.spreadsheets.register_sheet import REGISTER
from instruments.spreadsheets.rows import Reading, Row
from labcal.files.models import StoredFile
from labcal.jobs.queue import enqueue
from labcal.web.csv_export import csv_response

SHEETS: dict[str, Sheet] = {"register": REGISTER, "checks": CHECKS}


def template_file(holds: str) -> HttpResponse:
    sheet = SHEETS[holds]
    headings = [field.heading for field in sheet.fields if field.name in sheet.template_fields]
    return csv_response(f"{holds} template", [headings])


def _try_row(row: Row, sheet: Sheet, file_name: str, keep: bool) -> dict[str, str]:
    values = dict(row.values)
    if name := sheet.origin_field:
        values[name] = f"{values.get(name, '')} (From line {row.line} of {file_name[:80]}.)".strip()
    if not keep:
        time.sleep(0.01)  # SQLite has no queue: a waiting writer must find the lock free
    try:
        with transaction.atomic():
            outcome = sheet.add_row(values)
            transaction.set_rollback(not keep)
    except ValidationError as refusal:
        for name, errors in refusal.update_error_dict({}).items():
            row.errors["" if name == NON_FIELD_ERRORS else name] = " ".join(
                ValidationError(errors).messages
            )
        return {}
    url = outcome.url if keep or not outcome.is_new else ""
    said = {"note": outcome.note, "warning": outcome.warning}
    return {"outcome": "new" if outcome.is_new else "known", "url": url, **said}


def _report(source: SpreadsheetImport, reading: Reading, keep: bool) -> dict[str, Any]:
    sheet, rows = SHEETS[source.holds], []
    first_lines: dict[Any, int] = {}
    for row in [] if reading.is_in_doubt else reading.rows:
        result: dict[str, Any] = {}
        if row.line in source.left_out:
            result = {"outcome": "left_out", "errors": {}}
        elif not row.errors:
            first = first_lines.get(sheet.identity(row.values))
            if first:
                row.errors[""] = f"It repeats line {first}."
            elif result := _try_row(row, sheet, source.file.name, keep):
                first_lines[sheet.identity(row.values)] = row.line
        values = {n: v.isoformat() if isinstance(v, date) else v for n, v in row.values.items()}
        rows.append({**vars(row), "values": values, "outcome": "error", **result})
    counts = Counter(row["outcome"] for row in rows)
    return {
        **reading.describe(),
        "rows": rows,
        "counts": {name: counts[name] for name in ("new", "known", "left_out", "error")},
        "is_sound": not (reading.is_in_doubt or counts["error"]),
    }


def _outcomes(report: dict[str, Any]) -> list[tuple[str, Any]]:
    return [(row["outcome"], row["values"]) for row in report["rows"]]


@transaction.atomic
def _import_as_previewed(source: SpreadsheetImport) -> bool:
    """False, with nothing saved, if the rows no longer give what the dry run showed."""
    reading = Reading(source, SHEETS[source.holds])
    current = source.locked()
    if current.imported_at or current.revision != source.revision:
        return True  # an earlier attempt, or a newer request, has it
    report = _report(source, reading, keep=True)
    if _outcomes(report) != _outcomes(source.report):
        transaction.set_rollback(True)
        return False
    current.store({"report": report, "imported_at": timezone.now()})
    return True


def run_import(import_id: int) -> None:
    """The worker's job: the dry run or, once that is confirmed, the import."""
    source = SpreadsheetImport.objects.get(pk=import_id)
    if source.is_confirmed and _import_as_previewed(source):
        return
    # One short transaction a row, so that a dry run holds nobody up.
    report = _report(source, Reading(source, SHEETS[source.holds]), keep=False)
    if source.is_confirmed:
        report["warnings"].append("The records changed after the dry run, so nothing was imported.")
    with transaction.atomic():
        current = source.locked()
        if current.revision == source.revision and not current.imported_at:
            revision = current.revision + source.is_confirmed
            current.store({"report": report, "is_confirmed": False, "revision": revision})


def _check_settings(source: SpreadsheetImport) -> None:
    try:
        ReadOptions.from_json(source.options)
    except ValueError as error:
        raise ValidationError({"options": f"{error}."}) from error
    known = [field.name for field in SHEETS[source.holds].fields]
    named = {*source.columns.values(), *source.for_all_rows}.union(*source.corrections.values())
    if unknown := named - {"", *known}:
        raise ValidationError(f"“{min(unknown)}” is no field. They are: {', '.join(known)}.")


def _start(source: SpreadsheetImport) -> SpreadsheetImport:
    _check_settings(source)
    return source.store({"job": enqueue(run_import, source.store())})


@transaction.atomic
def receive_spreadsheet(file: StoredFile, holds: str, **settings: Any) -> SpreadsheetImport:
    """Keep the file and start its dry run."""
    return _start(SpreadsheetImport(file=file.stored(), holds=holds, **settings))


@transaction.atomic
def dry_run_again(source: SpreadsheetImport, **settings: Any) -> SpreadsheetImport:
    source = source.locked()
    if source.imported_at:
        raise ValidationError("This spreadsheet is imported already.")
    for name, value in {**settings, "is_confirmed": False}.items():
        setattr(source, name, value)
    source.revision += 1
    return _start(source)


@transaction.atomic
def confirm_import(source: SpreadsheetImport, revision: int) -> SpreadsheetImport:
    """Import what the dry run of this `revision` showed."""
    source = source.locked()
    if source.revision != revision:
        raise ValidationError("There is a newer dry run. Look at it before you import.")
    if source.imported_at or source.is_confirmed:
        return source
    if source.status != SpreadsheetImport.Status.READY:
        raise ValidationError("It can be imported once its dry run finds no error or doubt.")
    source.is_confirmed = True
    return _start(source)
