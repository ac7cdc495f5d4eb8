"""Whether a U can be right."""

from collections.abc import Iterator

from instruments.engine import limits
from instruments.engine.checks import two_digits
from instruments.engine.criteria import Criterion
from instruments.engine.filling import TYPED_K
from instruments.engine.findings import Finding, Rule, Weight, figure
from instruments.engine.inputs import RESULT, Inputs
from instruments.engine.measurands import MEASURANDS
from instruments.engine.method import method_named
from instruments.engine.outcome import Outcome

U_IMPOSSIBLE = Rule(
    "u_impossible",
    Weight.BLOCK,
    "U at {point} is {expanded:g} {unit}, far below the {best:g} {unit} of the best laboratories. "
    "Check the units of what was typed: a value may be in kelvin.",
    Criterion.POSSIBLE_U,
)
U_BELOW_ITS_CELL = Rule(
    "u_below_its_cell",
    Weight.BLOCK,
    "The U of {expanded_mk:g} mK that is typed at {point} is less than the {cell_mk:g} mK of its "
    "cell alone. Type it at k = 2 and in mK, or let the budget give it.",
    Criterion.POSSIBLE_U,
)


def u_is_possible(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    """A CMC would raise such a U, but nothing says that the CMC holds for this item."""
    method, fraction = method_named(inputs.method), limits.LEAST_U_PERCENT.of(inputs) / 100
    for point in (*outcome.main.points, *outcome.as_found):
        best, expanded = method.best_u(inputs, point.t90_c), point.expanded.own
        unit, name = MEASURANDS[point.measurand].unit_after_number, f"U at {point.name}"
        yield figure(Criterion.POSSIBLE_U, name, expanded, fraction * best, unit, is_least=True)
        if expanded < fraction * best:
            sizes = {"expanded": two_digits(expanded), "best": two_digits(best)}
            yield U_IMPOSSIBLE(point=point.name, unit=unit, **sizes)


def typed_u_is_possible(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    """Other rows can hide a typed U that is too small, so it is looked at by itself."""
    method, fraction = method_named(inputs.method), limits.LEAST_U_PERCENT.of(inputs) / 100
    for each in inputs.measurements_for(RESULT):
        if (typed_mk := each.expanded_u_mk) is None:
            continue
        if typed_mk < fraction * (best := method.best_u(inputs, each.t90_c, is_in_cell=True)):
            sizes = {"expanded": two_digits(typed_mk), "best": two_digits(best)}
            yield U_IMPOSSIBLE(point=each.point, unit="mK", **sizes)
        for cell in each.reading.recorded:
            if cell.source == "cell_calibration" and typed_mk < TYPED_K * cell.u * (1 - 1e-9):
                cell_mk = two_digits(TYPED_K * cell.u)
                yield U_BELOW_ITS_CELL(point=each.point, expanded_mk=typed_mk, cell_mk=cell_mk)
