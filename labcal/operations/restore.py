"""Filling an empty installation from a backup, whole or not at all."""

import os
import tempfile
import zlib
from contextlib import ExitStack, closing
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import DataError, IntegrityError, connection
from django.utils import timezone

from labcal.files.models import path_of
from labcal.files.storage import sync_folder
from labcal.operations import archive, database, tables
from labcal.operations.notes import BackupNote, IntegrityNote
from labcal.operations.redaction import redacted
from labcal.search.indexes import drop_indexes

# A service that nobody has set up has run its daily jobs, but has none of these.
_SIGNS_OF_USE = ("accounts_user", "audit_change", "files_storedfile", "laboratory_laboratory")
_DAMAGE = (
    BadZipFile,
    zlib.error,
    EOFError,
    KeyError,
    TypeError,
    ValueError,
    NotImplementedError,
    RecursionError,
)


def _clear_unused_database() -> None:
    database.refuse_unknown(database.applied_migrations(), "The database")
    models = {model._meta.db_table: model for model in database.stored_models()}
    if any(models[name]._base_manager.exists() for name in _SIGNS_OF_USE if name in models):
        raise ValidationError(
            "This installation is in use, and a restore needs an empty one. Give --data a new "
            "folder and, on PostgreSQL, DATABASE_URL a new database."
        )
    drop_indexes()
    with connection.cursor() as cursor:
        for name in [*models, "django_migrations"] if models else []:
            table = connection.ops.quote_name(name)
            cursor.execute(connection.SchemaEditorClass.sql_delete_table % {"table": table})


def _load_tables(zipped: ZipFile, manifest: archive.Manifest) -> None:
    models = {
        model._meta.db_table: model
        for model in database.stored_models()
        if model._meta.app_label not in archive.APPS_LEFT_OUT
    }
    if odd := sorted(set(models) ^ set(manifest.tables)):
        raise ValueError(f"it and its migrations disagree about the table {odd[0]}")
    for name, table in manifest.tables.items():
        if set(table.columns) != set(tables.column_names(models[name])):
            raise ValueError(f"it and its migrations disagree about the columns of {name}")
        with closing(archive.rows_of(zipped, name)) as lines:
            if (rows := tables.load_rows(models[name], table.columns, lines)) != table.rows:
                raise ValueError(f"{name} has {rows} rows, not {table.rows}")
        tables.set_last_id(models[name], table.last_id)
    connection.check_constraints()


def _unpack(zipped: ZipFile, member: str, draft: Path, mode: int) -> str:
    with zipped.open(member) as source, draft.open("wb") as out:
        draft.chmod(mode)
        sha256 = archive.copy_and_hash(source, out)
        out.flush()
        os.fsync(out.fileno())
    return sha256


def _unpack_files(zipped: ZipFile, manifest: archive.Manifest, drafts: Path) -> dict[Path, Path]:
    """Each draft's place in the data folder."""
    places = {}
    for name in manifest.files:
        is_intact = _unpack(zipped, f"files/{name}", drafts / name, 0o400) == name
        if not is_intact and name not in manifest.faulty_files:
            raise ValueError(f"the stored file {name} has another hash")
        if is_intact or not path_of(name).exists():
            places[drafts / name] = path_of(name)
    for name in manifest.secrets:
        _unpack(zipped, f"secrets/{name}", drafts / name, 0o600)
        places[drafts / name] = settings.DATA_DIR / name
    return places


def _move_in(places: dict[Path, Path], undo: ExitStack) -> None:
    for draft, place in places.items():
        place.parent.mkdir(parents=True, exist_ok=True)
        is_key = place.parent == settings.DATA_DIR
        if not place.exists():
            undo.callback(place.unlink, missing_ok=True)
        elif is_key and place.read_bytes() != draft.read_bytes():
            # It may be the only copy of another installation's key.
            aside = settings.DATA_DIR / "replaced" / f"{timezone.now():%Y%m%dT%H%M%S}-{place.name}"
            aside.parent.mkdir(exist_ok=True)
            undo.callback(place.replace(aside).replace, place)
        draft.replace(place)
    for folder in {place.parent for place in places.values()}:
        sync_folder(folder)


def _restore(zipped: ZipFile) -> archive.Manifest:
    manifest = archive.read_manifest(zipped)
    archive.check_row_lengths(zipped)
    database.refuse_unknown(manifest.migrations, "The backup")
    with (
        tempfile.TemporaryDirectory(dir=settings.DATA_DIR, prefix="incoming-") as drafts,
        ExitStack() as undo,
    ):
        with database.whole_or_not_at_all():
            _clear_unused_database()
            places = _unpack_files(zipped, manifest, Path(drafts))
            database.migrate_to(manifest.migrations)
            _load_tables(zipped, manifest)
            database.migrate_to_newest()
            _move_in(places, undo)  # before the commit, so that no record lacks its file
        undo.pop_all()
    return manifest


def restore(path: Path) -> archive.Manifest:
    try:
        with ZipFile(path) as zipped:
            manifest = _restore(zipped)
    except (*_DAMAGE, DataError, IntegrityError) as error:
        cause = redacted(str(error)).strip('"')
        raise ValidationError(
            f"{path} is damaged, or no LabCal backup: {cause}. Nothing was restored."
        ) from error
    except OSError as error:
        raise ValidationError(f"Nothing was restored: {error}.") from error
    IntegrityNote.path().unlink(missing_ok=True)  # its mark is of another log
    BackupNote(manifest.made_at, path.name, path.stat().st_size).keep()
    return manifest
