"""Whether two results state the same, though another processor or version calculated one."""

import math
from typing import Any

from instruments.engine.findings import AS_WRITTEN, Finding, Weight
from instruments.engine.release_0_1_0 import as_it_was_stored
from instruments.engine.stored import compared_fields
from its90.reduction.plain import Plain

# No certificate prints more than ten digits of a value, or three of an uncertainty.
SAME_VALUE, SAME_UNCERTAINTY = 1e-12, 1e-6
_UNCERTAINTIES = ("u", "zero_current_u", "dof", "sensitivity")
# What is left where two nearly equal numbers are subtracted.
_NOTHING = 1e-13


def is_same(one: Any, other: Any, relative: float = SAME_VALUE) -> bool:
    """Of stored data, field by field."""
    if isinstance(one, float) and isinstance(other, float):
        return math.isclose(one, other, rel_tol=relative, abs_tol=_NOTHING)
    if isinstance(one, tuple) and isinstance(other, tuple):
        pairs = zip(one, other, strict=False)
        return len(one) == len(other) and all(is_same(a, b, relative) for a, b in pairs)
    if isinstance(one, dict) and isinstance(other, dict):
        return one.keys() == other.keys() and all(is_same(one[n], other[n]) for n in one)
    kind: Any = type(one)
    if isinstance(one, Plain) and kind is type(other):
        return all(
            is_same(
                getattr(one, name),
                getattr(other, name),
                SAME_UNCERTAINTY if name in _UNCERTAINTIES else SAME_VALUE,
            )
            for name in compared_fields(kind)
        )
    return bool(one == other)


def has_same_warnings(stored: tuple[Finding, ...], fresh: tuple[Finding, ...]) -> bool:
    """A reviewer approves a result with the warnings that it showed, so they are a part of it."""
    old, new = ([f for f in each if f.weight == Weight.WARNING] for each in (stored, fresh))
    if any(each.code == AS_WRITTEN for each in old):
        new = [as_it_was_stored(each) for each in new]
    return {each.key for each in old} == {each.key for each in new}
