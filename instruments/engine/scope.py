"""Which parts of a result lie beyond the laboratory's CMCs. Page, PDF and XML share this."""

from collections.abc import Iterable
from functools import reduce

from instruments.engine.claims import Claim
from instruments.engine.figures import celsius_text
from instruments.engine.inputs import Inputs
from instruments.engine.measurands import TEMPERATURE
from instruments.engine.outcome import Function, Outcome, PointResult
from instruments.engine.words import figure, words
from its90.fixed_points import TPW_C

Stretch = tuple[float, float]


def is_marked(inputs: Inputs) -> bool:
    """The first rules marked only the points."""
    return inputs.rules >= 2


def _points(outcome: Outcome) -> list[PointResult]:
    return [*(point for each in outcome.solutions for point in each.points), *outcome.as_found]


def stretches_beyond(low_c: float, high_c: float, claims: Iterable[Claim]) -> list[Stretch]:
    """The parts of a range that no CMC covers. A gap within the CMCs' grace is none.

    >>> claims = [Claim("T/1", 0, 60, (5,), 2), Claim("T/2", 90, 200, (9,), 2)]
    >>> stretches_beyond(-40, 200.03, claims)
    [(-40, 0.0), (60.0, 90.0)]
    """
    grace, stretches = TEMPERATURE.range_grace, []
    # The end of the CMCs so far, and how far they reach with their grace.
    end_c, reach_c = low_c, low_c
    for claim in sorted(claims, key=lambda each: each.low):
        if claim.low - grace > high_c or claim.high + grace < reach_c:
            continue
        if claim.low - grace > reach_c:
            stretches.append((end_c, min(claim.low, high_c)))
        end_c, reach_c = max(claim.high, low_c), claim.high + grace
    return [*stretches, (end_c, high_c)] if reach_c < high_c else stretches


def beyond_in(function: Function, inputs: Inputs) -> list[Stretch]:
    if not is_marked(inputs):
        return []
    return stretches_beyond(function.low_c, function.high_c, inputs.claims)


def about_function(function: Function, inputs: Inputs) -> str:
    """Where its coefficients are outside the scope, as a sentence. Empty if that is nowhere."""
    if not (stretches := beyond_in(function, inputs)):
        return ""
    where = words("over their whole range")
    if stretches != [(function.low_c, function.high_c)]:
        ends = ([figure(celsius_text(end_c), "°C") for end_c in each] for each in stretches)
        parts = (words("between {low} and {high}", low=low, high=high) for low, high in ends)
        where = reduce(lambda one, other: words("{one}, and {other}", one=one, other=other), parts)
    return words(
        "Outside the scope: no CMC of the laboratory covers these coefficients {where}.",
        where=where,
    )


def about_cycles(inputs: Inputs) -> str:
    """The same of R(TPW) as found and after annealing."""
    if not is_marked(inputs) or any(claim.covers(TPW_C) for claim in inputs.claims):
        return ""
    return words("Outside the scope: no CMC of the laboratory covers these values of R(TPW).")


def beyond_along_curve(inputs: Inputs, outcome: Outcome) -> list[Stretch]:
    curve = outcome.main.curve
    if curve is None or not is_marked(inputs):
        return []
    return stretches_beyond(min(curve.t_c), max(curve.t_c), inputs.claims)


def has_point_within(outcome: Outcome) -> bool:
    return any(each.expanded.service_id for each in _points(outcome))


def is_wholly_beyond(inputs: Inputs, outcome: Outcome) -> bool:
    return is_marked(inputs) and not has_point_within(outcome)


def is_partly_beyond(inputs: Inputs, outcome: Outcome) -> bool:
    if not is_marked(inputs) or is_wholly_beyond(inputs, outcome):
        return False
    functions = (f for each in outcome.solutions if each.curve for f in each.curve.functions)
    has_point = not all(each.expanded.service_id for each in _points(outcome))
    return has_point or any(beyond_in(each, inputs) for each in functions)
