"""Asking the laboratory's thermometers, as a group, which part moved."""

from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import date, timedelta

from django.db.models import Min
from django.urls import reverse

from instruments.assurance.alerts import draft
from instruments.assurance.models import Alert, CheckDrift
from instruments.register.models import Instrument
from its90.drift import Member, Move, SharedShift, diagnose
from its90.drift.group import ENOUGH_THERMOMETERS, ROUND_DAYS

NAMED_AT_MOST = 6


@dataclass
class GroupDiagnosis:
    alerts: list[Alert] = field(default_factory=list)
    sentences: dict[int, str] = field(default_factory=dict)
    explained: set[int] = field(default_factory=set)  # thermometers that moved with the others


def _members() -> list[Member]:
    first_lead = CheckDrift.objects.filter(is_lead=True).aggregate(on=Min("of__checked_on"))["on"]
    if first_lead is None:
        return []
    rows = CheckDrift.objects.filter(
        move_mk__isnull=False, of__checked_on__gte=first_lead - timedelta(days=ROUND_DAYS)
    ).values_list(
        *("of__instrument", "of__checked_on", "move_mk", "u_move_mk", "is_step", "is_lead"),
        *("of__cell", "of__resistor", "of__bridge"),
    )
    return [
        Member(pk, day.toordinal(), Move(size, u, step), lead, frozenset(filter(None, equipment)))
        for pk, day, size, u, step, lead, *equipment in rows.order_by("pk")
    ]


def _listed(ids: Collection[int], last_word: str) -> str:
    shown = Instrument.objects.filter(pk__in=sorted(ids)[:NAMED_AT_MOST])
    names = [item.short_name for item in shown.order_by("kind", "serial")]
    if len(ids) > NAMED_AT_MOST:
        names.append(f"{len(ids) - NAMED_AT_MOST} more")
    return f" {last_word} ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def _shared_alert(shift: SharedShift) -> Alert:
    suspects = _listed(shift.suspects, "or") if shift.suspects else "the cell, resistor or bridge"
    message = (
        f"{_listed(shift.thermometers, 'and')} moved together by {shift.size:+.1f} mK from "
        f"{date.fromordinal(shift.day)}. Suspect what they share: {suspects}."
    )
    only = Instrument.objects.get(pk=min(shift.suspects)) if len(shift.suspects) == 1 else None
    return draft(
        Alert.Kind.GROUP,
        f"{shift.day}:{min(shift.thermometers)}",
        message,
        only,
        subject="Shared equipment",
        url=reverse("drift"),
    )


def diagnose_group() -> GroupDiagnosis:
    verdict, diagnosis = diagnose(_members()), GroupDiagnosis()
    for shift in verdict.shared:
        alert = _shared_alert(shift)
        diagnosis.alerts.append(alert)
        diagnosis.sentences |= dict.fromkeys(shift.thermometers, alert.message)
        diagnosis.explained |= shift.thermometers
    for pk, witnesses in verdict.witnesses.items():
        if pk in diagnosis.explained and not witnesses:
            continue
        diagnosis.explained.discard(pk)
        if witnesses >= 2:
            others = f"{'at least ' * (witnesses == ENOUGH_THERMOMETERS)}{witnesses} others"
            sentence = f"It is this thermometer that moved: {others} did not."
        elif witnesses == 1:
            sentence = "One other thermometer did not move. Check a third, to be sure which did."
        else:
            sentence = "Check two other thermometers with the same equipment, to see what moved."
        diagnosis.sentences[pk] = sentence
    return diagnosis
