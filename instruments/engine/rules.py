"""The versions of the arithmetic. A result names its own, and is always recomputed by that.

To correct a calculation, add the next version here and let the code ask `inputs.rules >= N`. The
earlier way stays beside it, because issued certificates rest on it.
"""

# By version, what it changed. `labcal verify` prints this.
RULES = {1: "The rules of LabCal 0.1.0."}


def todays_rules() -> int:
    return max(RULES)
