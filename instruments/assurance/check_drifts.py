"""Storing each check's drift, and publishing it in the register for budgets and calibrations."""

from collections.abc import Callable, Sequence
from operator import eq
from typing import Any

from instruments.assurance.compare import SLOPES_PER_MK
from instruments.assurance.history import History
from instruments.assurance.models import Check, CheckDrift
from instruments.assurance.models.drift import upsert
from instruments.assurance.rules import is_watched
from instruments.assurance.tolerance import is_same_resistance, is_same_shift
from instruments.register.characteristics import publish
from instruments.register.models import Characteristic

# By field, what tells whether a stored value is still the right one.
_Sameness = dict[str, Callable[[Any, Any], bool]]
_PUBLISHED: _Sameness = {
    "drift": is_same_shift,
    "u": is_same_shift,
    "r_tpw_ohm": is_same_resistance,
    "record_id": eq,
    "not_comparable_code": eq,
}
_UNPUBLISHED: _Sameness = {
    "not_comparable_parameters": eq,
    "move_mk": is_same_shift,
    "u_move_mk": is_same_shift,
    "is_step": eq,
    "is_lead": eq,
}


def publish_check(check: Check, result: CheckDrift) -> None:
    """W(Ga) is left out: a budget's drift row is that of R(TPW)."""
    name, values = Characteristic.Name, []
    if result.drift is not None and check.quantity != Check.Quantity.W_GA:
        is_resistor = check.quantity == Check.Quantity.RESISTANCE
        values.append((name.DRIFT_PPM if is_resistor else name.DRIFT_MK, result.drift, result.u))
    if result.r_tpw_ohm is not None:
        u_ohm = result.u and result.u * result.r_tpw_ohm * SLOPES_PER_MK["TPW"]
        values.append((name.R_TPW_OHM, result.r_tpw_ohm, u_ohm))
    where = {"instrument_id": check.instrument_id, "found_on": check.checked_on}
    characteristics = [Characteristic(name=n, value=value, u=u, **where) for n, value, u in values]
    publish(check, characteristics)


def check_drifts_of(history: History) -> list[tuple[Check, CheckDrift]]:
    """The drift at each check, with the moves that the group's diagnosis reads."""
    results = {check.pk: result for check, result in history.compared}
    in_group = is_watched(history.instrument) and history.main_quantity == Check.Quantity.R_TPW
    if in_group and history.sequences:
        main, leads = history.sequences[0], history.sequences[0].assessment.leads
        for index, (check, move) in enumerate(zip(main.checks, main.assessment.moves, strict=True)):
            result = results[check.pk]
            result.move_mk, result.u_move_mk, result.is_step = move.size, move.u, move.is_step
            result.is_lead = index in leads
    return history.compared


def _differs(old: dict[str, Any] | None, new: CheckDrift, fields: _Sameness) -> bool:
    return old is None or not all(
        is_same(old[name], getattr(new, name)) for name, is_same in fields.items()
    )


def store_check_drifts(histories: Sequence[History], most: int | None = None) -> int:
    """Publish only what has changed: a result that rests on a withdrawn value is out of date.

    Returns how many it stored. Beyond `most`, it leaves the rest for another call.
    """
    theirs = CheckDrift.objects.filter(of__instrument__in=[h.instrument.pk for h in histories])
    stored = {row["pk"]: row for row in theirs.values("pk", *_PUBLISHED, *_UNPUBLISHED)}
    changed: list[CheckDrift] = []
    for history in histories:
        for check, result in check_drifts_of(history):
            if len(changed) == most:
                break
            old = stored.get(check.pk)
            if _differs(old, result, _PUBLISHED):
                publish_check(check, result)
                changed.append(result)
            elif _differs(old, result, _UNPUBLISHED):
                changed.append(result)
    upsert(CheckDrift, changed, [*_PUBLISHED, *_UNPUBLISHED])
    return len(changed)
