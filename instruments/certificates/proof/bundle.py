"""Writing a certificate's evidence as a zip, a piece at a time."""

import hashlib
import io
import json
import zipfile
from collections.abc import Iterator, Mapping
from typing import Any

from django.core.exceptions import ValidationError

from instruments.calibration.models import Result
from instruments.certificates.proof import layout
from instruments.certificates.proof.evidence import Part, evidence_of
from instruments.certificates.proof.readme import readme
from instruments.certificates.proof.seal import SealKey, sign_detached
from instruments.certificates.statement import Statement
from labcal.files.models import StoredFile
from labcal.files.storage import write_chunks

CHUNK_BYTES = 1 << 20
COMPRESSION_LEVEL = 3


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


def _chunks(part: Part) -> Iterator[bytes]:
    if not isinstance(part, StoredFile):
        yield part if isinstance(part, bytes) else _as_json(part)
        return
    try:
        with part.path.open("rb") as source:
            while chunk := source.read(CHUNK_BYTES):
                yield chunk
    except FileNotFoundError:
        raise ValidationError(f"The stored file {part} is missing. Restore it.") from None


def _zipped(parts: Mapping[str, Part], statement: Statement, key: SealKey) -> Iterator[bytes]:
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
            if isinstance(part, StoredFile) and digest.hexdigest() != part.sha256:
                raise ValidationError(f"The stored file {part} has changed on disk. Restore it.")
            listed[name] = {"sha256": digest.hexdigest(), "bytes": size}
        manifest = _as_json(
            {
                "format": layout.FORMAT,
                "version": layout.VERSION,
                "rules": statement.inputs.rules,
                "certificate": statement.heading.number,
                "files": listed,
            }
        )
        archive.writestr(layout.MANIFEST, manifest)
        archive.writestr(layout.SIGNATURE, sign_detached(manifest, key))
    yield from outlet.take()


def write_bundle(
    result: Result, statement: Statement, pdf: bytes, xml: bytes, key: SealKey
) -> StoredFile:
    """On disk and unsaved. `pdf` is sealed already, with the same key."""
    number = statement.heading.number
    parts: dict[str, Part] = {
        layout.README: readme(statement.heading, key).encode(),
        layout.PDF: pdf,
        layout.XML: xml,
        layout.STATEMENT: statement.to_dict(),
        **evidence_of(result),
    }
    return write_chunks(f"{layout.plain_name(number)}-evidence.zip", _zipped(parts, statement, key))
