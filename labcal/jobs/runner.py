"""Running a job: claim it, call its operation, and tell refusal, outage and crash apart."""

import logging
import time
from typing import Any

from django.core.exceptions import ValidationError
from django.db import Error, connection
from django.db.models import F, QuerySet
from django.utils import timezone
from django.utils.module_loading import import_string

from labcal.audit.actor import WORKER_FOR, acting_as
from labcal.jobs.lease import LEASE, renewing
from labcal.jobs.models import Job
from labcal.laboratory.models import Laboratory
from labcal.operations.redaction import redacted
from labcal.outages import OutageError, database_outage, storage_outage

logger = logging.getLogger(__name__)

MAX_ATTEMPTS = 3
RECONNECT_SECONDS = 0.5


def failure(message: str) -> dict[str, Any]:
    return {"status": Job.Status.FAILED, "error": message, "finished_at": timezone.now()}


def _postponement(job: Job, cause: str) -> dict[str, Any]:
    """An outage is not the job's fault, so it gets its attempt back."""
    return {
        "status": Job.Status.QUEUED,
        "attempts": job.attempts - 1,
        "progress": 0,
        "error": f"{cause} The job is kept, and is tried again until it gets through.",
        "sent_at": timezone.now(),
    }


def _call(job: Job) -> dict[str, Any]:
    arguments = [] if job.record_id is None else [job.record_id]
    try:
        with acting_as(WORKER_FOR + job.requested_by), timezone.override(Laboratory.current().zone):
            import_string(job.operation)(*arguments)
    except ValidationError as refusal:
        return failure(" ".join(refusal.messages))
    except OutageError as outage:
        if str(outage) not in job.error:  # it may last for days, and is logged once
            logger.warning("Job %s (%s) waits: %s", job.pk, job.operation, outage)
        return _postponement(job, str(outage))
    except Exception as crash:
        if cause := storage_outage(crash) or database_outage(crash):
            logger.warning("Job %s (%s) waits: %s", job.pk, job.operation, crash)
            return _postponement(job, cause)
        logger.exception("Job %s (%s) crashed", job.pk, job.operation)
        if job.attempts < MAX_ATTEMPTS:
            return {"status": Job.Status.QUEUED}
        cause = redacted(f"{type(crash).__name__}: {crash}")
        return failure(f"It crashed {job.attempts} times: {cause}")
    return {"status": Job.Status.DONE, "progress": 1, "finished_at": timezone.now()}


def _record(held: QuerySet[Job], outcome: dict[str, Any]) -> None:
    """Waits for the database: without it this worker could do nothing else anyway."""
    while True:
        try:
            held.update(**{"error": "", **outcome})
            return
        except Error as error:
            if connection.in_atomic_block or not database_outage(error):
                raise
        connection.close()
        time.sleep(RECONNECT_SECONDS)


def run_job(job_id: int) -> None:
    """Run the job, unless another worker has it or has finished it."""
    claimed = Job.objects.filter(pk=job_id, status=Job.Status.QUEUED).update(
        status=Job.Status.RUNNING, attempts=F("attempts") + 1, lease_until=timezone.now() + LEASE
    )
    if not claimed:
        return
    job = Job.objects.get(pk=job_id)
    held = Job.objects.filter(pk=job_id, status=Job.Status.RUNNING, attempts=job.attempts)
    with renewing(held):
        outcome = _call(job)
    _record(held, outcome)
    facts = {"job": job_id, "operation": job.operation, "attempt": job.attempts}
    logger.info("Job %s is %s", job_id, outcome["status"], extra={"facts": facts})


def run_queued_jobs() -> None:
    """Empty the queue in this process, for a caller that needs the results to go on."""
    waiting = Job.objects.filter(status=Job.Status.QUEUED).order_by("id").values_list("pk", "error")
    last_run = None
    while job := waiting.first():
        job_id, cause = job
        if job_id == last_run and cause:
            raise ValidationError(cause)  # postponed: this caller cannot wait for an outage to end
        run_job(job_id)
        last_run = job_id
