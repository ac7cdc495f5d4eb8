"""Keeping what a history says: for lists, for budgets, and as a quarantine."""

from collections.abc import Sequence
from typing import Any

from django.db import models

from instruments.assurance import wording
from instruments.assurance.compare import SLOPES_PER_MK
from instruments.assurance.history import History
from instruments.assurance.models import Alert, Check, Comparison, Standing
from instruments.assurance.rules import is_watched
from instruments.register.characteristics import publish
from instruments.register.equipment import update_instrument
from instruments.register.models import Characteristic, Status
from its90.drift import Concern

_ALERT_KINDS = {
    Concern.LIMIT_BEFORE_DUE: Alert.Kind.LIMIT_BEFORE_DUE,
    Concern.NEAR_LIMIT: Alert.Kind.NEAR_LIMIT,
    Concern.STEP: Alert.Kind.STEP,
    Concern.PAST_LIMIT: Alert.Kind.PAST_LIMIT,
}
_HELD = {
    Check.Quantity.R_TPW: Characteristic.Name.HELD_R_TPW_OHM,
    Check.Quantity.RESISTANCE: Characteristic.Name.HELD_RESISTANCE_OHM,
}
_PUBLISHED = ("drift", "u", "r_tpw_ohm", "record_id", "not_comparable_because")
_COMPARED = (*_PUBLISHED, "move_mk", "u_move_mk", "is_step", "is_lead")


def publish_check(check: Check, result: Comparison) -> None:
    """W(Ga) is left out: a budget's drift row is that of R(TPW)."""
    name, values = Characteristic.Name, []
    if result.drift is not None and check.quantity != Check.Quantity.W_GA:
        is_resistor = check.quantity == Check.Quantity.RESISTANCE
        values.append((name.DRIFT_PPM if is_resistor else name.DRIFT_MK, result.drift, result.u))
    if result.r_tpw_ohm is not None:
        u_ohm = result.u and result.u * result.r_tpw_ohm * SLOPES_PER_MK["TPW"]
        values.append((name.R_TPW_OHM, result.r_tpw_ohm, u_ohm))
    is_held = check.held_because and result.not_comparable_because
    if is_held and check.quantity in _HELD and check.resistance_ohm:
        values.append((_HELD[Check.Quantity(check.quantity)], check.resistance_ohm, None))
    where = {"instrument_id": check.instrument_id, "found_on": check.checked_on}
    findings = [Characteristic(name=n, value=value, u=u, **where) for n, value, u in values]
    publish(check, check.get_absolute_url(), findings)


def _upsert(model: Any, rows: Sequence[models.Model], names: Sequence[str]) -> None:
    model.objects.bulk_create(
        rows, update_conflicts=True, update_fields=names, unique_fields=[model._meta.pk.name]
    )


def comparisons_of(history: History) -> list[tuple[Check, Comparison]]:
    """Its comparisons, with the moves that the group's diagnosis reads."""
    results = {check.pk: result for check, result in history.compared}
    in_group = is_watched(history.instrument) and history.main_quantity == Check.Quantity.R_TPW
    if in_group and history.courses:
        main, leads = history.courses[0], history.courses[0].found.leads
        for index, (check, move) in enumerate(zip(main.checks, main.found.moves, strict=True)):
            result = results[check.pk]
            result.move_mk, result.u_move_mk, result.is_step = move.size, move.u, move.is_step
            result.is_lead = index in leads
    return history.compared


def store_comparisons(histories: Sequence[History]) -> None:
    theirs = Comparison.objects.filter(of__instrument__in=[h.instrument.pk for h in histories])
    stored = {row[0]: row[1:] for row in theirs.values_list("pk", *_COMPARED)}
    changed = []
    for history in histories:
        for check, result in comparisons_of(history):
            old, new = stored.get(check.pk, ()), tuple(getattr(result, n) for n in _COMPARED)
            if old != new:
                changed.append(result)
            if old[: len(_PUBLISHED)] != new[: len(_PUBLISHED)]:
                publish_check(check, result)
    _upsert(Comparison, changed, _COMPARED)


def _standing(history: History) -> Standing:
    item = history.instrument
    standing = Standing(
        instrument=item, limit=history.rules.limits(item).limit, check_due_on=history.check_due_on
    )
    if not history.courses:
        return standing
    main = history.courses[0]
    if main.checks:
        standing.checked_on, standing.drift = (
            main.checks[-1].checked_on,
            main.found.checks[-1].value,
        )
        standing.used_percent = 100 * abs(main.found.checks[-1].value) / standing.limit
    expected = (course.limit_expected_on for course in history.courses)
    standing.limit_expected_on = min(filter(None, expected), default=None)
    if advice := history.advice:
        standing.recommended_months = advice[1].months
    worst = max(history.courses, key=lambda course: course.found.concern)
    if worst.found.concern and is_watched(item):
        standing.alert_kind = _ALERT_KINDS[worst.found.concern]
        standing.alert_message = wording.alert_message(history, worst)
    return standing


def store_standings(histories: Sequence[History]) -> None:
    kept = ("instrument", "group_finding", "moved_with_group", "quarantines")
    names = [field.name for field in Standing._meta.fields if field.name not in kept]
    _upsert(Standing, [_standing(history) for history in histories], names)


def quarantine_if_past_limit(history: History) -> None:
    """Only the newest check under the calibration in force counts, and only once."""
    for course in history.courses if is_watched(history.instrument) else ():
        if course.found.concern == Concern.PAST_LIMIT and not course.checks[-1].has_quarantined:
            check = course.checks[-1].locked().store({"has_quarantined": True})
            if history.instrument.status == Status.QUARANTINED:
                continue
            standing = Standing.objects.filter(instrument=history.instrument)
            standing.update(quarantines=models.F("quarantines") + 1)
            reason = f"Check of {check.checked_on}: {wording.alert_message(history, course)}"
            update_instrument(history.instrument, reason, status=Status.QUARANTINED)
