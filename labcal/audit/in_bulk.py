"""Saving thousands of new records at once, each with its entry in the change log."""

from collections.abc import Sequence

from django.db import transaction

from labcal.audit.models import Change
from labcal.audit.records import Audited

AT_ONCE = 500


@transaction.atomic
def save_new(records: Sequence[Audited]) -> None:
    """Like `save()` on each. They are of one model, and the caller has checked its rules."""
    for start in range(0, len(records), AT_ONCE):
        batch = records[start : start + AT_ONCE]
        type(batch[0])._base_manager.bulk_create(batch)
        Change._base_manager.bulk_create(filter(None, (each.creation() for each in batch)))
