"""Whether two values are the same, apart from the last bits that processors round differently."""

import math
from dataclasses import astuple, is_dataclass
from typing import Any

_RELATIVE = 1e-13  # a nanokelvin is 4e-12 of a platinum thermometer's resistance


def is_same(one: Any, other: Any) -> bool:
    """Floats are compared with a tolerance, also within dataclasses and tuples.

    >>> is_same(0.1 + 0.2, 0.3), is_same(25.0, 25.000000001), is_same(None, 0.0)
    (True, False, False)
    """
    if isinstance(one, float) and isinstance(other, float):
        return math.isclose(one, other, rel_tol=_RELATIVE)
    if is_dataclass(one) and not isinstance(one, type) and type(one) is type(other):
        return is_same(astuple(one), astuple(other))
    if isinstance(one, tuple) and isinstance(other, tuple):
        return len(one) == len(other) and all(map(is_same, one, other))
    return bool(one == other)
