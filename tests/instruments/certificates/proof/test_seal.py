import asyncio
import io
import socket
import stat
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.x509.oid import ExtendedKeyUsageOID as Purpose
from django.core.exceptions import ValidationError
from pyhanko.pdf_utils.reader import PdfFileReader

from instruments.certificates.proof.keys import laboratory_key
from instruments.certificates.proof.seal import seal_pdf
from labcal.web.pdf import html_to_pdf
from tests.instruments.certificates.proof.judges import pdfsig

pytestmark = pytest.mark.xdist_group("proof")


@pytest.fixture(scope="module")
def archival():
    return html_to_pdf("<title>Õ</title><p>25.5 Ω", pdf_variant="pdf/a-3b")


def test_pdfsig_finds_a_certificates_seal_valid_until_a_byte_changes(bundle, tmp_path):
    pdf = bundle("pt100")["certificate.pdf"]
    said = pdfsig(pdf, tmp_path)
    for words in ("Signature is Valid", "Total document", "ETSI.CAdES.detached", "Self-signed"):
        assert words in said
    assert "Digest Mismatch" in pdfsig(pdf[:11] + b"\xff" + pdf[12:], tmp_path)


@pytest.mark.parametrize("is_own", [False, True])
def test_a_seal_leaves_the_archival_pdf_as_it_was(archival, own_key, is_own, tmp_path, monkeypatch):
    if is_own:
        own_key()
    monkeypatch.setattr(socket.socket, "connect", lambda *_: pytest.fail("it used the network"))
    sealed = seal_pdf(archival, laboratory_key())
    before, after = (PdfFileReader(io.BytesIO(each)) for each in (archival, sealed))
    assert sealed.startswith(archival) and "Signature is Valid" in pdfsig(sealed, tmp_path)
    assert after.input_version == (1, 7) and list(after.root["/Extensions"]) == ["/ESIC"]
    assert after.root["/Metadata"].data == before.root["/Metadata"].data
    assert dict(after.trailer["/Info"]) == dict(before.trailer["/Info"])
    widget = after.root["/AcroForm"]["/Fields"][0].get_object()
    assert widget["/F"] & 0b100111 == 0b100  # PDF/A: printed, and in no way hidden


def test_sealing_works_under_a_running_event_loop(archival):
    async def sealing():
        return seal_pdf(archival, laboratory_key())

    with ThreadPoolExecutor(1) as thread:
        assert b"/ByteRange" in thread.submit(asyncio.run, sealing()).result()


def test_one_private_key_is_generated_however_many_ask_at_once(settings, tmp_path):
    settings.DATA_DIR = tmp_path
    with ThreadPoolExecutor(3) as threads:
        keys = list(threads.map(lambda _: laboratory_key(), range(3)))
    assert {key.fingerprint for key in keys} == {laboratory_key().fingerprint}
    (kept,) = tmp_path.iterdir()
    assert kept.name.startswith("seal") and stat.S_IMODE(kept.stat().st_mode) == 0o600
    assert keys[0].is_self_signed and "Self-signed" in keys[0].name


def test_a_damaged_key_is_never_replaced(settings, tmp_path):
    settings.DATA_DIR = tmp_path
    (tmp_path / "seal-self-signed.p12").write_bytes(b"damaged")
    with pytest.raises(ValidationError, match="Restore it"):
        laboratory_key()
    assert (tmp_path / "seal-self-signed.p12").read_bytes() == b"damaged"


def test_a_laboratorys_own_key(own_key):
    expected = own_key().fingerprint(hashes.SHA256()).hex()
    key = laboratory_key()
    assert key.fingerprint.replace(":", "").lower() == expected
    assert not key.is_self_signed and key.name == "Test Seal"


@pytest.mark.parametrize(
    ("variable", "cause"), [("LABCAL_SEAL_PASSWORD", "password"), ("LABCAL_SEAL_FILE", "No such")]
)
def test_an_unusable_own_key_is_an_error(own_key, monkeypatch, variable, cause):
    own_key()
    monkeypatch.setenv(variable, "wrong")
    with pytest.raises(ValidationError, match=f"{cause}.*LABCAL_SEAL_FILE"):
        laboratory_key()


def test_an_expired_key_seals_nothing(own_key):
    own_key(days_left=-1)
    with pytest.raises(ValidationError, match="valid only from"):
        laboratory_key()


def key_usage(*places):
    return x509.KeyUsage(*(place in places for place in range(9)))


def test_a_weak_key_seals_nothing(own_key):
    for key, words in (
        (rsa.generate_private_key(65537, 1024), "1024 bits where an RSA key needs 2048"),
        (ec.generate_private_key(ec.SECP224R1()), "224 bits where an EC key needs 256"),
    ):
        own_key(key=key)
        with pytest.raises(ValidationError, match=f"too weak, with {words}"):
            laboratory_key()


def test_a_key_certified_with_sha1_seals_nothing(authorities, monkeypatch):
    monkeypatch.setenv("LABCAL_SEAL_FILE", str(authorities.key_file("sha1-seal")))
    with pytest.raises(ValidationError, match="signed with SHA1"):
        laboratory_key()


@pytest.mark.parametrize(
    ("usage", "words"),
    [
        (key_usage(2, 4), "does not allow signing"),  # encipherment and key agreement
        (key_usage(5, 6), "does not allow signing"),  # a certification authority's
        (x509.ExtendedKeyUsage([Purpose.SERVER_AUTH, Purpose.CLIENT_AUTH]), "for TLS servers and"),
        (x509.ExtendedKeyUsage([Purpose.TIME_STAMPING]), "for time stamps, not for signing doc"),
    ],
)
def test_a_key_for_another_purpose_seals_nothing(own_key, usage, words):
    own_key(usage=usage)
    with pytest.raises(ValidationError, match=words):
        laboratory_key()


@pytest.mark.parametrize(
    "usage",
    [
        key_usage(0),  # digital signature
        key_usage(1),  # non-repudiation
        x509.ExtendedKeyUsage([Purpose.CLIENT_AUTH, Purpose.EMAIL_PROTECTION]),
        x509.ExtendedKeyUsage([x509.ObjectIdentifier("1.3.6.1.5.5.7.3.36")]),  # document signing
    ],
)
def test_a_key_for_signing_is_taken(own_key, usage):
    own_key(usage=usage)
    assert laboratory_key().name == "Test Seal"


def test_the_readmes_openssl_commands_check_the_manifest(bundle, tmp_path):
    evidence = bundle("pt100")
    lines = evidence["README.txt"].decode().replace("\\\n", "").splitlines()
    verify, show = (line.split() for line in lines if line.startswith("  openssl"))
    for name in ("manifest.json", "manifest.p7s"):
        (tmp_path / name).write_bytes(evidence[name])

    def run(command):
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    assert run(verify).returncode == 0
    assert laboratory_key().fingerprint in run(show).stdout
    (tmp_path / "manifest.json").write_bytes(evidence["manifest.json"] + b" ")
    assert run(verify).returncode != 0
