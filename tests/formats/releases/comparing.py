"""Holding an answer against the one that a release gave. It may say more, but nothing else."""

import json
import re

_NUMBER = re.compile(r"[-+−]?\d+(?:[. \u202f\u2009]\d+)*(?:[eE][-+]?\d+)?")
_SUMS_OF_OTHER_ROWS = ("tpw_propagation", "item_tpw")  # so they hold the new rows at TPW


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


def _under_any_rules(stated):
    """Later rules may add rows, standards and warnings, so those are held by name."""
    particulars, solutions = stated["particulars"], stated["outcome"]["solutions"]
    points = [point for each in solutions for point in each["points"]]
    return {
        "points": [
            {name: point[name] for name in ("name", "t90_c", "value", "verdict")}
            | {
                row["name"]: [row["u"], row["sensitivity"]]
                for row in point["budget"]["rows"]
                if row["source"] not in _SUMS_OF_OTHER_ROWS
            }
            for point in points
        ],
        "particulars": particulars
        | {
            "standards": {
                json.dumps(each, sort_keys=True): True for each in particulars["standards"]
            },
            "warnings": dict.fromkeys(stated["warnings"], True),
        },
    }, [point["expanded"]["own_mk"] for point in points]


def assert_same_but_for_new_terms(kept, now):
    """Of a calibration and its result: the same values and rows, and a U up to 10 % larger."""
    assert_same({**kept, "stated": None}, {**now, "stated": None})
    (old, old_mk), (new, new_mk) = (_under_any_rules(each["stated"]) for each in (kept, now))
    assert_same(old, new)
    assert all(one <= other <= 1.1 * one for one, other in zip(old_mk, new_mk, strict=True))
