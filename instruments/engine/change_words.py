"""The item's change since its last certificate, as it is printed."""

from instruments.engine.inputs import Inputs
from instruments.engine.measurands import MEASURANDS, TEMPERATURE, Measurand
from instruments.engine.outcome import Change, Outcome
from instruments.engine.words import Figure, figure, joined, words
from its90 import round_result

_MOST_LISTED = 6


def change_texts(change: Change, scale: float = 1) -> tuple[str, str]:
    """Its size with a sign, and its U.

    >>> change_texts(Change("Zn", 0.349, 1.23)), change_texts(Change("Zn", -0.01, 1.23))
    (('+0.3', '1.2'), ('0.0', '1.2'))
    """
    size, expanded = round_result(scale * change.size, scale * change.expanded_u)
    return "+" * (float(size) > 0) + size, expanded


def measurand_of(outcome: Outcome) -> Measurand:
    return MEASURANDS[outcome.main.points[0].measurand]


def about_change(inputs: Inputs, outcome: Outcome, in_celsius: bool = False) -> str:
    """Empty if there is no last certificate to compare with."""
    if not (inputs.earlier and (changes := outcome.changes)):
        return ""
    measurand = measurand_of(outcome)

    def with_unit(text: str) -> str:
        return figure(text, "°C") if in_celsius else Figure(measurand.with_unit(text))

    def at_point(change: Change) -> str:
        size, expanded = map(with_unit, change_texts(change, 1e-3 if in_celsius else 1))
        point = Figure(change.point)
        return words(
            "{size} (U = {expanded}) at {point}", size=size, expanded=expanded, point=point
        )

    listed = joined(map(at_point, changes), ", ")
    if len(changes) > _MOST_LISTED:
        largest = max(changes, key=lambda each: abs(each.size))
        listed = words("at most {change}", change=at_point(largest))
    phrase = "Since certificate {number} of {date}, {value} has changed by {changes}."
    if measurand == TEMPERATURE:
        phrase = (
            "Since certificate {number} of {date}, {value} has changed as a temperature by "
            "{changes}."
        )
    change = words(
        phrase,
        number=inputs.earlier.certificate_number,
        date=inputs.earlier.calibrated_on,
        value=words("its value as found" if outcome.as_found else "its value"),
        changes=listed,
    )
    return joined([change, words("This U holds the uncertainties of both calibrations, at k = 2.")])
