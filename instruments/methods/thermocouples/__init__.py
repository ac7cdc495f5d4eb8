"""A noble-metal thermocouple at the freezing points."""

from collections.abc import Sequence

from instruments.engine import columns
from instruments.engine.checks import agreement, identity, repeats, thermocouple, uncertainty
from instruments.engine.columns import Column
from instruments.engine.filling import Place, RowSpec
from instruments.engine.inputs import Inputs
from instruments.engine.method import TOLERANCE_OPTIONS, Method
from instruments.engine.outcome import Outcome
from instruments.engine.sources import DRIFT_OF_A_CELL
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
    rows_by_themselves = DRIFT_OF_A_CELL
    checks = [
        identity.near_its_standard_curve,
        identity.same_as_last_time,
        agreement.curve_meets_points,
        agreement.points_agree,
        thermocouple.leads_to_zero,
        agreement.changed_as_a_whole,
        repeats.repeats_agree,
        uncertainty.u_is_possible,
        uncertainty.typed_u_is_possible,
    ]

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
