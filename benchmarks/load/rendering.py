"""A stock of approved certificates, for real workers to render, seal and issue."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from django.db import connection
from django.db.models import QuerySet

from benchmarks.load.copying import multiplied
from instruments.certificates.issue import issue_certificate
from instruments.certificates.models import Certificate
from labcal.accounts.models import User
from labcal.accounts.people import create_person
from labcal.jobs.models import Job
from labcal.jobs.queue import enqueue
from labcal.jobs.runner import run_queued_jobs
from labcal.laboratory.details import update_laboratory
from labcal.operations.chain import link_changes
from tests.support.calibrations import ipq_calibration
from tests.support.certificates import approved, second_person
from tests.support.fixtures import PASSWORD
from tests.support.service import eventually

PENDING = (Job.Status.QUEUED, Job.Status.RUNNING)
AT_ONCE = 3  # one more than `labcal serve` has job slots, so that neither idles


def found_laboratory() -> User:
    update_laboratory(name="Benchmark", address="None", time_zone="Atlantic/Reykjavik")
    run_queued_jobs()  # the standard budget templates, which must not be among what is copied
    second_person()
    return create_person(PASSWORD, username="benchmark", role="administrator")


def pending_jobs() -> QuerySet[Job]:
    return Job.objects.filter(status__in=PENDING)


def issuing_jobs() -> QuerySet[Job]:
    return pending_jobs().filter(operation__endswith=issue_certificate.__name__)


def wait_for_workers() -> None:
    eventually(lambda: not pending_jobs().exists(), seconds=300)


class Stock:
    """Copies of one SPRT's certificate with its annex. Make it before any worker runs."""

    def __init__(self, author: User, size: int) -> None:
        with multiplied(size):
            approved(ipq_calibration(author), has_annex=True)
            pending_jobs().update(status=Job.Status.DONE)  # `order` asks for each in its turn
        link_changes()
        self.waiting = list(Certificate.objects.filter(status="issuing").only("pk"))
        self.ordered: list[int] = []

    def order(self, count: int) -> None:
        for _ in range(count):
            certificate = self.waiting.pop()
            enqueue(issue_certificate, certificate)
            self.ordered.append(certificate.pk)

    def issued(self) -> int:
        return Certificate.objects.filter(pk__in=self.ordered, status="issued").count()

    def faults(self) -> list[str]:
        return [
            f"{certificate} has no PDF"
            for certificate in Certificate.objects.filter(pk__in=self.ordered)
            if not (certificate.pdf and certificate.pdf.path.read_bytes().startswith(b"%PDF"))
        ]

    @contextmanager
    def rendering(self) -> Iterator[None]:
        """While the block runs, certificates are always in the queue."""
        done = threading.Event()

        def keep_ordering() -> None:
            while not done.wait(0.2):
                self.order(AT_ONCE - issuing_jobs().count())
            connection.close()

        self.order(AT_ONCE)
        reviewer = threading.Thread(target=keep_ordering)
        reviewer.start()
        try:
            time.sleep(1)  # the SQLite queue is polled once a second
            yield
            assert reviewer.is_alive(), "the rendering stopped early"
        finally:
            done.set()
            reviewer.join()
