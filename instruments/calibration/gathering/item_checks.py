"""The checks of an item that is one of the laboratory's standards."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from instruments.assurance.history import history_of
from instruments.calibration.gathering.drift import AroundDay
from instruments.engine.inputs import ItemCheck
from instruments.register.models import CalibrationRecord
from instruments.register.resistors import years_since

# Over a longer time it may really have changed.
WITHIN_DAYS = 14


def checks_next_to(record: CalibrationRecord, first: date, last: date) -> Iterator[ItemCheck]:
    """The last before the measurements and the first after them, under its last certificate."""
    item = record.instrument
    if not item.checks.exists():
        return
    at_first = AroundDay(history_of(item), record, first)
    before, after = at_first.before(), replace(at_first, day=last).after()[:1]
    for seen, day in [(before, first), *((each, last) for each in after)]:
        if seen.check and abs((seen.day - day).days) <= WITHIN_DAYS:
            # A resistor's checks are counted from what its rate predicts.
            change = seen.drift + (item.drift_ppm_per_year or 0) * years_since(record, seen.day)
            limit = at_first.limit + 2 * seen.u
            yield ItemCheck(str(seen.day), change, limit, seen.day > last, seen.check.audit_key)
