"""Noting changes to a standard's interval and limits, and working out which value counts when."""

import math
from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from datetime import date
from typing import Any, TypeVar

from django.db.models import Q, QuerySet
from django.utils import timezone

from instruments.register.models import Instrument, RuleChange
from labcal.audit.actor import responsible_actor
from labcal.audit.records import Audited
from labcal.laboratory.models import today

Of, State = RuleChange.Of, RuleChange.State
UNITS: dict[str, str] = {
    Of.INTERVAL: "months",
    Of.DRIFT_LIMIT: "mK",
    Of.RESISTOR_LIMIT: "× 10⁻⁶",
    Of.CELL_LIMIT: "mK",
    Of.CHECK_INTERVAL: "months",
    Of.RANGE_LOW: "°C",
    Of.RANGE_HIGH: "°C",
    Of.MAKER_RATE: "mK a year",
}
RANGE = (Of.RANGE_LOW, Of.RANGE_HIGH)
# Later than any change, so it gives what counts for the measurements still to come.
FROM_NOW_ON = date.max
_OWN, _USUAL = 0, 1

Record = TypeVar("Record", bound=Audited)


def _sign(of: str) -> int:
    """Of a change that relaxes it."""
    return -1 if of in (Of.RANGE_LOW, Of.MAKER_RATE) else 1


def _looseness(of: str, *values: float | None) -> float:
    """Of the first that is set. No interval or limit at all is the loosest."""
    return next((_sign(of) * value for value in values if value is not None), math.inf)


@dataclass(frozen=True)
class Timeline:
    """One setting of one standard. `usual` is the laboratory's, which holds while it has no own."""

    of: str
    own: float | None
    usual: float | None
    changes: Sequence[RuleChange]  # to either, the oldest first

    def on(self, day: date) -> float | None:
        """The strictest value that has counted from the start of `day` until now.

        So a tightening reaches back and a relaxation does not. Measurements are known by their
        day alone, and one on the day of a relaxation may have come before it.
        """
        sides = [(_OWN if each.instrument_id else _USUAL, each) for each in self.changes]
        entered = [self.own, self.usual]
        for side, change in reversed(sides):
            entered[side] = change.before
        accepted, strictest = list(entered), _looseness(self.of, *entered)
        for side, change in sides:
            entered[side] = change.after
            if change.counts:
                accepted[side] = change.after
            size = min(_looseness(self.of, *accepted), _looseness(self.of, *entered))
            strictest = size if change.made_on < day else min(strictest, size)
        strictest = min(strictest, _looseness(self.of, self.own, self.usual))
        return None if strictest == math.inf else _sign(self.of) * strictest


def timeline(
    instrument: Instrument | None, of: str, own: float | None, usual: float | None = None
) -> Timeline:
    whose = Q(instrument=instrument) | (Q() if usual is None else Q(instrument=None))
    return Timeline(of, own, usual, list(RuleChange.objects.filter(whose, of=of)))


def interval_months_on(instrument: Instrument, day: date) -> int | None:
    months = timeline(instrument, Of.INTERVAL, instrument.interval_months).on(day)
    return None if months is None else int(months)


def range_on(instrument: Instrument, day: date) -> tuple[float | None, float | None]:
    low_c, high_c = (timeline(instrument, of, getattr(instrument, of)).on(day) for of in RANGE)
    return low_c, high_c


def maker_rate_on(instrument: Instrument, day: date) -> float | None:
    return timeline(instrument, Of.MAKER_RATE, instrument.maker_drift_mk_per_year).on(day)


def awaiting(instrument: Instrument | None, of: str) -> QuerySet[RuleChange]:
    return RuleChange.objects.filter(instrument=instrument, of=of, state=State.AWAITING)


def previewed(record: Record, changes: Mapping[str, Any]) -> Record:
    """A copy with `changes`, whose fields are checked. Nothing is saved."""
    edited = copy(record)
    for name, value in changes.items():
        setattr(edited, name, value)
    edited.clean_fields([field.name for field in record._meta.fields if field.name not in changes])
    return edited


def note_change(
    instrument: Instrument | None, of: str, what: str, reason: str, **details: Any
) -> RuleChange:
    """Call it under the lock of the instrument or of the settings, before they are stored."""
    made = {"made_by": responsible_actor(), "made_on": today(), "state": State.AWAITING}
    return RuleChange(instrument=instrument, of=of, what=what, reason=reason[:500]).store(
        made | details
    )


def replace_awaiting(instrument: Instrument | None, of: str) -> None:
    """A reviewer must not confirm a value that is no longer the one entered."""
    for change in awaiting(instrument, of):
        change.store({"state": State.REPLACED})


def mark_confirmed(change: RuleChange, username: str, reason: str) -> RuleChange:
    """For a caller that has made sure that this person may confirm it."""
    return change.store(
        {
            "state": State.CONFIRMED,
            "confirmed_by": username,
            "confirmed_at": timezone.now(),
            "confirmed_because": reason.strip(),
        }
    )


def _in_words(value: float | None, of: str, usual: float | None) -> str:
    if value is not None:
        return f"{value:g} {'month' if value == 1 and UNITS[of] == 'months' else UNITS[of]}"
    return "none" if usual is None else f"the laboratory's {_in_words(usual, of, None)}"


def note_setting(
    instrument: Instrument | None,
    of: str,
    before: float | None,
    after: float | None,
    usual: float | None = None,
    reason: str = "",
) -> None:
    """`usual` is the laboratory's value, if the instrument falls back on one."""
    if before == after:
        return
    if instrument:
        counting = timeline(instrument, of, before, usual).on(FROM_NOW_ON)
    elif Instrument.objects.exists():
        counting = timeline(None, of, None, before).on(FROM_NOW_ON)
    else:
        return  # the laboratory is being set up, and has no standard to hold to anything
    # Against what counts, not what was entered: 24 → 120 → 60 months is still a relaxation.
    is_looser = _looseness(of, after, usual) > _looseness(of, counting)
    old, new = (_in_words(value, of, usual) for value in (before, after))
    whose = "Its" if instrument else "The laboratory's"
    what = f"{whose} {Of(of).label} was changed from {old} to {new}."
    replace_awaiting(instrument, of)
    state = State.AWAITING if is_looser else State.AT_ONCE
    note_change(instrument, of, what, reason, before=before, after=after, state=state)
