"""What a series can measure, and the units in which a file may give it."""

from dataclasses import dataclass
from enum import StrEnum


class Quantity(StrEnum):
    RATIO = "ratio"
    RESISTANCE = "resistance"
    EMF = "emf"
    TEMPERATURE = "temperature"


QUANTITY_LABELS: dict[str, str] = {
    each.value: "Voltage" if each == Quantity.EMF else each.capitalize() for each in Quantity
}
STORED_UNITS: dict[str, str] = {
    Quantity.RATIO: "",
    Quantity.RESISTANCE: "Ω",
    Quantity.EMF: "µV",
    Quantity.TEMPERATURE: "°C",
}


@dataclass(frozen=True)
class Unit:
    """The stored value is the file's times `factor`, plus `offset`."""

    quantity: str
    factor: float = 1
    offset: float = 0


UNITS = {
    "ratio": Unit(Quantity.RATIO),
    "Ω": Unit(Quantity.RESISTANCE),
    "kΩ": Unit(Quantity.RESISTANCE, 1e3),
    "mΩ": Unit(Quantity.RESISTANCE, 1e-3),
    "µΩ": Unit(Quantity.RESISTANCE, 1e-6),
    "MΩ": Unit(Quantity.RESISTANCE, 1e6),
    "°C": Unit(Quantity.TEMPERATURE),
    "m°C": Unit(Quantity.TEMPERATURE, 1e-3),
    "°F": Unit(Quantity.TEMPERATURE, 5 / 9, -160 / 9),
    "K": Unit(Quantity.TEMPERATURE, offset=-273.15),
    "V": Unit(Quantity.EMF, 1e6),
    "mV": Unit(Quantity.EMF, 1e3),
    "µV": Unit(Quantity.EMF),
    "nV": Unit(Quantity.EMF, 1e-3),
}
UNITS_OF_FIRST_RULES = {
    name: UNITS[name] for name in ("ratio", "Ω", "kΩ", "mΩ", "°C", "K", "V", "mV", "µV")
}
UNIT_CHOICES = [
    (name, "Bridge ratio" if name == "ratio" else f"{QUANTITY_LABELS[unit.quantity]} in {name}")
    for name, unit in UNITS.items()
]
