"""What is checked of a calibration at the fixed points alone."""

from collections.abc import Iterator
from itertools import pairwise

from instruments.engine.findings import Finding, Rule, Weight
from instruments.engine.inputs import RESULT, Inputs
from instruments.engine.outcome import Outcome

ONE_TPW_READING = Rule(
    "one_tpw_reading",
    Weight.WARNING,
    "One TPW reading serves every point, so a change of R(TPW) would go unseen.",
)
NOT_HOTTEST_FIRST = Rule(
    "not_hottest_first", Weight.WARNING, "The points were not measured from the hottest down."
)
NOT_AN_SPRT = Rule(
    "not_an_sprt", Weight.WARNING, "It does not qualify as an SPRT, and is called a PRT: {words}."
)


def tpw_is_repeated(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    points = [each.point for each in inputs.measurements_for(RESULT)]
    if points.count("TPW") == 1 and len(points) > 2:
        yield ONE_TPW_READING()


def hottest_first(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    """Only a file's clock vouches for the order, so typed values are passed over."""
    measurements = inputs.measurements_for(RESULT)
    hot_c = [each.t90_c for each in measurements if each.t90_c > 1 and each.reading.reduction_id]
    if any(later > earlier + 1 for earlier, later in pairwise(hot_c)):
        yield NOT_HOTTEST_FIRST()


def qualifies_as_sprt(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    curve = outcome.main.curve
    if curve and curve.qualification == "PRT" and inputs.item.kind == "sprt":
        yield NOT_AN_SPRT(words=curve.qualification_reason)
