"""The format of a backup: a ZIP file. docs/operations.md describes it."""

import hashlib
import json
import re
from collections.abc import Generator
from dataclasses import asdict, dataclass
from datetime import datetime
from typing import IO
from zipfile import ZipFile

from django.core.exceptions import ValidationError

from labcal import __version__
from labcal.web.json_limits import bounded_json

FORMAT = 1
MANIFEST = "labcal-backup.json"
SHA256 = re.compile(r"[0-9a-f]{64}")
SECRET_NAME = re.compile(r"secret-key|demo-password|seal[^/\\\0]*")
# Django fills the first two itself, and a login does not outlast a restore.
APPS_LEFT_OUT = ("auth", "contenttypes", "sessions")
# The manifest names each stored file in 70 bytes, so both leave room for a million.
LARGEST_MANIFEST_BYTES = 100_000_000
MOST_MANIFEST_VALUES = 1_200_000
# The longest rows are spreadsheets' reports, whose own limit keeps them below this.
LONGEST_ROW_BYTES = 250_000_000
MOST_ROW_VALUES = 1000
_CHUNK_BYTES = 1 << 20
_JSON_TEXT = re.compile(rb'"(?:[^"\\]++|\\.)*+"?')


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


def read_manifest(zipped: ZipFile) -> Manifest:
    if zipped.getinfo(MANIFEST).file_size > LARGEST_MANIFEST_BYTES:
        limit = f"{LARGEST_MANIFEST_BYTES / 1e6:g} MB"
        raise ValueError(f"its manifest is larger than the limit of {limit}")
    with zipped.open(MANIFEST) as member:
        text = member.read(LARGEST_MANIFEST_BYTES)  # a size that is stated need not be true
    return bounded_json(text, MOST_MANIFEST_VALUES, Manifest.from_json)


def _release(version: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", version)[:3]]


def copy_and_hash(source: IO[bytes], target: IO[bytes]) -> str:
    digest = hashlib.sha256()
    while chunk := source.read(_CHUNK_BYTES):
        digest.update(chunk)
        target.write(chunk)
    return digest.hexdigest()


def _check_length(row_bytes: int, table: str) -> None:
    if row_bytes > LONGEST_ROW_BYTES:
        limit = f"the limit of {LONGEST_ROW_BYTES / 1e6:g} MB"
        raise ValueError(f"a row of {table} is longer than {limit}")


def check_row_lengths(zipped: ZipFile) -> None:
    """Before any row is read whole. A member gives no more bytes than it states."""
    for member in zipped.infolist():
        if member.filename.startswith("tables/") and member.file_size > LONGEST_ROW_BYTES:
            with zipped.open(member) as content:
                length = 0
                while piece := content.readline(_CHUNK_BYTES):
                    _check_length(length := length + len(piece), member.filename)
                    length *= not piece.endswith(b"\n")


def _has_too_many_values(line: bytes) -> bool:
    """Counted by the commas and brackets outside its texts, before any value is made."""
    count = start = 0
    for text in _JSON_TEXT.finditer(line):
        count += max(sum(line.count(mark, start, text.start()) for mark in b",[{"), 1)
        start = text.end()
        if count > MOST_ROW_VALUES:
            return True
    return count + sum(line.count(mark, start) for mark in b",[{") > MOST_ROW_VALUES


def check_row(line: bytes, table: str) -> None:
    _check_length(len(line), table)
    if len(line) > MOST_ROW_VALUES and _has_too_many_values(line):
        raise ValueError(f"a row of {table} has more than the limit of {MOST_ROW_VALUES:,} values")


def rows_of(zipped: ZipFile, table: str) -> Generator[bytes, None, None]:
    with zipped.open(f"tables/{table}.jsonl") as lines:
        for line in lines:
            check_row(line, table)
            yield line
