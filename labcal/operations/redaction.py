"""Taking secrets out of text that is logged or shown."""

import os
import re
import sys
from collections.abc import Iterable
from urllib.parse import unquote

from django.conf import settings
from django.urls import Resolver404, resolve

HIDDEN = "***"
_SHORTEST_SECRET = 4  # hiding a shorter text everywhere would leave nothing readable
_URL_PASSWORD = re.compile(r"(://[^\s:/@]*:)(\S+)(@)")
_PATTERNS = [
    (_URL_PASSWORD, rf"\1{HIDDEN}\3"),
    (re.compile(r"\b(labcal_[0-9a-f]{4})[0-9a-f]{44}"), rf"\1{HIDDEN}"),  # a token, to its hint
    (re.compile(r"(?i)\b(Bearer )[\w.~+/=-]+"), rf"\1{HIDDEN}"),
    (re.compile(r"([?&][\w.-]+=)[^\s&\"']+"), rf"\1{HIDDEN}"),
    (re.compile(r"(?i)\b((?:password|receipt|secret|token)=)[^\s&]+"), rf"\1{HIDDEN}"),
    # PostgreSQL quotes the values of a row that it refuses.
    (re.compile(r"(Key \(.*?\)=|Failing row contains )\(.*\)"), rf"\1({HIDDEN})"),
]
_ADDRESS = re.compile(r"(https?://[^\s/]+|(?<![\w/.:]))(/[\w./~%-]*[\w/-])")


def _configured_secrets() -> list[str]:
    found = [os.environ.get(name, "") for name in ("PGPASSWORD", "LABCAL_SEAL_PASSWORD")]
    found.append(settings.SECRET_KEY)
    for name in ("DATABASE_URL", "REDIS_URL", "EMAIL_URL", "LABCAL_TIMESTAMP_URL"):
        if match := _URL_PASSWORD.search(os.environ.get(name, "")):
            found += [match[2], unquote(match[2])]
    return found


def secret_parts(path: str) -> list[str]:
    """Whatever a page's address holds besides its route and records' numbers."""
    try:
        values = resolve(path).kwargs.values()
    except Resolver404:
        return []
    return [value for value in values if isinstance(value, str) and not _is_record_number(value)]


def _is_record_number(text: str) -> bool:
    return text.isdecimal() and len(text) < 10


def _without_secret_parts(address: re.Match[str]) -> str:
    origin, path = address.groups()
    # A worker has not loaded the routes, and the middle of a log record is no place to do so.
    if hasattr(sys.modules.get(settings.ROOT_URLCONF), "urlpatterns"):
        for part in secret_parts(path):
            path = path.replace(part, HIDDEN)
    return origin + (re.sub(r"[\w-]{16,}", HIDDEN, path) if origin else path)


def redacted(text: str, also: Iterable[str] = ()) -> str:
    for pattern, replacement in _PATTERNS:
        text = pattern.sub(replacement, text)
    text = _ADDRESS.sub(_without_secret_parts, text)
    for secret in sorted([*_configured_secrets(), *also], key=len, reverse=True):
        if len(secret) >= _SHORTEST_SECRET:
            text = text.replace(secret, HIDDEN)
    return text
