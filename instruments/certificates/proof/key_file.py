"""The file with the seal's key: the laboratory's own, or else one generated here.

It is read without pyHanko, which loads slowly, since the status page and the sweep look at it.
"""

import os
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from functools import lru_cache
from pathlib import Path

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils import timezone

from instruments.certificates.proof.key_fitness import unfitness
from labcal.data_folder import made_once

GENERATED_NAME = "seal-self-signed.p12"
FILE_VARIABLE, PASSWORD_VARIABLE = "LABCAL_SEAL_FILE", "LABCAL_SEAL_PASSWORD"
SUBJECT = "Self-signed LabCal seal"
LIFETIME = timedelta(days=50 * 365)


@dataclass(frozen=True)
class KeyFile:
    content: bytes = field(repr=False)
    password: bytes | None = field(repr=False)
    key: rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey = field(compare=False)
    certificate: x509.Certificate = field(compare=False)


def _generated() -> bytes:
    key, now = rsa.generate_private_key(65537, 3072), datetime.now(UTC)
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, SUBJECT)])
    only_signing = x509.KeyUsage(True, True, *[False] * 7)
    certificate = (
        x509.CertificateBuilder(name, name, key.public_key(), x509.random_serial_number())
        .not_valid_before(now - timedelta(days=1))
        .not_valid_after(now + LIFETIME)
        .add_extension(x509.BasicConstraints(ca=False, path_length=None), critical=True)
        .add_extension(only_signing, critical=True)
        .sign(key, hashes.SHA256())
    )
    return pkcs12.serialize_key_and_certificates(
        b"seal", key, certificate, None, serialization.NoEncryption()
    )


def _generated_path() -> Path:
    return Path(settings.DATA_DIR) / GENERATED_NAME


def is_yet_to_be_generated() -> bool:
    return not os.environ.get(FILE_VARIABLE) and not _generated_path().exists()


@lru_cache(maxsize=2)
def _opened(content: bytes, password: bytes | None) -> KeyFile:
    key, certificate, _ = pkcs12.load_key_and_certificates(content, password)
    if certificate is None or not isinstance(key, rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey):
        raise ValueError("it must hold an RSA or EC key with its certificate")
    if reason := unfitness(key, certificate):
        raise ValueError(reason)
    return KeyFile(content, password, key, certificate)


def usable_key_file() -> KeyFile:
    """A key that is named but unusable is an error: a generated one never stands in for it."""
    own = os.environ.get(FILE_VARIABLE)
    password = os.environ.get(PASSWORD_VARIABLE, "") if own else ""
    path = Path(own).expanduser() if own else made_once(_generated_path(), _generated)
    try:
        file = _opened(path.read_bytes(), password.encode() or None)
    except (OSError, ValueError, UnsupportedAlgorithm) as error:
        cause = error.strerror if isinstance(error, OSError) else error
        advice = f"Check {FILE_VARIABLE} and {PASSWORD_VARIABLE}" if own else "Restore it"
        raise ValidationError(f"The seal's key {path} cannot be used: {cause}. {advice}.") from None
    start, end = file.certificate.not_valid_before_utc, file.certificate.not_valid_after_utc
    if not start <= timezone.now() <= end:
        raise ValidationError(
            f"The seal's certificate in {path} is valid only from {start:%Y-%m-%d} "
            f"to {end:%Y-%m-%d}. Give {FILE_VARIABLE} a key that is valid today."
        )
    return file
