"""A result as tables. They are made from the stored outcome, which no later release rewrites."""

from dataclasses import dataclass

from instruments.engine.columns import Column
from instruments.engine.inputs import Inputs
from instruments.engine.method import method_named
from instruments.engine.outcome import CurveResult, Outcome, PointResult
from its90 import round_result

MAIN, ZERO_CURRENT, AS_FOUND = "main", "zeroCurrent", "asFound"


@dataclass(frozen=True)
class ResultTable:
    key: str  # begins the ids of its figures in the XML
    current_ma: float | None
    points: tuple[PointResult, ...]
    columns: list[Column]
    curve: CurveResult | None = None

    @property
    def at_current(self) -> str:
        if self.current_ma is None:
            return ""
        return f"at {self.current_ma:g} mA" if self.current_ma else "at zero current"


def result_tables(inputs: Inputs, outcome: Outcome) -> list[ResultTable]:
    """The main one, any at zero current, and any as found, in that order."""
    columns = method_named(inputs.method).columns(inputs)

    def filled(points: tuple[PointResult, ...]) -> list[Column]:
        return [each for each in columns if any(each.entry(point).text for point in points)]

    tables = [
        ResultTable(key, each.current_ma, each.points, filled(each.points), each.curve)
        for key, each in zip((MAIN, ZERO_CURRENT), outcome.solutions, strict=False)
    ]
    if as_found := outcome.as_found:
        tables.append(ResultTable(AS_FOUND, outcome.main.current_ma, as_found, filled(as_found)))
    return tables


def printed_figures(inputs: Inputs, outcome: Outcome) -> list[object]:
    """The results as a certificate prints them: its tables, its coefficients, and U along them."""
    figures: list[object] = []
    for table in result_tables(inputs, outcome):
        figures += [each.entry(point).text for point in table.points for each in table.columns]
        if curve := table.curve:
            figures += [function.coefficients for function in curve.functions]
            figures += [round_result(0, each).uncertainty for each in curve.expanded_u_mk]
    return figures
