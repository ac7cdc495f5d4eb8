"""A program or script that was written against a release keeps working."""

import dataclasses
import json
import re
from importlib import import_module

import pytest

from tests.formats.releases.interface import arguments_of, parameters_of
from tests.formats.releases.kept import VERSIONS, Release
from tests.support.service import ROOT

SETTINGS = [
    *("LABCAL_DATA", "DATABASE_URL", "REDIS_URL", "LABCAL_LEASE_SECONDS", "LABCAL_HOSTS"),
    *("LABCAL_HTTPS", "LABCAL_PROXY", "LABCAL_URL", "LABCAL_BIND", "LABCAL_PORT", "EMAIL_URL"),
    *("LABCAL_MAIL_FROM", "LABCAL_SEAL_FILE", "LABCAL_SEAL_PASSWORD", "LABCAL_LOG_LEVEL"),
    *("LABCAL_LOG_FORMAT", "LABCAL_DEBUG", "LABCAL_TOKEN", "LOCALAPPDATA", "XDG_STATE_HOME"),
]


@pytest.fixture(params=VERSIONS)
def kept(request):
    return json.loads(Release(request.param).path("interface.json").read_text())


def takes_the_same_calls(kept, now):
    def split(parameters):
        words = parameters.split()
        count = next((n for n, word in enumerate(words) if word[0] == "*"), len(words))
        return [word.rstrip("=") for word in words[:count]], set(words) - {"*"}

    (kept_places, kept_words), (places, words) = split(kept), split(now)
    return (
        places[: len(kept_places)] == kept_places
        and all(word in words or f"{word}=" in words for word in kept_words)
        and all(word.endswith("=") or word[0] == "*" for word in words - kept_words)
    )


@pytest.mark.parametrize(
    ("now", "is_same"),
    [
        ("a b= * c=", True),
        ("a= b= d= * c= e=", True),
        ("a b= c=", True),
        ("a b * c=", False),
        ("a d= b= * c=", False),
        ("a * b= c=", False),
        ("a b=", False),
        ("a b= * c= e", False),
    ],
)
def test_which_changes_of_parameters_break_a_call(now, is_same):
    assert takes_the_same_calls("a b= * c=", now) == is_same


def _what_broke(name, parameters):
    module, path = name.split(":")
    *owners, last = path.split(".")
    owner = import_module(module)
    for each in owners:
        owner = getattr(owner, each, None)
    fields = dataclasses.fields(owner) if dataclasses.is_dataclass(owner) else ()
    if not hasattr(owner, last) and last not in [field.name for field in fields]:
        return "is gone"
    now = parameters_of(getattr(owner, last, None))
    if parameters is None or (now is not None and takes_the_same_calls(parameters, now)):
        return ""
    return f"took ({parameters}), and takes ({now})"


def test_every_public_name_stays_and_takes_the_same_calls(kept):
    assert "its90:Sprt.fit" in kept["names"]
    broken = {name: _what_broke(name, parameters) for name, parameters in kept["names"].items()}
    assert {name: how for name, how in broken.items() if how} == {}


def test_every_command_takes_the_same_arguments_and_needs_no_more(kept):
    assert "--fingerprint" in kept["commands"]["verify"]
    for command, arguments in kept["commands"].items():
        present = arguments_of(command)
        for flag, was in arguments.items():
            assert flag in present, f"labcal {command} has lost {flag}"
            now = present[flag]
            assert now["values"] == was["values"], (command, flag)
            if now["choices"]:
                assert was["choices"] and set(was["choices"]) <= set(now["choices"]), (
                    command,
                    flag,
                )
        needed = {flag for flag, each in present.items() if each["is_required"]}
        assert needed <= {flag for flag, each in arguments.items() if each["is_required"]}, command


def test_every_setting_is_still_named_in_the_code_and_in_the_manual():
    sources = (
        path for folder in ("labcal", "instruments") for path in (ROOT / folder).rglob("*.py")
    )
    quoted = {name for path in sources for name in re.findall(r'"([A-Z_]+)"', path.read_text())}
    described = re.findall(r"`([A-Z_]+)`", (ROOT / "docs" / "configuration.md").read_text())
    assert set(SETTINGS) - quoted == set()
    assert set(SETTINGS) - set(described) == set()
