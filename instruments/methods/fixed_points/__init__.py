"""A platinum thermometer at the fixed points."""

from collections.abc import Mapping, Sequence
from typing import Any

from instruments.engine import columns
from instruments.engine.checks import agreement, identity, repeats, stability, uncertainty
from instruments.engine.columns import Column, Entry, Role
from instruments.engine.comparing import SAME_K
from instruments.engine.filling import Place, RowSpec, place_of_any_platinum
from instruments.engine.inputs import Inputs
from instruments.engine.method import Method
from instruments.engine.outcome import Outcome, PointResult
from instruments.engine.sensors import Its90Sensor
from instruments.engine.sensors.platinum import PLATINUM
from instruments.engine.words import joined, words
from instruments.methods.fixed_points import budget, calculation, checks
from its90 import round_result

_W_PER_K = 4e-3


def _ratio(point: PointResult) -> Entry:
    if point.w is None:
        return Entry("", expanded_text="0")
    # The point's U is that of W, as a temperature. R(TPW) is R divided by W.
    expanded_w = point.expanded.size * point.value_per_unit * point.w / point.value
    expanded_text = round_result(point.w, expanded_w).uncertainty
    return Entry(point.w_text, point.w, _W_PER_K * SAME_K, expanded_text)


# Only TPW has none: its ratio is 1 by definition, with no uncertainty.
_RATIO = Column("w", Role.DERIVED, "W", "", "Resistance ratio W", _ratio, when_empty="1")


class FixedPoints(Method):
    name = "fixed_point"
    label = "Fixed points"
    kinds = PLATINUM
    options = dict.fromkeys(("current_ma", "sub_ranges", "is_bracketed"), PLATINUM)
    curves = dict.fromkeys(PLATINUM, (Its90Sensor.model,))

    sources = budget.SOURCES
    rows = budget.ROWS
    rows_by_themselves = budget.ROWS_BY_THEMSELVES
    published_budgets = [budget.SLOVAK_EXAMPLE]
    checks = [
        identity.near_its_nominal_value,
        identity.same_as_last_time,
        identity.agrees_with_its_checks,
        agreement.curve_meets_points,
        agreement.changed_as_a_whole,
        checks.lone_point_changed_with_tpw,
        checks.s_is_the_same,
        checks.s_is_possible,
        checks.spare_points_agree,
        checks.self_heating_is_alike,
        checks.tpw_is_repeated,
        checks.hottest_first,
        checks.qualifies_as_sprt,
        repeats.repeats_agree,
        stability.tpw_held_still,
        stability.unchanged_on_receipt,
        stability.found_as_it_was_left,
        stability.stable_after_annealing,
        uncertainty.u_is_possible,
        uncertainty.typed_u_is_possible,
    ]

    description = (
        "The thermometer's resistance was measured at the defining fixed points of the ITS-90 "
        "that the results name. W is the resistance at a point divided by R(TPW), the resistance "
        "at the triple point of water."
    )
    about_curve = (
        "U(t) is the uncertainty of a temperature found from W with these coefficients. It "
        "includes one more measurement of R(TPW), made by the user and as good as this "
        "laboratory's."
    )

    def calculate(self, inputs: Inputs) -> Outcome:
        return calculation.calculate(inputs)

    def rows_never_typed(self, kind: str) -> Mapping[str, str]:
        return {budget.TPW_PROPAGATION: "it follows from the budget at TPW"}

    def rows_not_applicable(self, inputs: Inputs, point: str) -> Mapping[str, str]:
        is_tpw = point == "TPW"
        return {budget.TPW_PROPAGATION: "this is the budget that it propagates"} if is_tpw else {}

    def place_without_item(self, at: float, specs: Sequence[RowSpec]) -> Place:
        return place_of_any_platinum(at, specs)

    def sources_needing_an_item(self, place: Place) -> Sequence[str]:
        return [budget.TPW_PROPAGATION] if place.point == "TPW" else []

    def columns(self, inputs: Inputs) -> list[Column]:
        return [columns.FIXED_POINT, *columns.thermometer_columns(Its90Sensor, _RATIO)]

    def about_points(self, inputs: Inputs, outcome: Outcome) -> str:
        of_w = words(
            "At TPW, U is the uncertainty of R(TPW). At every other point it is the uncertainty "
            "of W, expressed as a temperature, and R is W times the R(TPW) stated here."
        )
        of_r = "U in ohms is that of R, which also holds what cancels in W, as the resistor does."
        has_own_u = any(point.u_only_of_value for point in outcome.main.points)
        return joined([of_w, words(of_r)]) if has_own_u else of_w

    def record_values(self, inputs: Inputs, outcome: Outcome) -> dict[str, Any]:
        """The register holds each point with the U of W, so R keeps the digits that W has."""
        values = super().record_values(inputs, outcome)
        for entered, point in zip(values["points"], outcome.main.points, strict=True):
            if point.u_only_of_value:
                of_w_ohm = point.expanded.size * point.value_per_unit
                entered["resistance_ohm"] = float(round_result(point.value, of_w_ohm).value)
        return values

    def shifts(self, stated: PointResult, right: PointResult) -> dict[str, float]:
        by_r = super().shifts(stated, right)
        if not (stated.w and right.w):
            return by_r
        by_w_mk = (1 - right.w / stated.w) * stated.value / stated.value_per_unit
        return {f"{stated.name} by R": by_r[stated.name], f"{stated.name} by W": by_w_mk}


METHOD = FixedPoints()
