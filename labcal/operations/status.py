"""How each part of the service is, as the status page and its route state it."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

import redis
from django.conf import settings
from django.db.models import Count, Min, Q
from django.template.defaultfilters import filesizeformat
from django.utils import timezone
from django.utils.module_loading import import_string

from labcal import __version__
from labcal.jobs import heartbeats
from labcal.jobs.models import Job
from labcal.operations.notes import BackupNote, IntegrityNote
from labcal.operations.redaction import redacted

GOOD, WARNING, BAD = "good", "warning", "bad"
LONG_WAIT = timedelta(minutes=10)
BACKUP_OLD_AFTER = timedelta(days=7)
CHECK_OLD_AFTER = timedelta(days=2)


@dataclass(frozen=True)
class Part:
    name: str
    tone: str
    state: str
    detail: str
    at: datetime | None = None


@dataclass(frozen=True)
class Status:
    version: str
    parts: list[Part]
    integrity_faults: list[str]
    change_log_mark: str

    @property
    def in_need(self) -> list[str]:
        return [part.name for part in self.parts if part.tone != GOOD]


def _process(part: str, otherwise: str) -> Part:
    beats, name = heartbeats.last_beats(settings.DATA_DIR, part), part.capitalize()
    last = datetime.fromtimestamp(max(beats.values()), UTC) if beats else None
    if machines := sorted(machine for machine, at in beats.items() if heartbeats.is_recent(at)):
        return Part(name, GOOD, "Running", f"Machines: {', '.join(machines)}.", last)
    return Part(name, BAD, "Silent", f"{otherwise} Restart LabCal and read its log.", last)


def _redis_fault() -> str:
    if not settings.REDIS_URL:
        return ""
    try:
        with redis.from_url(
            settings.REDIS_URL, socket_connect_timeout=2, socket_timeout=2
        ) as queue:
            queue.ping()
    except (redis.RedisError, ValueError) as error:
        return redacted(str(error))
    return ""


def _queue() -> Part:
    waiting, running = Q(status=Job.Status.QUEUED), Q(status=Job.Status.RUNNING)
    jobs = Job.objects.pending().aggregate(
        waiting=Count("pk", filter=waiting),
        running=Count("pk", filter=running),
        oldest=Min("created_at", filter=waiting & Q(finished_at=None)),  # not those tried again
    )
    detail, oldest = f"{jobs['waiting']} waiting, {jobs['running']} running.", jobs["oldest"]
    if fault := _redis_fault():
        return Part(
            "Queue", BAD, "Out of reach", f"{detail} No job is lost. Redis: {fault}", oldest
        )
    if held_up := Job.objects.pending().exclude(error="").first():
        return Part("Queue", BAD, "Held up", f"{detail} {held_up.error}", oldest)
    if oldest and timezone.now() - oldest > LONG_WAIT:
        return Part("Queue", WARNING, "Behind", f"{detail} The time is the oldest job's.", oldest)
    return Part("Queue", GOOD, "Working" if jobs["waiting"] + jobs["running"] else "Empty", detail)


def _failed_jobs() -> Part:
    failed = Job.objects.filter(status=Job.Status.FAILED)
    if last := failed.order_by("finished_at").last():
        detail = "Mend the cause, then try again."
        return Part("Failed jobs", WARNING, f"{failed.count()} failed", detail, last.finished_at)
    return Part("Failed jobs", GOOD, "None", "No job is waiting to be tried again.")


def _backup() -> Part:
    advice = "Run “labcal backup” every night, and keep the archives on another machine."
    if not (last := BackupNote.last()):
        return Part("Backup", WARNING, "None yet", advice)
    detail = f"{last.name}, {filesizeformat(last.size_bytes)}."
    if timezone.now() - last.at > BACKUP_OLD_AFTER:
        return Part("Backup", WARNING, "Old", f"{detail} {advice}", last.at)
    return Part("Backup", GOOD, "Recent", detail, last.at)


def _integrity(last: IntegrityNote | None) -> Part:
    if not last:
        return Part("Integrity", WARNING, "Not checked yet", "It is checked once a day.")
    if last.faults:
        return Part("Integrity", BAD, "Faults", last.summary, last.at)
    if timezone.now() - last.at > CHECK_OLD_AFTER:
        return Part("Integrity", WARNING, "Check overdue", last.summary, last.at)
    return Part("Integrity", GOOD, "Intact", last.summary, last.at)


def _mail() -> Part:
    if not settings.MAIL_IS_SET_UP:
        return Part("Mail", WARNING, "Not set up", "Alerts are not mailed until EMAIL_URL is set.")
    unsent = import_string(settings.LABCAL_UNSENT_MAIL)()
    detail = f"Alerts waiting to be mailed: {unsent.count()}."
    if stuck := unsent.exclude(error="").last():
        cause = f"{detail} They are tried again. The last error: {redacted(stuck.error)}"
        return Part("Mail", BAD, "Not getting through", cause)
    return Part("Mail", GOOD, "Set up", f"Through {settings.EMAIL_HOST}. {detail}")


def current_status() -> Status:
    check = IntegrityNote.last()
    parts = [
        _process(heartbeats.WORKER, "No file is read and no result calculated."),
        _process(heartbeats.SCHEDULER, "Daily checks and mail do not start."),
        _queue(),
        _failed_jobs(),
        _backup(),
        _integrity(check),
        _mail(),
        import_string(settings.LABCAL_SEAL_STATUS)(),
    ]
    return Status(__version__, parts, check.faults if check else [], check.mark if check else "")
