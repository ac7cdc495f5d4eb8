"""A log that is sent again after it has grown must not count twice."""

import hashlib
from collections.abc import Callable

from django.db.models import QuerySet

from instruments.acquisition.models import Acquisition, Series
from labcal.files.models import StoredFile
from labcal.jobs.queue import announce

_BLOCK_BYTES = 1 << 20


def shorter_versions(
    file: StoredFile, sender_id: int, receipt_of: Callable[[str], str]
) -> list[Acquisition]:
    """Uploads of the same name, sender and context whose bytes are the start of `file`."""
    candidates = Acquisition.objects.select_related("file").filter(
        sender=sender_id, file_name=file.name, file__size__lt=file.size, continued_by=None
    )
    found, digest = [], hashlib.sha256()
    with file.path.open("rb") as content:
        for earlier in candidates.defer("preview").order_by("file__size"):
            if earlier.receipt != receipt_of(earlier.file.sha256):
                continue
            while block := content.read(min(_BLOCK_BYTES, earlier.file.size - content.tell())):
                digest.update(block)
            if digest.hexdigest() == earlier.file.sha256:
                found.append(earlier)
    return found


def supersede_series(acquisition: Acquisition) -> list[Series]:
    superseded = [s.locked().store({"is_superseded": True}) for s in acquisition.current_series]
    for series in superseded:
        announce("series changed", series)
    return superseded


def earlier_series(series: Series) -> QuerySet[Series]:
    """Its channel as it was read before: by another mapping, or from a shorter version."""
    uploads = shorter = [series.acquisition_id]
    while shorter:
        continued = Acquisition.objects.filter(continued_by__in=shorter)
        shorter = list(continued.values_list("pk", flat=True))
        uploads = uploads + shorter
    return Series.objects.filter(
        acquisition__in=uploads, channel__iexact=series.channel, is_superseded=True
    )


def supersede_shorter_versions(acquisition: Acquisition) -> list[Series]:
    """Call it in the transaction that stores the longer file's series."""
    waiting, superseded = [acquisition], []
    while waiting:
        earlier = Acquisition.objects.filter(continued_by=waiting.pop())
        for shorter in earlier.exclude(stage=Acquisition.Stage.SUPERSEDED):
            shorter = shorter.locked().store({"stage": Acquisition.Stage.SUPERSEDED, "job": None})
            superseded += supersede_series(shorter)
            waiting.append(shorter)
    return superseded
