"""Importing a spreadsheet: a dry run first, and then all of its rows or none."""

import json
from collections import Counter
from datetime import date
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import IntegrityError, transaction
from django.http import HttpResponse
from django.utils import timezone

from instruments.acquisition.reading import ReadOptions
from instruments.spreadsheets.cells import Row
from instruments.spreadsheets.checks_sheet import CHECKS
from instruments.spreadsheets.columns import UNIT
from instruments.spreadsheets.models import SpreadsheetImport
from instruments.spreadsheets.register_sheet import REGISTER
from instruments.spreadsheets.rows import Reading
from instruments.spreadsheets.sheet import RowResult, Sheet
from instruments.spreadsheets.words import topics_of
from labcal.files.models import StoredFile
from labcal.jobs.lease import report_progress
from labcal.jobs.queue import enqueue
from labcal.web.csv_export import csv_response

SHEETS: dict[str, Sheet] = {"register": REGISTER, "checks": CHECKS}
_CHECKING_SHARE = 0.5  # of an import's progress; saving is one step
LARGEST_REPORT_BYTES = 100_000_000  # it is one row of the database, and of a backup
_LONGEST_REPORTED = 5001  # characters: one more than any field takes


def template_file(holds: str) -> HttpResponse:
    sheet = SHEETS[holds]
    headings = [field.heading for field in sheet.fields if field.name in sheet.template_fields]
    return csv_response(f"{holds} template", [headings])


class DryRun:
    """Every row, held against the rules and the records. It writes nothing."""

    def __init__(self, source: SpreadsheetImport) -> None:
        self.source, self.sheet = source, SHEETS[source.holds]
        self.reading = Reading(source, self.sheet)
        self.rows = [] if self.reading.is_in_doubt else self.reading.rows
        self.batch = self.sheet.new_batch()
        self.results: dict[int, RowResult] = {}
        first_lines: dict[Any, int] = {}
        share = _CHECKING_SHARE if source.is_confirmed else 1
        for done, row in enumerate(self.rows, 1):
            report_progress(round(share * done / len(self.rows), 2))
            if row.is_left_out or row.errors:
                continue
            if first := first_lines.get(identity := self.sheet.identity(row.values)):
                row.errors[""] = f"It repeats line {first}."
            elif self._add(row):
                first_lines[identity] = row.line

    def _add(self, row: Row) -> bool:
        values = dict(row.values)
        if name := self.sheet.origin_field:
            origin = f"(From line {row.line} of {self.source.file.name[:80]}.)"
            values[name] = f"{values.get(name, '')} {origin}".strip()
        try:
            self.results[row.line] = self.batch.add(values)
        except ValidationError as refusal:
            for name, errors in refusal.update_error_dict({}).items():
                row.errors["" if name == NON_FIELD_ERRORS else name] = " ".join(
                    ValidationError(errors).messages
                )
        return not row.errors

    def _described(self, row: Row) -> dict[str, Any]:
        values = {name: _as_reported(value) for name, value in row.values.items()}
        described = {"line": row.line, "texts": row.texts, "values": values, "errors": row.errors}
        if row.is_left_out:
            return described | {"outcome": "left_out", "errors": {}}
        if (result := self.results.get(row.line)) is None:
            return described | {"outcome": "error", "waits_for": row.waits_for}
        return described | {
            "outcome": "new" if result.is_new else "known",
            "url": result.record.get_absolute_url() if result.record.pk else "",
            "note": result.note,
            "warning": result.warning,
        }

    def report(self) -> dict[str, Any]:
        rows = [self._described(row) for row in self.rows]
        counts = Counter(row["outcome"] for row in rows)
        return {
            **self.reading.describe(),
            "rows": rows,
            "counts": {name: counts[name] for name in ("new", "known", "left_out", "error")},
            "is_sound": not (self.reading.is_in_doubt or counts["error"]),
        }


def _as_reported(value: Any) -> Any:
    if isinstance(value, str):
        return value[:_LONGEST_REPORTED]
    return value.isoformat() if isinstance(value, date) else value


def _outcomes(report: dict[str, Any]) -> list[tuple[str, Any]]:
    return [(row["outcome"], row["values"]) for row in report["rows"]]


def _import_as_previewed(source: SpreadsheetImport) -> bool:
    """False, with nothing saved, if the rows no longer give what the dry run showed."""
    run = DryRun(source)
    if _outcomes(run.report()) != _outcomes(source.report):
        return False
    try:
        with transaction.atomic():
            current = source.locked()
            if current.imported_at or current.revision != source.revision:
                return True  # an earlier attempt, or a newer request, has it
            if is_saved := run.batch.save():
                current.store({"report": run.report(), "imported_at": timezone.now()})
            return is_saved
    except IntegrityError:  # on PostgreSQL, somebody may register the same thing meanwhile
        return False


def _check_size(report: dict[str, Any]) -> None:
    if sum(len(json.dumps(row)) for row in report["rows"]) > LARGEST_REPORT_BYTES:
        raise ValidationError(
            f"Its dry run is larger than the limit of {LARGEST_REPORT_BYTES / 1e6:g} MB. Split it."
        )


def run_import(import_id: int) -> None:
    """The worker's job: the dry run or, once that is confirmed, the import."""
    source = SpreadsheetImport.objects.get(pk=import_id)
    if source.imported_at or (source.is_confirmed and _import_as_previewed(source)):
        return
    report = DryRun(source).report()
    _check_size(report)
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
    named = {*source.for_all_rows}.union(
        {*source.columns.values()} - {UNIT}, *source.corrections.values()
    )
    if unknown := named - {"", *known}:
        raise ValidationError(f"“{min(unknown)}” is no field. They are: {', '.join(known)}.")
    if unknown := set(source.words) - set(topics_of(SHEETS[source.holds])):
        raise ValidationError({"words": f"“{min(unknown)}” is no `topic` of the report's words."})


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
