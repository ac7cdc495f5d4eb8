"""Alerts for files that could not be read or reduced. A job fails without an event, so we look."""

from instruments.acquisition.models import Acquisition, Series
from instruments.assurance.alerts import draft, open_alerts, reconcile
from instruments.assurance.models import Alert
from labcal.jobs.models import Job


def notice_failed_imports() -> None:
    ours = Alert.objects.filter(kind=Alert.Kind.IMPORT_FAILED)
    failed = {"job__status": Job.Status.FAILED}
    records: list[Acquisition | Series] = [
        *Acquisition.objects.filter(**failed).select_related("job", "file"),
        *Series.objects.filter(**failed, is_superseded=False).select_related(
            "job", "acquisition__file"
        ),
    ]
    seen = set(ours.exclude(acknowledged_at=None).values_list("cause", flat=True))
    drafts = (
        draft(
            Alert.Kind.IMPORT_FAILED,
            record.job.pk,
            record.job.error,
            subject=str(record),
            url=record.get_absolute_url(),
        )
        for record in records
        if record.job
    )
    # Acknowledging closed these for good, though their jobs are still failed.
    wanted = [alert for alert in drafts if alert.cause not in seen]
    still_open = (ours & open_alerts()).values_list("cause", flat=True)
    if {alert.cause for alert in wanted} != set(still_open):
        reconcile(ours, wanted)
