"""Reading a bundle's zip, which may be damaged or hostile. No name in it is used as a path."""

import hashlib
import json
import shutil
import tempfile
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from instruments.acquisition.reading.limits import MB, Limits
from instruments.certificates.proof import layout
from instruments.engine.rules import RULES, todays_rules

MOST_FILES = 5000
MOST_BYTES = 20_000 * MB
MOST_BYTES_A_FILE = Limits().file_bytes
MOST_BYTES_IN_MEMORY = 50 * MB

_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError)
_IS_ENCRYPTED = 0x1


class BundleError(Exception):
    """The bundle, or a part of it, cannot be read."""


def _check_size(what: str, size: int, limit: int) -> None:
    if size > limit:
        raise BundleError(
            f"{what} unpacks to {size / MB:,.0f} MB; the limit is {limit / MB:,.0f} MB."
        )


class Archive:
    def __init__(self, zipped: zipfile.ZipFile) -> None:
        members = [each for each in zipped.infolist() if each.file_size or not each.is_dir()]
        if len(members) > MOST_FILES:
            raise BundleError(f"The zip holds {len(members)} files; the limit is {MOST_FILES}.")
        for name, count in Counter(each.filename for each in members).items():
            if count > 1:
                raise BundleError(f"The zip holds {name} more than once.")
        # zipfile never inflates a member beyond its declared size; it does not so bound others.
        for each in members:
            _check_size(each.filename, each.file_size, MOST_BYTES_A_FILE)
            if each.flag_bits & _IS_ENCRYPTED:
                raise BundleError(f"{each.filename} is encrypted.")
            if each.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise BundleError(f"{each.filename} is compressed in a way that no bundle uses.")
        _check_size("The zip", sum(each.file_size for each in members), MOST_BYTES)
        self._zipped = zipped
        self.sizes = {each.filename: each.file_size for each in members}

    @contextmanager
    def _member(self, name: str) -> Iterator[IO[bytes]]:
        if name not in self.sizes:
            raise BundleError(f"{name} is missing.")
        try:
            with self._zipped.open(name) as member:
                yield member
        except _DAMAGE as error:
            raise BundleError(f"{name} is damaged in the zip: {error}.") from None
        except OSError as error:
            raise BundleError(f"{name} cannot be unpacked: {error.strerror}.") from None

    def sha256(self, name: str) -> str:
        digest = hashlib.sha256()
        with self._member(name) as member:
            while chunk := member.read(MB):
                digest.update(chunk)
        return digest.hexdigest()

    def read(self, name: str) -> bytes:
        _check_size(name, self.sizes.get(name, 0), MOST_BYTES_IN_MEMORY)
        with self._member(name) as member:
            return member.read(self.sizes[name] + 1)

    def json(self, name: str) -> dict[str, Any]:
        try:
            data = json.loads(self.read(name))
        except (ValueError, RecursionError) as error:
            raise BundleError(f"{name} is not JSON: {error}.") from None
        if not isinstance(data, dict):
            raise BundleError(f"{name} is not a JSON object.")
        return data

    @contextmanager
    def unpacked(self, name: str) -> Iterator[Path]:
        with tempfile.TemporaryDirectory(prefix="labcal-verify-") as folder:
            path = Path(folder) / "raw"
            with self._member(name) as member, path.open("wb") as out:
                shutil.copyfileobj(member, out)
            yield path


@contextmanager
def opened(path: Path) -> Iterator[Archive]:
    try:
        zipped = zipfile.ZipFile(path)
    except OSError as error:
        raise BundleError(f"It cannot be opened: {error.strerror}.") from None
    except _DAMAGE as error:
        raise BundleError(f"It is not a zip, or is damaged or cut short ({error}).") from None
    with zipped:
        yield Archive(zipped)


def manifest_of(archive: Archive) -> dict[str, Any]:
    manifest = archive.json(layout.MANIFEST) if layout.MANIFEST in archive.sizes else {}
    if manifest.get("format") != layout.FORMAT:
        raise BundleError(f"It is not an evidence bundle: it has no {layout.MANIFEST} of LabCal's.")
    if manifest.get("version") not in range(1, layout.VERSION + 1):
        raise BundleError(
            f"Its format has version {manifest.get('version')}, and this LabCal reads up to "
            f"version {layout.VERSION}. Use a newer LabCal."
        )
    if manifest.get("rules", 1) not in tuple(RULES):
        raise BundleError(
            f"It was calculated by version {manifest['rules']} of the rules, and this LabCal knows "
            f"them up to version {todays_rules()}. Use a newer LabCal."
        )
    return manifest


def file_differences(archive: Archive, manifest: dict[str, Any]) -> Iterator[str]:
    listed = manifest["files"]
    for name in sorted(archive.sizes.keys() - {*listed, layout.MANIFEST, layout.SIGNATURE}):
        yield f"{name} is in the zip, but not in the manifest."
    for name, stated in listed.items():
        try:
            if archive.sha256(name) != stated["sha256"]:
                yield f"{name} was changed: its SHA-256 is not the manifest's."
        except BundleError as error:
            yield str(error)
