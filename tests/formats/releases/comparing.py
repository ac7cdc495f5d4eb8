"""Holding an answer against the one that a release gave. It may say more, but nothing else."""

import re

_NUMBER = re.compile(r"[-+−]?\d+(?:[. \u202f\u2009]\d+)*(?:[eE][-+]?\d+)?")


def _allowed(name, kept):
    """Another processor changes the last bits. Each bound is far below a printed digit."""
    if name.endswith("_mk"):
        return 1e-6  # these are often small differences of large numbers
    if name.endswith("dof"):
        return 1e-6 * kept
    return max(min(1e-6 * abs(kept), 1e-9 * max(abs(kept), 1)), 1e-15)


def _is_same(name, kept, now):
    if isinstance(kept, float) and type(now) in (int, float):
        return abs(now - kept) <= _allowed(name, kept)
    return kept == now and isinstance(kept, bool) == isinstance(now, bool)


def differences(kept, now, where="", name=""):
    if isinstance(kept, dict) and isinstance(now, dict):
        for key, value in kept.items():
            if key in now:
                yield from differences(value, now[key], f"{where}.{key}", key)
            else:
                yield f"{where}.{key} is gone"
    elif isinstance(kept, list) and isinstance(now, list):
        if len(kept) != len(now):
            yield f"{where} had {len(kept)} entries, and has {len(now)}"
        for index, pair in enumerate(zip(kept, now, strict=False)):
            yield from differences(*pair, f"{where}[{index}]", name)
    elif where.endswith("certificate.record") and kept and now:
        return  # a new record's id: on PostgreSQL, the approval's rehearsal uses one up
    elif not _is_same(name, kept, now):
        yield f"{where} was {kept!r:.300}, and is {now!r:.300}"


def assert_same(kept, now):
    found = list(differences(kept, now))
    assert not found, "\n".join([f"{len(found)} differences from the release:", *found[:25]])


def numbers_in(text):
    return _NUMBER.findall(text)
