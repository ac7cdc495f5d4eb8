"""Approval: one transaction locks the calibration and takes the number."""

from dataclasses import replace
from datetime import date
from typing import Any

from django.conf import settings
from django.contrib.auth import authenticate
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Max
from django.http import HttpRequest
from django.utils import timezone

from instruments.assurance.second_person import note_approval
from instruments.calibration.certifying import lock_calibration
from instruments.calibration.hands import groundwork_by
from instruments.certificates import review
from instruments.certificates.country import code_to_issue_with
from instruments.certificates.document.rendering import check_can_be_printed
from instruments.certificates.issue import enter_in_register, issue_certificate
from instruments.certificates.models import Certificate, CertificateSettings
from instruments.certificates.number_pattern import format_number, series_of
from labcal.accounts.models import User
from labcal.jobs.queue import enqueue
from labcal.laboratory.models import Laboratory, today


def next_number(day: date) -> dict[str, Any]:
    """It follows from the numbers stored, so a transaction that fails leaves no gap."""
    chosen = CertificateSettings.current()
    series = series_of(chosen.number_pattern, day)
    last = Certificate.objects.filter(number_series=series).aggregate(n=Max("sequence"))["n"]
    if last is None:
        last = 0 if Certificate.objects.exclude(number="").exists() else chosen.first_number - 1
    number = format_number(chosen.number_pattern, day, last + 1)
    return {"number": number, "number_series": series, "sequence": last + 1}


def _number_and_queue(certificate: Certificate, by: User) -> None:
    if bar := review.bar_to_approval(certificate, by):
        raise ValidationError(bar)
    is_self_reviewed = review.had_a_hand_in(certificate, by)
    approved = Certificate.objects.filter(reviewed_by=by).exclude(number="")
    last_time = approved.aggregate(last=Max("reviewed_at"))["last"]
    Laboratory.current().locked()  # approvals take their numbers one at a time
    day = today()
    numbering = next_number(day)
    heading = replace(
        certificate.heading,
        number=numbering["number"],
        issued_on=day.isoformat(),
        authorised_by=str(by),
        country_code=code_to_issue_with(),
        is_self_reviewed=is_self_reviewed,
        verification_url=settings.LABCAL_URL + certificate.public_path,
    )
    check_can_be_printed(replace(certificate.statement, heading=heading))
    lock_calibration(certificate.calibration)
    certificate.store(
        {
            **numbering,
            "status": Certificate.Status.ISSUING,
            "issued_on": day,
            "heading_json": heading.to_dict(),
            "reviewed_by": by,
            "reviewed_at": timezone.now(),
            "is_self_reviewed": is_self_reviewed,
            "job": enqueue(issue_certificate, certificate),
        }
    )
    groundwork = groundwork_by(by.username, certificate.calibration)
    note_approval(by, certificate, review.hands_in(certificate), last_time, groundwork)
    # A rehearsal: what the register would refuse must be refused before a number is spent.
    with transaction.atomic():
        enter_in_register(certificate)
        transaction.set_rollback(True)


def approve_certificate(certificate: Certificate, by: User) -> Certificate:
    """For a caller that has made sure who `by` is. A worker then issues it."""
    with transaction.atomic():
        certificate = review.void_if_changed(certificate)
        if certificate.status == Certificate.Status.IN_REVIEW:
            _number_and_queue(certificate, by)
            return certificate
    review.check_in_review(certificate)  # outside, so that the refusal does not undo the voiding
    return certificate


def _confirm_password(request: HttpRequest, person: User, password: str) -> None:
    if not person.has_usable_password():
        raise ValidationError({"password": "This account has no password, so it cannot approve."})
    if authenticate(request, username=person.username, password=password) == person:
        return
    if vars(request).pop("axes_locked_out", False):  # left there, it would bring the login's page
        minutes = settings.AXES_COOLOFF_TIME.total_seconds() / 60
        raise ValidationError(
            {"password": f"Too many wrong passwords. Try again in {minutes:.0f} minutes."}
        )
    raise ValidationError({"password": "This is not your password."})


def approve_with_password(
    request: HttpRequest, certificate: Certificate, by: User, password: str
) -> Certificate:
    """A wrong password counts as a failed login, so its refusal must not roll anything back."""
    _confirm_password(request, by, password)
    return approve_certificate(certificate, by)
