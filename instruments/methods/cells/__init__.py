"""A cell against a reference cell, by one thermometer in both on the same days."""

from collections.abc import Sequence
from typing import Any

from instruments.engine import columns
from instruments.engine.checks import identity, repeats, uncertainty
from instruments.engine.columns import Column
from instruments.engine.filling import Place, RowSpec, place_of_any_platinum
from instruments.engine.inputs import Inputs
from instruments.engine.method import Method, shift_of_value
from instruments.engine.outcome import Outcome, PointResult
from instruments.engine.sources import DRIFT_OF_A_CELL
from instruments.engine.words import words
from instruments.methods.cells import budget, calculation, checks

_OF_A_WATER_CELL = (
    "The offset holds at the water's surface, so the user corrects for the hydrostatic head. It "
    "includes the effect of the water's isotopic composition."
)
_OF_ANOTHER_CELL = (
    "The offset holds at the liquid's surface, and the user corrects for the hydrostatic head. For "
    "a melting or freezing point it holds at 101 325 Pa, and the user corrects for the pressure."
)


class Cells(Method):
    name = "cell_comparison"
    label = "Cell against cell"
    kinds = ("cell",)
    reads_the_item = False
    options = {"current_ma": kinds}

    sources = budget.SOURCES
    rows = budget.ROWS
    rows_by_themselves = DRIFT_OF_A_CELL
    checks = [
        checks.near_its_fixed_point,
        identity.same_as_last_time,
        identity.agrees_with_its_checks,
        repeats.repeats_agree,
        checks.thermometer_held_still,
        uncertainty.u_is_possible,
        uncertainty.typed_u_is_possible,
    ]
    cancelling_errors = {
        "reference": "{name} was in both cells on each day, so a steady error of it cancels."
    }

    description = (
        "One thermometer was read in the cell and in the laboratory's reference cell, on each of "
        "several days. The offset is the cell's temperature minus the value that the ITS-90 gives "
        "its fixed point: a negative offset means that the cell is colder."
    )
    single_value = "offset"

    def calculate(self, inputs: Inputs) -> Outcome:
        return calculation.calculate(inputs)

    def reading_unit(self, kind: str) -> str:
        return "Ω"  # of the thermometer in it

    def place_without_item(self, at: float, specs: Sequence[RowSpec]) -> Place:
        return place_of_any_platinum(at, specs)

    def columns(self, inputs: Inputs) -> list[Column]:
        return [
            columns.FIXED_POINT,
            columns.temperature_column(),
            columns.value_column("Offset", "mK", "The cell's temperature minus the fixed point's"),
            *columns.uncertainty_columns("mK"),
        ]

    def about_points(self, inputs: Inputs, outcome: Outcome) -> str:
        return words(_OF_A_WATER_CELL if inputs.item.fixed_point == "TPW" else _OF_ANOTHER_CELL)

    def record_values(self, inputs: Inputs, outcome: Outcome) -> dict[str, Any]:
        (point,) = outcome.main.points
        return {
            "offset_mk": float(point.value_text),
            "expanded_u_mk": point.expanded.size,
            "offset_includes_isotopes": point.name == "TPW",
        }

    def shifts(self, stated: PointResult, right: PointResult) -> dict[str, float]:
        return shift_of_value(stated, right)


METHOD = Cells()
