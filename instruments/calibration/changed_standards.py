"""The changes to a result's standards since its measurement, which stand beside its checks."""

from dataclasses import dataclass
from datetime import date

from instruments.assurance.changes_since import StandardChange, changes_since
from instruments.calibration.models import Result
from instruments.register.models import Instrument


@dataclass(frozen=True)
class ChangedStandard:
    standard: Instrument
    used_on: date  # first, for this result
    changes: list[StandardChange]


def changed_standards(result: Result) -> list[ChangedStandard]:
    """Those whose record, interval or limit has changed since the day of their first use."""
    first_used: dict[Instrument, date] = {}
    for each in result.dependencies.select_related("instrument").order_by("used_on", "pk"):
        first_used.setdefault(each.instrument, each.used_on)
    return [
        ChangedStandard(standard, day, changes)
        for standard, day in first_used.items()
        if (changes := changes_since(standard, day))
    ]
