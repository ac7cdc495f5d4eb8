from typing import Any

from django import template
from django.conf import settings
from django.db.models import Exists, OuterRef, Q
from django.utils.http import urlencode

from instruments.acquisition.models import Series
from instruments.assurance.alerts import open_alerts
from instruments.assurance.confirming import awaiting_confirmation, needing_a_reviewer
from instruments.assurance.corrected_records import outdated_checks
from instruments.assurance.display import (
    ALERT_COLUMNS,
    CHECK_COLUMNS,
    CHECK_RELATIONS,
    RULE_CHANGE_COLUMNS,
    drift_with_unit,
)
from instruments.assurance.evaluate import evaluate_instrument
from instruments.assurance.history import history_of
from instruments.assurance.mail import readers, unsent
from instruments.assurance.models import Alert, ApprovalNote, Check, Evaluation
from instruments.assurance.models.checks import CHECKED_KINDS, EQUIPMENT
from instruments.assurance.rules import Rules
from instruments.assurance.series_checks import follow_series, possible_checks
from instruments.assurance.summary import summarise
from instruments.assurance.verdict import verdict_on
from instruments.register.kinds import PLATINUM
from instruments.register.models import Instrument, Status
from labcal.accounts.interventions import interventions_in
from labcal.accounts.models import User
from labcal.accounts.roles import Role
from labcal.audit.records import Audited
from labcal.jobs.models import Job
from labcal.web.tables import table

register = template.Library()

CARRIED_OVER = (*EQUIPMENT, "current_ma")
ALERTS_SHOWN = 15
ROWS_SHOWN = 6


@register.inclusion_tag("assurance/attention.html", takes_context=True)
def attention_today(context: template.Context) -> dict[str, Any]:
    waiting = open_alerts().filter(acknowledged_at=None)
    in_hand = open_alerts().exclude(acknowledged_at=None)
    still_past = open_alerts().filter(kind=Alert.Kind.PAST_LIMIT, instrument__isnull=False)
    held_back = Check.objects.filter(
        instrument=OuterRef("pk"), void_reason="", has_quarantined=True
    )
    quarantined = Instrument.objects.filter(status=Status.QUARANTINED).annotate(
        has_held_check=Exists(held_back.exclude(held_because=""))
    )
    return {
        "user": context["user"],
        "awaiting": table(needing_a_reviewer()[:ALERTS_SHOWN], RULE_CHANGE_COLUMNS[:-1]),
        "waiting": waiting.count(),
        "in_hand": in_hand.count(),
        "waiting_table": table(waiting[:ALERTS_SHOWN], ALERT_COLUMNS),
        "in_hand_table": table(in_hand[:ROWS_SHOWN], ALERT_COLUMNS),
        "to_release": quarantined.exclude(pk__in=still_past.values("instrument"))[:ALERTS_SHOWN],
        "mail_is_set_up": settings.MAIL_IS_SET_UP,
        "has_readers": readers().exists(),
        "stuck_mail": unsent().exclude(error="").last(),
        "evaluation": Evaluation.objects.first(),
    }


@register.inclusion_tag("assurance/own_account.html")
def news_of_account(user: User) -> dict[str, Any]:
    """It cannot be dismissed: whoever was in the account would be the first to do that."""
    is_reviewer = user.has_role(Role.REVIEWER)
    news = [
        each
        for each in interventions_in(user)
        if (each.is_recent and (each.is_takeover or each.code == "token"))
        or (each.knows_password and is_reviewer)
    ]
    return {"interventions": news, "is_password_known": any(each.knows_password for each in news)}


@register.inclusion_tag("assurance/approval_notes.html")
def notes_on(approved: Audited) -> dict[str, Any]:
    return {"notes": ApprovalNote.objects.filter(subject=approved.audit_key).order_by("id")}


@register.inclusion_tag("assurance/drift.html", takes_context=True)
def drift_of(context: template.Context, instrument: Instrument) -> dict[str, Any]:
    outdated = outdated_checks(instrument).count()
    page = {"user": context["user"], "instrument": instrument, "outdated_checks": outdated}
    inherited = Rules().inherited_by(instrument)
    changes = awaiting_confirmation().filter(
        Q(instrument=instrument) | Q(instrument=None, of__in=inherited)
    )
    page["awaiting"] = table(changes, RULE_CHANGE_COLUMNS[1:-1])
    if instrument.kind not in CHECKED_KINDS:
        return page
    checks = instrument.checks.filter(void_reason="").select_related(*CHECK_RELATIONS)
    latest = list(checks[:ROWS_SHOWN])
    return page | {
        "summary": summarise(history_of(instrument)),
        "has_rule_changes": instrument.rule_changes.exists(),
        "checks": table(latest, CHECK_COLUMNS),
        "latest": latest[0] if latest else None,
        "check_setup": _next_check_setup(instrument) if instrument.kind in PLATINUM else "",
    }


def _next_check_setup(instrument: Instrument) -> str:
    """The query that fills the upload form in as for its latest TPW check from a file."""
    latest = (
        instrument.checks.filter(void_reason="", series__cell__fixed_point="TPW")
        .values_list(*(f"series__{name}" for name in CARRIED_OVER))
        .first()
    )
    carried = {
        name: value for name, value in zip(CARRIED_OVER, latest or (), strict=False) if value
    }
    query: dict[str, Any] = {"instrument": instrument.pk, "is_check": "on", **carried}
    return urlencode(query)


@register.inclusion_tag("assurance/verdict.html", takes_context=True)
def verdict_of(context: template.Context, check: Check, is_linked: bool = False) -> dict[str, Any]:
    # Asked first, so that an evaluation which ends meanwhile leaves its quarantine in sight.
    job = Job.objects.of(evaluate_instrument, check.instrument_id).pending().first()
    result = getattr(check, "check_drift", None)
    drift = result.drift if result else None
    return {
        "user": context["user"],
        "check": check,
        "is_linked": is_linked,
        "job": job,
        "verdict": verdict_on(check),
        "result": result,
        "drift": "" if drift is None else drift_with_unit(drift, check.instrument.kind),
    }


@register.inclusion_tag("assurance/series_check.html", takes_context=True)
def check_of(context: template.Context, series: Series, may_offer: bool = True) -> dict[str, Any]:
    item = series.instrument
    # Asked first, so that a job which ends between the two queries leaves its check in sight.
    job = Job.objects.of(follow_series, series.pk).pending().first() if series.is_check else None
    return {
        "user": context["user"],
        "series": series,
        "check": Check.objects.filter(series=series, void_reason="").first(),
        "job": job,
        "is_possible": may_offer and item and possible_checks(item).filter(pk=series.pk).exists(),
    }
