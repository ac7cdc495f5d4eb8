"""What has happened to a standard's records since a day, for whoever reviews a result."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time

from django.db.models import Q

from instruments.assurance.models import Check, Watch
from instruments.assurance.rules import Rules
from instruments.register.kinds import INSTRUMENT_FIELDS
from instruments.register.models import CalibrationRecord, Instrument, LogEntry, RuleChange
from labcal.accounts.actors import account_of
from labcal.audit.display import describe
from labcal.audit.models import Change

# By model, the fields that bear on a result or on a standard's fitness.
_TOLD = {
    Instrument: {
        *INSTRUMENT_FIELDS,
        *("serial", "owner", "interval_months", "stated_calibrated_on", "stated_due_on"),
    },
    Watch: {"resistor_limit_ppm", "cell_limit_mk", "check_interval_months"},
    Check: {"checked_on", "resistance_ohm"},
}


@dataclass(frozen=True)
class StandardChange:
    when: datetime
    who: str
    what: str
    reason: str = ""
    is_confirmed: bool | None = None  # None where no confirmation applies


def _of_rule(change: RuleChange) -> StandardChange:
    what, maker, confirmer = change.what, *map(account_of, (change.made_by, change.confirmed_by))
    if change.state == RuleChange.State.CONFIRMED:
        alone = ", with no second person" if confirmer == maker else ""
        what += f" Confirmed by {confirmer}{alone}: “{change.confirmed_because}”"
    elif change.state == RuleChange.State.REPLACED:
        what += " It was changed again before anybody confirmed it."
    return StandardChange(change.made_at, maker, what, change.reason, change.is_confirmed)


def _entered(record: CalibrationRecord) -> str:
    voided = record.instrument.records.exclude(void_reason="").filter(
        Q(certificate_number=record.certificate_number) | Q(calibrated_on=record.calibrated_on),
        pk__lt=record.pk,
    )
    if earlier := voided.first():
        return f"Certificate {record} was entered as a correction of {earlier}."
    return f"Certificate {record} was entered."


def _edits(entry: Change, names: set[str], whose: str) -> Iterator[tuple[str, str]]:
    for name in sorted(names & set(entry.after)):
        if entry.action == Change.Action.CREATED and entry.after[name] is None:
            continue
        one = Change(
            pk=entry.pk,
            record_type=entry.record_type,
            before={name: entry.before.get(name)},
            after={name: entry.after[name]},
        )
        describe([one])
        label, values = one.lines[0]
        yield f"{whose} “{label}” was changed: {values}.", ""


def _told_of(
    entry: Change, settings: Sequence[str], noted: Sequence[RuleChange]
) -> Iterator[tuple[str, str]]:
    """The sentences and reasons of one entry of the change log, but for what `noted` tells."""
    model = entry.record_type
    is_new, is_own = entry.action == Change.Action.CREATED, entry.subject.startswith("register.")
    # Release 0.1.0 left its changes of intervals and limits only in the log.
    told = {c.of for c in noted if bool(c.instrument_id) == is_own and c.made_at <= entry.at}
    if not is_own:
        if not is_new:
            yield from _edits(entry, {*settings, "step_percent"} - told, "The laboratory's")
    elif model == CalibrationRecord._meta.label_lower:
        if is_new:
            yield _entered(CalibrationRecord.objects.get(pk=entry.record_id)), ""
        elif reason := entry.after.get("void_reason"):
            yield f"Certificate {entry.record_label} was voided.", reason
    elif model == LogEntry._meta.label_lower:
        if entry.after.get("new_status"):
            status = LogEntry.objects.get(pk=entry.record_id).get_new_status_display()
            yield f"Its status became “{status}”.", entry.after["text"]
    elif model == Check._meta.label_lower and not is_new:
        if not (reason := entry.after.get("void_reason")):
            yield from _edits(entry, _TOLD[Check], f"{entry.record_label}: its")
        elif f"{model}:{entry.record_id}" not in {change.source for change in noted}:
            yield f"{entry.record_label} was voided.", reason
    elif model == Watch._meta.label_lower:
        yield from _edits(entry, _TOLD[Watch] - told, "Its")
    elif model == Instrument._meta.label_lower and not is_new:
        is_handover = "owner" in entry.before and entry.before["owner"] is None
        told -= set() if is_handover else {"owner"}
        yield from _edits(entry, _TOLD[Instrument] - told, "Its")


def changes_since(standard: Instrument, day: date) -> list[StandardChange]:
    """From the start of `day`, the oldest first, with earlier changes that were confirmed since."""
    rules = Rules()
    start = datetime.combine(day, time.min, rules.laboratory.zone)
    settings = rules.inherited_by(standard)
    noted = list(
        RuleChange.objects.filter(Q(instrument=standard) | Q(instrument=None, of__in=settings))
    )
    found = [_of_rule(each) for each in noted if (each.confirmed_at or each.made_at) >= start]
    subjects = [standard.audit_key, rules.laboratory.audit_key, rules.policy.audit_key]
    types = [each._meta.label_lower for each in (*_TOLD, CalibrationRecord, LogEntry)]
    entries = Change.objects.filter(
        Q(subject=subjects[0], record_type__in=types) | Q(subject__in=subjects[1:]), at__gte=start
    )
    for entry in entries.order_by("id"):
        for what, reason in _told_of(entry, settings, noted):
            found.append(StandardChange(entry.at, account_of(entry.actor), what, reason))
    return sorted(found, key=lambda change: change.when)
