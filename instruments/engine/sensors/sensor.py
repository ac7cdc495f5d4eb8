"""What every sensor offers."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar, Self

from instruments.engine.curves import FittedCurve
from instruments.engine.inputs import Inputs, Item
from instruments.engine.outcome import CurveResult, Function, PointResult
from instruments.engine.strays import Miss
from instruments.engine.words import words
from its90.checks import Array


class Sensor(ABC):
    """The class is a kind of thermometer and curve; an instance is one with its coefficients.

    An indication is what the thermometer gives, in `unit`.
    """

    model: ClassVar[str]  # the curve's stored name
    label: ClassVar[str]
    unit: ClassVar[str]
    symbol: ClassVar[str]
    quantity: ClassVar[str]
    point_field: ClassVar[str]  # the field of a register's point that holds an indication
    has_sub_ranges: ClassVar[bool] = False
    about_values: ClassVar[str] = ""
    about_errors: ClassVar[str]

    @abstractmethod
    def indication(self, t_c: Array) -> Array: ...

    @abstractmethod
    def temperature(self, indication: float) -> float: ...

    @abstractmethod
    def sensitivity(self, t_c: Array) -> Array:
        """The change of its indication for a kelvin."""

    @classmethod
    @abstractmethod
    def fit(
        cls, inputs: Inputs, t_c: Sequence[float], values: Sequence[float], u_mk: Sequence[float]
    ) -> FittedCurve:
        """Through points whose standard uncertainties are `u_mk`."""

    @classmethod
    @abstractmethod
    def as_printed(cls, curve: CurveResult, item: Item) -> Self:
        """With the coefficients exactly as a certificate prints them."""

    @classmethod
    def from_record(cls, record: Any) -> Self | None:
        """None if this record of the register holds no such curve."""
        return None

    def record_values(self) -> dict[str, Any]:
        """What the register keeps of this curve."""
        return {}

    @classmethod
    @abstractmethod
    def nominal_per_mk(cls, item: Item, value: float, t_c: float) -> float:
        """The change of an indication for a millikelvin, before any curve is known."""

    @classmethod
    @abstractmethod
    def error_k(cls, inputs: Inputs, point: PointResult) -> float | None:
        """What the item shows by its standard curve, minus t₉₀. None if it has no such curve."""

    @classmethod
    @abstractmethod
    def misses(
        cls, inputs: Inputs, t_c: Array, values: Array, u_mk: Array
    ) -> Sequence[Miss | None]:
        """Each point against what the others predict for a sound thermometer of this kind."""

    @classmethod
    def shapes_of_a_change(cls, item: Item, t_c: Array, sizes_mk: Array) -> list[Array]:
        """For `strays.misses`, how it can change between certificates. None if in any way."""
        return []

    @classmethod
    def title_of(cls, function: Function) -> str:
        return words(function.name)

    def table(self, t_c: Array) -> tuple[list[str], Array, Array | None]:
        """For a certificate's annex: the titles, the values, and their slopes if those help."""
        slope = f"d{self.symbol}/dt ({self.unit}/K)"
        titles = ["t₉₀ (°C)", f"{self.symbol} ({self.unit})", slope]
        return titles, self.indication(t_c), self.sensitivity(t_c)

    def shifts_k(self, right: Self, t_c: Array) -> dict[str, Array]:
        """By the way of using the curve, the right temperature for a reading minus this one's."""
        return {"": (self.indication(t_c) - right.indication(t_c)) / right.sensitivity(t_c)}

    @classmethod
    def _in_own_unit(
        cls, item: Item, t_c: Sequence[float], values: Sequence[float], u_mk: Sequence[float]
    ) -> list[float]:
        points = zip(t_c, values, u_mk, strict=True)
        return [u * cls.nominal_per_mk(item, value, t) for t, value, u in points]
