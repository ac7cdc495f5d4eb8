"""The checks that methods share. A check is a function from inputs and outcome to findings.

A finding that blocks has its sizes rounded, so that a reviewer's acceptance of it outlasts a
change of their last digits.
"""


def two_digits(size: float) -> float:
    """
    >>> two_digits(0.123), two_digits(-456.0)
    (0.12, -460.0)
    """
    return float(f"{size:.2g}")
