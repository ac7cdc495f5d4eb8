"""The scheduler's round: bring back lost jobs and start the daily ones."""

import sqlite3
from contextlib import closing
from datetime import datetime, time
from pathlib import Path

from django.conf import settings
from django.db import transaction
from django.utils import timezone
from django.utils.module_loading import import_string

from labcal.audit.actor import acting_as
from labcal.jobs.config import job_configs
from labcal.jobs.lease import LEASE
from labcal.jobs.models import Job, Pulse
from labcal.jobs.queue import enqueue, send
from labcal.jobs.runner import MAX_ATTEMPTS, failure
from labcal.laboratory.models import Laboratory, today

RESEND_AFTER = LEASE * 2 / 3
RESEND_AT_MOST = 100


def _release_abandoned_jobs(now: datetime) -> None:
    abandoned = Job.objects.filter(status=Job.Status.RUNNING, lease_until__lt=now)
    abandoned.filter(attempts__gte=MAX_ATTEMPTS).update(
        **failure(f"Its worker stopped without a result {MAX_ATTEMPTS} times.")
    )
    abandoned.update(status=Job.Status.QUEUED, progress=0)


def _resend_waiting_jobs(now: datetime) -> None:
    waiting = Job.objects.filter(status=Job.Status.QUEUED, sent_at__lt=now - RESEND_AFTER)
    job_ids = list(waiting.order_by("id").values_list("pk", flat=True)[:RESEND_AT_MOST])
    Job.objects.filter(pk__in=job_ids).update(sent_at=now)
    for job_id in job_ids:
        send("labcal.run_job", job_id)


def _start_daily_jobs() -> None:
    midnight = datetime.combine(today(), time.min, Laboratory.current().zone)
    for operation in (name for config in job_configs() for name in config.daily_jobs):
        if not Job.objects.of(operation).filter(created_at__gte=midnight).exists():
            enqueue(operation)


def _drop_delivered_messages(broker: Path) -> None:
    # Kombu's SQLite transport only hides a delivered message, so its table would grow for ever.
    with closing(sqlite3.connect(broker, timeout=20)) as queue, queue:
        if queue.execute("SELECT 1 FROM sqlite_master WHERE name = 'kombu_message'").fetchone():
            queue.execute("DELETE FROM kombu_message WHERE NOT visible")


@acting_as("the scheduler")
def sweep() -> None:
    now = timezone.now()
    with transaction.atomic():
        # After a silence the database may have been away, and no worker could renew its lease.
        was_silent = Pulse.objects.filter(at__lt=now - LEASE / 2).exists()
        # The pulse's row lock keeps two sweeps from both starting a daily job.
        Pulse.objects.update_or_create(pk=1, defaults={"at": now})
        if not was_silent:
            _release_abandoned_jobs(now)
        _start_daily_jobs()
    _resend_waiting_jobs(now)
    if settings.SQLITE_BROKER:
        _drop_delivered_messages(settings.SQLITE_BROKER)
    for hook in (name for config in job_configs() for name in config.sweep_hooks):
        import_string(hook)()
