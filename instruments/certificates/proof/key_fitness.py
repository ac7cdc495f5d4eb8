"""Whether a key is strong enough for a seal, and was certified for signing documents."""

from cryptography import x509
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.x509.oid import ExtendedKeyUsageOID as Purpose

LEAST_RSA_BITS, LEAST_EC_BITS = 2048, 256
_BROKEN_DIGESTS = ("md5", "sha1")
# Authorities name document signing in many ways, so it is the other purposes that are listed.
_OTHER_PURPOSES = {
    Purpose.SERVER_AUTH: "TLS servers",
    Purpose.CLIENT_AUTH: "TLS clients",
    Purpose.CODE_SIGNING: "signing programs",
    Purpose.TIME_STAMPING: "time stamps",
    Purpose.OCSP_SIGNING: "OCSP responses",
    Purpose.SMARTCARD_LOGON: "logging in",
    Purpose.IPSEC_IKE: "IPsec",
}


def _weakness(
    key: rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey, certificate: x509.Certificate
) -> str:
    is_rsa = isinstance(key, rsa.RSAPrivateKey)
    kind, least = ("RSA", LEAST_RSA_BITS) if is_rsa else ("EC", LEAST_EC_BITS)
    if key.key_size < least:
        return f"it is too weak, with {key.key_size} bits where an {kind} key needs {least}"
    digest = certificate.signature_hash_algorithm
    # Nobody relies on the signature of a self-signed certificate: it is known by its fingerprint.
    if digest and digest.name in _BROKEN_DIGESTS and certificate.issuer != certificate.subject:
        return f"its certificate is signed with {digest.name.upper()}, which is too weak"
    return ""


def _other_purpose(certificate: x509.Certificate) -> str:
    """A certificate that names no usage allows every one (RFC 5280, 4.2.1.3 and 4.2.1.12)."""
    for usage in (extension.value for extension in certificate.extensions):
        if isinstance(usage, x509.KeyUsage):
            if not (usage.digital_signature or usage.content_commitment):
                return "its certificate's key usage does not allow signing"
        elif isinstance(usage, x509.ExtendedKeyUsage) and set(usage) <= set(_OTHER_PURPOSES):
            purposes = " and ".join(_OTHER_PURPOSES[each] for each in usage)
            return f"its certificate is for {purposes}, not for signing documents"
    return ""


def unfitness(
    key: rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey, certificate: x509.Certificate
) -> str:
    """Why it must not seal, as a clause; empty if it may."""
    return _weakness(key, certificate) or _other_purpose(certificate)
