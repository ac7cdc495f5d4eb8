"""Certification and time-stamping authorities, played by certomancer on the loopback address.

Every address in their certificates is this server's. The seals' issuer answers by OCSP, and the
two roots by CRL.
"""

import threading
from datetime import UTC, datetime, timedelta

from asn1crypto import pem
from certomancer.integrations.animator import Animator, AnimatorArchStore
from certomancer.registry import ArchLabel, CertLabel, CertomancerConfig
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import ec
from django.utils import timezone
from werkzeug import Request, Response
from werkzeug.serving import WSGIRequestHandler, make_server

# By label: the name, the issuer, and the days from today on which it is first and last valid.
CERTIFICATES = {
    "root": ("Test Root", "root", -3000, 3000),
    "issuer": ("Test Issuer", "root", -3000, 3000),
    "seal": ("Test Seal", "issuer", -100, 300),
    "old-seal": ("Old Seal", "issuer", -800, -100),
    "revoked-seal": ("Revoked Seal", "issuer", -100, 300),
    "sha1-seal": ("SHA-1 Seal", "issuer", -100, 300),
    "time-root": ("Test Time Root", "time-root", -3000, 3000),
    "clock": ("Test Clock", "time-root", -2000, 2000),
    "old-clock": ("Old Clock", "time-root", -800, -50),
    "revoked-clock": ("Revoked Clock", "time-root", -2000, 2000),
    "strange-clock": ("Strange Clock", "root", -2000, 2000),
}


def _in_days(days):
    return (datetime.now(UTC) + timedelta(days)).strftime("%Y-%m-%dT%H:%M:%S+0000")


def _usage(*usages):
    value = {"schema": "key-usage", "params": list(usages)}
    return {"id": "key_usage", "critical": True, "smart-value": value}


def _certificate(label):
    _, issuer, first, last = CERTIFICATES[label]
    validity = {"valid-from": _in_days(first), "valid-to": _in_days(last)}
    spec = {"subject": label, "issuer": issuer, "validity": validity}
    if label.endswith("seal"):
        spec["extensions"] = [_usage("digital_signature", "non_repudiation")]
    elif label.endswith("clock"):
        purpose = {"id": "extended_key_usage", "critical": True, "value": ["time_stamping"]}
        spec["extensions"] = [_usage("digital_signature"), purpose]
    else:
        service = "ocsp-service" if label == "issuer" else "crl-repo"
        spec["profiles"] = [{"id": "simple-ca", "params": {service: label}}]
    if label.startswith("revoked"):
        spec["revocation"] = {"revoked-since": _in_days(-30), "reason": "key_compromise"}
    if label.startswith("sha1"):
        spec["digest-algo"] = "sha1"
    return spec


def _architecture(folder, address):
    for label in CERTIFICATES:
        key = ec.generate_private_key(ec.SECP256R1())
        form = serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8
        (folder / label).write_bytes(key.private_bytes(*form, serialization.NoEncryption()))
    weekly = {"simulated-update-schedule": "P7D"}
    architecture = {
        "keyset": "all",
        "entities": {label: {"common-name": each[0]} for label, each in CERTIFICATES.items()},
        "certs": {label: _certificate(label) for label in CERTIFICATES},
        "services": {
            "ocsp": {"issuer": {"for-issuer": "issuer", "responder-cert": "issuer"}},
            "crl-repo": {
                root: {"for-issuer": root, "signing-key": root, **weekly}
                for root in ("root", "time-root")
            },
            # A seal's key can be made to stamp too, though it is not meant to.
            "time-stamping": {label: {"signing-cert": label} for label in CERTIFICATES},
        },
    }
    config = {
        "keysets": {"all": {"keys": {label: {"path": label} for label in CERTIFICATES}}},
        "pki-architectures": {"test": architecture},
    }
    made = CertomancerConfig(config, str(folder), external_url_prefix=address)
    return made.get_pki_arch(ArchLabel("test"))


class _Silent(WSGIRequestHandler):
    def log(self, *_):
        pass


class Authorities:
    """Their clock is Django's plus `clock_error`, so a test can move both or either.

    `mishaps` maps a service ("tsa", "ocsp" or "crls") to a function that is given the request and
    the right response, and returns the one to send.
    """

    def __init__(self, folder):
        self._folder, self._mended = folder, threading.Event()
        self._server = make_server("127.0.0.1", 0, self._app, True, request_handler=_Silent)
        self.address = f"127.0.0.1:{self._server.port}"
        self.architecture = _architecture(folder, f"http://{self.address}")
        self._store = AnimatorArchStore({ArchLabel("test"): self.architecture})
        self.mend()

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=[0.05], daemon=True).start()
        return self

    def __exit__(self, *_):
        self._server.shutdown()

    @Request.application
    def _app(self, request):
        service = request.path.split("/")[2]
        self.asked.append(service)
        animator = Animator(self._store, timezone.now() + self.clock_error, with_web_ui=False)
        right, mishap = animator.dispatch(request), self.mishaps.get(service)
        return mishap(request, right) if mishap else right

    def mend(self):
        self._mended.set()
        self._mended = threading.Event()
        self.mishaps, self.asked, self.clock_error = {}, [], timedelta()

    def hang(self, *_):
        self._mended.wait()
        return Response(status=503)

    def url(self, clock="clock", credentials=""):
        return f"http://{credentials}{self.address}/test/tsa/{clock}"

    def certificate(self, label):
        return self.architecture.get_cert(CertLabel(label))

    def pem(self, label):
        path = self._folder / f"{label}.pem"
        path.write_bytes(pem.armor("CERTIFICATE", self.certificate(label).dump()))
        return path

    def key_file(self, label, **options):
        path = self._folder / f"{label}.p12"
        path.write_bytes(self.architecture.package_pkcs12(CertLabel(label), **options))
        return path
