"""A result as tables. They are made from the stored outcome, which no later release rewrites."""

from dataclasses import dataclass

from instruments.engine.columns import Column
from instruments.engine.inputs import Inputs
from instruments.engine.method import method_named
from instruments.engine.outcome import CurveResult, Outcome, PointResult
from instruments.engine.words import figure, words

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
        if self.current_ma:
            return words("at {current}", current=figure(self.current_ma, "mA"))
        return words("at zero current")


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
