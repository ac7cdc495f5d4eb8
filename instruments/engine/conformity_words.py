"""The statement of conformity in words, from its points. Page, PDF and XML share them."""

from collections.abc import Sequence
from dataclasses import dataclass

from instruments.engine.inputs import Inputs
from instruments.engine.outcome import Outcome, PointResult
from instruments.engine.verdicts import as_typed
from instruments.engine.words import Figure, figure, joined, words
from its90 import TOLERANCE_CLASSES
from its90.conformity import DECISION_RULES, VERDICTS

_RULES = {
    "simple": "A point passes if its error lies within the tolerance; U is not taken into account.",
    "guard_band": "A point passes if its error lies within the tolerance less the guard band w.",
    "four_states": (
        "A point passes if its error lies within the tolerance less the guard band w, and fails "
        "if it lies beyond the tolerance plus w. In between it is a conditional pass within the "
        "tolerance, and a conditional fail outside it."
    ),
}
_ON_A_LIMIT = (
    "An error on a limit counts as within it, and one near a limit has the digits that its "
    "verdict needs."
)


@dataclass(frozen=True)
class Verdict:
    """On one table of points."""

    state: str  # "as left" or "as found"; empty if there is only one table
    verdict: str
    ends: tuple[str, str]  # of the points that were judged, in °C as printed
    judged: str  # "at the 3 points from 0.00 °C to 100.00 °C"
    not_judged: str  # a sentence; empty if every point was judged


def _in_full(number: float, inputs: Inputs) -> str:
    return as_typed(number) if inputs.rules >= 2 else f"{number:g}"


def specification_words(inputs: Inputs, unit: str = "K") -> str:
    specification = inputs.specification
    assert specification
    if not specification.tolerance_class:
        tolerance = figure(f"±{_in_full(specification.tolerance_k or 0, inputs)}", unit)
        return words("the customer's tolerance of {tolerance}", tolerance=tolerance)
    element = words("wire-wound" if specification.element == "wire" else "film")
    name = specification.tolerance_class
    return words("IEC 60751 class {name} ({element})", name=name, element=element)


def rule_words(inputs: Inputs) -> str:
    specification = inputs.specification
    assert specification
    band = Figure(f"w = {_in_full(specification.guard_band_factor, inputs)}·U")
    rule = specification.decision_rule
    return joined([words(DECISION_RULES[rule]), "" if rule == "simple" else band], ", ")


def about_rule(inputs: Inputs) -> str:
    if inputs.specification is None:
        return ""
    rule = words(_RULES[inputs.specification.decision_rule])
    return joined([rule, words(_ON_A_LIMIT)]) if inputs.rules >= 2 else rule


def _not_judged(points: Sequence[PointResult], inputs: Inputs) -> str:
    if not points:
        return ""
    assert inputs.specification  # only a class has a range
    tolerance = TOLERANCE_CLASSES[inputs.specification.tolerance_class]
    low, high = (figure(end_c, "°C") for end_c in tolerance.range_c(inputs.specification.element))
    *others, last = (figure(point.t90_text, "°C") for point in points)
    left_out = words(
        "The point at {last} was not judged, because the class is defined only from {low} to "
        "{high}.",
        last=last,
        low=low,
        high=high,
    )
    if others:
        left_out = words(
            "The points at {others} and {last} were not judged, because the class is defined only "
            "from {low} to {high}.",
            others=joined(others, ", "),
            **left_out.parts,
        )
    return joined([left_out, words("The verdict says nothing of the item there.")])


def _verdict(state: str, verdict: str, points: Sequence[PointResult], inputs: Inputs) -> Verdict:
    ordered = sorted(points, key=lambda point: point.t90_c)
    judged = [point.t90_text for point in ordered if point.verdict in VERDICTS]
    low, high, count = figure(judged[0], "°C"), figure(judged[-1], "°C"), str(len(judged))
    where = words("at the {count} points from {low} to {high}", count=count, low=low, high=high)
    return Verdict(
        words(state),
        words(verdict),
        (judged[0], judged[-1]),
        where if len(judged) > 1 else words("at {point} only", point=low),
        _not_judged([point for point in ordered if point.verdict not in VERDICTS], inputs),
    )


def verdicts_of(inputs: Inputs, outcome: Outcome) -> list[Verdict]:
    """The main one, then any as found. There are none by the first rules, which named no range."""
    if (conformity := outcome.conformity) is None or inputs.rules < 2:
        return []
    if not outcome.as_found:
        return [_verdict("", conformity.verdict, outcome.main.points, inputs)]
    return [
        _verdict("as left", conformity.verdict, outcome.main.points, inputs),
        _verdict("as found", conformity.as_found_verdict, outcome.as_found, inputs),
    ]
