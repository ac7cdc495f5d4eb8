"""The alerts that an instrument calls for on a given day."""

from collections.abc import Iterator
from datetime import date, timedelta

from instruments.assurance.alerts import draft
from instruments.assurance.models import Alert, DriftStatus
from instruments.assurance.rules import Rules
from instruments.register.kinds import PLATINUM
from instruments.register.models import Instrument, Status
from instruments.register.standing import due_state

INSTRUMENT_KINDS = (
    Alert.Kind.PAST_LIMIT,
    Alert.Kind.STEP,
    Alert.Kind.NEAR_LIMIT,
    Alert.Kind.LIMIT_BEFORE_DUE,
    Alert.Kind.OVERDUE,
    Alert.Kind.DUE,
    Alert.Kind.CHECK_DUE,
)


def _calibration_alert(item: Instrument, state: str) -> Alert:
    kind, verb = (Alert.Kind.OVERDUE, "was") if state == "overdue" else (Alert.Kind.DUE, "is")
    whose = f" It belongs to {item.owner}." if item.owner else ""
    message = f"Its calibration {verb} due on {item.due_on}.{whose}"
    return draft(kind, f"{item.pk}:{item.due_on}", message, item, due_on=item.due_on)


def _drift_alert(item: Instrument, drift_status: DriftStatus) -> Alert:
    words = [drift_status.alert_message, drift_status.group_finding]
    if item.status == Status.QUARANTINED:
        words.append("It is quarantined until a reviewer releases it.")
    elif drift_status.alert_kind == Alert.Kind.PAST_LIMIT:
        words.append("A reviewer has released it.")
    return draft(
        Alert.Kind(drift_status.alert_kind),
        # A second quarantine is news, even if the first one's alert was acknowledged.
        f"{item.pk}:{item.current_record_id}:{drift_status.quarantines}",
        " ".join(filter(None, words)),
        item,
        due_on=drift_status.limit_expected_on,
    )


def alerts_for(item: Instrument, day: date, rules: Rules) -> Iterator[Alert]:
    state = due_state(item, day, rules.due_notice_days(item))
    if state and (item.owner_id is None or rules.policy.recall_customers):
        yield _calibration_alert(item, state)
    drift_status = getattr(item, "drift_status", None)
    if drift_status is None:
        return
    # A step that the whole group made has one cause, and the group's alert names it.
    is_shared = drift_status.alert_kind == Alert.Kind.STEP and drift_status.moved_with_group
    if drift_status.alert_kind and not is_shared:
        yield _drift_alert(item, drift_status)
    check_on, notice = drift_status.check_due_on, timedelta(days=rules.check_notice_days(item))
    if (
        check_on
        and check_on - notice <= day
        and item.status == Status.IN_SERVICE
        and state != "overdue"
    ):
        what = "TPW check" if item.kind in PLATINUM else "check"
        message = f"Its {what} {'was' if check_on < day else 'is'} due on {check_on}."
        yield draft(Alert.Kind.CHECK_DUE, f"{item.pk}:{check_on}", message, item, due_on=check_on)
