"""The versions of the arithmetic. A result names its own, and is always recomputed by that.

To correct a calculation, add the next version here and let the code ask `inputs.rules >= N`. The
earlier way stays beside it, because issued certificates rest on it.
"""

# By version, what it changed. `labcal verify` prints this.
RULES = {
    1: "The rules of LabCal 0.1.0.",
    2: (
        "U holds a change of R(TPW) across a point, the drift of standards since their checks, "
        "what a reference's R(TPW) rests on, and the misfit of Callendar–Van Dusen. U of R holds "
        "the resistor. Readings at one visit to a set point are averaged. Errors and tolerances "
        "have the digits that their verdicts need."
    ),
}


def todays_rules() -> int:
    return max(RULES)
