"""What a standard's checks, on both sides of a measurement, say of it on that day."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property

from dateutil.relativedelta import relativedelta

from instruments.assurance.history import History
from instruments.assurance.in_force import check_interval_months_on, drift_limit_on
from instruments.assurance.models import Check, CheckDrift
from instruments.assurance.reasons import Reason
from instruments.calibration.gathering.other_certificates import Shift, shift_of_value
from instruments.engine.checks import two_digits
from instruments.engine.criteria import Criterion
from instruments.engine.filling import RecordedUncertainty, bounded
from instruments.engine.findings import Finding, Rule, Weight, figure, met
from instruments.register.kinds import PLATINUM, Kind
from instruments.register.models import CalibrationRecord, Instrument, LogEntry, Status
from instruments.register.resistors import years_since
from its90.drift.trend import SHORTEST_SPAN_YEARS
from its90.reduction.resistance import DAYS_A_YEAR

# A rate is trusted for this many times the span over which it was seen.
_FURTHEST_EXTRAPOLATION = 2

TPW_CHECK_HELD = Rule(
    "tpw_check_held",
    Weight.BLOCK,
    "{name} was used with an earlier R(TPW), because its TPW check of {checked_on} is held back.",
    Criterion.EVIDENCE,
)
RESISTOR_CHECK_HELD = Rule(
    "resistor_check_held",
    Weight.BLOCK,
    "{name} was used without its latest drift, because its check of {checked_on} is held back.",
    Criterion.EVIDENCE,
)
_HELD = {Check.Quantity.R_TPW: TPW_CHECK_HELD, Check.Quantity.RESISTANCE: RESISTOR_CHECK_HELD}
CHECK_PASSED_OVER = Rule(
    "check_passed_over",
    Weight.BLOCK,
    "The check of {name} on {checked_on} cannot be compared with its certificate, so it may hide a "
    "change. {words}",
    Criterion.EVIDENCE,
)
PAST_LIMIT_BEFORE = Rule(
    "past_limit_before",
    Weight.BLOCK,
    "{name} was {drift:+g} {unit} from its certificate at its check of {checked_on}, past its "
    "limit of {limit:g} {unit}, and no reviewer has released it since. Calibrate it again.",
    Criterion.STANDARDS_HELD,
)
PAST_LIMIT_AFTER = Rule(
    "past_limit_after",
    Weight.BLOCK,
    "{name} had moved by {drift:+g} {unit} at its next check, on {checked_on}, which is past its "
    "limit of {limit:g} {unit}. It may have been off during the measurement: measure again with a "
    "sound standard.",
    Criterion.STANDARDS_HELD,
)
MOVED_BY_NEXT_CERTIFICATE = Rule(
    "moved_by_next_certificate",
    Weight.BLOCK,
    "{name} had moved by {drift:+g} {unit} at its next calibration, on {day}, and has no check in "
    "between. It may have been off during the measurement: measure again.",
    Criterion.STANDARDS_HELD,
)
DAMAGED_SINCE_CHECK = Rule(
    "damaged_since_check",
    Weight.BLOCK,
    "The log of {name} notes {event} on {day}, and no check on a later day. Check it.",
    Criterion.STANDARDS_HELD,
)
CHECK_OVERDUE = Rule(
    "check_overdue",
    Weight.WARNING,
    "The check of {name} was due on {due_on}, before the measurement. Check it now.",
    Criterion.CHECKED_LATELY,
)
DRIFT_UNKNOWN = Rule(
    "drift_unknown",
    Weight.BLOCK,
    "The check of {name} was due on {due_on}, and its records do not say how far it may have "
    "drifted since the last. Check it now, or enter its maker's drift rate.",
    Criterion.CHECKED_LATELY,
)


@dataclass(frozen=True)
class Seen:
    """How far a standard was from its certificate on one day: in mK, or in 10⁻⁶ for a resistor."""

    day: date
    drift: float = 0.0
    u: float = 0.0
    check: Check | None = None  # None for the certificate itself


def _years(first: date, last: date) -> float:
    return (last - first).days / DAYS_A_YEAR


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
    def _compared(self) -> list[tuple[Check, CheckDrift]]:
        return [pair for pair in self.history.compared if pair[1].record_id == self.record.pk]

    def _seen(self, quantity: str) -> list[Seen]:
        return [
            Seen(check.checked_on, result.drift, result.u or 0, check)
            for check, result in self._compared
            if check.quantity == quantity and result.drift is not None
        ]

    def before(self, quantity: str = "") -> Seen:
        seen = self._seen(quantity or self.history.main_quantity)
        earlier = [each for each in seen if each.day <= self.day]
        return earlier[-1] if earlier else Seen(self.record.calibrated_on)

    def after(self, quantity: str = "") -> list[Seen]:
        """Those of the first day with a check, since one that is good does not undo another."""
        seen = self._seen(quantity or self.history.main_quantity)
        later = [each for each in seen if each.day > self.day]
        first = [each for each in later if each.day == later[0].day]
        typed = [each.check.pk for each in first if each.check and not each.check.series_id]
        if len(typed) < len(first):
            return first
        # A good check that is typed in once a later one has failed does not vouch against that.
        known = [each for each in later[len(first) :] if each.check and each.check.pk < min(typed)]
        limit = drift_limit_on(self.standard, self.day) if known else 0
        return first + [each for each in known if abs(each.drift) > limit]

    @cached_property
    def neighbours(self) -> tuple[CalibrationRecord | None, CalibrationRecord | None]:
        """Its certificates before and after the one in force."""
        newest_first, on = self.history.comparer.records, self.record.calibrated_on
        earlier = (each for each in newest_first if each.calibrated_on < on)
        later = (each for each in reversed(newest_first) if each.calibrated_on > on)
        return next(earlier, None), next(later, None)

    @property
    def _up_to_next_certificate(self) -> Shift:
        """Since its last check, if no later one speaks for it."""
        if self.after() or (later := self.neighbours[1]) is None:
            return Shift()
        shift = shift_of_value(self.record, later)
        return Shift(shift.size - self.before().drift, shift.expanded_u) if shift.size else shift

    @property
    def _stated_rate(self) -> float | None:
        """A resistor's rate of zero says that no drift is corrected for, not that there is none."""
        if self.standard.kind == Kind.RESISTOR:
            return abs(self.standard.drift_ppm_per_year or 0) or None
        return self.standard.maker_drift_mk_per_year

    @property
    def _span_years(self) -> float:
        return _years(self.record.calibrated_on, self.before().day)

    @property
    def has_rate(self) -> bool:
        ahead_years = _years(self.before().day, self.day)
        return self._stated_rate is not None or (
            self._span_years >= max(SHORTEST_SPAN_YEARS, ahead_years / _FURTHEST_EXTRAPOLATION)
        )

    def since_check(self, source: str, unit: str, scale: float = 1) -> RecordedUncertainty:
        """How far it may have moved since its last check: by its rate, or as its next one shows.

        With no check before, the row of its drift since the certificate holds the rate already.
        """
        before, name = self.before(), self.standard.short_name
        sizes = [(0.0, "it has no check, so its drift row holds all its drift", "")]
        if before.check:
            observed = abs(before.drift) / max(self._span_years, SHORTEST_SPAN_YEARS)
            size = max(observed, self._stated_rate or 0) * _years(before.day, self.day)
            # A resistor's check corrects nothing, so it is known only within its own uncertainty.
            size += 2 * before.u * (self.standard.kind == Kind.RESISTOR)
            sizes = [(size, f"drift rate of {name} since its check", before.check.audit_key)]
        for each in self.after():
            assert each.check
            sizes.append((abs(each.drift - before.drift), str(each.check), each.check.audit_key))
        earlier, later = self.neighbours
        if later:
            size = abs(self._up_to_next_certificate.significant)
            sizes.append((size, f"its next certificate, {later}", later.audit_key))
        # Its checks since are the better guide, once they span long enough.
        if earlier and not self.after() and self._span_years < SHORTEST_SPAN_YEARS:
            years = max(years_since(earlier, self.record.calibrated_on), SHORTEST_SPAN_YEARS)
            rate = abs(shift_of_value(earlier, self.record).significant) / years
            label = f"its drift since its certificate {earlier}"
            sizes.append((rate * _years(before.day, self.day), label, earlier.audit_key))
        size, label, link = max(sizes, key=lambda each: each[0])
        return bounded(source, size * scale, unit, label, link)

    def _about(self, rule: Rule, **parameters: str | float) -> Finding:
        return rule(self.standard.audit_key, name=self.standard.short_name, **parameters)

    def _is_superseded(self, check: Check) -> bool:
        """Whether one that can be compared lies between it and the measurement."""
        quantities = (check.quantity, self.history.main_quantity)
        days = [each.day for quantity in quantities for each in self._seen(quantity)]
        return any(
            check.checked_on < each <= self.day or self.day < each < check.checked_on
            for each in days
        )

    def _passed_over(self) -> Iterator[Finding]:
        for check, result in self._compared:
            if result.not_comparable_code and not self._is_superseded(check):
                on, held = str(check.checked_on), _HELD.get(Check.Quantity(check.quantity))
                if held and check.held_because and check.checked_on <= self.day:
                    yield self._about(held, checked_on=on)
                else:
                    reason = Reason(result.not_comparable_code, result.not_comparable_parameters)
                    yield self._about(CHECK_PASSED_OVER, checked_on=on, words=reason.sentence)

    def _was_stopped_since(self, day: date) -> bool:
        """Then it is in quarantine still, which blocks by itself, or a reviewer has released it."""
        stops = self.standard.log.filter(event=LogEntry.Event.STATUS, new_status=Status.QUARANTINED)
        return stops.filter(happened_on__gte=day).exists()

    def _against_limit(self, quantity: str) -> Iterator[Finding]:
        before, unit = self.before(quantity), self.history.unit
        limit = drift_limit_on(self.standard, self.day)
        # A step back towards the certificate is a move too.
        moves = [
            (each, max(each.drift, each.drift - before.drift, key=abs), PAST_LIMIT_AFTER)
            for each in self.after(quantity)
        ]
        if abs(before.drift) > limit:  # then only what it did since is news
            moves = [(each, each.drift - before.drift, rule) for each, _, rule in moves]
        if before.check and not self._was_stopped_since(before.day):
            moves.append((before, before.drift, PAST_LIMIT_BEFORE))
        for seen, drift, rule in moves:
            name, link = f"{self.standard.short_name} on {seen.day}", self.standard.audit_key
            yield figure(Criterion.STANDARDS_HELD, name, abs(drift), limit, unit, link)
            if abs(drift) > limit:
                sizes = {"drift": two_digits(drift), "limit": limit}
                yield self._about(rule, checked_on=str(seen.day), unit=unit, **sizes)

    def _against_next_certificate(self) -> Iterator[Finding]:
        shift, later = self._up_to_next_certificate, self.neighbours[1]
        if later and abs(shift.size) > drift_limit_on(self.standard, self.day) + shift.expanded_u:
            about = {"unit": self.history.unit, "day": str(later.calibrated_on)}
            yield self._about(MOVED_BY_NEXT_CERTIFICATE, drift=two_digits(shift.size), **about)

    def _damage(self) -> Iterator[Finding]:
        # Nothing says whether a check on the day of a knock came before it. One follows a repair.
        since = {
            LogEntry.Event.DAMAGE: self.before().day,
            LogEntry.Event.REPAIR: self.before().day + timedelta(days=1),
        }
        for entry in self.history.events if not self.after() else ():
            if since.get(LogEntry.Event(entry.event), date.max) <= entry.happened_on <= self.day:
                yield self._about(
                    DAMAGED_SINCE_CHECK, event=entry.event, day=str(entry.happened_on)
                )

    def _overdue(self) -> Iterator[Finding]:
        if not (months := check_interval_months_on(self.standard, self.day)):
            return
        before = self.before()
        due_on = before.day + relativedelta(months=months)
        name, link = f"{self.standard.short_name} since {before.day}", self.standard.audit_key
        if self.after():
            words = f"{self.standard.short_name} was checked again on {self.after()[0].day}."
            yield met(Criterion.CHECKED_LATELY, words, link)
            return
        days = ((each - before.day).days for each in (self.day, due_on))
        yield figure(Criterion.CHECKED_LATELY, name, next(days), next(days), "days", link)
        if due_on < self.day:
            # With no check at all, the budget asks for a typed drift.
            is_unknown = before.check and not self.has_rate and self.standard.kind in PLATINUM
            yield self._about(DRIFT_UNKNOWN if is_unknown else CHECK_OVERDUE, due_on=str(due_on))

    def findings(self) -> Iterator[Finding]:
        passed_over = list(self._passed_over())
        yield from passed_over
        if self._compared and not passed_over:
            words = f"The checks of {self.standard.short_name} around the day all count."
            yield met(Criterion.EVIDENCE, words, self.standard.audit_key)
        for quantity in dict.fromkeys(check.quantity for check, _ in self._compared):
            yield from self._against_limit(quantity)
        yield from self._against_next_certificate()
        yield from self._damage()
        yield from self._overdue()
