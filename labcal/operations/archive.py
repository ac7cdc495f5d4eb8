"""The format of a backup: a ZIP file. docs/operations.md describes it."""

import hashlib
import json
import re
from dataclasses import asdict, dataclass
from datetime import datetime
from typing import IO

from django.core.exceptions import ValidationError

from labcal import __version__

FORMAT = 1
MANIFEST = "labcal-backup.json"
SHA256 = re.compile(r"[0-9a-f]{64}")
SECRET_NAME = re.compile(r"secret-key|demo-password|seal[^/\\\0]*")
# Django fills the first two itself, and a login does not outlast a restore.
APPS_LEFT_OUT = ("auth", "contenttypes", "sessions")


@dataclass(frozen=True)
class DumpedTable:
    columns: list[str]
    rows: int
    last_id: int


@dataclass(frozen=True)
class Manifest:
    version: str
    made_at: datetime
    migrations: list[tuple[str, str]]
    tables: dict[str, DumpedTable]
    files: list[str]
    faulty_files: list[str]  # damaged or missing already when the backup was made
    secrets: list[str]

    @property
    def contents(self) -> str:
        rows = sum(table.rows for table in self.tables.values())
        return f"{rows} rows and {len(self.files)} stored file{'s' * (len(self.files) != 1)}"

    def as_json(self) -> str:
        return json.dumps({"format": FORMAT, **asdict(self)}, default=str, indent=1)

    @classmethod
    def from_json(cls, text: bytes) -> "Manifest":
        stated = json.loads(text)
        if stated["format"] > FORMAT or _release(stated["version"]) > _release(__version__):
            raise ValidationError(
                f"The backup is from a newer version of LabCal, {stated['version']}, than this "
                f"one, {__version__}. Install the newer version."
            )
        manifest = cls(
            version=stated["version"],
            made_at=datetime.fromisoformat(stated["made_at"]),
            migrations=[(app, name) for app, name in stated["migrations"]],
            tables={name: DumpedTable(**table) for name, table in stated["tables"].items()},
            files=stated["files"],
            faulty_files=stated["faulty_files"],
            secrets=stated["secrets"],
        )
        # These names become paths.
        for pattern, names in ((SHA256, manifest.files), (SECRET_NAME, manifest.secrets)):
            if foreign := [name for name in names if not pattern.fullmatch(name)]:
                raise ValueError(f"it names the file {foreign[0]!r}")
        return manifest


def _release(version: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", version)[:3]]


def copy_and_hash(source: IO[bytes], target: IO[bytes]) -> str:
    digest = hashlib.sha256()
    while chunk := source.read(1 << 20):
        digest.update(chunk)
        target.write(chunk)
    return digest.hexdigest()
