"""The kept laboratory's seal. A draft in review stands only while the seal stays the same.

No key is kept: it follows from a public phrase, so it protects nothing. Its certificate is kept,
because a new one would have another fingerprint.
"""

import hashlib
from datetime import UTC, datetime

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import pkcs12

FILE_NAME = "seal-self-signed.p12"


def _key():
    number = int.from_bytes(hashlib.sha224(b"This seal is for tests only.").digest())
    return ec.derive_private_key(number, ec.SECP256R1())


def new_certificate():
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, "Worthless test seal")])
    only_signing = x509.KeyUsage(True, True, *[False] * 7)
    return (
        x509.CertificateBuilder(name, name, _key().public_key(), 1)
        .not_valid_before(datetime(2000, 1, 1, tzinfo=UTC))
        .not_valid_after(datetime(9999, 1, 1, tzinfo=UTC))
        .add_extension(x509.BasicConstraints(ca=False, path_length=None), critical=True)
        .add_extension(only_signing, critical=True)
        .sign(_key(), hashes.SHA256())
        .public_bytes(serialization.Encoding.PEM)
    )


def fingerprint(certificate):
    return x509.load_pem_x509_certificate(certificate).fingerprint(hashes.SHA256()).hex()


def install(certificate, data):
    public = x509.load_pem_x509_certificate(certificate)
    (data / FILE_NAME).write_bytes(
        pkcs12.serialize_key_and_certificates(
            b"seal", _key(), public, None, serialization.NoEncryption()
        )
    )
