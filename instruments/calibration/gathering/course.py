"""What a series did while it was read."""

from typing import Any

import numpy as np

from instruments.acquisition.models import Reduction
from instruments.acquisition.readings import currents_of
from its90.reduction.currents import SAME_CURRENT_WITHIN

FEWEST_READINGS = 8
BEYOND_NOISE = 4  # standard deviations


def at_working_current(reduction: Reduction, readings: Any) -> Any:
    """A mask."""
    if reduction.current_ma and (currents_ma := currents_of(readings)) is not None:
        return np.abs(currents_ma / reduction.current_ma - 1) <= SAME_CURRENT_WITHIN
    return np.ones(len(readings), bool)


def change_of(values: Any) -> float:
    """From their first quarter to their last; nothing if their noise can explain it."""
    if len(values) < FEWEST_READINGS:
        return 0.0
    count = len(values) // 4
    change = float(values[-count:].mean() - values[:count].mean())
    # From the steps between neighbours, which a slow change hardly enters.
    noise = np.sqrt(np.mean(np.diff(values) ** 2) / 2)
    sigmas = BEYOND_NOISE * (1 + 6 / len(values))  # few readings say little of their noise
    return change if abs(change) > sigmas * noise * np.sqrt(2 / count) else 0.0
