"""What the apps know of a way of calibrating. Each one is a package in `instruments.methods`.

This half needs no Django, so evidence can be recomputed with it. The half that reads the database
is that package's `gathering` module. CONTRIBUTING.md shows how to add a method.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from typing import Any, ClassVar

from instruments.engine import best_u
from instruments.engine.columns import Column, thermometer_columns
from instruments.engine.filling import Place, RowSpec
from instruments.engine.findings import Finding
from instruments.engine.inputs import Inputs
from instruments.engine.measurands import TEMPERATURE, Measurand
from instruments.engine.outcome import Outcome, PointResult
from instruments.engine.sensors import SENSORS, Sensor
from instruments.engine.sources import Sources
from instruments.engine.words import words
from its90 import Its90Error

Check = Callable[[Inputs, Outcome], Iterable[Finding]]
Kinds = tuple[str, ...]  # as the register names them

NO_CURVE = "none"
# The options that a statement of conformity to the customer's tolerance takes.
TOLERANCE_OPTIONS = ("tolerance_k", "decision_rule", "guard_band_factor")


@dataclass(frozen=True)
class Number:
    """A number that only one method asks for. It becomes a column, and so needs a migration."""

    name: str
    label: str
    low: float
    high: float
    help_text: str = ""
    usual: float | None = None


@dataclass(frozen=True)
class PublishedBudget:
    """Another laboratory's budget with its values, which a reviewer can add as a template."""

    name: str
    source: str
    rows: Sequence[RowSpec]


class Method(ABC):
    name: ClassVar[str]  # stored, so it never changes
    label: ClassVar[str]  # a new laboratory's template is named so too
    measurand: ClassVar[Measurand] = TEMPERATURE
    kinds: ClassVar[Kinds]
    uses_runs: ClassVar[bool] = False  # its readings come from comparison runs
    reads_the_item: ClassVar[bool] = True  # and not a standard that is placed in the item

    # By a calibration's option, the kinds that it suits. Forms, rules and runs all ask `suits`.
    options: ClassVar[Mapping[str, Kinds]] = {}
    # By kind, the curves that can be fitted; the first is the usual one.
    curves: ClassVar[Mapping[str, tuple[str, ...]]] = {}
    own_options: ClassVar[Sequence[Number]] = ()  # of a calibration; each must be given
    own_values: ClassVar[Sequence[Number]] = ()  # of a measurement

    sources: ClassVar[Sources]
    rows: ClassVar[Sequence[RowSpec]]  # of its shipped template
    # Each is added where a record gives it a value and the budget has no row for that source.
    rows_by_themselves: ClassVar[Sequence[RowSpec]] = ()
    published_budgets: ClassVar[Sequence[PublishedBudget]] = ()
    checks: ClassVar[Sequence[Check]] = ()
    # By a standard's role, why a steady error of it leaves the result as it is.
    cancelling_errors: ClassVar[Mapping[str, str]] = {}

    description: ClassVar[str]
    norm: ClassVar[str] = "ITS-90"
    about_curve: ClassVar[str] = (
        "U(t) is the uncertainty of a temperature found with these coefficients. It includes the "
        "scatter of the points about the curve."
    )
    single_value: ClassVar[str] = ""  # what the result is called, if it is one value

    @abstractmethod
    def calculate(self, inputs: Inputs) -> Outcome:
        """Raises `Incomplete` for what is missing, and `Its90Error` for what cannot be right."""

    def suits(self, option: str, kind: str) -> bool:
        is_own = any(each.name == option for each in self.own_options)
        return is_own or kind in self.options.get(option, ())

    def sensor(self, kind: str, curve: str = "") -> type[Sensor]:
        """The thermometer as this curve describes it, or else as its kind's usual one does."""
        is_chosen = self.suits("curve", kind) and curve in SENSORS
        return SENSORS[curve if is_chosen else self.curves[kind][0]]

    def fits_sub_ranges(self, kind: str, curve: str) -> bool:
        return kind in self.curves and self.sensor(kind, curve).has_sub_ranges

    def reading_unit(self, kind: str) -> str:
        return self.sensor(kind).unit

    def rows_never_typed(self, kind: str) -> Mapping[str, str]:
        """By source, why such a row takes no typed value for this kind of item."""
        return {}

    def rows_not_applicable(self, inputs: Inputs, point: str) -> Mapping[str, str]:
        """By source, why such a row has no place in the budget at this point."""
        return {}

    @abstractmethod
    def place_without_item(self, at: float, specs: Sequence[RowSpec]) -> Place:
        """Where a template's typed values are added up on their own, as for a CMC at `at`."""

    def best_u(self, inputs: Inputs, t_c: float, is_in_cell: bool = False) -> float:
        """About the smallest U that any laboratory states, for a point or a reading in a cell."""
        is_thermocouple = inputs.item.kind == "thermocouple"
        return best_u.THERMOCOUPLE_MK if is_thermocouple else best_u.at_fixed_point_mk(t_c)

    def sources_needing_an_item(self, place: Place) -> Sequence[str]:
        """Those that are left out of such a budget."""
        return ()

    def columns(self, inputs: Inputs) -> list[Column]:
        """Of its tables of results. A column that is empty at every point is not shown."""
        return thermometer_columns(self.sensor(inputs.item.kind, inputs.curve))

    def about_points(self, inputs: Inputs, outcome: Outcome) -> str:
        """What a user must know to apply the results."""
        return words(self.sensor(inputs.item.kind, inputs.curve).about_values)

    def taken_as_stated(self, inputs: Inputs) -> Iterable[str]:
        """Its own typed inputs, in words, for `labcal verify` to list beside the typed readings."""
        return ()

    def record_values(self, inputs: Inputs, outcome: Outcome) -> dict[str, Any]:
        """What its certificate enters in the register, always as it is printed."""
        sensor, solution = self.sensor(inputs.item.kind, inputs.curve), outcome.main
        points = [
            {
                "t90_c": float(point.t90_text),
                sensor.point_field: float(point.value_text),
                "expanded_u_mk": point.expanded.size,
            }
            for point in solution.points
        ]
        values: dict[str, Any] = {"points": points}
        if self.suits("current_ma", inputs.item.kind):
            values["current_ma"] = solution.current_ma
        if solution.curve:
            values |= sensor.as_printed(solution.curve, inputs.item).record_values()
        return values

    def shifts(self, stated: PointResult, right: PointResult) -> dict[str, float]:
        """By what it is called, the right result minus the stated one, in the budget's unit.

        For a thermometer, that is the right temperature for a reading minus the stated one.
        """
        moved = (right.value - stated.value) / stated.value_per_unit
        return {stated.name: 1000 * (right.t90_c - stated.t90_c) - moved}


def shift_of_value(stated: PointResult, right: PointResult) -> dict[str, float]:
    """`Method.shifts` for a result that is a value of the item, and not a temperature."""
    return {stated.name: (right.value - stated.value) / stated.value_per_unit}


@cache
def methods() -> dict[str, Method]:
    """By name. For each kind of item, the first that serves it is the usual one."""
    # By name, because the methods import the apps and no app may import a method.
    registry = import_module("instruments.methods")
    found = (import_module(f"{registry.__name__}.{name}").METHOD for name in registry.INSTALLED)
    return {method.name: method for method in found}


def method_named(name: str) -> Method:
    if name not in methods():
        raise Its90Error(f"this LabCal has no method called {name}")
    return methods()[name]


def methods_for(kind: str) -> list[Method]:
    return [method for method in methods().values() if kind in method.kinds]


def method_for_runs(kind: str) -> Method | None:
    """The one by which an item of this kind is calibrated when it is put into a run."""
    return next((method for method in methods_for(kind) if method.uses_runs), None)


def usual_method_of_runs() -> Method:
    return next(method for method in methods().values() if method.uses_runs)


def method_labels() -> dict[str, str]:
    return {method.name: method.label for method in methods().values()}
