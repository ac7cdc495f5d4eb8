"""The laboratory's key, ready to seal with."""

from functools import lru_cache

from cryptography.hazmat.primitives.asymmetric import padding, rsa
from django.core.exceptions import ValidationError
from pyhanko.sign.general import get_pyca_cryptography_hash
from pyhanko.sign.signers import SimpleSigner

from instruments.certificates.proof.authority import Authority, configured_authority
from instruments.certificates.proof.key_file import KeyFile, usable_key_file
from instruments.certificates.proof.seal import SealKey
from instruments.certificates.proof.stamping import wait_after_failure
from labcal.outages import OutageError


class _RsaSigner(SimpleSigner):
    """Keeps its key open. pyHanko would test its primes again for each signature."""

    def __init__(self, loaded: SimpleSigner, key: rsa.RSAPrivateKey) -> None:
        super().__init__(loaded.signing_cert, loaded.signing_key, loaded.cert_registry)
        self._key = key

    def sign_raw(self, data: bytes, digest_algorithm: str) -> bytes:
        digest = get_pyca_cryptography_hash(digest_algorithm)
        return self._key.sign(data, padding.PKCS1v15(), digest)


@lru_cache(maxsize=2)
def _seal_key(file: KeyFile) -> SealKey:
    private = SimpleSigner.load_pkcs12_data(file.content, other_certs=(), passphrase=file.password)
    if isinstance(file.key, rsa.RSAPrivateKey):
        private = _RsaSigner(private, file.key)
    return SealKey(private.signing_cert, private)


def laboratory_key() -> SealKey:
    """Refuses a key that cannot be opened, is unfit for a seal, or is not valid today."""
    return _seal_key(usable_key_file())


def key_and_authority() -> tuple[SealKey, Authority | None]:
    """For a certificate that is approved. It has its number, so it waits out every fault here."""
    try:
        key, authority = laboratory_key(), configured_authority()
    except ValidationError as fault:
        raise OutageError(" ".join(fault.messages)) from None
    if authority:
        wait_after_failure()
    return key, authority
