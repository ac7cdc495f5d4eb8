"""An approved certificate waits for its time stamp or its key, says why, and is issued once."""

import socket
from datetime import timedelta

import pytest
from asn1crypto import tsp
from certomancer.registry import ServiceLabel
from django.core.cache import cache
from django.utils import timezone
from werkzeug import Response

from instruments.certificates import issue
from instruments.certificates.proof.checking import verify_bundle
from instruments.certificates.proof.keys import key_and_authority
from instruments.certificates.proof.seal import seal_pdf
from instruments.register.models import CalibrationRecord
from labcal.jobs import sweep
from labcal.jobs.models import Job
from labcal.jobs.runner import MAX_ATTEMPTS, run_job
from labcal.outages import OutageError
from labcal.web.pdf import html_to_pdf
from tests.support.calibrations import ipq_calibration
from tests.support.certificates import approved

pytestmark = pytest.mark.xdist_group("proof")


@pytest.fixture(scope="module")
def page():
    return html_to_pdf("<title>A page</title>")


@pytest.fixture
def seal(page, authorities):
    return lambda: seal_pdf(page, *key_and_authority())


@pytest.fixture
def why_it_waits(seal):
    def why():
        cache.clear()  # the pause after the last failure is over
        with pytest.raises(OutageError) as outage:
            seal()
        return str(outage.value)

    return why


@pytest.fixture
def nobody_there():
    with socket.socket() as not_listening:
        not_listening.bind(("127.0.0.1", 0))
        yield f"http://127.0.0.1:{not_listening.getsockname()[1]}/"


def test_issuing_waits_for_the_authority_and_then_happens_once(
    authorities, nobody_there, person, api, pages, monkeypatch
):
    monkeypatch.setenv("LABCAL_TIMESTAMP_URL", nobody_there)
    certificate = approved(ipq_calibration(person("technician")), has_annex=False)
    number, job = certificate.number, certificate.job
    for _ in range(MAX_ATTEMPTS + 1):
        run_job(job.pk)

    why = "The time-stamping authority at 127.0.0.1 cannot be reached."
    answer = api("viewer").get(f"certificates/{certificate.pk}/").json()
    assert (answer["status"], answer["pdf"]) == ("issuing", None)
    assert answer["waiting_because"].startswith(why)
    for path in (certificate.get_absolute_url(), "/", "/status/"):
        assert why in pages("viewer").get(path).text, path

    monkeypatch.setenv("LABCAL_TIMESTAMP_URL", authorities.url())
    cache.clear()
    Job.objects.filter(pk=job.pk).update(sent_at=timezone.now() - timedelta(minutes=5))
    monkeypatch.setattr(sweep, "send", lambda _, job_id: run_job(job_id))
    sweep.sweep()
    issue.issue_certificate(certificate.pk)

    certificate.refresh_from_db()
    assert (certificate.status, certificate.number) == ("issued", number)
    assert api("viewer").get(f"certificates/{certificate.pk}/").json()["waiting_because"] == ""
    assert CalibrationRecord.objects.get().document == certificate.pdf
    assert authorities.asked.count("tsa") == 3
    report = verify_bundle(certificate.evidence.path, None, [authorities.certificate("time-root")])
    assert report.agrees and len(report.seal.stamps) == 2


def test_a_key_that_expires_after_approval_is_waited_for(person, own_key, blank_pages):
    own_key()
    certificate = approved(ipq_calibration(person("technician")), has_annex=False)
    own_key(days_left=-1)
    run_job(certificate.job_id)
    certificate.refresh_from_db()
    assert certificate.job.status == "queued" and "valid only from" in certificate.waiting_because

    renewed = own_key()
    run_job(certificate.job_id)
    certificate.refresh_from_db()
    assert certificate.status == "issued"
    assert certificate.heading.seal_fingerprint == (
        renewed.fingerprint(renewed.signature_hash_algorithm).hex(":").upper()
    )


def reply(content):
    return Response(content, mimetype="application/timestamp-reply")


def refusal(*_):
    status = {"status": "rejection", "status_string": ["No\0credit" + "!" * 9000]}
    written = tsp.PKIStatusInfo(status).dump()
    return reply(b"\x30\x82" + len(written).to_bytes(2) + written)  # a refusal holds no token


def miswritten(_, right):
    return reply(right.data[:-1] + bytes([right.data[-1] ^ 1]))


@pytest.mark.parametrize(
    ("mishap", "words"),
    [
        (lambda *_: Response(status=503), "answers with HTTP 503"),
        (lambda *_: Response("<p>Log in", mimetype="text/html"), "is no time stamp"),
        (lambda *_: reply(b"garbage"), "is no time stamp"),
        (lambda *_: reply(b""), "is no time stamp"),
        (lambda _, right: reply(right.data[:200]), "is no time stamp"),
        (miswritten, "a signature that its signer's key did not make"),
        (refusal, "refuses: No credit!"),
    ],
)
def test_an_authority_that_answers_badly(authorities, why_it_waits, mishap, words):
    authorities.mishaps["tsa"] = mishap
    why = why_it_waits()
    assert words in why and why.isprintable() and len(why) < 500


def test_an_earlier_answer_that_is_sent_again(authorities, why_it_waits):
    answers = []
    authorities.mishaps["tsa"] = lambda _, right: answers.append(right.data) or reply(answers[0])
    assert "is no time stamp for this request" in why_it_waits()


def test_a_stamp_of_something_else(authorities, why_it_waits):
    clock = authorities.architecture.service_registry.summon_timestamper(ServiceLabel("clock"))

    def of_something_else(_, right):
        token = tsp.TimeStampResp.load(right.data)["time_stamp_token"]["content"]
        nonce = token["encap_content_info"]["content"].parsed["nonce"]
        imprint = {"hash_algorithm": {"algorithm": "sha256"}, "hashed_message": bytes(32)}
        request = tsp.TimeStampReq({"version": 1, "message_imprint": imprint, "nonce": nonce})
        return reply(clock.request_tsa_response(request).dump())

    authorities.mishaps["tsa"] = of_something_else
    assert "stamped something other than what it was sent" in why_it_waits()


def test_an_authority_that_hangs(authorities, why_it_waits, monkeypatch):
    monkeypatch.setenv("LABCAL_TIMESTAMP_TIMEOUT_SECONDS", "0.05")
    authorities.mishaps = dict.fromkeys(("tsa", "ocsp", "crls"), authorities.hang)
    assert "The seal's certificate could not be checked for revocation" in why_it_waits()
    monkeypatch.delenv("LABCAL_SEAL_FILE")  # nobody is asked about a self-signed key
    assert "did not answer within 0.05 s" in why_it_waits()


def test_after_a_failure_the_authority_is_left_alone_for_a_while(authorities, seal, why_it_waits):
    authorities.mishaps["tsa"] = refusal
    why = why_it_waits()
    authorities.mend()
    with pytest.raises(OutageError) as outage:
        seal()
    assert (str(outage.value), authorities.asked) == (why, [])


def test_a_wrong_clock(authorities, seal, why_it_waits, monkeypatch):
    for minutes in (-2, 2):
        authorities.clock_error = timedelta(minutes=minutes)
        assert b"/DocTimeStamp" in seal()
    monkeypatch.delenv("LABCAL_SEAL_FILE")  # OCSP has the same clock here, and would fail first
    for minutes in (-10, 10):
        authorities.clock_error = timedelta(minutes=minutes)
        assert "one of their clocks is wrong" in why_it_waits()


def test_a_key_that_has_expired_by_the_authoritys_clock(authorities, why_it_waits, monkeypatch):
    last_minute = authorities.certificate("seal").not_valid_after - timedelta(minutes=1)
    monkeypatch.setattr(timezone, "now", lambda: last_minute)
    authorities.clock_error = timedelta(minutes=2)
    assert "a time at which the seal's certificate is not valid" in why_it_waits()


@pytest.mark.parametrize(
    ("clock", "words"),
    [
        ("strange-clock", "authority's certificate does not lead to a root in LABCAL_TIMESTAMP"),
        ("revoked-clock", "authority's certificate is revoked"),
        ("old-clock", "when its authority's key was not valid"),
        ("seal", "whose key is not for time stamps"),
    ],
)
def test_an_authority_that_is_not_trusted(authorities, why_it_waits, monkeypatch, clock, words):
    monkeypatch.setenv("LABCAL_TIMESTAMP_URL", authorities.url(clock))
    assert words in why_it_waits()


def test_a_key_that_is_revoked_or_lacks_its_chain(authorities, why_it_waits, monkeypatch):
    monkeypatch.setenv("LABCAL_SEAL_FILE", str(authorities.key_file("revoked-seal")))
    assert "The seal's certificate is revoked" in why_it_waits()
    monkeypatch.setenv("LABCAL_SEAL_FILE", str(authorities.key_file("seal", certs_to_embed=[])))
    assert "The seal's certificate does not lead to a root" in why_it_waits()
    assert "tsa" not in authorities.asked


@pytest.mark.parametrize("service", ["ocsp", "crls"])
@pytest.mark.parametrize("status", [200, 503])
def test_no_seal_is_made_without_its_revocation_data(authorities, why_it_waits, service, status):
    authorities.mishaps[service] = lambda *_: Response(b"garbage", status)
    assert "could not be checked for revocation" in why_it_waits()


def test_credentials_go_to_the_authority_alone(authorities, seal, why_it_waits, monkeypatch):
    def for_customers(request, right):
        given = request.authorization
        is_known = given and (given.username, given.password) == ("lab", "se/cret")
        return right if is_known else Response(status=401)

    def for_strangers(request, right):
        return Response(status=400) if request.authorization else right

    authorities.mishaps = {"tsa": for_customers, "ocsp": for_strangers, "crls": for_strangers}
    monkeypatch.setenv("LABCAL_TIMESTAMP_URL", authorities.url(credentials="lab:se%2Fcret@"))
    assert b"/DocTimeStamp" in seal()
    monkeypatch.setenv("LABCAL_TIMESTAMP_URL", authorities.url(credentials="lab:mistyped@"))
    why = why_it_waits()
    assert "refuses this user or password" in why and "mistyped" not in why


@pytest.mark.parametrize(
    ("variable", "value", "words"),
    [
        ("LABCAL_TIMESTAMP_URL", "127.0.0.1/tsa", "must be an http or https address"),
        ("LABCAL_TIMESTAMP_URL", "http://127.0.0.1:port/", "must be an http or https address"),
        ("LABCAL_TIMESTAMP_ROOTS", "", "must name a file"),
        ("LABCAL_TIMESTAMP_ROOTS", "absent.pem", "cannot be read"),
        ("LABCAL_TIMESTAMP_ROOTS", __file__, "must hold certificates"),
        ("LABCAL_TIMESTAMP_TIMEOUT_SECONDS", "soon", "must be a number"),
        ("LABCAL_TIMESTAMP_TIMEOUT_SECONDS", "0", "must be a number"),
    ],
    ids=range(7),
)
def test_faulty_settings_give_no_unstamped_seal(why_it_waits, monkeypatch, variable, value, words):
    monkeypatch.setenv(variable, value)
    why = why_it_waits()
    assert words in why and variable in why
