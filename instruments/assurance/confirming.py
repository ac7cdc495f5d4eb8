"""A reviewer's confirmation of a change that relaxes what a standard is held to."""

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Max, Q, QuerySet

from instruments.assurance.evaluate import evaluate_laboratory
from instruments.assurance.models import Policy
from instruments.assurance.models.checks import CHECKED_KINDS
from instruments.assurance.second_person import bar_to_account, needs_second_person, note_approval
from instruments.register.models import Instrument, RuleChange, Status
from instruments.register.rule_changes import Of, State, mark_confirmed
from instruments.register.standing import refresh_standing
from labcal.accounts.actors import account_of
from labcal.accounts.models import User
from labcal.accounts.roles import Role
from labcal.jobs.queue import announce, enqueue
from labcal.laboratory.models import Laboratory


def awaiting_confirmation() -> QuerySet[RuleChange]:
    return RuleChange.objects.filter(state=State.AWAITING).select_related("instrument")


def needing_a_reviewer() -> QuerySet[RuleChange]:
    """Not a customer's instrument: its change matters only if it ever serves as a standard."""
    ours = Q(instrument__owner=None) | Q(instrument__is_held_as_own=True)
    return awaiting_confirmation().filter(ours).exclude(instrument__status=Status.RETIRED)


def bar_to_confirming(change: RuleChange, person: User) -> str:
    """Why this person may not confirm it; empty if they may."""
    if change.state == State.REPLACED:
        return "It was changed again since, so this value is no longer the one entered."
    if change.state != State.AWAITING:
        return "This change counts already."
    if not person.has_role(Role.REVIEWER):
        return "Only a reviewer can confirm it."
    if not person.has_usable_password():
        return "This account has no password, so it is a program's and cannot confirm."
    if not needs_second_person():
        return ""
    if (maker := account_of(change.made_by)) == person.username:
        return "You made this change, so a second person must confirm it."
    return bar_to_account(person, [maker])


def _locked(change: RuleChange) -> RuleChange:
    """First what it changes, as an edit does, so that no edit replaces it meanwhile."""
    settings = Laboratory if change.of == Of.DRIFT_LIMIT else Policy
    (change.instrument or settings.current()).locked()
    return change.locked()


@transaction.atomic
def confirm_change(change: RuleChange, by: User, reason: str) -> RuleChange:
    change = _locked(change)
    if bar := bar_to_confirming(change, by):
        raise ValidationError(bar)
    if not reason.strip():
        raise ValidationError({"reason": "Say why it is justified."})
    earlier = RuleChange.objects.filter(confirmed_by=by.username)
    last_time = earlier.aggregate(last=Max("confirmed_at"))["last"]
    mark_confirmed(change, by.username, reason)
    note_approval(by, change, [account_of(change.made_by)], last_time)
    if change.instrument:
        refresh_standing(change.instrument)
    else:
        enqueue(evaluate_laboratory)
        enqueue(follow_laboratorys_limits)
    return change


def follow_laboratorys_limits() -> None:
    """Have the calibrations that any standard blocks calculated again."""
    standards = Instrument.objects.filter(kind__in=CHECKED_KINDS).exclude(current_record=None)
    for standard in standards.filter(Q(owner=None) | Q(is_held_as_own=True)):
        announce("checks changed", standard)
