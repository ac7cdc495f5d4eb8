from pathlib import Path

from django.conf import settings
from django.db import models

from labcal.audit.records import WriteOnce


def path_of(sha256: str) -> Path:
    return Path(settings.FILES_DIR) / sha256[:2] / sha256


class StoredFile(WriteOnce):
    """A name for some bytes. Equal bytes under several names are on disk once."""

    name = models.CharField(max_length=255)
    sha256 = models.CharField("SHA-256", max_length=64, db_index=True)
    size = models.PositiveBigIntegerField()

    def __str__(self) -> str:
        return self.name

    @property
    def path(self) -> Path:
        return path_of(self.sha256)

    def stored(self) -> "StoredFile":
        """Saved, unless it was already."""
        return self if self.pk else self.store()
