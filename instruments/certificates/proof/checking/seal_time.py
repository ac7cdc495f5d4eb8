"""What holds of the time at which a PDF was sealed, in words."""

from collections.abc import Iterator
from datetime import datetime

from instruments.certificates.proof.checking.seals import Seal
from instruments.certificates.proof.signer import Signer


def _expiry(signer: Signer, now: datetime) -> str:
    return f"{'expired' if signer.expires_at < now else 'expires'} on {signer.expires_at:%Y-%m-%d}"


def _unstamped(seal: Seal, now: datetime) -> Iterator[str]:
    yield "Time stamp: none, so only the laboratory's word says when it was sealed."
    if seal.signer.expires_at < now:
        yield (
            f"The seal's key {_expiry(seal.signer, now)}. Nothing proves that the seal is older, "
            "so PDF readers may no longer trust it."
        )
    else:
        yield f"The seal's key {_expiry(seal.signer, now)}."


def _stamped(seal: Seal, now: datetime, are_roots_demanded: bool) -> Iterator[str]:
    first, last = seal.stamps[0], seal.stamps[-1]
    yield f"Time stamp: {first.at:%Y-%m-%d %H:%M:%S} UTC, by {first.authority.name}"
    yield f"Authority's fingerprint: {first.authority.fingerprint}"
    if not are_roots_demanded:
        yield "Anyone can make a time stamp. Give --timestamp-roots to check who made this one."
    yield f"The seal's key {_expiry(seal.signer, now)}. It was valid at the time of the stamp."
    if not seal.certificates:
        yield "The PDF holds no validation data, which PDF readers need once the key has expired."
    consequence = ", so PDF readers may no longer trust the stamp" * (
        last.authority.expires_at < now
    )
    yield f"The authority's key {_expiry(last.authority, now)}{consequence}."


def about_time(seal: Seal, now: datetime, are_roots_demanded: bool) -> Iterator[str]:
    return _stamped(seal, now, are_roots_demanded) if seal.stamps else _unstamped(seal, now)
