"""Whether a CMS signature or an RFC 3161 time stamp fits its bytes. It says nothing of trust."""

import hashlib
from dataclasses import dataclass
from datetime import datetime

from asn1crypto import cms, x509  # type: ignore[import-untyped]
from pyhanko.sign.general import extract_certificate_info, extract_signer_info
from pyhanko.sign.validation.generic_cms import validate_sig_integrity
from pyhanko_certvalidator import CertificateValidator, ValidationContext
from pyhanko_certvalidator.path import ValidationPath

from instruments.certificates.proof.signer import Signer

STRONG_DIGESTS = ("sha256", "sha384", "sha512")


class SignatureError(Exception):
    """Its message is a whole sentence."""


@dataclass(frozen=True)
class Stamp:
    """An authority's word that the bytes with this digest existed at a time."""

    authority: Signer
    at: datetime
    digest_algorithm: str
    digest: bytes
    chain: list[x509.Certificate]

    def is_of(self, content: bytes) -> bool:
        return hashlib.new(self.digest_algorithm, content).digest() == self.digest

    async def path_to_root(self, trust: ValidationContext) -> ValidationPath:
        validator = CertificateValidator(self.authority.certificate, self.chain, trust)
        return await validator.async_validate_usage(set(), {"time_stamping"})


def _strong(algorithm: str, what: str) -> str:
    if algorithm not in STRONG_DIGESTS:
        raise SignatureError(f"{what} is signed with {algorithm}, which proves nothing.")
    return algorithm


def signer_of(signed: cms.SignedData, content: bytes, what: str, kind: str = "data") -> Signer:
    info = extract_signer_info(signed)
    certificate = extract_certificate_info(signed).signer_cert
    algorithm = _strong(info["digest_algorithm"]["algorithm"].native, what)
    digest = hashlib.new(algorithm, content).digest()
    is_intact, is_valid = validate_sig_integrity(info, certificate, kind, digest)
    if not is_intact:
        raise SignatureError(f"{what} was changed after it was signed.")
    if not is_valid:
        raise SignatureError(f"{what} has a signature that its signer's key did not make.")
    return Signer(certificate)


def stamp_in(token: cms.SignedData) -> Stamp:
    what, content = "The time stamp", token["encap_content_info"]["content"]
    authority = signer_of(token, bytes(content), what, "tst_info")
    at, imprint = content.parsed["gen_time"].native, content.parsed["message_imprint"]
    purposes = authority.certificate.extended_key_usage_value
    if not purposes or "time_stamping" not in purposes.native:
        raise SignatureError(f"{what} is by {authority.name}, whose key is not for time stamps.")
    if not authority.is_valid_at(at):
        raise SignatureError(f"{what} is of {at:%Y-%m-%d}, when its authority's key was not valid.")
    return Stamp(
        authority,
        at,
        _strong(imprint["hash_algorithm"]["algorithm"].native, what),
        imprint["hashed_message"].native,
        list(extract_certificate_info(token).other_certs),
    )
