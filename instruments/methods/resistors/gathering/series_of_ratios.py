"""What a series' ratios did while they were read.

A reduction judges steadiness as for a thermometer, to which a part in a million is nothing.
"""

from typing import Any

import numpy as np

from instruments.acquisition.models import Reduction
from instruments.acquisition.readings import load_array
from instruments.calibration.gathering.course import at_working_current, change_of
from its90.reduction import Label


def _ratios(reduction: Reduction, *wanted: Label) -> Any:
    """At the working current, from the first that was used: those before it were still settling."""
    readings, labels = load_array(reduction.series.readings.path), load_array(reduction.labels.path)
    is_kept = np.isin(labels, wanted) & (np.cumsum(labels == Label.USED) > 0)
    return readings["value"][is_kept & at_working_current(reduction, readings)]


def mean_used(reduction: Reduction) -> float:
    return float(_ratios(reduction, Label.USED).mean())


def change_ppm(reduction: Reduction) -> float:
    """From their first quarter to their last; nothing if their noise can explain it.

    Those count too that the reduction dropped because they left its level, since either level may
    be the true one. Those that a person left out do not.
    """
    ratios = _ratios(reduction, Label.USED, Label.OUTSIDE_PLATEAU, Label.OUTSIDE_METHOD)
    change = abs(change_of(ratios))
    return float(f"{1e6 * change / ratios.mean():.3g}") if change and ratios.mean() > 0 else 0.0
