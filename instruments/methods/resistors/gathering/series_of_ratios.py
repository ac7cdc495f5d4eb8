"""What a series' ratios did while they were read.

A reduction judges steadiness as for a thermometer, to which a part in a million is nothing.
"""

from typing import Any

import numpy as np

from instruments.acquisition.models import Reduction
from instruments.acquisition.readings import currents_of, load_array
from its90.reduction import Label
from its90.reduction.currents import SAME_CURRENT_WITHIN

FEWEST_READINGS = 8
BEYOND_NOISE = 4  # standard deviations


def _ratios(reduction: Reduction, *wanted: Label) -> Any:
    """At the working current, from the first that was used: those before it were still settling."""
    readings, labels = load_array(reduction.series.readings.path), load_array(reduction.labels.path)
    is_kept = np.isin(labels, wanted) & (np.cumsum(labels == Label.USED) > 0)
    if reduction.current_ma and (currents_ma := currents_of(readings)) is not None:
        is_kept &= np.abs(currents_ma / reduction.current_ma - 1) <= SAME_CURRENT_WITHIN
    return readings["value"][is_kept]


def mean_used(reduction: Reduction) -> float:
    return float(_ratios(reduction, Label.USED).mean())


def change_ppm(reduction: Reduction) -> float:
    """From their first quarter to their last; nothing if their noise can explain it.

    Those count too that the reduction dropped because they left its level, since either level may
    be the true one. Those that a person left out do not.
    """
    ratios = _ratios(reduction, Label.USED, Label.OUTSIDE_PLATEAU, Label.OUTSIDE_METHOD)
    if len(ratios) < FEWEST_READINGS or ratios.mean() <= 0:
        return 0.0
    count = len(ratios) // 4
    change = abs(ratios[-count:].mean() - ratios[:count].mean())
    # From the steps between neighbours, which a slow change hardly enters.
    noise = np.sqrt(np.mean(np.diff(ratios) ** 2) / 2)
    if change <= BEYOND_NOISE * noise * np.sqrt(2 / count):
        return 0.0
    return float(f"{1e6 * change / ratios.mean():.3g}")
