"""Old PDF certificates: a preview of whose each one is, and then all of them or none."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files import File
from django.db import transaction
from django.utils import timezone

from instruments.register.models import Attachment, CalibrationRecord, Instrument
from instruments.register.records import attach_document
from instruments.spreadsheets.models import CertificateImport
from instruments.spreadsheets.old_certificates import archive
from instruments.spreadsheets.old_certificates.matching import Match, Matcher
from labcal.audit.in_bulk import save_new
from labcal.files.models import StoredFile
from labcal.jobs.lease import report_progress
from labcal.jobs.queue import enqueue

Entry = dict[str, Any]  # a `Member` and its `Match`; once it is imported, its `outcome` too


def receive_certificates(files: Sequence[File]) -> CertificateImport:
    """One zip archive, or any number of PDFs. Nothing is attached yet."""
    if not files:
        raise ValidationError("Choose a zip archive, PDFs or a folder.")
    file, matcher = archive.as_archive(files), Matcher()
    members = archive.members_of(file)
    if all(member.problem for member in members):
        first = f" {members[0].path}: {members[0].problem}" if members else ""
        raise ValidationError(f"There is no PDF that can be read.{first}")
    entries = [
        asdict(member) | asdict(Match() if member.problem else matcher.match(member.path))
        for member in members
    ]
    with transaction.atomic():
        return CertificateImport(file=file.stored(), entries=entries).store()


@transaction.atomic
def assign_certificates(
    source: CertificateImport, instruments: Mapping[int, Instrument | None]
) -> CertificateImport:
    """By each file's number: the instrument that a person gives it to, or None to leave it out."""
    source = source.locked()
    if source.imported_at:
        raise ValidationError("These certificates are imported already.")
    entries = {entry["number"]: entry for entry in source.entries}
    for number, instrument in instruments.items():
        if number not in entries or entries[number]["problem"]:
            raise ValidationError({"instruments": f"File {number} is no PDF of this import."})
        if entries[number]["instrument"] != (pk := instrument.pk if instrument else None):
            entries[number] |= {"instrument": pk, "record": None, "by": "person"}
    return source.store({"revision": source.revision + 1, "job": None})


@transaction.atomic
def confirm_certificates(source: CertificateImport, revision: int) -> CertificateImport:
    """Attach the files as the preview of this `revision` showed."""
    source = source.locked()
    if source.revision != revision:
        raise ValidationError("The preview has changed. Look at it before you import.")
    if source.status in (source.Status.IMPORTED, source.Status.WORKING):
        return source
    if not source.matched:
        raise ValidationError("No file is given to an instrument yet.")
    return source.store({"job": enqueue(attach_certificates, source)})


def _attach(entries: Sequence[Entry], files: Mapping[int, StoredFile]) -> None:
    instruments = Instrument.objects.in_bulk({entry["instrument"] for entry in entries})
    theirs = {"instrument__in": list(instruments)}
    records = CalibrationRecord.objects.filter(**theirs)
    kept = {
        *Attachment.objects.filter(**theirs).values_list("instrument", "file__sha256"),
        *records.values_list("instrument", "document__sha256"),
    }
    lacking = records.filter(is_outside=True, document=None, void_reason="").in_bulk()
    attachments = []
    for entry in entries:
        file, instrument = files[entry["number"]], instruments[entry["instrument"]]
        if (instrument.pk, file.sha256) in kept:
            entry["outcome"] = "known"
        elif record := lacking.pop(entry["record"], None):
            attach_document(record, file.stored())
            entry["outcome"] = "record"
        else:
            description = f"Certificate: {entry['path'][-187:]}"
            attachments.append(
                Attachment(instrument=instrument, file=file, description=description)
            )
            entry["outcome"] = "attachment"
        kept.add((instrument.pk, file.sha256))
    save_new([attachment.file for attachment in attachments])
    save_new(attachments)


def attach_certificates(import_id: int) -> None:
    """The worker's job. It unpacks first, so that its one transaction is short."""
    source = CertificateImport.objects.get(pk=import_id)
    if source.imported_at or source.job_id is None:
        return
    files, matched = {}, source.matched
    with archive.opened(source.file) as zipped:
        for entry in matched:
            files[entry["number"]] = archive.unpacked(zipped, entry["number"])
            report_progress(round(0.9 * len(files) / len(matched), 2))
    with transaction.atomic():
        current = source.locked()
        if current.revision == source.revision and not current.imported_at:
            _attach(current.matched, files)
            current.store({"imported_at": timezone.now()})
