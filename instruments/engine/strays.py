"""Finding a point that does not belong with the others."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from its90.checks import Array

# In mK: the size of a shape about which nothing is known beforehand.
ANY_SIZE = 1e5


@dataclass(frozen=True)
class Miss:
    """A point minus what the others predict for it, and the standard uncertainty of that."""

    size_mk: float
    u_mk: float

    @property
    def sigmas(self) -> float:
        return abs(self.size_mk) / self.u_mk


def _beyond_shapes(u: Array, shapes_mk: Sequence[Array]) -> Array:
    """The columns that the shapes do not reach. They give 1 − h without the loss of digits."""
    design = np.vstack([np.column_stack(shapes_mk) / u[:, None], np.eye(len(shapes_mk))])
    return np.linalg.qr(design, mode="complete").Q[: len(u), len(shapes_mk) :]


def chi_squared(values_mk: Array, u_mk: Array, shapes_mk: Sequence[Array]) -> float:
    """What the shapes leave unexplained, and how unusual a size they need for the rest."""
    return float(np.sum((_beyond_shapes(u_mk, shapes_mk).T @ (values_mk / u_mk)) ** 2))


def most_sigmas(found: Sequence[Miss]) -> float:
    return max(each.sigmas for each in found)


def _size_of(fault: ArrayLike, values_mk: ArrayLike, u: Array, rest: Array) -> Miss:
    left = rest.T @ np.divide(fault, u)
    weight = max(float(left @ left), 1e-24)
    return Miss(float(left @ (rest.T @ np.divide(values_mk, u))) / weight, weight**-0.5)


def size_of_fault(fault: Array, values_mk: Array, u_mk: Array, shapes_mk: Sequence[Array]) -> Miss:
    """The multiple of `fault` that the values hold beyond the shapes of a sound item."""
    return _size_of(fault, values_mk, u_mk, _beyond_shapes(u_mk, shapes_mk))


def misses(values_mk: ArrayLike, u_mk: ArrayLike, shapes_mk: Sequence[Array]) -> list[Miss]:
    """Each point against a fit of `shapes_mk` to all the others.

    A shape is a way in which a sound item may differ from its standard curve, at one standard
    deviation of its usual size. That size enters the fit as one more observation, so even a curve
    with no spare point cannot bend to any extent. These are the deleted residuals of ridge
    regression: r/(1 − h), with h the point's leverage.

    The points are in the order of measurement. Where a step before a point explains more than an
    error of that point alone, its miss is the step's. The last point's may be that of a drift.

    >>> t = np.arange(4.0)
    >>> found = misses([0, 10, 50, 30], [1] * 4, [ANY_SIZE * t**0, ANY_SIZE * t])
    >>> round(found[2].size_mk), round(found[2].u_mk, 1)
    (30, 1.2)
    """
    u = np.asarray(u_mk, dtype=float)
    count = len(u)
    miss = partial(_size_of, values_mk=values_mk, u=u, rest=_beyond_shapes(u, shapes_mk))
    places = np.arange(count)
    suspects = [[places == at, places >= at] for at in places]
    suspects[-1].append(places / (count - 1))
    # Where nothing is amiss, the point's own miss is the one that tells a reader something.
    return [max(map(miss, own), key=lambda each: max(round(each.sigmas, 6), 2)) for own in suspects]
