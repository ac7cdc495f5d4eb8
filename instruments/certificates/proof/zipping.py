"""Writing a bundle's parts as a zip with a signed manifest, a piece at a time."""

import hashlib
import io
import json
import zipfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from django.core.exceptions import ValidationError

from instruments.certificates.proof import layout
from instruments.certificates.proof.seal import SealKey, sign_detached
from instruments.certificates.statement import Statement
from labcal.files.models import StoredFile

CHUNK_BYTES = 1 << 20
COMPRESSION_LEVEL = 3

Part = bytes | Iterator[bytes] | StoredFile | dict[str, Any]  # a dictionary is written as JSON


class _Outlet(io.RawIOBase):
    """Holds what the zip has written until it is taken."""

    def __init__(self) -> None:
        self.pieces: list[bytes] = []

    def write(self, piece: Any) -> int:
        self.pieces.append(bytes(piece))
        return len(piece)

    def take(self) -> list[bytes]:
        taken, self.pieces = self.pieces, []
        return taken


def _as_json(data: Any) -> bytes:
    return json.dumps(data, indent=1, ensure_ascii=False, default=str).encode()


def _stored_chunks(file: StoredFile) -> Iterator[bytes]:
    try:
        with file.path.open("rb") as source:
            while chunk := source.read(CHUNK_BYTES):
                yield chunk
    except FileNotFoundError:
        raise ValidationError(f"The stored file {file} is missing. Restore it.") from None


def _refuse_if_changed(file: StoredFile, sha256: str) -> None:
    if sha256 != file.sha256:
        raise ValidationError(f"The stored file {file} has changed on disk. Restore it.")


def intact_path(file: StoredFile) -> Path:
    """For a file that parts are made from. The key must not sign for what was altered on disk."""
    digest = hashlib.sha256()
    for chunk in _stored_chunks(file):
        digest.update(chunk)
    _refuse_if_changed(file, digest.hexdigest())
    return file.path


def _chunks(part: Part) -> Iterator[bytes]:
    if isinstance(part, StoredFile):
        return _stored_chunks(part)
    if isinstance(part, dict):
        return iter([_as_json(part)])
    return iter([part]) if isinstance(part, bytes) else part


def zipped(
    parts: Mapping[str, Part], statement: Statement, key: SealKey, **in_manifest: Any
) -> Iterator[bytes]:
    outlet, listed = _Outlet(), {}
    with zipfile.ZipFile(outlet, "w", zipfile.ZIP_DEFLATED, True, COMPRESSION_LEVEL) as archive:
        for name, part in parts.items():
            digest, size = hashlib.sha256(), 0
            is_huge = isinstance(part, StoredFile) and part.size > 1 << 30
            with archive.open(name, "w", force_zip64=is_huge) as member:
                for chunk in _chunks(part):
                    digest.update(chunk)
                    size += member.write(chunk)
                    yield from outlet.take()
            if isinstance(part, StoredFile):
                _refuse_if_changed(part, digest.hexdigest())
            listed[name] = {"sha256": digest.hexdigest(), "bytes": size}
        manifest = _as_json(
            {
                "format": layout.FORMAT,
                "version": layout.VERSION,
                "rules": statement.inputs.rules,
                "certificate": statement.heading.number,
                **in_manifest,
                "files": listed,
            }
        )
        archive.writestr(layout.MANIFEST, manifest)
        archive.writestr(layout.SIGNATURE, sign_detached(manifest, key))
    yield from outlet.take()
