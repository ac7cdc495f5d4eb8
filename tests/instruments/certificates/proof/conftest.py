from datetime import UTC, datetime, timedelta

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import pkcs12

from instruments.certificates.proof.checking import verify_bundle
from instruments.certificates.proof.customer_bundle import keep_customer_bundle
from labcal.cli import main
from tests.instruments.certificates.proof.authorities import Authorities
from tests.instruments.certificates.proof.examples import KINDS
from tests.instruments.certificates.proof.forging import Bundle
from tests.support.calibrations import calculated
from tests.support.certificates import issued

_issued = {}


@pytest.fixture
def bundle(person):
    """bundle(kind) is a copy of the evidence of such a certificate, which is issued once."""

    def of_kind(kind, for_customer=False):
        if kind not in _issued:
            calibration = calculated(KINDS[kind](person("technician")))
            assert calibration.result, calibration.problems
            certificate = issued(calibration, has_curve=True)
            customers = keep_customer_bundle(certificate, certificate.evidence).file
            _issued[kind] = [each.path.read_bytes() for each in (certificate.evidence, customers)]
        return Bundle(_issued[kind][for_customer])

    return of_kind


@pytest.fixture
def verify(capsys, tmp_path):
    def run(evidence, *options):
        path = evidence.saved(tmp_path / "b.zip") if isinstance(evidence, dict) else evidence
        status = main(["verify", str(path), *options])
        return status, "".join(capsys.readouterr())

    return run


@pytest.fixture
def differences(tmp_path):
    """What differs in a bundle, by check. Checks that agree are left out."""

    def of(bundle):
        report = verify_bundle(bundle.saved(tmp_path / "bundle.zip"))
        return {check: "\n".join(found) for check, found in report.differences.items() if found}

    return of


@pytest.fixture(scope="session")
def _running_authorities(tmp_path_factory):
    with Authorities(tmp_path_factory.mktemp("authorities")) as running:
        yield running


@pytest.fixture
def authorities(_running_authorities, monkeypatch):
    """The laboratory has its seals stamped, and a key from a certification authority."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setenv("LABCAL_TIMESTAMP_URL", _running_authorities.url())
    monkeypatch.setenv("LABCAL_TIMESTAMP_ROOTS", str(_running_authorities.pem("time-root")))
    monkeypatch.setenv("LABCAL_SEAL_FILE", str(_running_authorities.key_file("seal")))
    monkeypatch.delenv("LABCAL_SEAL_PASSWORD", raising=False)
    yield _running_authorities
    _running_authorities.mend()


@pytest.fixture
def own_key(tmp_path, monkeypatch):
    """Calling it gives the laboratory an EC key that an authority has certified."""

    def name(words):
        return x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, words)])

    def install(days_left=100, key=None, usage=None):
        authority = ec.generate_private_key(ec.SECP256R1())
        key = key or ec.generate_private_key(ec.SECP256R1())
        now, path = datetime.now(UTC), tmp_path / "own.p12"
        unsigned = (
            x509.CertificateBuilder(name("Test Authority"), name("Test Seal"), key.public_key(), 1)
            .not_valid_before(now - timedelta(days=200))
            .not_valid_after(now + timedelta(days=days_left))
        )
        if usage:
            unsigned = unsigned.add_extension(usage, critical=False)
        certificate = unsigned.sign(authority, hashes.SHA256())
        locked = serialization.BestAvailableEncryption("pärool".encode())
        path.write_bytes(pkcs12.serialize_key_and_certificates(b"", key, certificate, None, locked))
        monkeypatch.setenv("LABCAL_SEAL_FILE", str(path))
        monkeypatch.setenv("LABCAL_SEAL_PASSWORD", "pärool")
        return certificate

    return install
