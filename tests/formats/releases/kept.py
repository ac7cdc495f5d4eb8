"""The files that are kept of a release, and the ways to open them again."""

import json
import lzma
import os
import subprocess
import sys
import tarfile
from dataclasses import dataclass
from functools import cached_property

import psycopg

from tests.formats.releases import seal
from tests.support.service import ROOT, own_database

VERSIONS = ["0.1.0"]


def run_inside(data, code, environment, **task):
    """Has the product in the folder `code` do a task of `__main__.py` on this data folder."""
    seen = data.with_suffix(".json")
    own = {name: value for name, value in os.environ.items() if not name.startswith("LABCAL_")}
    own |= {"PYTHONPATH": f"{code}{os.pathsep}{ROOT}", "LABCAL_DATA": str(data)}
    result = subprocess.run(
        [sys.executable, "-P", "-m", "tests.formats.releases"],
        input=json.dumps({**task, "code": code, "seen": seen}, default=str),
        env={**own, "DATABASE_URL": "", "REDIS_URL": "", **environment},
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0, result.stderr
    sys.stderr.write(result.stderr)  # a job's crash is only logged
    return json.loads(seen.read_text())


@dataclass(frozen=True)
class Release:
    version: str

    def path(self, name):
        return ROOT / "tests" / "formats" / f"release_{self.version.replace('.', '_')}" / name

    @cached_property
    def answers(self):
        """What the release itself answered at each step of a visit."""
        return json.loads(lzma.decompress(self.path("answers.json.xz").read_bytes()))

    def _unpack(self, data, database):
        with tarfile.open(self.path("data-folder.tar.xz")) as archive:
            archive.extraction_filter = getattr(tarfile, "data_filter", None)  # since 3.11.4
            archive.extractall(data)
        if database:
            (data / "labcal.sqlite3").unlink()
            with psycopg.connect(database["DATABASE_URL"]) as connection:
                connection.execute(lzma.decompress(self.path("postgresql.sql.xz").read_bytes()))

    def visit(self, visit, way, data, code=ROOT):
        """Upgrades the "folder" or restores the "backup", on the tests' database, and visits."""
        data.mkdir()
        seal.install(self.path("seal.pem").read_bytes(), data)
        access = json.loads(self.path("access.json").read_text())
        with own_database() as database:
            if way == "folder":
                self._unpack(data, database)
            upgrade = ["migrate"] if way == "folder" else ["restore", self.path("backup.zip")]
            return run_inside(data, code, database, visit=visit, upgrade=upgrade, **access)
