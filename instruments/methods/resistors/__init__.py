"""A standard resistor against a standard resistor, by the ratio that a bridge reads."""

from collections.abc import Iterator, Sequence
from typing import Any

from instruments.engine import best_u, columns
from instruments.engine.checks import identity, repeats, uncertainty
from instruments.engine.columns import Column
from instruments.engine.filling import Place, RowSpec
from instruments.engine.inputs import Inputs
from instruments.engine.measurands import RESISTANCE
from instruments.engine.method import Method, Number, shift_of_value
from instruments.engine.outcome import Outcome, PointResult
from instruments.engine.words import figure, span, words
from instruments.methods.resistors import budget, calculation, checks

USUAL_REFERENCE_C = 23.0


class Resistors(Method):
    name = "resistor_ratio"
    label = "Resistor against resistor"
    measurand = RESISTANCE
    kinds = ("resistor",)
    options = {"current_ma": kinds}
    own_options = [
        Number(
            "reference_temperature_c",
            "reference temperature (°C)",
            0,
            60,
            "The certificate states R at this temperature.",
            USUAL_REFERENCE_C,
        )
    ]
    own_values = [
        Number("ratio", "ratio, item over standard", 1e-4, 1e4, "As the bridge shows it."),
        Number("u_ratio", "type A uncertainty of the ratio", 1e-12, 1e-2, "Repeats need none."),
        Number("item_temperature_c", "item's temperature (°C)", 0, 60),
        Number("standard_temperature_c", "standard's temperature (°C)", 0, 60),
    ]

    sources = budget.SOURCES
    rows = budget.ROWS
    rows_by_themselves = [budget.SINCE_CHECK]
    checks = [
        checks.near_its_nominal_value,
        checks.near_the_reference_temperature,
        checks.corrected_for_its_temperature,
        checks.held_still,
        repeats.repeats_agree,
        identity.same_as_last_time,
        identity.agrees_with_its_checks,
        uncertainty.u_is_possible,
        checks.like_its_last_certificate,
    ]

    description = (
        "The ratio of the item's resistance to that of a standard resistor was measured. The "
        "standard's certified value was corrected for its temperature and its drift, as far as "
        "those are known."
    )
    norm = ""
    single_value = "resistance"

    def calculate(self, inputs: Inputs) -> Outcome:
        return calculation.calculate(inputs)

    def reading_unit(self, kind: str) -> str:
        return "Ω"

    def place_without_item(self, at: float, specs: Sequence[RowSpec]) -> Place:
        return calculation.place_of(at, USUAL_REFERENCE_C)

    def best_u(self, inputs: Inputs, t_c: float, is_in_cell: bool = False) -> float:
        return best_u.RESISTOR_PPM

    def columns(self, inputs: Inputs) -> list[Column]:
        return [
            columns.temperature_column("t", "Reference temperature"),
            columns.value_column("R", "Ω", "Resistance"),
            *columns.uncertainty_columns("Ω", RESISTANCE),
        ]

    def about_points(self, inputs: Inputs, outcome: Outcome) -> str:
        low_c, high_c = (pick(each.t90_c for each in inputs.measurements) for pick in (min, max))
        corrected = words("not corrected for temperature")
        if stated := calculation.coefficients_in_words(inputs):
            corrected = words("corrected with {coefficients}", coefficients=stated)
        return words(
            "R holds at the temperature t and the current that are stated. The item was measured "
            "at {temperatures}, and R is {corrected}. U in 10⁻⁶ is relative to R. It does not "
            "include later drift of the item.",
            temperatures=span(figure(low_c, "°C"), figure(high_c, "°C")),
            corrected=corrected,
        )

    def taken_as_stated(self, inputs: Inputs) -> Iterator[str]:
        temperatures = ", ".join(f"{each.t90_c:g}" for each in inputs.measurements)
        yield f"The item's temperatures: {temperatures} °C"
        if stated := calculation.coefficients_in_words(inputs):
            yield f"The item's {stated}"

    def record_values(self, inputs: Inputs, outcome: Outcome) -> dict[str, Any]:
        (point,) = outcome.main.points
        return {
            "value_ohm": float(point.value_text),
            "expanded_u_ppm": point.expanded.size,
            "reference_temperature_c": point.t90_c,
        }

    def shifts(self, stated: PointResult, right: PointResult) -> dict[str, float]:
        return shift_of_value(stated, right)


METHOD = Resistors()
