"""Whether two results state the same, though another processor or version calculated one."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

from instruments.engine.findings import AS_WRITTEN, Finding, Weight
from instruments.engine.release_0_1_0 import as_it_was_stored
from instruments.engine.stored import compared_fields
from its90.reduction.plain import Plain

# No certificate prints more than ten digits of a value, or three of an uncertainty. An uncertainty
# may be all that is left of two nearly equal numbers, so it has an absolute tolerance too.
_is_same_value = partial(math.isclose, rel_tol=1e-12)
_is_same_uncertainty = partial(math.isclose, rel_tol=1e-6, abs_tol=1e-13)
_UNCERTAINTIES = ("u", "zero_current_u", "dof", "sensitivity")


def is_same(one: Any, other: Any, is_close: Callable[..., bool] = _is_same_value) -> bool:
    """Of stored data, field by field."""
    if isinstance(one, float) and isinstance(other, float):
        return is_close(one, other)
    if isinstance(one, tuple) and isinstance(other, tuple):
        return len(one) == len(other) and all(map(is_same, one, other))
    if isinstance(one, dict) and isinstance(other, dict):
        return one.keys() == other.keys() and all(is_same(one[n], other[n]) for n in one)
    if isinstance(one, Plain) and type(one) is type(other):
        return all(
            is_same(
                getattr(one, name),
                getattr(other, name),
                _is_same_uncertainty if name in _UNCERTAINTIES else _is_same_value,
            )
            for name in compared_fields(type(one))
        )
    return bool(one == other)


def has_same_warnings(stored: tuple[Finding, ...], fresh: tuple[Finding, ...]) -> bool:
    """A reviewer approves a result with the warnings that it showed, so they are a part of it."""
    old, new = ([f for f in each if f.weight == Weight.WARNING] for each in (stored, fresh))
    if any(each.code == AS_WRITTEN for each in old):
        new = [as_it_was_stored(each) for each in new]
    return {each.key for each in old} == {each.key for each in new}
