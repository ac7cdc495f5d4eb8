"""What a method measures. That decides the unit of its budgets, and of its CMCs' ranges."""

from dataclasses import dataclass

# A bath set to 200 °C may settle at 200.03 °C, and is still the 200 °C point.
SET_POINT_GRACE_K = 0.5


@dataclass(frozen=True)
class Measurand:
    """A suffix ends the name of each stored number in that unit: `low_c`, `combined_mk`."""

    name: str
    range_unit: str
    range_suffix: str
    range_grace: float  # how far a CMC reaches beyond the ends of its range
    unit: str
    suffix: str
    typed_units: tuple[str, ...]  # those in which a budget's row can be typed
    about_uncertainty: str

    @property
    def unit_after_number(self) -> str:
        return f"× {self.unit}" if self.unit[0].isdigit() else self.unit

    def with_unit(self, size: str) -> str:
        """
        >>> TEMPERATURE.with_unit("8.1"), RESISTANCE.with_unit("1.7")
        ('8.1 mK', '1.7 × 10⁻⁶')
        """
        return f"{size} {self.unit_after_number}"


TEMPERATURE = Measurand(
    name="temperature",
    range_unit="°C",
    range_suffix="c",
    range_grace=SET_POINT_GRACE_K,
    unit="mK",
    suffix="mk",
    typed_units=("mK", "ppm", "reading", "mm", "Pa"),
    about_uncertainty="as a temperature",
)
RESISTANCE = Measurand(
    name="resistance",
    range_unit="Ω",
    range_suffix="ohm",
    range_grace=0,  # the item's nominal value is what must lie in the range
    unit="10⁻⁶",
    suffix="ppm",
    typed_units=("ppm", "reading"),
    about_uncertainty="relative to the value",
)
MEASURANDS = {each.name: each for each in (TEMPERATURE, RESISTANCE)}
