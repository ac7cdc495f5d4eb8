"""A stamped seal outlasts its key, and `labcal verify` says what holds of a seal's time."""

import io
import socket
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta

import pytest
from certomancer.registry import ServiceLabel
from django.utils import timezone
from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign import signers
from pyhanko.sign.ades.report import AdESIndeterminate, AdESPassed
from pyhanko.sign.timestamps import TimeStamper
from pyhanko.sign.validation import ades, policy_decl
from pyhanko_certvalidator.context import CertValidationPolicySpec
from pyhanko_certvalidator.policy_decl import NO_REVOCATION, REQUIRE_REVINFO, CertRevTrustPolicy
from pyhanko_certvalidator.registry import SimpleTrustManager

from instruments.certificates.proof.authority import configured_authority
from instruments.certificates.proof.event_loop import finished
from instruments.certificates.proof.keys import laboratory_key
from instruments.certificates.proof.seal import seal_pdf
from tests.instruments.certificates.proof.judges import pdfsig

pytestmark = pytest.mark.xdist_group("proof")

LONG_AGO = (datetime.now(UTC) - timedelta(days=400)).replace(microsecond=0)


@pytest.fixture(autouse=True)
def evidence(bundle):
    """First of all, since other tests share it and it must be issued with the usual key."""
    return bundle("cell")


@pytest.fixture
def unsealed(evidence):
    pdf = evidence["certificate.pdf"]
    return pdf[: pdf.index(b"%%EOF") + 6]


@pytest.fixture
def long_ago(unsealed, authorities, monkeypatch):
    """Only the sealing is moved into the past. Whatever judges the seal has the real clock."""

    @contextmanager
    def with_a_key_that_has_expired_since():
        with monkeypatch.context() as patch:
            patch.setenv("LABCAL_SEAL_FILE", str(authorities.key_file("old-seal")))
            patch.setattr(timezone, "now", lambda: LONG_AGO)
            yield

    return with_a_key_that_has_expired_since


@pytest.fixture
def holding(evidence, authorities):
    """holding(pdf) is the bundle with that PDF, as the holder of the present key would make it."""

    def signed(pdf):
        with evidence.editing("statement.json") as statement:
            statement["heading"]["seal_fingerprint"] = laboratory_key().fingerprint
        evidence["certificate.pdf"] = pdf
        return evidence.resign()

    return signed


def stamped(pdf):
    return seal_pdf(pdf, laboratory_key(), configured_authority())


def day_of_expiry(authorities, label):
    return f"{authorities.certificate(label).not_valid_after:%Y-%m-%d}"


def pyhankos_verdict(pdf, authorities, revocation):
    """Today, from the PDF and the two roots alone."""

    def trusting(root, revocation):
        roots = SimpleTrustManager.build([authorities.certificate(root)])
        return CertValidationPolicySpec(roots, CertRevTrustPolicy(revocation))

    spec = policy_decl.SignatureValidationSpec(
        trusting("root", revocation),
        policy_decl.RevocationInfoGatheringSpec(policy_decl.RevinfoOnlineFetchingRule.LOCAL_ONLY),
        # No file can show that its last stamp's key is still unrevoked today.
        ts_cert_validation_policy=trusting("time-root", NO_REVOCATION),
    )
    (seal,) = PdfFileReader(io.BytesIO(pdf)).embedded_regular_signatures
    return finished(ades.ades_lta_validation(seal, policy_decl.PdfSignatureValidationSpec(spec)))


def test_pyhanko_trusts_only_a_stamped_seal_once_its_key_has_expired(
    unsealed, long_ago, authorities, monkeypatch
):
    with long_ago():
        with_stamp, without = stamped(unsealed), seal_pdf(unsealed, laboratory_key())
    assert set(authorities.asked) == {"tsa", "ocsp", "crls"}
    assert authorities.asked.count("tsa") == 3  # as the manual says, since a stamp may cost money
    assert authorities.certificate("old-seal").not_valid_after < datetime.now(UTC)
    monkeypatch.setattr(socket.socket, "connect", lambda *_: pytest.fail("it used the network"))

    verdict = pyhankos_verdict(with_stamp, authorities, REQUIRE_REVINFO)
    assert (verdict.ades_subindic, verdict.best_signature_time) == (AdESPassed.OK, LONG_AGO)
    assert verdict.api_status.bottom_line
    # With no revocation data asked for, it is the expiry alone that stands against this one.
    verdict = pyhankos_verdict(without, authorities, NO_REVOCATION)
    assert isinstance(verdict.ades_subindic, AdESIndeterminate)
    assert verdict.api_status.trust_problem_indic == AdESIndeterminate.OUT_OF_BOUNDS_NO_POE
    assert not verdict.api_status.bottom_line


@pytest.mark.parametrize("is_own", [False, True])
def test_stamps_leave_the_archival_pdf_as_it_was(
    unsealed, authorities, is_own, monkeypatch, tmp_path
):
    if not is_own:
        monkeypatch.delenv("LABCAL_SEAL_FILE")
    pdf = stamped(unsealed)
    before, after = (PdfFileReader(io.BytesIO(each)) for each in (unsealed, pdf))
    assert pdf.startswith(unsealed) and "Signature is Valid" in pdfsig(pdf, tmp_path)
    assert after.input_version == (1, 7) and list(after.root["/Extensions"]) == ["/ESIC"]
    assert after.root["/Metadata"].data == before.root["/Metadata"].data
    assert dict(after.trailer["/Info"]) == dict(before.trailer["/Info"])
    widgets = [each.get_object() for each in after.root["/AcroForm"]["/Fields"]]
    assert [widget["/F"] & 0b100111 for widget in widgets] == [0b100, 0b100]


def test_verify_says_who_stamped_and_when(unsealed, long_ago, holding, authorities, verify):
    with long_ago():
        evidence = holding(stamped(unsealed))
    status, said = verify(evidence)
    assert status == 0 and f"Time stamp: {LONG_AGO:%Y-%m-%d %H:%M:%S} UTC, by Test Clock" in said
    assert authorities.certificate("clock").sha256.hex(":").upper() in said
    assert f"key expired on {day_of_expiry(authorities, 'old-seal')}. It was valid at" in said
    assert f"The authority's key expires on {day_of_expiry(authorities, 'clock')}.\n" in said
    assert "Anyone can make a time stamp" in said and "no validation data" not in said

    status, said = verify(evidence, "--timestamp-roots", str(authorities.pem("time-root")))
    assert status == 0 and "Anyone can make a time stamp" not in said
    status, said = verify(evidence, "--timestamp-roots", str(authorities.pem("root")))
    assert status == 1 and "by Test Clock, whom no demanded root certifies" in said
    assert "Time stamp:" not in said


def test_verify_says_when_the_authoritys_key_has_expired(
    unsealed, long_ago, holding, authorities, verify, monkeypatch
):
    monkeypatch.setenv("LABCAL_TIMESTAMP_URL", authorities.url("old-clock"))
    with long_ago():
        evidence = holding(stamped(unsealed))
    status, said = verify(evidence, "--timestamp-roots", str(authorities.pem("time-root")))
    assert status == 0 and f"expired on {day_of_expiry(authorities, 'old-clock')}, so PDF" in said


def test_verify_says_that_a_seal_is_not_stamped(unsealed, long_ago, holding, authorities, verify):
    status, said = verify(holding(seal_pdf(unsealed, laboratory_key())))
    assert status == 0 and "Time stamp: none" in said
    assert f"The seal's key expires on {day_of_expiry(authorities, 'seal')}.\n" in said
    with long_ago():
        evidence = holding(seal_pdf(unsealed, laboratory_key()))
    status, said = verify(evidence)
    assert status == 0 and "Time stamp: none" in said
    assert f"expired on {day_of_expiry(authorities, 'old-seal')}. Nothing proves" in said

    status, said = verify(evidence, "--timestamp-roots", str(authorities.pem("time-root")))
    assert status == 1 and "A time stamp is demanded, and the seal has none." in said
    with pytest.raises(SystemExit):
        verify(evidence, "--timestamp-roots", str(authorities.key_file("seal")))


class Forger(TimeStamper):
    """Stamps as it is told to, with none of LabCal's checks."""

    def __init__(self, authorities, label="clock", days_ago=0, digest=None, change=None):
        super().__init__()
        at = datetime.now(UTC) - timedelta(days_ago)
        services = authorities.architecture.service_registry
        self._clock = services.summon_timestamper(ServiceLabel(label), at)
        self._digest, self._change = digest, change

    async def async_request_tsa_response(self, request):
        if self._digest:
            request["message_imprint"]["hashed_message"] = self._digest
        response = self._clock.request_tsa_response(request)
        return type(response).load(self._change(response)) if self._change else response

    def seal(self, pdf):
        writer, details = IncrementalPdfFileWriter(io.BytesIO(pdf)), signers.PdfSignatureMetadata
        signing = signers.async_sign_pdf(writer, details("Seal"), laboratory_key().private, self)
        return finished(signing).getvalue()

    def stamp_file(self, pdf):
        writer = IncrementalPdfFileWriter(io.BytesIO(pdf))
        stamping = signers.PdfTimeStamper(self).async_timestamp_pdf(writer, "sha256")
        return finished(stamping).getvalue()


def backdated(response):
    info = response["time_stamp_token"]["content"]["encap_content_info"]["content"].parsed
    written = info["gen_time"].contents
    return response.dump().replace(written, b"2001" + written[4:])


def wrongly_signed(response):
    written = response.dump()  # it ends with the signature
    return written[:-1] + bytes([written[-1] ^ 1])


@pytest.mark.parametrize(
    ("forgery", "words"),
    [
        ({"digest": bytes(32)}, "The time stamp was made for another"),
        ({"change": backdated}, "The time stamp was changed after it was signed"),
        ({"change": wrongly_signed}, "a signature that its signer's key did not make"),
        ({"label": "seal"}, "by Test Seal, whose key is not for time stamps"),
        ({"label": "old-clock"}, "when its authority's key was not valid"),
        ({"days_ago": 200}, "when its key was not valid"),
    ],
)
def test_a_forged_stamp_fails(unsealed, holding, authorities, differences, forgery, words):
    forger = Forger(authorities, **forgery)
    for pdf in (forger.seal(unsealed), forger.stamp_file(seal_pdf(unsealed, laboratory_key()))):
        found = differences(holding(pdf))
        assert found.keys() == {"seal"} and words in found["seal"]


def test_a_stamp_without_validation_data_is_named(unsealed, holding, authorities, verify):
    status, said = verify(holding(Forger(authorities).seal(unsealed)))
    assert status == 0 and "by Test Clock" in said and "no validation data" in said


def test_a_stamp_hides_no_change_made_after_the_seal(unsealed, holding, authorities, differences):
    pdf, changed = stamped(unsealed), io.BytesIO()
    writer = IncrementalPdfFileWriter(io.BytesIO(pdf))
    page = writer.find_page_for_modification(0)[0].get_object()
    page["/Rotate"] = generic.NumberObject(180)
    writer.update_container(page)
    writer.write(changed)
    for forged in (pdf + b"\n", Forger(authorities).stamp_file(changed.getvalue())):
        found = differences(holding(forged))
        assert found == {"seal": "The PDF was added to after it was sealed."}
