"""The archive as it is written. Restores are in tests/services/test_backup.py."""

import json
import stat
from concurrent.futures import ThreadPoolExecutor
from zipfile import ZipFile

import pytest
from django.core.exceptions import ValidationError
from django.db import connection

from labcal.files.storage import write_chunks
from labcal.operations import archive, tables
from labcal.operations.backup import back_up
from labcal.operations.notes import BackupNote
from tests.support.limits import capped


def test_a_write_during_the_backup_neither_waits_nor_gets_half_in(
    transactional_db, tmp_path, monkeypatch
):
    def write():
        write_chunks("during.csv", [b"2"]).store()
        connection.close()

    def dump_and_write(model, dump=tables.dump_rows):
        yield from dump(model)
        if model._meta.db_table == "audit_change":  # which comes before the files' table
            with ThreadPoolExecutor(1) as pool:
                pool.submit(write).result()

    before = write_chunks("before.csv", [b"1"]).store()
    monkeypatch.setattr(tables, "dump_rows", dump_and_write)

    _, manifest = back_up(tmp_path / "backup.zip")

    assert type(before).objects.count() == 2
    assert manifest.tables["audit_change"].rows == manifest.tables["files_storedfile"].rows == 1
    assert manifest.files == [before.sha256]


def test_the_archive_has_the_keys_and_is_private(db, data, tmp_path):
    for name in ("secret-key", "seal.pem", "seal-old.p12", "queue.sqlite3"):
        (data / name).write_text(name)

    path, _ = back_up(tmp_path)

    with ZipFile(path) as zipped:
        assert json.loads(zipped.read("labcal-backup.json"))["format"] == 1
        secrets = {name for name in zipped.namelist() if name.startswith("secrets/")}
    assert secrets == {"secrets/secret-key", "secrets/seal.pem", "secrets/seal-old.p12"}
    assert stat.S_IMODE(path.stat().st_mode) == 0o600
    assert BackupNote.last().name == path.name


def test_damaged_files_do_not_stop_a_backup_but_are_listed(db, tmp_path):
    _, altered, lost = (write_chunks("a", [content]).store() for content in (b"1", b"2", b"3"))
    altered.path.chmod(0o600)
    altered.path.write_bytes(b"4")
    lost.path.unlink()
    assert set(back_up(tmp_path / "b.zip")[1].faulty_files) == {altered.sha256, lost.sha256}


def test_a_failed_backup_leaves_nothing_and_overwrites_nothing(db, tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    (folder := tmp_path / "backups").mkdir()
    (folder / "earlier.zip").write_text("earlier")
    with pytest.raises(ValidationError, match="exists already"):
        back_up(folder / "earlier.zip")
    monkeypatch.setattr("os.fsync", full_disk)
    with pytest.raises(ValidationError, match="No space left"):
        back_up(folder / "new.zip")
    assert [path.read_text() for path in folder.iterdir()] == ["earlier"]
    assert BackupNote.last() is None


@pytest.mark.parametrize(
    ("piece", "count", "cause"),
    [(b"a", 250_000_000, "longer than the limit of 250 MB"), (b'",1,"', 1000, "1,000 values")],
)
def test_no_backup_is_written_with_a_row_that_a_restore_refuses(
    piece, count, cause, db, tmp_path, monkeypatch
):
    row = b'["%b"]\n' % (piece * count)
    monkeypatch.setattr(tables, "dump_rows", lambda model: [row])
    (folder := tmp_path / "backups").mkdir()
    with capped(50), pytest.raises(ValidationError, match=f"No backup was written.*{cause}"):
        back_up(folder)
    assert (list(folder.iterdir()), BackupNote.last()) == ([], None)


def test_no_backup_is_written_with_a_manifest_that_a_restore_refuses(db, tmp_path, monkeypatch):
    monkeypatch.setattr(archive.Manifest, "as_json", lambda _: json.dumps([0] * 1_200_001))
    with capped(), pytest.raises(ValidationError, match=r"No backup was written.*1,200,000 values"):
        back_up(tmp_path / "new.zip")
    assert not (tmp_path / "new.zip").exists()
