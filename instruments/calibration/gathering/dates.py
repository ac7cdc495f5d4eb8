"""Whether the days of a calibration can all belong to it, and to one state of the item."""

from collections.abc import Iterator

from instruments.calibration.gathering.ledger import Ledger
from instruments.calibration.models import Calibration
from instruments.engine.criteria import Criterion
from instruments.engine.findings import Finding, Rule, Weight, figure
from instruments.engine.inputs import AS_FOUND, RESULT, Inputs
from instruments.engine.limits import LONGEST_DAYS
from instruments.register.models import LogEntry

MEASURED_BEFORE_RECEIPT = Rule(
    "measured_before_receipt",
    Weight.ERROR,
    "It was measured on {day}, before it was received.",
    Criterion.DATES,
)
DAYS_FAR_APART = Rule(
    "days_far_apart",
    Weight.BLOCK,
    "Its measurements run from {first} to {last}. Check their dates, and that none belongs to "
    "another calibration.",
    Criterion.DATES,
)
FOUND_AFTER_LEFT = Rule(
    "found_after_left",
    Weight.BLOCK,
    "It was measured as found on {day}, after all the measurements of the result. Check the dates, "
    "and that the two are not exchanged.",
    Criterion.DATES,
)
TWO_STATES = Rule(
    "two_states",
    Weight.BLOCK,
    "Its log notes {event} on {day}, which may be between the measurements of the result. Count "
    "those before it as found, or measure them again.",
    Criterion.REPEATS,
)
ALTERED_SINCE = Rule(
    "altered_since",
    Weight.BLOCK,
    "Its log notes {event} on {day}, after the measurements, so they may no longer hold for it. "
    "Measure it again.",
    Criterion.DATES,
)


def about_dates(calibration: Calibration, inputs: Inputs, ledger: Ledger) -> Iterator[Finding]:
    if not ledger.days:
        return
    first, last = min(ledger.days), max(ledger.days)
    if calibration.received_on and first < calibration.received_on:
        yield MEASURED_BEFORE_RECEIPT(day=str(first))
    days, limit = (last - first).days, LONGEST_DAYS.of(inputs)
    yield figure(Criterion.DATES, "From the first measurement to the last", days, limit, "days")
    if days > limit:
        yield DAYS_FAR_APART(first=str(first), last=str(last))
    own = [each.day for each in inputs.measurements_for(RESULT)]
    own += [each.day for each in inputs.set_points_for(RESULT)]
    found = [each.day for each in inputs.measurements_for(AS_FOUND)]
    found += [each.day for each in inputs.set_points_for(AS_FOUND)]
    if own and found and min(found) > max(own):
        yield FOUND_AFTER_LEFT(day=min(found))
    if not own:
        return
    events = (LogEntry.Event.REPAIR, LogEntry.Event.DAMAGE)
    for each in calibration.instrument.log.filter(event__in=events, happened_on__gte=min(own)):
        # A log has only days, so one of the first or the last day may lie between too.
        day = str(each.happened_on)
        if min(own) < max(own) and day <= max(own):
            yield TWO_STATES(event=each.event, day=day)
        elif day > max(own) and not calibration.copied_from_id:
            # An amendment speaks of the item as it left.
            yield ALTERED_SINCE(event=each.event, day=day)
