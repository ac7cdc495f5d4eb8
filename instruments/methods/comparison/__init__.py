"""A thermometer against reference SPRTs in a bath or furnace."""

from collections.abc import Mapping, Sequence

from instruments.engine import best_u
from instruments.engine.checks import (
    agreement,
    identity,
    repeats,
    stability,
    thermocouple,
    uncertainty,
)
from instruments.engine.filling import Place, RowSpec
from instruments.engine.inputs import Inputs
from instruments.engine.method import NO_CURVE, TOLERANCE_OPTIONS, Method
from instruments.engine.outcome import Outcome
from instruments.engine.sensors.platinum import PLATINUM
from instruments.methods.comparison import budget, calculation
from instruments.methods.comparison.checks import adjustable, shape, steadiness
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
    rows_by_themselves = budget.ROWS_BY_THEMSELVES
    published_budgets = [budget.TARTU_EXAMPLE]
    checks = [
        identity.near_its_nominal_value,
        identity.near_its_standard_curve,
        identity.same_as_last_time,
        identity.agrees_with_its_checks,
        references_agree,
        agreement.curve_meets_points,
        agreement.changed_as_a_whole,
        thermocouple.leads_to_zero,
        shape.points_agree_with_tpw,
        shape.slope_is_that_of_platinum,
        steadiness.bath_and_item_had_settled,
        adjustable.shows_its_resolution,
        adjustable.adjustment_helped,
        shape.no_lead_in_series,
        steadiness.held_between_visits,
        repeats.repeats_agree,
        stability.tpw_held_still,
        stability.unchanged_on_receipt,
        stability.found_as_it_was_left,
        stability.stable_after_annealing,
        uncertainty.u_is_possible,
        uncertainty.typed_u_is_possible,
    ]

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

    def best_u(self, inputs: Inputs, t_c: float, is_in_cell: bool = False) -> float:
        in_cell_mk = super().best_u(inputs, t_c)
        return in_cell_mk if is_in_cell else max(in_cell_mk, best_u.COMPARISON_MK)

    def sources_needing_an_item(self, place: Place) -> Sequence[str]:
        return ["resolution"]


METHOD = Comparison()
