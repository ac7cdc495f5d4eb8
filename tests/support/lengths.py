"""Simulations and fuzzing have a short form for every change, and a long one for a release."""

import numpy as np
import pytest
from scipy import stats

LONG_RUNS = 1000
BY_CHANCE = 0.001  # how often a right uncertainty would fail one of the short form's bounds


def short_and_long(short, long):
    """The two values of a test's parameter."""
    return [
        pytest.param(short, marks=pytest.mark.slow, id="short"),
        pytest.param(long, marks=pytest.mark.release, id="long"),
    ]


RUNS = short_and_long(100, LONG_RUNS)


def assert_about_95_of_100_are_covered(misses_in_u, where, points):
    """A row for each run: how far each point is from the truth, as a share of its U (k = 2)."""
    misses, runs = np.array(misses_in_u), len(misses_in_u)
    covered = np.mean(misses <= 1, axis=0)
    print(f"covered at {where}:", covered)
    assert misses.shape == (runs, points)
    if runs >= LONG_RUNS:
        assert covered == pytest.approx([0.95] * points, abs=0.025)
        return
    assert covered.min() >= stats.binom.ppf(BY_CHANCE, runs, 0.95) / runs
    # So few runs cannot show by their count that U is too wide, but the misses' squares can.
    least, most = stats.chi2.interval(1 - BY_CHANCE, runs)
    squares = np.sum((2 * misses) ** 2, axis=0)
    assert least <= squares.min() and squares.max() <= most, squares
