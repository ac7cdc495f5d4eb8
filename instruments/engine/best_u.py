"""Roughly the smallest U, at k = 2, that any laboratory reaches.

One far below it is a slip of unit. These are our own round figures, which only have to tell a
millikelvin from a kelvin.
"""

RESISTOR_PPM = 0.01
BRIDGE_PPM = 0.005  # of a ratio of 1
READOUT_MK = 0.02
BATH_MK = 0.3  # its stability or uniformity
FURNACE_MK = 3.0
COMPARISON_MK = 1.0
THERMOCOUPLE_MK = 100.0


def at_fixed_point_mk(t_c: float) -> float:
    """
    >>> [round(at_fixed_point_mk(t_c), 2) for t_c in (-189.3, 0.01, 419.5, 961.8)]
    [0.24, 0.05, 0.47, 1.01]
    """
    return 0.05 * (1 + abs(t_c) / 50)
