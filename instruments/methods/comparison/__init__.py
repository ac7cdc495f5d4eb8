"""A thermometer against reference SPRTs in a bath or furnace."""

from collections.abc import Mapping, Sequence

from instruments.engine.checks import (
    curve_meets_points,
    stable_after_annealing,
    unchanged_on_receipt,
)
from instruments.engine.filling import Place, RowSpec
from instruments.engine.inputs import Inputs
from instruments.engine.method import NO_CURVE, TOLERANCE_OPTIONS, Method
from instruments.engine.outcome import Outcome
from instruments.engine.sensors.platinum import PLATINUM
from instruments.methods.comparison import budget, calculation
from instruments.methods.comparison.references import references_agree


class Comparison(Method):
    name = "comparison"
    label = "Comparison"
    kinds = (*PLATINUM, "thermocouple", "thermometer")
    uses_runs = True
    options = {
        "current_ma": PLATINUM,
        "curve": kinds,
        "degree": ("thermocouple", "thermometer"),
        "resolution_k": ("thermometer",),
        "sub_ranges": PLATINUM,
        **dict.fromkeys(("tolerance_class", "element"), ("prt",)),
        # An SPRT has no standard curve to be judged against.
        **dict.fromkeys(TOLERANCE_OPTIONS, ("prt", "thermocouple", "thermometer")),
    }
    curves = {
        "sprt": ("its90",),
        "prt": ("cvd", "its90", NO_CURVE),
        "thermocouple": ("thermocouple", NO_CURVE),
        "thermometer": ("polynomial", NO_CURVE),
    }

    sources = budget.SOURCES
    rows = budget.ROWS
    published_budgets = [budget.TARTU_EXAMPLE]
    checks = [references_agree, curve_meets_points, unchanged_on_receipt, stable_after_annealing]

    description = (
        "The item was compared with a reference thermometer, or the mean of several, at each of "
        "the steady temperatures that the results name."
    )

    def calculate(self, inputs: Inputs) -> Outcome:
        return calculation.calculate(inputs, self.sensor(inputs.item.kind, inputs.curve))

    def rows_never_typed(self, kind: str) -> Mapping[str, str]:
        return budget.NOT_OF_AN_ITEM[self.reading_unit(kind)]

    def rows_not_applicable(self, inputs: Inputs, point: str) -> Mapping[str, str]:
        return budget.not_applicable(inputs, self.reading_unit(inputs.item.kind))

    def place_without_item(self, at: float, specs: Sequence[RowSpec]) -> Place:
        return Place(at)

    def sources_needing_an_item(self, place: Place) -> Sequence[str]:
        return ["resolution"]


METHOD = Comparison()
