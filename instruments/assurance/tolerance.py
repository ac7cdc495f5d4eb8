"""Whether a computed number has changed, or was only computed on another processor.

The last bits of a float differ between processors and between versions of numpy. Taking that for a
change would withdraw and publish a check's values again, and outdate the results that rest on them.
"""

import math

# A thousandth of the finest digit that is printed of a drift or a correction, 0.0001 mK.
SAME_WITHIN_MK_OR_PPM = 1e-7
# Relative, since 10⁻⁷ Ω is 0.1 mK on a 0.25 Ω thermometer. This is 2.5 × 10⁻⁷ mK on any.
SAME_WITHIN_FRACTION = 1e-12


def is_same_shift(first: float | None, second: float | None) -> bool:
    """For a drift, a correction or their uncertainty, in mK or in 10⁻⁶."""
    if first is None or second is None:
        return first is second
    return math.isclose(first, second, rel_tol=SAME_WITHIN_FRACTION, abs_tol=SAME_WITHIN_MK_OR_PPM)


def is_same_resistance(first_ohm: float | None, second_ohm: float | None) -> bool:
    if first_ohm is None or second_ohm is None:
        return first_ohm is second_ohm
    return math.isclose(first_ohm, second_ohm, rel_tol=SAME_WITHIN_FRACTION)
