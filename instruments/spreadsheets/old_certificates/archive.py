"""The PDFs in a zip archive. Files that are sent one by one are put into one first."""

import io
import shutil
import tempfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from zipfile import BadZipFile, ZipFile, ZipInfo

from django.core.exceptions import ValidationError
from django.core.files import File

from labcal.files.models import StoredFile
from labcal.files.storage import write_chunks, write_upload

MB = 1_000_000
MOST_FILES = 5000
LARGEST_PDF_BYTES = 100 * MB
MOST_UNPACKED_BYTES = 2000 * MB
_LARGEST_LISTING_BYTES = 5 * MB
_STORED, _DEFLATED = 0, 8  # the others can unpack without bound in one step
_DAMAGE = (BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError)
_TOO_MANY = f"An archive may hold up to {MOST_FILES:,} files. Split it."


@dataclass(frozen=True)
class Member:
    number: int  # its place in the archive, from 1: two members can have one name
    path: str
    problem: str


class _ShortReads(io.FileIO):
    """ZipFile reads the whole list of members at once, and makes an object of each."""

    def read(self, size: int | None = -1, /) -> bytes:
        if (size or 0) > _LARGEST_LISTING_BYTES:
            raise ValidationError(_TOO_MANY)
        return super().read(size)


def as_archive(uploads: Sequence[File]) -> StoredFile:
    first = uploads[0]
    if len(uploads) == 1 and first.read(2) == b"PK":
        return write_upload(first)
    with tempfile.TemporaryFile() as draft:
        with ZipFile(draft, "w") as archive:
            for upload in uploads:
                upload.seek(0)
                with archive.open(ZipInfo(upload.name or "unnamed"), "w") as member:
                    shutil.copyfileobj(upload, member)
        draft.seek(0)
        name = f"{len(uploads)} file{'s' * (len(uploads) > 1)}.zip"
        return write_chunks(name, iter(partial(draft.read, MB), b""))


@contextmanager
def opened(file: StoredFile) -> Iterator[ZipFile]:
    try:
        with _ShortReads(file.path) as content, ZipFile(content) as archive:
            yield archive
    except _DAMAGE as error:
        raise ValidationError(f"{file.name} is damaged, or no zip archive.") from error


def _problem(archive: ZipFile, info: ZipInfo) -> str:
    if info.flag_bits & 1:
        return "It is locked with a password."
    if info.file_size > LARGEST_PDF_BYTES:
        return f"It is larger than {LARGEST_PDF_BYTES // MB} MB."
    if info.compress_type not in (_STORED, _DEFLATED):
        return "It is packed in an unusual way. Make the archive with the usual “deflate”."
    try:
        with archive.open(info) as content:
            return "" if b"%PDF-" in content.read(1024) else "It is not a PDF."
    except (*_DAMAGE, OSError):
        return "It is damaged."


def _path(info: ZipInfo) -> str:
    path = info.filename.replace("\\", "/")[-500:]
    return "".join(character if character.isprintable() else "_" for character in path)


def members_of(file: StoredFile) -> list[Member]:
    """Without folders, and without what macOS and Windows hide in them."""
    with opened(file) as archive:
        listed = [
            (number, info)
            for number, info in enumerate(archive.infolist(), 1)
            if (name := _path(info).rpartition("/")[2])
            and not name.startswith(".")
            and name.casefold() not in ("thumbs.db", "desktop.ini")
        ]
        if len(listed) > MOST_FILES:
            raise ValidationError(_TOO_MANY)
        if sum(info.file_size for _, info in listed) > MOST_UNPACKED_BYTES:
            raise ValidationError(
                f"An archive may unpack to {MOST_UNPACKED_BYTES // MB:,} MB. Split it."
            )
        return [Member(number, _path(info), _problem(archive, info)) for number, info in listed]


def unpacked(archive: ZipFile, number: int) -> StoredFile:
    """In the store, under its own name. The member's path never becomes a path on the disk."""
    info = archive.infolist()[number - 1]
    try:
        with archive.open(info) as content:
            name = _path(info).rpartition("/")[2]
            return write_chunks(name, iter(partial(content.read, MB), b""))
    except _DAMAGE as error:
        raise ValidationError(f"{_path(info)} is damaged. Leave it out.") from error
