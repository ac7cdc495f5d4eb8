"""Whether certificates can be sealed, and for how long: on the status page, and as an alert."""

from datetime import timedelta

from cryptography import x509
from cryptography.hazmat.primitives import hashes
from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils import timezone

from instruments.assurance.alerts import draft, open_alerts, reconcile
from instruments.assurance.models import Alert
from instruments.certificates.proof.authority import configured_authority
from instruments.certificates.proof.key_file import is_yet_to_be_generated, usable_key_file
from labcal.operations.status import BAD, GOOD, WARNING, Part

NAME = "Seal"
# The second notice is a new alert, so that it is mailed even if the first was acknowledged.
NOTICES = (timedelta(days=14), timedelta(days=60))
KINDS = (Alert.Kind.SEAL_UNUSABLE, Alert.Kind.SEAL_EXPIRING)


def _key_certificate() -> x509.Certificate | None:
    """Looking must not generate a key: a restore may be about to bring the right one."""
    return None if is_yet_to_be_generated() else usable_key_file().certificate


def _notice_reached(certificate: x509.Certificate) -> timedelta | None:
    left = certificate.not_valid_after_utc - timezone.now()
    return next((notice for notice in NOTICES if left <= notice), None)


def _fault_words(fault: ValidationError) -> str:
    return f"No certificate can be issued. {' '.join(fault.messages)}"


def _expiry_words(certificate: x509.Certificate) -> str:
    return (
        f"The seal's key expires on {certificate.not_valid_after_utc:%Y-%m-%d}. "
        "Replace it before then, or no certificate can be issued."
    )


def status_part() -> Part:
    try:
        certificate, authority = _key_certificate(), configured_authority()
    except ValidationError as fault:
        return Part(NAME, BAD, "Unusable", _fault_words(fault))
    stamps = f"Time stamps come from {authority.host}." if authority else "Seals get no time stamp."
    if certificate is None:
        return Part(NAME, GOOD, "No key yet", f"The first draft generates one. {stamps}")
    if _notice_reached(certificate):
        return Part(NAME, WARNING, "Expires soon", f"{_expiry_words(certificate)} {stamps}")
    until = f"{certificate.not_valid_after_utc:%Y-%m-%d}"
    return Part(NAME, GOOD, "Valid", f"Its key is valid until {until}. {stamps}")


def _wanted_alerts() -> list[Alert]:
    try:
        certificate = _key_certificate()
        configured_authority()
    except ValidationError as fault:
        words = _fault_words(fault)
        return [draft(Alert.Kind.SEAL_UNUSABLE, "", words, subject=NAME, url=reverse("status"))]
    if certificate is None or (notice := _notice_reached(certificate)) is None:
        return []
    return [
        draft(
            Alert.Kind.SEAL_EXPIRING,
            f"{certificate.fingerprint(hashes.SHA256()).hex()}:{notice.days}",
            _expiry_words(certificate),
            subject=NAME,
            url=reverse("status"),
            due_on=certificate.not_valid_after_utc.date(),
        )
    ]


def notice_seal() -> None:
    """With each sweep, as a key is replaced without an event. It locks only for a change."""
    wanted = _wanted_alerts()
    still_open = open_alerts().filter(kind__in=KINDS).values_list("cause", "message")
    if {(alert.cause, alert.message) for alert in wanted} != set(still_open):
        reconcile(Alert.objects.filter(kind__in=KINDS), wanted)
