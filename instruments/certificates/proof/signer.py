"""Who made a seal, as far as its X.509 certificate tells."""

from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from asn1crypto import pem, x509  # type: ignore[import-untyped]


@dataclass(frozen=True)
class Signer:
    certificate: x509.Certificate

    @property
    def fingerprint(self) -> str:
        """The certificate's SHA-256, as `openssl x509 -fingerprint -sha256` prints it."""
        return str(self.certificate.sha256.hex(":").upper())

    @property
    def name(self) -> str:
        subject = self.certificate.subject
        return str(subject.native.get("common_name") or subject.human_friendly)

    @property
    def is_self_signed(self) -> bool:
        return bool(self.certificate.self_issued)

    @property
    def expires_at(self) -> datetime:
        return self.certificate.not_valid_after

    def is_valid_at(self, moment: datetime) -> bool:
        return bool(self.certificate.not_valid_before <= moment <= self.expires_at)


def certificates_in(path: Path) -> list[x509.Certificate]:
    """Of a PEM or DER file. A `ValueError` says in a sentence why there are none."""
    try:
        content = path.read_bytes()
    except OSError as error:
        raise ValueError(f"{path} cannot be read: {error.strerror}.") from None
    try:
        blocks = pem.unarmor(content, multiple=True) if pem.detect(content) else [(content,)]
        certificates = [x509.Certificate.load(block[-1]) for block in blocks]
        if all(each.subject.native for each in certificates):  # asn1crypto parses on first use
            return certificates
    except (ValueError, TypeError):
        pass
    raise ValueError(f"{path} must hold certificates, as PEM or DER, and nothing else.")
