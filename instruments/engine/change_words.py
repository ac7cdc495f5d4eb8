"""The item's change since its last certificate, as it is printed."""

from instruments.engine.inputs import Inputs
from instruments.engine.measurands import MEASURANDS, TEMPERATURE, Measurand
from instruments.engine.outcome import Change, Outcome
from its90 import round_result

_MOST_LISTED = 6


def change_texts(change: Change) -> tuple[str, str]:
    """Its size with a sign, and its U.

    >>> change_texts(Change("Zn", 0.349, 1.23)), change_texts(Change("Zn", -0.01, 1.23))
    (('+0.3', '1.2'), ('0.0', '1.2'))
    """
    size, expanded = round_result(change.size, change.expanded_u)
    return "+" * (float(size) > 0) + size, expanded


def measurand_of(outcome: Outcome) -> Measurand:
    return MEASURANDS[outcome.main.points[0].measurand]


def about_change(inputs: Inputs, outcome: Outcome) -> str:
    """Empty if there is no last certificate to compare with."""
    if not (inputs.earlier and (changes := outcome.changes)):
        return ""
    measurand = measurand_of(outcome)

    def at_point(change: Change) -> str:
        size, expanded = map(measurand.with_unit, change_texts(change))
        return f"{size} (U = {expanded}) at {change.point}"

    listed = ", ".join(map(at_point, changes))
    if len(changes) > _MOST_LISTED:
        listed = f"at most {at_point(max(changes, key=lambda each: abs(each.size)))}"
    what = "its value as found" if outcome.as_found else "its value"
    manner = " as a temperature" if measurand == TEMPERATURE else ""
    return (
        f"Since certificate {inputs.earlier.certificate_number} of {inputs.earlier.calibrated_on}, "
        f"{what} has changed{manner} by {listed}. "
        "This U holds the uncertainties of both calibrations, at k = 2."
    )
