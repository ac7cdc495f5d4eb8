"""Who has had a hand in a calibration, and what each did, from the change log."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import NamedTuple

from django.db.models import Q

from instruments.acquisition.models import Acquisition, Series
from instruments.assurance.models import Check
from instruments.calibration.gathering.ledger import Ledger
from instruments.calibration.gathering.uncertainties import r_tpw_in_force
from instruments.calibration.models import Calibration, Deviation, Run, RunReading
from labcal.accounts.actors import account_of
from labcal.audit.actor import WORKER_FOR
from labcal.audit.models import Change


class Deed(NamedTuple):
    actor: str
    what: str  # to follow “you”
    at: datetime | None = None  # if it can have come after the approval


def _logged(change: Change, what: str) -> Deed:
    return Deed(change.actor, what, change.at)


_OF_THE_ITEM = {
    *("nominal_ohm", "thermocouple_type", "immersion_depth_m", "pressure_pa", "void_reason"),
    *("alpha_ppm_per_k", "beta_ppm_per_k2", "coefficients_at_c"),
}
_BY_SETTING = {
    "window": "picked the window of",
    "excluded_readings": "excluded readings of",
    "excluded_spans": "excluded readings of",
}


def _by_people(*subjects: str, after: int = 0) -> Iterable[Change]:
    """A worker acts for whoever set it off, who may only have corrected a standard's record."""
    changes = Change.objects.filter(subject__in=subjects).exclude(actor__startswith=WORKER_FOR)
    return changes.filter(pk__gt=after).order_by("id")


def _in_calibration(calibration: Calibration) -> Iterator[Deed]:
    yield Deed(calibration.author.username, "started it")
    for change in _by_people(calibration.audit_key):
        is_bookkeeping = change.after and set(change.after) <= {"result", "is_locked"}
        if not is_bookkeeping and change.record_type != Deviation._meta.label_lower:
            yield _logged(change, "entered or changed something under it")


def _in_run(run: Run) -> Iterator[Deed]:
    for change in _by_people(run.audit_key):
        if "left_out_because" in change.before:
            yield _logged(change, f"chose which set points of run {run.pk} to leave out")
        else:
            yield _logged(change, f"set up or changed run {run.pk}")


def _with_shorter_versions(upload: Acquisition) -> list[Acquisition]:
    versions = [upload]
    for version in versions:  # it grows as it is read
        versions += Acquisition.objects.filter(continued_by=version).defer("preview")
    return versions


def _to_series(change: Change) -> Iterator[str]:
    before, after = (side.get("settings") or {} for side in (change.before, change.after))
    verbs = [verb for name, verb in _BY_SETTING.items() if before.get(name) != after.get(name)]
    for verb in verbs or ["reduced"]:
        yield f"{verb} {change.record_label}"


def _in_upload(upload: Acquisition, channels: set[str] | None) -> Iterator[Deed]:
    """Superseded series count too, since what was set on them is carried over."""
    for version in _with_shorter_versions(upload):
        yield Deed(version.sender.username, f"uploaded {version}")
        used = {
            pk
            for pk, channel in version.series.values_list("pk", "channel")
            if channels is None or channel.casefold() in channels
        }
        for change in _by_people(version.audit_key):
            if change.record_type == Series._meta.label_lower:
                if change.record_id in used:
                    yield from (_logged(change, deed) for deed in _to_series(change))
            elif (
                change.record_type == Acquisition._meta.label_lower and "revision" in change.before
            ):
                yield _logged(change, f"mapped {version}")


def _uploads(calibration: Calibration, runs: list[Run]) -> dict[Acquisition, set[str] | None]:
    """Each with the channels that count. In a run all do: together they settle the set points."""
    found: dict[Acquisition, set[str] | None] = {}
    series = Series.objects.filter(pk__in=calibration.measurements.values("series"))
    for each in series.select_related("acquisition"):
        found[each.acquisition] = {each.channel.casefold(), *(found.get(each.acquisition) or ())}
    readings = RunReading.objects.filter(set_point__run__in=runs)
    logs = Acquisition.objects.filter(
        Q(pk__in=calibration.run_items.values("run__uploads__acquisition"))
        | Q(pk__in=readings.values("reduction__series__acquisition"))
    )
    return found | dict.fromkeys(logs)


def _runs(calibration: Calibration) -> list[Run]:
    return [item.run for item in calibration.run_items.select_related("run")]


def _reference_checks(calibration: Calibration) -> list[Check]:
    """Those that give its references their R(TPW)."""
    if calibration.result is None:
        return []
    uses = calibration.result.dependencies.filter(role="reference")
    found = (r_tpw_in_force(use.record, use.used_on, Ledger()) for use in uses if use.record)
    ids = {each.source.partition(":")[2] for each in found if each}
    return list(Check.objects.filter(pk__in=ids).select_related("instrument"))


def _creation(record: Calibration | Check) -> int:
    entries = Change.objects.filter(record_type=record._meta.label_lower, record_id=record.pk)
    return entries.values_list("pk", flat=True).last() or 0


def _to_the_item(calibration: Calibration) -> Iterator[Deed]:
    """What the register says of the item decides its result and its checks."""
    item = calibration.instrument
    for change in _by_people(item.audit_key, after=_creation(calibration)):
        if _OF_THE_ITEM & change.before.keys():
            yield _logged(change, f"changed the record of {item.short_name} after it was started")


def _deeds(calibration: Calibration) -> Iterator[Deed]:
    yield from _in_calibration(calibration)
    yield from _to_the_item(calibration)
    for run in (runs := _runs(calibration)):
        yield from _in_run(run)
    for upload, channels in _uploads(calibration, runs).items():
        yield from _in_upload(upload, channels)
    for check in _reference_checks(calibration):
        # Typed while the calibration was under way, its value could be chosen to suit it.
        if check.series_id is None and _creation(check) > _creation(calibration):
            name = check.instrument.short_name
            yield Deed(check.entered_by, f"typed in the R(TPW) of {name} after it was started")
    if calibration.copied_from:
        yield from _deeds(calibration.copied_from)


def deeds_by_person(
    calibration: Calibration, until: datetime | None = None
) -> dict[str, list[str]]:
    """By user name. Accepting a deviation is a reviewer's work, and no such deed."""
    found: dict[str, list[str]] = {}
    for actor, deed, at in _deeds(calibration):
        if at and until and at > until:
            continue
        if deed not in (theirs := found.setdefault(account_of(actor), [])):
            theirs.append(deed)
    return found


def groundwork_by(name: str, calibration: Calibration) -> Iterator[tuple[str, str]]:
    """A code and a sentence for what they did for every calibration alike, this one among them.

    It bars nobody, since in a laboratory of two it would soon bar both. The record notes it.
    """
    for check in _reference_checks(calibration):
        if account_of(check.entered_by) == name:
            what = f"the check of {check.checked_on} that gives {check.instrument.short_name}"
            yield "reference_check", f"{name} recorded {what} its R(TPW)."
    for upload in _uploads(calibration, _runs(calibration)):
        first = upload.profile and Change.objects.filter(subject=upload.profile.audit_key).last()
        if first and account_of(first.actor) == name:
            yield "profile", f"{name} saved the import profile by which {upload} was read."
