"""A noble-metal thermocouple at the freezing points."""

from collections.abc import Sequence

from instruments.engine import columns
from instruments.engine.checks import curve_meets_points
from instruments.engine.columns import Column
from instruments.engine.filling import Place, RowSpec
from instruments.engine.inputs import Inputs
from instruments.engine.method import TOLERANCE_OPTIONS, Method
from instruments.engine.outcome import Outcome
from instruments.methods.thermocouples import budget, calculation
from its90 import fixed_point_at


class Thermocouples(Method):
    name = "thermocouple"
    label = "Thermocouple at fixed points"
    kinds = ("thermocouple",)
    options = dict.fromkeys(("degree", *TOLERANCE_OPTIONS), kinds)
    curves = {"thermocouple": ("thermocouple",)}

    sources = budget.SOURCES
    rows = budget.ROWS
    checks = [curve_meets_points]

    description = (
        "The thermocouple's voltage E was measured at the fixed points of the ITS-90 that the "
        "results name."
    )

    def calculate(self, inputs: Inputs) -> Outcome:
        return calculation.calculate(inputs)

    def place_without_item(self, at: float, specs: Sequence[RowSpec]) -> Place:
        return Place(at, fixed_point_at(at) or "")

    def columns(self, inputs: Inputs) -> list[Column]:
        return [columns.FIXED_POINT, *super().columns(inputs)]


METHOD = Thermocouples()
