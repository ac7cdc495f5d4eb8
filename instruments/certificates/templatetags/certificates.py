"""What other apps' pages show of certificates."""

from typing import Any

from django import template
from django.db.models import Exists, F, OuterRef, QuerySet

from instruments.calibration.conformity_column import CONFORMITY, FAILING
from instruments.calibration.models import Calibration
from instruments.certificates import display
from instruments.certificates.country import missing_country
from instruments.certificates.forms import SubmissionForm
from instruments.certificates.headings import reissue_of
from instruments.certificates.look_back.running import IN_FORCE
from instruments.certificates.models import Certificate, LookBack
from instruments.register.models import Customer, Instrument
from labcal.web.tables import Column, table

register = template.Library()
register.simple_tag(missing_country)

ROWS_SHOWN = 15
Status = Certificate.Status


@register.simple_tag
def certificates_waiting() -> dict[str, Any]:
    in_review = display.listed().filter(status=Status.IN_REVIEW).order_by("id")
    later = Certificate.objects.filter(calibration=OuterRef("calibration"), pk__gt=OuterRef("pk"))
    returned = display.listed().filter(
        ~Exists(later), status__in=Certificate.TURNED_DOWN, calibration__cancel_reason=""
    )
    stuck = display.listed().filter(status=Status.ISSUING, job__error__gt="").select_related("job")
    item = [display.NUMBER, display.ITEM]
    return {
        "count": in_review.count(),
        "in_review": table(
            in_review[:ROWS_SHOWN],
            [*item, display.CUSTOMER, display.SUBMITTER, Column("On", "submitted_at"), CONFORMITY],
        ),
        "returned": table(
            returned[:ROWS_SHOWN],
            [*item, display.SUBMITTER, Column("Why", "return_reason"), CONFORMITY],
        ),
        "stuck": stuck[:ROWS_SHOWN],
    }


@register.simple_tag
def certificate_of(calibration: Calibration) -> dict[str, Any]:
    latest = calibration.certificates.first()
    is_live = latest is not None and latest.status not in Certificate.TURNED_DOWN
    return {
        "latest": latest,
        "is_live": is_live,
        "can_submit": not is_live and calibration.status == Calibration.Status.READY,
        "reissue": reissue_of(calibration),
        "choices": calibration.result and SubmissionForm(calibration.result),
    }


@register.simple_tag
def certificates_of(instrument: Instrument) -> dict[str, Any]:
    own = display.listed().filter(calibration__instrument=instrument)
    columns = [display.NUMBER, display.STATUS, display.ISSUED_ON, display.METHOD, display.CUSTOMER]
    return table(own.exclude(status__in=Certificate.TURNED_DOWN), [*columns, CONFORMITY])


@register.simple_tag
def certificates_for(customer: Customer) -> dict[str, Any]:
    own = display.listed().filter(calibration__customer=customer, status__in=Certificate.PUBLISHED)
    columns = [display.NUMBER, display.STATUS, display.ISSUED_ON, display.ITEM, display.METHOD]
    return table(own[:ROWS_SHOWN], [*columns, CONFORMITY])


def _failing() -> QuerySet[Certificate]:
    """Those that are the latest record of their item."""
    return display.listed().filter(
        record=F("calibration__instrument__current_record"),
        result__outcome_json__conformity__verdict__in=FAILING,
    )


@register.simple_tag
def failed_items_of(customer: Customer) -> dict[str, Any]:
    failed = _failing().filter(calibration__instrument__owner=customer)
    return table(failed, [display.ITEM, display.NUMBER, display.ISSUED_ON, CONFORMITY])


@register.simple_tag
def failing_certificate_of(instrument: Instrument) -> Certificate | None:
    return _failing().filter(calibration__instrument=instrument).first()


@register.simple_tag
def open_look_back() -> dict[str, Any] | None:
    """The latest, while it needs a reviewer."""
    latest = LookBack.objects.select_related("job").first()
    if latest is None or latest.concluded_at:
        return None
    count = latest.doubts.filter(certificate__status__in=IN_FORCE).count()
    has_failed = latest.job and latest.job.has_failed
    return {"look_back": latest, "count": count} if count or has_failed else None
