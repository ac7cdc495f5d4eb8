"""Submitting a result for review, and all that ends a review short of approval."""

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from instruments.assurance.second_person import bar_to_account
from instruments.calibration.calculation import is_stale, opened
from instruments.calibration.hands import deeds_by_person
from instruments.calibration.models import Calibration
from instruments.certificates.country import NO_COUNTRY, country_names, laboratory_country
from instruments.certificates.headings import draft_heading, reissue_of
from instruments.certificates.issue import render_draft
from instruments.certificates.models import Certificate, CertificateSettings
from instruments.engine.rules import todays_rules
from instruments.engine.sameness import is_same
from labcal.accounts.interventions import namesakes
from labcal.accounts.models import User
from labcal.accounts.roles import Role
from labcal.jobs.queue import enqueue, retry_job

Status = Certificate.Status
DEEDS_NAMED = 5


def hands_in(certificate: Certificate) -> dict[str, list[str]]:
    """By user name, what each person did towards it."""
    hands = deeds_by_person(certificate.calibration)
    hands.setdefault(certificate.submitted_by.username, []).append("submitted it")
    return hands


def had_a_hand_in(certificate: Certificate, person: User) -> bool:
    """Under this account, or under another of the same name."""
    return not {person.username, *namesakes(person)}.isdisjoint(hands_in(certificate))


def _listed(deeds: list[str]) -> str:
    *first, last = deeds if len(deeds) <= DEEDS_NAMED else [*deeds[: DEEDS_NAMED - 1], "did more"]
    return f"{', '.join(first)} and {last}" if first else last


def bar_to_approval(certificate: Certificate, person: User) -> str:
    """Why this person may not approve it; empty if they may."""
    if not person.has_role(Role.REVIEWER):
        return "Only a reviewer can approve a certificate."
    if laboratory_country() is None:
        return NO_COUNTRY
    if not CertificateSettings.current().needs_second_person:
        return ""
    hands = hands_in(certificate)
    if deeds := hands.get(person.username):
        return (
            "You had a hand in this calibration, so a second person must approve it. "
            f"You {_listed(deeds)}."
        )
    return bar_to_account(person, hands)


def may_send_back(certificate: Certificate, person: User) -> bool:
    return person.has_role(Role.REVIEWER) or person.pk == certificate.submitted_by_id


def what_changed(certificate: Certificate) -> str:
    """Why the draft is no longer what would be submitted now; empty if it still is."""
    calibration, heading = certificate.calibration, certificate.heading
    if calibration.cancel_reason:
        return "The calibration was cancelled."
    is_replaced = calibration.result_id != certificate.result_id
    if is_replaced or is_stale(calibration):
        if certificate.result.inputs.rules < todays_rules():
            return (
                "It is from an earlier release, and today's rules or records give another result."
            )
        if is_replaced:
            return "The calibration was changed after it was submitted."
        return "The records that its result was made from changed after it was submitted."
    if not is_same(draft_heading(calibration, heading.has_annex), heading):
        return "Its heading, wording or seal changed after it was submitted."
    return ""


def locked_with_calibration(certificate: Certificate) -> Certificate:
    """The calibration first, as everywhere, so that no two transactions wait for each other."""
    calibration = certificate.calibration.locked()
    certificate = certificate.locked()
    certificate.calibration = calibration
    return certificate


def check_in_review(certificate: Certificate) -> None:
    if certificate.status != Status.IN_REVIEW:
        state = certificate.get_status_display().lower()
        words = f"{certificate} is not awaiting review ({state}). {certificate.return_reason}"
        raise ValidationError(words.strip())


@transaction.atomic
def void_if_changed(certificate: Certificate) -> Certificate:
    certificate = locked_with_calibration(certificate)
    if certificate.status == Status.IN_REVIEW and (change := what_changed(certificate)):
        certificate.store({"status": Status.VOID, "return_reason": change})
    return certificate


def follow_calibration(calibration_id: int) -> None:
    for each in Certificate.objects.filter(calibration=calibration_id, status=Status.IN_REVIEW):
        void_if_changed(each)


def _retry_issues_that_lacked_a_country() -> None:
    """Only release 0.1.0 approved without one."""
    for each in Certificate.objects.filter(status=Status.ISSUING, job__status="failed"):
        if each.job and each.heading.country_code not in country_names():
            retry_job(each.job)


def follow_heading(_changed_id: int) -> None:
    """After a change to the laboratory's details or to the certificate settings."""
    for each in Certificate.objects.filter(status=Status.IN_REVIEW):
        void_if_changed(each)
    if laboratory_country():
        _retry_issues_that_lacked_a_country()


@transaction.atomic
def submit_for_review(
    calibration: Calibration, by: User, has_annex: bool | None = None
) -> Certificate:
    calibration = opened(calibration)
    if calibration.result is None:
        raise ValidationError(f"{calibration} has no result yet.")
    if is_stale(calibration):
        raise ValidationError(
            "The records that this result was made from have changed. Calculate it again first."
        )
    follow_calibration(calibration.pk)
    if has_annex is None:
        has_annex = CertificateSettings.current().has_annex
    reissue = reissue_of(calibration)
    certificate = Certificate(
        calibration=calibration,
        result=calibration.result,
        replaces=reissue.certificate if reissue else None,
        heading_json=draft_heading(calibration, has_annex).to_dict(),
        submitted_by=by,
    ).store()
    certificate.job = enqueue(render_draft, certificate)
    certificate.save()
    return certificate


@transaction.atomic
def send_back(certificate: Certificate, by: User, reason: str) -> Certificate:
    """A reviewer returns the draft, or its submitter takes it back."""
    certificate = certificate.locked()
    check_in_review(certificate)
    if not may_send_back(certificate, by):
        raise ValidationError("Only a reviewer, or whoever submitted it, can send it back.")
    if not reason.strip():
        raise ValidationError({"reason": "Say what must change."})
    return certificate.store(
        {
            "status": Status.SENT_BACK,
            "return_reason": reason.strip(),
            "reviewed_by": by,
            "reviewed_at": timezone.now(),
        }
    )
