"""The key that seals a laboratory's certificates: its own, or else one generated here."""

import os
from datetime import UTC, datetime, timedelta
from functools import lru_cache
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, padding, rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from django.conf import settings
from django.core.exceptions import ValidationError
from pyhanko.sign.general import get_pyca_cryptography_hash
from pyhanko.sign.signers import SimpleSigner

from instruments.certificates.proof.seal import SealKey
from labcal.data_folder import made_once

GENERATED_NAME = "seal-self-signed.p12"
FILE_VARIABLE, PASSWORD_VARIABLE = "LABCAL_SEAL_FILE", "LABCAL_SEAL_PASSWORD"
SUBJECT = "Self-signed LabCal seal"
LIFETIME = timedelta(days=50 * 365)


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


def _kept_file() -> Path:
    return made_once(Path(settings.DATA_DIR) / GENERATED_NAME, _generated)


class _RsaSigner(SimpleSigner):
    """Keeps its key open. pyHanko would test its primes again for each signature."""

    def __init__(self, loaded: SimpleSigner, key: rsa.RSAPrivateKey) -> None:
        super().__init__(loaded.signing_cert, loaded.signing_key, loaded.cert_registry)
        self._key = key

    def sign_raw(self, data: bytes, digest_algorithm: str) -> bytes:
        digest = get_pyca_cryptography_hash(digest_algorithm)
        return self._key.sign(data, padding.PKCS1v15(), digest)


@lru_cache(maxsize=2)
def _opened(content: bytes, password: bytes | None) -> SealKey:
    key, certificate, _ = pkcs12.load_key_and_certificates(content, password)
    if certificate is None or not isinstance(key, rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey):
        raise ValueError("it must hold an RSA or EC key with its certificate")
    private = SimpleSigner.load_pkcs12_data(content, other_certs=(), passphrase=password)
    if isinstance(key, rsa.RSAPrivateKey):
        private = _RsaSigner(private, key)
    return SealKey(private.signing_cert, private)


def laboratory_key() -> SealKey:
    """A key that is named but unusable is an error: a generated one never stands in for it."""
    own = os.environ.get(FILE_VARIABLE)
    password = os.environ.get(PASSWORD_VARIABLE, "") if own else ""
    path = Path(own).expanduser() if own else _kept_file()
    try:
        key = _opened(path.read_bytes(), password.encode() or None)
    except (OSError, ValueError) as error:
        cause = error.strerror if isinstance(error, OSError) else error
        advice = f"Check {FILE_VARIABLE} and {PASSWORD_VARIABLE}" if own else "Restore it"
        raise ValidationError(f"The seal's key {path} cannot be used: {cause}. {advice}.") from None
    start, end = key.certificate.not_valid_before, key.certificate.not_valid_after
    if not start <= datetime.now(UTC) <= end:
        raise ValidationError(
            f"The seal's certificate in {path} is valid only from {start:%Y-%m-%d} "
            f"to {end:%Y-%m-%d}."
        )
    return key
