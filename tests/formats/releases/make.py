"""Keeps a release: python -m tests.formats.releases.make VERSION COMMIT

It needs pg_dump, and a PostgreSQL server in DATABASE_URL. The commit's own code makes the files.
A kept laboratory is never made again; a second run only has the release answer today's visits.
"""

import io
import json
import lzma
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path
from unittest import mock
from zipfile import ZIP_DEFLATED, ZipFile

from tests.formats.releases import seal
from tests.formats.releases.comparing import assert_same
from tests.formats.releases.kept import Release, run_inside
from tests.formats.releases.visit import VISITS
from tests.support.service import ROOT, own_database

PRODUCT = ["its90", "labcal", "instruments", "templates"]


def _output_of(*command, **options):
    return subprocess.run(command, stdout=subprocess.PIPE, check=True, **options).stdout


def _export(commit, code):
    exported = _output_of("git", "archive", commit, *PRODUCT, cwd=ROOT)
    with tarfile.open(fileobj=io.BytesIO(exported)) as archive:
        archive.extractall(code, filter="data")


def _without_owner(member):
    return member.replace(uid=0, gid=0, uname="", gname="", deep=False)


def _keep_backup(made, target):
    """As the release wrote it, less the seal's key."""
    with ZipFile(made) as source, ZipFile(target, "w", ZIP_DEFLATED, compresslevel=9) as kept:
        for name in source.namelist():
            content = source.read(name)
            if name == "labcal-backup.json":
                manifest = json.loads(content)
                manifest["secrets"].remove(seal.FILE_NAME)
                content = json.dumps(manifest, indent=1)
            if name != f"secrets/{seal.FILE_NAME}":
                kept.writestr(name, content)


def _keep_laboratory(release, code, scratch):
    data, backup, certificate = scratch / "data", scratch / "backup.zip", seal.new_certificate()
    data.mkdir()
    (data / "secret-key").write_text("not-a-secret-" * 5)
    seal.install(certificate, data)
    access = run_inside(data, code, {}, backup=backup)
    (data / seal.FILE_NAME).unlink()

    release.path("").mkdir()
    release.path("seal.pem").write_bytes(certificate)
    release.path("access.json").write_text(json.dumps(access, indent=1) + "\n")
    _keep_backup(backup, release.path("backup.zip"))
    with tarfile.open(release.path("data-folder.tar.xz"), "w:xz") as archive:
        archive.add(data, ".", filter=_without_owner)

    with own_database() as database:
        task = {"visit": "", "upgrade": ["restore", backup], **access}
        run_inside(scratch / "on-postgresql", code, database, **task)
        flags = ["--no-owner", "--no-privileges", "--no-comments", "--rows-per-insert=500"]
        dump = _output_of("pg_dump", *flags, database["DATABASE_URL"])
    # These lines are for psql, or for one version of the server.
    left_out = (b"\\restrict", b"\\unrestrict", b"SET transaction_timeout")
    lines = (line for line in dump.splitlines(True) if not line.startswith(left_out))
    release.path("postgresql.sql.xz").write_bytes(lzma.compress(b"".join(lines)))


def _keep_answers(release, code, scratch):
    answers = {}
    for visit in VISITS:
        with mock.patch.dict(os.environ, DATABASE_URL=""):
            answers |= release.visit(visit, "folder", scratch / visit, code)
        assert not answers["failures"], "\n".join(answers["failures"].values())
    if release.path("answers.json.xz").exists():
        assert_same(release.answers["read"], answers["read"])
    release.path("answers.json.xz").write_bytes(lzma.compress(json.dumps(answers).encode()))

    with ZipFile(release.path("backup.zip")) as backup:
        for certificate in answers["read"]["certificates"]:
            if bundle := certificate["evidence"]:
                target = release.path(f"evidence-{certificate['id']}.zip")
                target.write_bytes(backup.read(f"files/{bundle['sha256']}"))


def _keep_interface(release, code):
    environment = {**os.environ, "PYTHONPATH": f"{code}{os.pathsep}{ROOT}"}
    command = [sys.executable, "-P", "-m", "tests.formats.releases.interface"]
    release.path("interface.json").write_bytes(_output_of(*command, env=environment))


def main(version, commit):
    release = Release(version)
    if not os.environ.get("DATABASE_URL"):
        sys.exit("Name a PostgreSQL server in DATABASE_URL.")
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        _export(commit, code := scratch / "code")
        if not release.path("backup.zip").exists():
            _keep_laboratory(release, code, scratch)
            _keep_interface(release, code)
        _keep_answers(release, code, scratch)


if __name__ == "__main__":
    main(*sys.argv[1:])
