"""Recording years of checks at once."""

from collections.abc import Sequence
from typing import Any

from django.db import transaction

from instruments.assurance.check_drifts import store_check_drifts
from instruments.assurance.checks import prepare_check, refresh_checks
from instruments.assurance.history import history_of
from instruments.assurance.models import Check
from instruments.register.models import Instrument
from labcal.audit.actor import responsible_actor
from labcal.audit.in_bulk import save_new
from labcal.jobs.queue import enqueue

# Each job is one transaction: short enough that nobody waits long for SQLite's one writer.
COMPARED_A_JOB = 500


def new_check(instrument: Instrument, **values: Any) -> Check:
    """Held against a check's rules, but not saved. The caller sees that it is no repeat."""
    return prepare_check(Check(instrument=instrument, entered_by=responsible_actor()), values)


@transaction.atomic
def record_checks(checks: Sequence[Check]) -> None:
    """Those of `new_check`, under their instruments' locks. Workers then compare them."""
    save_new(checks)
    for instrument in dict.fromkeys(check.instrument for check in checks):
        enqueue(compare_past_checks, instrument)


@transaction.atomic
def compare_past_checks(instrument_id: int) -> None:
    instrument = Instrument(pk=instrument_id).locked()
    if store_check_drifts([history_of(instrument)], COMPARED_A_JOB) == COMPARED_A_JOB:
        enqueue(compare_past_checks, instrument)
    else:
        refresh_checks(instrument)
