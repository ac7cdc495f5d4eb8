"""The alerts that an instrument calls for on a given day."""

from collections.abc import Callable
from datetime import date, timedelta

from instruments.assurance.alerts import draft
from instruments.assurance.models import Alert
from instruments.assurance.rules import Rules
from instruments.register.kinds import PLATINUM
from instruments.register.models import Instrument, Status
from instruments.register.standing import due_state

Cause = Callable[[Instrument, date, Rules], Alert | None]
_CAUSES: dict[Cause, tuple[Alert.Kind, ...]] = {}


def cause_of(*kinds: Alert.Kind) -> Callable[[Cause], Cause]:
    """Have each evaluation ask the function, and close the alerts that it no longer returns."""

    def register(cause: Cause) -> Cause:
        _CAUSES[cause] = kinds
        return cause

    return register


def kinds_with_a_cause() -> list[Alert.Kind]:
    return [kind for kinds in _CAUSES.values() for kind in kinds]


def alerts_for(item: Instrument, day: date, rules: Rules) -> list[Alert]:
    return [alert for cause in _CAUSES if (alert := cause(item, day, rules))]


@cause_of(Alert.Kind.OVERDUE, Alert.Kind.DUE)
def _calibration_due(item: Instrument, day: date, rules: Rules) -> Alert | None:
    state = due_state(item, day, rules.due_notice_days(item))
    if not state or not (item.counts_as_own or rules.policy.recall_customers):
        return None
    kind, verb = (Alert.Kind.OVERDUE, "was") if state == "overdue" else (Alert.Kind.DUE, "is")
    whose = f" It belongs to {item.owner}." if item.owner else ""
    message = f"Its calibration {verb} due on {item.due_on}.{whose}"
    return draft(kind, f"{item.pk}:{item.due_on}", message, item, due_on=item.due_on)


@cause_of(
    Alert.Kind.PAST_LIMIT, Alert.Kind.STEP, Alert.Kind.NEAR_LIMIT, Alert.Kind.LIMIT_BEFORE_DUE
)
def _drift(item: Instrument, day: date, rules: Rules) -> Alert | None:
    drift = getattr(item, "drift_status", None)
    if drift is None or not drift.alert_kind:
        return None
    # A step that the whole group made has one cause, and the group's alert names it.
    if drift.alert_kind == Alert.Kind.STEP and drift.moved_with_group:
        return None
    words = [drift.alert_message, drift.group_finding]
    if item.status == Status.QUARANTINED:
        words.append("It is quarantined until a reviewer releases it.")
    elif drift.alert_kind == Alert.Kind.PAST_LIMIT:
        words.append("A reviewer has released it.")
    return draft(
        Alert.Kind(drift.alert_kind),
        # A second quarantine is news, even if the first one's alert was acknowledged.
        f"{item.pk}:{item.current_record_id}:{drift.quarantines}",
        " ".join(filter(None, words)),
        item,
        due_on=drift.limit_expected_on,
    )


@cause_of(Alert.Kind.CHECK_DUE)
def _check_due(item: Instrument, day: date, rules: Rules) -> Alert | None:
    drift = getattr(item, "drift_status", None)
    due_on = drift.check_due_on if drift else None
    if due_on is None or day < due_on - timedelta(days=rules.check_notice_days(item)):
        return None
    # An instrument that may not be used needs a calibration or a reviewer first, not a check.
    is_overdue = due_state(item, day, rules.due_notice_days(item)) == "overdue"
    if is_overdue or item.status != Status.IN_SERVICE:
        return None
    what = "TPW check" if item.kind in PLATINUM else "check"
    message = f"Its {what} {'was' if due_on < day else 'is'} due on {due_on}."
    return draft(Alert.Kind.CHECK_DUE, f"{item.pk}:{due_on}", message, item, due_on=due_on)
