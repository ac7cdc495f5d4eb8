"""Asking the network for time stamps, and for the proof that no key behind a seal is revoked.

Whatever goes wrong there is an outage: the job waits, and its page says why.
"""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from datetime import timedelta

import aiohttp
from asn1crypto import cms, core, tsp, x509  # type: ignore[import-untyped]
from django.core.cache import cache
from django.utils import timezone
from pyhanko.pdf_utils.writer import BasePdfFileWriter
from pyhanko.sign.timestamps import TimestampRequestError
from pyhanko.sign.timestamps.aiohttp_client import HTTPTimeStamper
from pyhanko.sign.validation.dss import DocumentSecurityStore
from pyhanko_certvalidator import CertificateValidator, ValidationContext, errors
from pyhanko_certvalidator.fetchers.aiohttp_fetchers import AIOHttpFetcherBackend
from pyhanko_certvalidator.path import ValidationPath

from instruments.certificates.proof.authority import ROOTS_VARIABLE, Authority
from instruments.certificates.proof.signatures import SignatureError, Stamp, stamp_in
from instruments.certificates.proof.signer import Signer
from labcal.operations.redaction import redacted
from labcal.outages import OutageError

CLOCK_TOLERANCE = timedelta(minutes=5)
PAUSE_IN_TIMEOUTS = 6
LONGEST_QUOTE = 300
_LAST_FAILURE = "last-time-stamp-failure"


def _quoted(error: BaseException) -> str:
    """Its words may be another server's, so they can be of any length and hold any character."""
    words = "".join(each if each.isprintable() else " " for each in str(error)[:LONGEST_QUOTE])
    return redacted(words).rstrip(". ")


def _why_unanswered(error: Exception, timeout_s: float) -> str:
    cause = error.__cause__ if isinstance(error, TimestampRequestError) else error
    match cause:
        case None:
            return f"refuses: {_quoted(error)}"
        case TimeoutError():
            return f"did not answer within {timeout_s:g} s"
        case aiohttp.ClientSSLError():
            return "has a TLS certificate or protocol that this server does not accept"
        case aiohttp.ClientResponseError(status=401 | 403 as status):
            return f"refuses this user or password (HTTP {status})"
        case aiohttp.ClientResponseError(status=status) if status >= 400:
            return f"answers with HTTP {status}"
        case aiohttp.ClientConnectionError() | OSError():
            return "cannot be reached"
    return "gave an answer that is no time stamp for this request"


def _unvalidated(whose: str, error: Exception) -> OutageError:
    match error:
        case errors.PathBuildingError() | errors.InvalidCertificateError():
            return OutageError(f"{whose} does not lead to a root in {ROOTS_VARIABLE}.")
        case errors.RevokedError():
            return OutageError(f"{whose} is revoked, or its issuer's is: {_quoted(error)}.")
        case errors.PathValidationError() if not isinstance(error, errors.InsufficientRevinfoError):
            return OutageError(f"{whose} is not valid: {_quoted(error)}.")
    cause = _quoted(error) or "no answer came in time"
    return OutageError(f"{whose} could not be checked for revocation: {cause}.")


class Stamper(HTTPTimeStamper):
    """The stamps of one seal. pyHanko embeds whatever comes back, so each is checked here first."""

    def __init__(self, authority: Authority, session: aiohttp.ClientSession) -> None:
        super().__init__(authority.url, timeout=authority.timeout_s, session=session)
        self._authority = authority
        self._fetchers = AIOHttpFetcherBackend(session, authority.timeout_s).get_fetchers()
        self._paths: list[ValidationPath] = []
        self._sealer: Signer | None = None

    def _trusting(self, roots: list[x509.Certificate]) -> ValidationContext:
        return ValidationContext(
            roots,
            moment=timezone.now(),
            time_tolerance=CLOCK_TOLERANCE,
            allow_fetching=True,
            fetchers=self._fetchers,
            revocation_mode="hard-fail",  # a certificate that names a CRL or OCSP must get one
        )

    def _outage(self, words: str) -> OutageError:
        return OutageError(f"The time-stamping authority at {self._authority.host} {words}.")

    async def validate_sealer(self, sealer: Signer, chain: list[x509.Certificate]) -> None:
        """The root in the key's own file is trusted for that key, and not for the authority."""
        own_roots = [each for each in (sealer.certificate, *chain) if each.self_issued]
        trust = self._trusting([*own_roots, *self._authority.roots])
        try:
            validator = CertificateValidator(sealer.certificate, chain, trust)
            self._paths.append(await validator.async_validate_path())
        except Exception as error:
            raise _unvalidated("The seal's certificate", error) from error
        self._sealer = sealer

    def _check_time(self, stamp: Stamp) -> None:
        now = timezone.now()
        if abs(stamp.at - now) > CLOCK_TOLERANCE:
            raise self._outage(
                f"gives the time as {stamp.at:%Y-%m-%d %H:%M} UTC, and this server as "
                f"{now:%Y-%m-%d %H:%M} UTC, so one of their clocks is wrong"
            )
        if self._sealer and not self._sealer.is_valid_at(stamp.at):
            raise self._outage("gives a time at which the seal's certificate is not valid")

    async def async_request_tsa_response(self, req: tsp.TimeStampReq) -> tsp.TimeStampResp:
        """asn1crypto cannot read a response that has no token, and no refusal has one."""
        response = await super().async_request_tsa_response(req)
        status = tsp.PKIStatusInfo.load(core.Sequence.load(response.dump())[0].dump()).native
        if status["status"] != "granted":
            reasons = [*(status["status_string"] or ()), *sorted(status["fail_info"] or ())]
            raise TimestampRequestError("; ".join(reasons) or status["status"])
        return response

    async def async_timestamp(self, message_digest: bytes, md_algorithm: str) -> cms.ContentInfo:
        try:
            token = await super().async_timestamp(message_digest, md_algorithm)
            stamp = stamp_in(token["content"])
        except SignatureError as error:
            raise self._outage(f"gave a stamp that does not hold. {_quoted(error)}") from error
        except Exception as error:  # a parser that is given garbage can raise anything
            raise self._outage(_why_unanswered(error, self.timeout)) from error
        if (stamp.digest_algorithm, stamp.digest) != (md_algorithm, message_digest):
            raise self._outage("stamped something other than what it was sent")
        self._check_time(stamp)
        try:
            self._paths.append(await stamp.path_to_root(self._trusting(self._authority.roots)))
        except Exception as error:
            raise _unvalidated("The time-stamping authority's certificate", error) from error
        return token

    def add_validation_data(self, writer: BasePdfFileWriter) -> None:
        """Every certificate, CRL and OCSP response that the checks so far rested on."""
        DocumentSecurityStore.supply_dss_in_writer(
            writer,
            sig_contents=None,
            paths=self._paths,
            ocsps=self._fetchers.ocsp_fetcher.fetched_responses(),
            crls=self._fetchers.crl_fetcher.fetched_crls(),
        )


@asynccontextmanager
async def stamper_of(authority: Authority) -> AsyncIterator[Stamper]:
    try:
        async with aiohttp.ClientSession(trust_env=True) as session:  # for a laboratory's proxy
            yield Stamper(authority, session)
    except OutageError as outage:
        cache.set(_LAST_FAILURE, str(outage), PAUSE_IN_TIMEOUTS * authority.timeout_s)
        raise


def wait_after_failure() -> None:
    """Without this pause, an authority that hangs would soon hold every worker."""
    if cause := cache.get(_LAST_FAILURE):
        raise OutageError(cause)
