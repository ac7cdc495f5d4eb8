"""The time-stamping authority that the environment names. There is no default one."""

import os
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import urlsplit

from asn1crypto import x509  # type: ignore[import-untyped]
from django.core.exceptions import ValidationError

from instruments.certificates.proof.signer import certificates_in

URL_VARIABLE = "LABCAL_TIMESTAMP_URL"
ROOTS_VARIABLE = "LABCAL_TIMESTAMP_ROOTS"
TIMEOUT_VARIABLE = "LABCAL_TIMESTAMP_TIMEOUT_SECONDS"
DEFAULT_TIMEOUT_S, LONGEST_TIMEOUT_S = 10, 120


@dataclass(frozen=True)
class Authority:
    url: str = field(repr=False)  # it may hold a password, so messages name only the host
    host: str
    roots: list[x509.Certificate]
    timeout_s: float


def _host(url: str) -> str:
    try:
        parts = urlsplit(url)
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0:
            return parts.hostname
    except ValueError:
        pass
    raise ValidationError(
        f"{URL_VARIABLE} must be an http or https address, with any password percent-encoded."
    )


def _roots() -> list[x509.Certificate]:
    if not (name := os.environ.get(ROOTS_VARIABLE)):
        raise ValidationError(
            f"{URL_VARIABLE} is set, so {ROOTS_VARIABLE} must name a file with the authority's "
            "root certificate."
        )
    try:
        return certificates_in(Path(name).expanduser())
    except ValueError as error:
        raise ValidationError(f"{error} Check {ROOTS_VARIABLE}.") from None


def _timeout_s() -> float:
    try:
        seconds = float(os.environ.get(TIMEOUT_VARIABLE) or DEFAULT_TIMEOUT_S)
        if 0 < seconds <= LONGEST_TIMEOUT_S:
            return seconds
    except ValueError:
        pass
    raise ValidationError(
        f"{TIMEOUT_VARIABLE} must be a number above 0 and at most {LONGEST_TIMEOUT_S}."
    )


def configured_authority() -> Authority | None:
    """Faulty settings are an error: a seal never goes without the stamp that was asked for."""
    if not (url := os.environ.get(URL_VARIABLE, "").strip()):
        return None
    return Authority(url, _host(url), _roots(), _timeout_s())
