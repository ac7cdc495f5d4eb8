"""Whether a standard held on the day of a measurement, by its checks on both sides."""

from collections.abc import Iterator
from datetime import date, timedelta

from dateutil.relativedelta import relativedelta

from instruments.assurance.in_force import check_interval_months_on
from instruments.assurance.models import Check
from instruments.assurance.reasons import Reason
from instruments.calibration.gathering.drift import AroundDay
from instruments.engine.checks import two_digits
from instruments.engine.criteria import Criterion
from instruments.engine.findings import Finding, Rule, Weight, figure, met
from instruments.register.kinds import PLATINUM
from instruments.register.models import LogEntry, Status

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


def _is_superseded(around: AroundDay, check: Check) -> bool:
    """Whether one that can be compared lies between it and the measurement."""
    quantities = (check.quantity, around.history.main_quantity)
    days = [each.day for quantity in quantities for each in around.seen(quantity)]
    return any(
        check.checked_on < each <= around.day or around.day < each < check.checked_on
        for each in days
    )


def _passed_over(around: AroundDay) -> Iterator[Finding]:
    for check, result in around.compared:
        if result.not_comparable_code and not _is_superseded(around, check):
            on, held = str(check.checked_on), _HELD.get(Check.Quantity(check.quantity))
            if held and check.held_because and check.checked_on <= around.day:
                yield held.about(around.standard, checked_on=on)
            else:
                reason = Reason(result.not_comparable_code, result.not_comparable_parameters)
                yield CHECK_PASSED_OVER.about(around.standard, checked_on=on, words=reason.sentence)


def _was_stopped_since(around: AroundDay, day: date) -> bool:
    """Then it is in quarantine still, which blocks by itself, or a reviewer has released it."""
    stops = around.standard.log.filter(event=LogEntry.Event.STATUS, new_status=Status.QUARANTINED)
    return stops.filter(happened_on__gte=day).exists()


def _against_limit(around: AroundDay, quantity: str) -> Iterator[Finding]:
    before, unit = around.before(quantity), around.history.unit
    limit = around.limit
    # A step back towards the certificate is a move too.
    moves = [
        (each, max(each.drift, each.drift - before.drift, key=abs), PAST_LIMIT_AFTER)
        for each in around.after(quantity)
    ]
    if abs(before.drift) > limit:  # then only what it did since is news
        moves = [(each, each.drift - before.drift, rule) for each, _, rule in moves]
    if before.check and not _was_stopped_since(around, before.day):
        moves.append((before, before.drift, PAST_LIMIT_BEFORE))
    for seen, drift, rule in moves:
        name, link = f"{around.standard.short_name} on {seen.day}", around.standard.audit_key
        yield figure(Criterion.STANDARDS_HELD, name, abs(drift), limit, unit, link)
        if abs(drift) > limit:
            sizes = {"drift": two_digits(drift), "limit": limit}
            yield rule.about(around.standard, checked_on=str(seen.day), unit=unit, **sizes)


def _against_next_certificate(around: AroundDay) -> Iterator[Finding]:
    shift, later = around.up_to_next_certificate, around.neighbours[1]
    if later and abs(shift.size) > around.limit + shift.expanded_u:
        about = {"unit": around.history.unit, "day": str(later.calibrated_on)}
        yield MOVED_BY_NEXT_CERTIFICATE.about(
            around.standard, drift=two_digits(shift.size), **about
        )


def _damage(around: AroundDay) -> Iterator[Finding]:
    # Nothing says whether a check on the day of a knock came before it. One follows a repair.
    since = {
        LogEntry.Event.DAMAGE: around.before().day,
        LogEntry.Event.REPAIR: around.before().day + timedelta(days=1),
    }
    for entry in around.history.events if not around.after() else ():
        if since.get(LogEntry.Event(entry.event), date.max) <= entry.happened_on <= around.day:
            yield DAMAGED_SINCE_CHECK.about(
                around.standard, event=entry.event, day=str(entry.happened_on)
            )


def _overdue(around: AroundDay) -> Iterator[Finding]:
    if not (months := check_interval_months_on(around.standard, around.day)):
        return
    before = around.before()
    due_on = before.day + relativedelta(months=months)
    name, link = f"{around.standard.short_name} since {before.day}", around.standard.audit_key
    if around.after():
        words = f"{around.standard.short_name} was checked again on {around.after()[0].day}."
        yield met(Criterion.CHECKED_LATELY, words, link)
        return
    days = ((each - before.day).days for each in (around.day, due_on))
    yield figure(Criterion.CHECKED_LATELY, name, next(days), next(days), "days", link)
    if due_on < around.day:
        # With no check at all, the budget asks for a typed drift.
        is_unknown = before.check and not around.has_rate and around.standard.kind in PLATINUM
        yield (DRIFT_UNKNOWN if is_unknown else CHECK_OVERDUE).about(
            around.standard, due_on=str(due_on)
        )


def findings_of(around: AroundDay) -> Iterator[Finding]:
    passed_over = list(_passed_over(around))
    yield from passed_over
    if around.compared and not passed_over:
        words = f"The checks of {around.standard.short_name} around the day all count."
        yield met(Criterion.EVIDENCE, words, around.standard.audit_key)
    for quantity in dict.fromkeys(check.quantity for check, _ in around.compared):
        yield from _against_limit(around, quantity)
    yield from _against_next_certificate(around)
    yield from _damage(around)
    yield from _overdue(around)
