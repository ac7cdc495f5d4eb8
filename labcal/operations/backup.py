"""One consistent archive, made while the service runs."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db.models import Model
from django.utils import timezone

from labcal import __version__
from labcal.files.models import path_of
from labcal.files.storage import sync_folder
from labcal.operations import archive, database, tables
from labcal.operations.notes import BackupNote


def dated_name(prefix: str = "labcal") -> str:
    return f"{prefix}-{timezone.now():%Y-%m-%dT%H%M%SZ}.zip"


@contextmanager
def _restorable() -> Iterator[None]:
    """The limits are those of a restore, and it is better to learn of them today."""
    try:
        yield
    except (ValueError, ValidationError) as error:
        cause = " ".join(getattr(error, "messages", [f"{error}."]))
        raise ValidationError(
            f"No backup was written, as a restore would refuse it: {cause}"
        ) from error


def _add_table(zipped: ZipFile, model: type[Model]) -> archive.DumpedTable:
    rows = 0
    with (
        _restorable(),
        zipped.open(f"tables/{model._meta.db_table}.jsonl", "w", force_zip64=True) as member,
    ):
        for line in tables.dump_rows(model):
            archive.check_row(line, model._meta.db_table)
            member.write(line)
            rows += 1
    return archive.DumpedTable(tables.column_names(model), rows, tables.last_id(model))


def _add_file(zipped: ZipFile, sha256: str) -> bool:
    """Whether the file is what its name says."""
    with (
        path_of(sha256).open("rb") as source,
        zipped.open(f"files/{sha256}", "w", force_zip64=True) as member,
    ):
        return archive.copy_and_hash(source, member) == sha256


def _fill(zipped: ZipFile) -> archive.Manifest:
    with database.snapshot():
        made_at, migrations = timezone.now(), database.applied_migrations()
        if not migrations:
            raise ValidationError("The database is empty. Is DATABASE_URL as the service has it?")
        database.refuse_unknown(migrations, "The database")
        models = {
            model._meta.db_table: model
            for model in database.stored_models()
            if model._meta.app_label not in archive.APPS_LEFT_OUT
        }
        dumped = {name: _add_table(zipped, model) for name, model in sorted(models.items())}
        named = set(models["files_storedfile"]._base_manager.values_list("sha256", flat=True))
    # A file is on disk before its record and never changes, so the snapshot's are all there.
    files = sorted(sha256 for sha256 in named if path_of(sha256).is_file())
    intact = {sha256 for sha256 in files if _add_file(zipped, sha256)}
    secrets = sorted(
        path.name
        for path in settings.DATA_DIR.iterdir()
        if archive.SECRET_NAME.fullmatch(path.name) and path.is_file()
    )
    for name in secrets:
        zipped.writestr(f"secrets/{name}", (settings.DATA_DIR / name).read_bytes())
    manifest = archive.Manifest(
        __version__, made_at, migrations, dumped, files, sorted(named - intact), secrets
    )
    zipped.writestr(archive.MANIFEST, manifest.as_json())
    with _restorable():
        archive.read_manifest(zipped)
    return manifest


def back_up(target: Path) -> tuple[Path, archive.Manifest]:
    """The archive gets its name only when it is whole."""
    try:
        if target.is_dir():
            target /= dated_name()
        if target.exists() and (target.stat().st_size or not target.is_file()):
            raise ValidationError(f"{target} exists already. Give a new name, or a folder.")
        with tempfile.TemporaryDirectory(dir=target.parent, prefix="incoming-") as folder:
            draft = Path(folder) / "draft"
            draft.touch(0o600)
            with draft.open("w+b") as out:
                with ZipFile(out, "w", ZIP_DEFLATED, compresslevel=1) as zipped:
                    manifest = _fill(zipped)
                out.flush()
                os.fsync(out.fileno())
            draft.replace(target)
        sync_folder(target.parent)
    except OSError as error:
        raise ValidationError(f"No backup was written to {target}: {error}.") from error
    BackupNote(manifest.made_at, target.name, target.stat().st_size).keep()
    return target, manifest
