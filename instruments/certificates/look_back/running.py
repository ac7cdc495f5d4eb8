"""Starting a look-back, its batches, and a reviewer's conclusion."""

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from instruments.calibration.models import Result
from instruments.certificates.look_back.examining import examine
from instruments.certificates.models import Certificate, LookBack
from instruments.engine.rules import todays_rules
from labcal.accounts.models import User
from labcal.accounts.roles import Role
from labcal.jobs.lease import report_progress
from labcal.jobs.queue import enqueue
from labcal.laboratory.models import Laboratory

# Each batch is a job of its own, so that the day's work goes on between them.
BATCH = 25
# One that is being issued has its number, and can no longer be changed.
IN_FORCE = (Certificate.Status.ISSUED, Certificate.Status.ISSUING)


def _in_force() -> QuerySet[Certificate]:
    return Certificate.objects.filter(status__in=IN_FORCE)


def _start(by: User | None) -> LookBack:
    look_back = LookBack(rules=todays_rules(), started_by=by, total=_in_force().count()).store()
    return look_back.store({"job": enqueue(examine_batch, look_back)})


@transaction.atomic
def start_look_back(by: User) -> LookBack:
    Laboratory.current().locked()  # or two people could each start one
    latest = LookBack.objects.select_related("job").first()
    if latest and not latest.finished_at and latest.job and latest.job.is_pending:
        raise ValidationError(f"{latest} is still under way.")
    return _start(by)


def _is_due() -> bool:
    if LookBack.objects.filter(rules__gte=todays_rules()).exists():
        return False
    # Rules only rise, so the oldest result has the earliest.
    oldest = _in_force().order_by("result_id").values_list("result_id", flat=True).first()
    if oldest is None:
        return False
    rules = Result.objects.values_list("inputs_json__rules", flat=True).get(pk=oldest)
    return (rules or 1) < todays_rules()  # release 0.1.0 stated none


def notice_new_rules() -> None:
    """After an upgrade, or a restore of an earlier release's backup."""
    if _is_due():
        with transaction.atomic():
            Laboratory.current().locked()
            if _is_due():
                _start(None)


def examine_batch(look_back_id: int) -> None:
    before = LookBack.objects.get(pk=look_back_id)
    if before.finished_at:
        return
    waiting = _in_force().filter(pk__gt=before.last_examined).order_by("pk")
    ids, doubts = list(waiting.values_list("pk", flat=True)[:BATCH]), []
    for done, pk in enumerate(ids, before.examined + 1):
        if doubt := examine(Certificate.objects.get(pk=pk)):
            doubts.append(doubt)
        report_progress(done / max(before.total, done))
    with transaction.atomic():
        look_back = before.locked()
        if look_back.finished_at or look_back.last_examined != before.last_examined:
            return  # another run of this job has done it
        for doubt in doubts:
            doubt.store({"look_back": look_back})
        look_back.examined += len(ids)
        look_back.last_examined = max(ids, default=look_back.last_examined)
        if len(ids) < BATCH:
            look_back.store({"finished_at": timezone.now()})
        else:
            look_back.store({"job": enqueue(examine_batch, look_back)})


@transaction.atomic
def conclude_look_back(look_back: LookBack, by: User, conclusion: str) -> LookBack:
    """The record of what was decided about the listed work (ISO/IEC 17025, 7.10.2)."""
    look_back = look_back.locked()
    if not by.has_role(Role.REVIEWER):
        raise ValidationError("Only a reviewer can conclude a look-back.")
    if not look_back.finished_at:
        raise ValidationError(f"{look_back} is still under way.")
    if not conclusion.strip():
        raise ValidationError({"conclusion": "Say what was decided, and who was told."})
    return look_back.store(
        {"conclusion": conclusion.strip(), "concluded_by": by, "concluded_at": timezone.now()}
    )
