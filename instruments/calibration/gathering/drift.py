"""What a standard's checks, on both sides of a measurement, say of it on that day."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

from instruments.assurance.history import History
from instruments.assurance.in_force import drift_limit_on
from instruments.assurance.models import Check, CheckDrift
from instruments.calibration.gathering.other_certificates import (
    Shift,
    neighbours_of,
    shift_of_value,
)
from instruments.engine.filling import RecordedUncertainty, bounded
from instruments.register.kinds import Kind
from instruments.register.models import CalibrationRecord, Instrument
from instruments.register.resistors import years_since
from instruments.register.rule_changes import maker_rate_on
from its90.drift.trend import SHORTEST_SPAN_YEARS
from its90.reduction.resistance import DAYS_A_YEAR

# A rate is trusted for this many times the span over which it was seen.
_FURTHEST_EXTRAPOLATION = 2


@dataclass(frozen=True)
class Seen:
    """How far a standard was from its certificate on one day: in mK, or in 10⁻⁶ for a resistor."""

    day: date
    drift: float = 0.0
    u: float = 0.0
    check: Check | None = None  # None for the certificate itself


@dataclass(frozen=True)
class AroundDay:
    """The checks under `record`. One on the day itself counts as before the measurement."""

    history: History
    record: CalibrationRecord
    day: date

    @property
    def standard(self) -> Instrument:
        return self.history.instrument

    @cached_property
    def compared(self) -> list[tuple[Check, CheckDrift]]:
        return [pair for pair in self.history.compared if pair[1].record_id == self.record.pk]

    @cached_property
    def limit(self) -> float:
        return drift_limit_on(self.standard, self.day)

    def seen(self, quantity: str) -> list[Seen]:
        return [
            Seen(check.checked_on, result.drift, result.u or 0, check)
            for check, result in self.compared
            if check.quantity == quantity and result.drift is not None
        ]

    def before(self, quantity: str = "") -> Seen:
        seen = self.seen(quantity or self.history.main_quantity)
        earlier = [each for each in seen if each.day <= self.day]
        return earlier[-1] if earlier else Seen(self.record.calibrated_on)

    def after(self, quantity: str = "") -> list[Seen]:
        """Those of the first day with a check, since one that is good does not undo another."""
        seen = self.seen(quantity or self.history.main_quantity)
        later = [each for each in seen if each.day > self.day]
        first = [each for each in later if each.day == later[0].day]
        typed = [each.check.pk for each in first if each.check and not each.check.series_id]
        if len(typed) < len(first):
            return first
        # A good check that is typed in once a later one has failed does not vouch against that.
        known = [each for each in later[len(first) :] if each.check and each.check.pk < min(typed)]
        return first + [each for each in known if abs(each.drift) > self.limit]

    @cached_property
    def neighbours(self) -> tuple[CalibrationRecord | None, CalibrationRecord | None]:
        return neighbours_of(self.record, self.history.comparer.records)

    @property
    def up_to_next_certificate(self) -> Shift:
        """Since its last check, if no later one speaks for it."""
        if self.after() or (later := self.neighbours[1]) is None:
            return Shift()
        shift = shift_of_value(self.record, later)
        return Shift(shift.size - self.before().drift, shift.expanded_u) if shift.size else shift

    @cached_property
    def _stated_rate(self) -> float | None:
        """A resistor's rate of zero says that no drift is corrected for, not that there is none."""
        if self.standard.kind == Kind.RESISTOR:
            return abs(self.standard.drift_ppm_per_year or 0) or None
        return maker_rate_on(self.standard, self.day)

    @property
    def _span_years(self) -> float:
        return years_since(self.record, self.before().day)

    @property
    def _years_ahead(self) -> float:
        """From its last check to the measurement."""
        return (self.day - self.before().day).days / DAYS_A_YEAR

    @property
    def has_rate(self) -> bool:
        needed_years = max(SHORTEST_SPAN_YEARS, self._years_ahead / _FURTHEST_EXTRAPOLATION)
        return self._stated_rate is not None or self._span_years >= needed_years

    def since_check(self, source: str, unit: str, scale: float = 1) -> RecordedUncertainty:
        """How far it may have moved since its last check: by its rate, or as its next one shows.

        With no check before, the row of its drift since the certificate holds the rate already.
        """
        before, name = self.before(), self.standard.short_name
        sizes = [(0.0, "it has no check, so its drift row holds all its drift", "")]
        if before.check:
            observed = abs(before.drift) / max(self._span_years, SHORTEST_SPAN_YEARS)
            size = max(observed, self._stated_rate or 0) * self._years_ahead
            # A resistor's check corrects nothing, so it is known only within its own uncertainty.
            size += 2 * before.u * (self.standard.kind == Kind.RESISTOR)
            sizes = [(size, f"drift rate of {name} since its check", before.check.audit_key)]
        for each in self.after():
            assert each.check
            sizes.append((abs(each.drift - before.drift), str(each.check), each.check.audit_key))
        earlier, later = self.neighbours
        if later:
            size = abs(self.up_to_next_certificate.significant)
            sizes.append((size, f"its next certificate, {later}", later.audit_key))
        # Its checks since are the better guide, once they span long enough.
        if earlier and not self.after() and self._span_years < SHORTEST_SPAN_YEARS:
            years = max(years_since(earlier, self.record.calibrated_on), SHORTEST_SPAN_YEARS)
            rate = abs(shift_of_value(earlier, self.record).significant) / years
            label = f"its drift since its certificate {earlier}"
            sizes.append((rate * self._years_ahead, label, earlier.audit_key))
        size, label, link = max(sizes, key=lambda each: each[0])
        return bounded(source, size * scale, unit, label, link)
