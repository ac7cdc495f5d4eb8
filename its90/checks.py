"""Checks at the door, and the rule that a number in gives a number out."""

import math
from collections.abc import Mapping
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from its90.errors import CalibrationError, Its90Error, OutOfRangeError

Array = NDArray[np.float64]
# A float for a number, an array for an array. Any spares every caller a cast.
Values = Any

ZERO_CELSIUS_K = 273.15

_Key = TypeVar("_Key")
_Entry = TypeVar("_Entry")


def finite_array(values: ArrayLike, name: str) -> Array:
    """`values` as float64 of the same shape, refusing text, gaps, NaN and infinity."""
    if np.ma.is_masked(values):
        raise Its90Error(f"{name} has masked values")
    try:
        given = np.asarray(values)
        if given.dtype.kind not in "fiuO":
            raise TypeError
        array = given.astype(np.float64, copy=False)
    except (TypeError, ValueError, OverflowError):
        raise Its90Error(f"{name} must be numeric, not {values!r:.60}") from None
    if not np.isfinite(array).all():
        index = int(np.argmin(np.isfinite(array)))
        found = "NaN or missing" if np.isnan(array.flat[index]) else "infinite"
        raise Its90Error(f"{name} must be finite, but is {found}{_position(array, index)}")
    return array


def positive_array(values: ArrayLike, name: str) -> Array:
    array = finite_array(values, name)
    if (array <= 0).any():
        raise Its90Error(f"{name} must be positive, not {array.min():.10g}")
    return array


def non_negative_array(values: ArrayLike, name: str) -> Array:
    array = finite_array(values, name)
    if (array < 0).any():
        raise Its90Error(f"{name} must not be negative, but is {array.min():.10g}")
    return array


def _is_plain(value: float) -> bool:
    """Most values are, and need no array to be made of them."""
    return type(value) is float and math.isfinite(value)


def finite(value: float, name: str) -> float:
    if _is_plain(value):
        return value
    return _single(finite_array(value, name), name)


def positive(value: float, name: str) -> float:
    if _is_plain(value) and value > 0:
        return value
    return _single(positive_array(value, name), name)


def non_negative(value: float, name: str) -> float:
    if _is_plain(value) and value >= 0:
        return value
    return _single(non_negative_array(value, name), name)


def probability_fraction(value: float) -> float:
    if not 0 < finite(value, "probability") < 1:
        raise Its90Error(f"probability must lie between 0 and 1 (0.95 for 95 %), not {value}")
    return float(value)


def columns(**named: ArrayLike) -> list[Array]:
    """Finite one-dimensional arrays of one length, in the order given."""
    arrays = [finite_array(values, name) for name, values in named.items()]
    if any(array.ndim != 1 or array.shape != arrays[0].shape for array in arrays):
        shapes = ", ".join(f"{name} {a.shape}" for name, a in zip(named, arrays, strict=True))
        raise Its90Error(f"expected lists of the same length, but the shapes are {shapes}")
    return arrays


def span(ends: ArrayLike) -> tuple[float, float]:
    array = finite_array(ends, "a range")
    if array.shape != (2,) or array[0] > array[1]:
        raise Its90Error(f"a range is its low end and then its high end, not {ends!r}")
    return float(array[0]), float(array[1])


def rising(t: Array, readings: Array, width: float, name: str, unit: str) -> None:
    """Refuse a reading that is not above every reading taken more than `width` colder."""
    order = t.argsort()
    t, readings = t[order], readings[order]
    colder = np.searchsorted(t, t - width)
    highest = np.concatenate([[-np.inf], np.maximum.accumulate(readings)])[colder]
    if (faults := readings <= highest).any():
        raise CalibrationError(
            f"{name} at {t[faults][0]:.10g} {unit} is not above that at a colder point; "
            "are the points swapped?"
        )


def one_of(key: _Key, table: Mapping[_Key, _Entry], name: str) -> _Entry:
    if key not in table:
        raise Its90Error(f"unknown {name} {key!r}; choose from {', '.join(map(str, table))}")
    return table[key]


def within(
    values: Array, low: float, high: float, name: str, unit: str, where: str, grace: float = 0.0
) -> None:
    """Refuse values more than `grace` outside [low, high], the range of `where`."""
    if values.size == 0 or (values.min() >= low - grace and values.max() <= high + grace):
        return
    index = int(np.argmax((values < low - grace) | (values > high + grace)))
    value = values.flat[index]
    unit = f" {unit}" if unit else ""
    message = (
        f"{name} {value:.10g}{unit}{_position(values, index)} is outside the range of {where}, "
        f"{low:.10g} to {high:.10g}{unit}"
    )
    if unit == " °C" and low - grace <= value - ZERO_CELSIUS_K <= high + grace:
        message += "; was kelvin given for °C?"
    if unit == " K" and low - grace <= value + ZERO_CELSIUS_K <= high + grace:
        message += "; was °C given for kelvin?"
    raise OutOfRangeError(message)


def number_or_array(values: ArrayLike) -> Values:
    return float(np.asarray(values)) if np.ndim(values) == 0 else values


def _single(array: Array, name: str) -> float:
    if array.ndim:
        raise Its90Error(f"{name} must be one number, not a list")
    return float(array)


def _position(array: Array, index: int) -> str:
    return f" (value {index + 1} of {array.size})" if array.size > 1 else ""
