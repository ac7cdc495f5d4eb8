"""Polynomials and Newton's method on whole arrays."""

from collections.abc import Callable, Sequence

import numpy as np

from its90.checks import Array
from its90.errors import OutOfRangeError

_MAX_NEWTON_STEPS = 60
_FEW = 12  # up to here Python's floats, which round alike, are faster than calls of numpy


def _horner_of_one(x: float, coefficients: Sequence[float]) -> float:
    total = coefficients[-1]
    for coefficient in coefficients[-2::-1]:
        total = total * x + coefficient
    return total


def horner(x: Array, coefficients: Sequence[float]) -> Array:
    """Σ cᵢ·xⁱ. Works in place, where numpy's polyval allocates two arrays a term."""
    if np.size(x) <= _FEW:
        totals = [_horner_of_one(each, coefficients) for each in np.ravel(x).tolist()]
        return np.array(totals, dtype=np.float64).reshape(np.shape(x))
    total = np.full_like(x, coefficients[-1], dtype=np.float64)
    for coefficient in coefficients[-2::-1]:
        total *= x
        total += coefficient
    return total


def derivative(coefficients: Sequence[float]) -> tuple[float, ...]:
    return tuple(power * c for power, c in enumerate(coefficients))[1:] or (0.0,)


def newton(step: Callable[[Array], Array], start: Array, last_step: float, name: str) -> Array:
    """Subtract `step(x)` = f/f′ until no step exceeds `last_step`; never return a non-root."""
    x = start
    with np.errstate(all="ignore"):
        for _ in range(_MAX_NEWTON_STEPS):
            change = step(x)
            x = x - change
            if np.abs(change).max(initial=0.0) <= last_step:
                return x
    raise OutOfRangeError(f"no {name} solves the equation for this value")
