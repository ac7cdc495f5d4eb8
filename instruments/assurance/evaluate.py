"""The evaluation, daily and after each change.

It reads the present state, not a stream of events, so one run makes up for any missed days.
"""

from collections.abc import Iterable, Iterator

from django.db import transaction
from django.utils import timezone

from instruments.assurance.alerts import escalate_ignored_alerts, reconcile
from instruments.assurance.causes import alerts_for, kinds_with_a_cause
from instruments.assurance.check_drifts import store_check_drifts
from instruments.assurance.drift_status import quarantine_if_past_limit, store_drift_statuses
from instruments.assurance.group import GroupDiagnosis, diagnose_group
from instruments.assurance.history import load_histories
from instruments.assurance.models import Alert, DriftStatus, Evaluation
from instruments.assurance.models.checks import CHECKED_KINDS
from instruments.assurance.rules import Rules
from instruments.register.kinds import PLATINUM
from instruments.register.models import Instrument
from labcal.jobs.models import Job
from labcal.jobs.queue import enqueue
from labcal.laboratory.models import today

# Each batch is one transaction: short enough that nobody waits long for SQLite's one writer.
BATCH = 250


def _batches(ids: Iterable[int]) -> Iterator[list[int]]:
    ordered = sorted(ids)
    return (ordered[start : start + BATCH] for start in range(0, len(ordered), BATCH))


@transaction.atomic
def _assess(ids: list[int]) -> None:
    Evaluation.locked()
    items = Instrument.objects.filter(pk__in=ids, kind__in=CHECKED_KINDS).select_related("watch")
    locked = list(items.order_by("pk").select_for_update(of=["self"], no_key=True))
    histories = load_histories(locked, Rules())
    store_check_drifts(histories)
    store_drift_statuses(histories)
    for history in histories:
        quarantine_if_past_limit(history)


@transaction.atomic
def _next_group_revision() -> int:
    evaluation = Evaluation.locked()
    evaluation.group_revision += 1
    evaluation.save()
    return evaluation.group_revision


@transaction.atomic
def _store_diagnosis(group: GroupDiagnosis, revision: int) -> set[int]:
    if Evaluation.locked().group_revision != revision:
        return set()  # another worker has asked since, with newer checks
    reconcile(Alert.objects.filter(kind=Alert.Kind.GROUP), group.alerts)
    stored = DriftStatus.objects.exclude(group_finding="", moved_with_group=False).values_list(
        "pk", "group_finding", "moved_with_group"
    )
    wanted = {(pk, sentence, pk in group.explained) for pk, sentence in group.sentences.items()}
    changed = {pk for pk, _, _ in set(stored) ^ wanted}
    for pk in changed:
        DriftStatus.objects.filter(pk=pk).update(
            group_finding=group.sentences.get(pk, ""), moved_with_group=pk in group.explained
        )
    return changed


def _ask_the_group() -> set[int]:
    """The thermometers of which it now says something else. It reads much, so it holds no lock."""
    revision = _next_group_revision()
    return _store_diagnosis(diagnose_group(), revision)


@transaction.atomic
def _alert(ids: list[int]) -> None:
    Evaluation.locked()
    day, rules = today(), Rules()
    items = Instrument.objects.filter(pk__in=ids).select_related("watch", "drift_status", "owner")
    reconcile(
        Alert.objects.filter(instrument__in=ids, kind__in=kinds_with_a_cause()),
        [alert for item in items for alert in alerts_for(item, day, rules)],
    )


def _evaluate(ids: set[int], has_thermometers: bool) -> None:
    for batch in _batches(ids):
        _assess(batch)
    for batch in _batches(ids | _ask_the_group() if has_thermometers else ids):
        _alert(batch)


def _is_queued(instrument_id: int) -> bool:
    jobs = Job.objects.of(evaluate_instrument, instrument_id)
    return jobs.filter(status=Job.Status.QUEUED).exists()


def evaluate_instrument(instrument_id: int) -> None:
    """Of several jobs for one instrument, only the last to start does the work."""
    if not _is_queued(instrument_id):
        thermometer = Instrument.objects.filter(pk=instrument_id, kind__in=PLATINUM)
        _evaluate({instrument_id}, thermometer.exists())


def evaluate_laboratory(laboratory_id: int | None = None) -> None:
    """As the follow-up of a change to the laboratory it is given its id, and needs none."""
    _evaluate(set(Instrument.objects.values_list("pk", flat=True)), has_thermometers=True)
    escalate_ignored_alerts()
    Evaluation.objects.update_or_create(pk=1, defaults={"finished_at": timezone.now()})


def evaluate_soon(instrument: Instrument) -> None:
    """Call it while holding the instrument's lock: a job that is waiting then sees the change."""
    if not _is_queued(instrument.pk):
        enqueue(evaluate_instrument, instrument)
