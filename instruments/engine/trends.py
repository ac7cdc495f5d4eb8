"""Whether a few values follow something by more than chance."""

from collections.abc import Sequence

import numpy as np

# By degrees of freedom, the slope's standard deviations that chance seldom reaches. They are
# high, since a few values say little of their own scatter.
_SURE_SIGMAS = {1: 30.0, 2: 8.0}
_SURE_WITH_MORE = 6.0


def sure_slope(against: Sequence[float], values: Sequence[float]) -> float:
    """Nothing, if their scatter about the line could explain it.

    >>> round(sure_slope([0, 1, 2, 3], [5.0, 4.1, 3.0, 2.0]), 2), sure_slope([0, 1, 2], [1, 3, 2])
    (-1.01, 0.0)
    """
    x, y = (np.subtract(each, np.mean(each)) for each in (against, values))
    if (dof := len(x) - 2) < 1 or max(against) == min(against):
        return 0.0
    slope = float(x @ y / (x @ x))
    u = float(np.sum((y - slope * x) ** 2) / dof / (x @ x)) ** 0.5
    return slope if abs(slope) > _SURE_SIGMAS.get(dof, _SURE_WITH_MORE) * u else 0.0
