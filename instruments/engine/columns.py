"""The typed columns of a table of results. Page, PDF, XML and verifier all work from these."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto

from instruments.engine import figures
from instruments.engine.comparing import SAME_K, SAME_SIZE
from instruments.engine.measurands import TEMPERATURE, Measurand
from instruments.engine.outcome import PointResult
from instruments.engine.sensors import Sensor
from instruments.engine.words import Words, joined, words


class Role(Enum):
    NAME = auto()
    CONDITION = auto()  # at which the value holds
    VALUE = auto()
    DERIVED = auto()  # from the value
    VALUE_UNCERTAINTY = auto()  # U in the value's unit
    UNCERTAINTY = auto()  # U in the budget's unit
    ERROR = auto()
    TOLERANCE = auto()
    VERDICT = auto()


@dataclass(frozen=True)
class Entry:
    """A column at one point."""

    text: str  # as printed; empty where the point has none
    unrounded: float | None = None
    within: float = 0  # how far another machine's calculation may be from it
    expanded_text: str = ""  # its U, in its own unit


@dataclass(frozen=True)
class Column:
    key: str  # ends the column's id in the XML, so it never changes
    role: Role
    symbol: str
    unit: str
    name: str  # in words
    entry: Callable[[PointResult], Entry]
    when_empty: str = ""  # for the XML, whose lists have no gaps

    @property
    def title(self) -> str:
        return joined([words(self.symbol), f"({self.unit})" if self.unit else ""])

    @property
    def in_words(self) -> str:
        return self.name if isinstance(self.name, Words) else words(self.name)

    @property
    def is_numeric(self) -> bool:
        return self.role not in (Role.NAME, Role.VERDICT)


def _temperature(point: PointResult) -> Entry:
    return Entry(point.t90_text, point.t90_c, SAME_K)


def _value(point: PointResult) -> Entry:
    within = SAME_SIZE * abs(point.value_per_unit)
    return Entry(point.value_text, point.value, within, point.expanded_value_text)


def _value_uncertainty(point: PointResult) -> Entry:
    return Entry(figures.electrical_u_text(point))


def _uncertainty(point: PointResult) -> Entry:
    return Entry(point.expanded.text, point.expanded.own)


def _error(point: PointResult) -> Entry:
    return Entry(point.error_text, point.error_k, SAME_K, figures.expanded_k_text(point))


def _tolerance(point: PointResult) -> Entry:
    return Entry(figures.tolerance_text(point), point.tolerance_k, SAME_K)


def temperature_column(symbol: str = "t₉₀", name: str = "Temperature t₉₀") -> Column:
    return Column("t90", Role.CONDITION, symbol, "°C", name, _temperature)


def value_column(symbol: str, unit: str, name: str) -> Column:
    return Column("value", Role.VALUE, symbol, unit, name, _value)


def uncertainty_columns(value_unit: str, measurand: Measurand = TEMPERATURE) -> list[Column]:
    name = "Expanded uncertainty"
    in_budget_unit = joined([words(name), words(measurand.about_uncertainty)], ", ")
    return [
        Column("valueU", Role.VALUE_UNCERTAINTY, "U", value_unit, name, _value_uncertainty),
        Column("u", Role.UNCERTAINTY, "U", measurand.unit, in_budget_unit, _uncertainty),
    ]


FIXED_POINT = Column("point", Role.NAME, "Fixed point", "", "Fixed point", lambda p: Entry(p.name))
CONFORMITY = [
    Column("error", Role.ERROR, "Error", "K", "Error", _error),
    Column("tolerance", Role.TOLERANCE, "Tolerance", "K", "Tolerance", _tolerance),
    Column("verdict", Role.VERDICT, "Conformity", "", "Conformity", lambda p: Entry(p.verdict)),
]


def thermometer_columns(sensor: type[Sensor], *derived: Column) -> list[Column]:
    return [
        temperature_column(),
        value_column(sensor.symbol, sensor.unit, sensor.quantity),
        *derived,
        *uncertainty_columns(sensor.unit),
        *CONFORMITY,
    ]
