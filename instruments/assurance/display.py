"""How checks and alerts look in tables."""

from typing import Any

from django.utils.html import format_html

from instruments.assurance.models import Alert, Check
from instruments.assurance.models.checks import CHECK_FIELDS, EQUIPMENT, drift_unit
from instruments.register.display import instrument_column
from instruments.register.models import RuleChange
from labcal.accounts.actors import account_of
from labcal.web.pages import facts_of
from labcal.web.tables import Column
from labcal.web.templatetags.display import badge, fixed, rounded_to, shown, signed, uncertainty

NO_BREAK = "\N{NO-BREAK SPACE}"


def kind_badge(kind: str) -> str:
    alert = Alert(kind=kind, urgency=Alert.Kind(kind).urgency)
    return badge(alert.get_kind_display(), alert.tone)


def drift_with_unit(drift: float, kind: str) -> str:
    unit = f" {drift_unit(kind)}".replace(" ", NO_BREAK)
    return format_html("{}{}", signed(drift, 2), unit)


def _measured(check: Check) -> tuple[float | None, str]:
    at = f" at{NO_BREAK}{check.current_ma:g}{NO_BREAK}mA" if check.current_ma is not None else ""
    if check.resistance_ohm is not None:
        return check.resistance_ohm, f"{NO_BREAK}Ω{at}"
    return (check.w_ga, at) if check.w_ga is not None else (check.offset_mk, " mK")


def _measured_html(check: Check) -> str:
    value, unit = _measured(check)
    number = rounded_to(value, check.u_ohm) if check.reduction_id else shown(value)
    return format_html("{}{}", number, unit)


def _drift_html(check: Check) -> str:
    if check.void_reason:
        return badge("Void")
    if (result := getattr(check, "check_drift", None)) is None or result.drift is None:
        why = result.not_comparable_because if result else ""
        return format_html("{}<small>{}</small>", badge("Not comparable", "warning"), why)
    return drift_with_unit(result.drift, check.instrument.kind)


def check_facts(check: Check) -> list[tuple[str, Any]]:
    """Typed values stay as typed. Those from a file are rounded to their uncertainties."""
    rounded = {
        "resistance_ohm": rounded_to(check.resistance_ohm, check.u_ohm),
        "u_ohm": uncertainty(check.u_ohm),
        "zero_current_ohm": rounded_to(check.zero_current_ohm, check.zero_current_u_ohm),
        "zero_current_u_ohm": uncertainty(check.zero_current_u_ohm),
    }
    facts = [
        (label, rounded.get(name, value) if check.reduction_id else value)
        for name in ("quantity", *CHECK_FIELDS, *EQUIPMENT, "note", "entered_by")
        for label, value in facts_of(check, [name])
    ]
    if check.cell_correction_mk:
        facts.append(("Added for the cell (mK)", round(check.cell_correction_mk, 4)))
    return facts


def _of_check_drift(check: Check, name: str) -> Any:
    return getattr(getattr(check, "check_drift", None), name, None)


CHECK_COLUMNS = [
    Column("Date", "checked_on", link=True, sort="checked_on"),
    Column("Quantity", "get_quantity_display"),
    Column("Measured", lambda check: _measured(check)[0], html=_measured_html, numeric=True),
    Column("Drift", lambda check: _of_check_drift(check, "drift"), html=_drift_html, numeric=True),
    Column(
        "u (k = 1)".replace(" ", NO_BREAK),
        lambda check: _of_check_drift(check, "u"),
        html=lambda check: fixed(_of_check_drift(check, "u"), 2),
        numeric=True,
    ),
    Column(
        "Source",
        lambda check: "File" if check.reduction else "Entered",
        link=lambda check: check.reduction and check.reduction.get_absolute_url(),
    ),
]
ALL_CHECKS_COLUMNS = [CHECK_COLUMNS[0], instrument_column(), *CHECK_COLUMNS[1:]]
CHECK_RELATIONS = ("instrument", "check_drift", "reduction__series")


def _message_html(alert: Alert) -> str:
    return format_html("{}<small>Since {}</small>", alert.message, shown(alert.opened_on))


ALERT_COLUMNS = [
    Column(
        "Alert",
        "get_kind_display",
        html=lambda alert: badge(alert.get_kind_display(), alert.tone),
        link=True,
        sort="urgency",
    ),
    Column("About", "subject", link=lambda alert: alert.url, sort="subject"),
    Column("What is wrong", "message", html=_message_html),
    Column("State", "state", template="assurance/alert_state.html"),
]


def rule_change_badge(change: RuleChange) -> str:
    tones: dict[str, str] = {change.State.AWAITING: "warning", change.State.CONFIRMED: "good"}
    return badge(change.get_state_display(), tones.get(change.state, ""))


def _maker_html(change: RuleChange) -> str:
    return format_html("{}<small>{}</small>", account_of(change.made_by), shown(change.made_on))


RULE_CHANGE_COLUMNS = [
    Column(
        "Of",
        lambda change: change.instrument.short_name if change.instrument else "The laboratory",
        link=lambda change: change.instrument and change.instrument.get_absolute_url(),
    ),
    Column("Change", "what", link=True),
    Column("Reason", "reason"),
    Column("Made by", "made_by", html=_maker_html),
    Column("State", "get_state_display", html=rule_change_badge),
]
NOTE_COLUMNS = [
    Column("When", "at", sort="at"),
    Column("Approved", "subject_label", link=lambda note: note.url),
    Column("Account", "person.username"),
    Column("Note", "text"),
]
