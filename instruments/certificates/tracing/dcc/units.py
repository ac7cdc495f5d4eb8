"""D-SI units, however they are spelled, as a dimension and a factor."""

import re
from dataclasses import dataclass
from decimal import Decimal

Dimension = tuple[int, ...]  # powers of the kilogram, metre, second, ampere and kelvin

ONE: Dimension = (0, 0, 0, 0, 0)
AMPERE: Dimension = (0, 0, 0, 1, 0)
KELVIN: Dimension = (0, 0, 0, 0, 1)
OHM: Dimension = (1, 2, -3, -2, 0)
VOLT: Dimension = (1, 2, -3, -1, 0)
ICE_POINT_K = Decimal("273.15")

# With the power of ten that each holds.
_NAMES: dict[str, tuple[Dimension, int]] = {
    "one": (ONE, 0),
    "percent": (ONE, -2),
    "ppm": (ONE, -6),
    "kilogram": ((1, 0, 0, 0, 0), 0),
    "gram": ((1, 0, 0, 0, 0), -3),
    "metre": ((0, 1, 0, 0, 0), 0),
    "second": ((0, 0, 1, 0, 0), 0),
    "ampere": (AMPERE, 0),
    "kelvin": (KELVIN, 0),
    "degreecelsius": (KELVIN, 0),
    "ohm": (OHM, 0),
    "volt": (VOLT, 0),
}
_PREFIXES = {"pico": -12, "nano": -9, "micro": -6, "milli": -3, "centi": -2, "kilo": 3, "mega": 6}
_LARGEST_EXPONENT = 60
_FACTOR = re.compile(
    rf"(\\per)?(?:\\({'|'.join(_PREFIXES)}))?\\({'|'.join(_NAMES)})(?:\\tothe\{{([+-]?\d)\}})?"
)


def per_kelvin(power: int) -> Dimension:
    return (0, 0, 0, 0, -power)


@dataclass(frozen=True)
class Unit:
    dimension: Dimension
    factor: Decimal  # to the coherent SI unit
    is_celsius: bool


def read_unit(text: str) -> Unit | None:
    r"""None for a unit that no thermometer's record has.

    >>> read_unit(r"\kilogram\metre\tothe{2}\ampere\tothe{-2}\second\tothe{-3}").dimension == OHM
    True
    >>> read_unit(r"\micro\volt").factor
    Decimal('0.000001')
    """
    text, at, sign = text.strip().lower(), 0, 1
    dimension, exponent = ONE, 0
    while at < len(text) < 200 and (factor := _FACTOR.match(text, at)):
        per, prefix, name, power_text = factor.groups()
        sign = -1 if per else sign
        (own, own_exponent), power = _NAMES[name], sign * int(power_text or 1)
        dimension = tuple(a + power * b for a, b in zip(dimension, own, strict=True))
        exponent += power * (own_exponent + _PREFIXES.get(prefix, 0))
        at = factor.end()
    if not text or at < len(text) or abs(exponent) > _LARGEST_EXPONENT:
        return None
    return Unit(dimension, Decimal(10) ** exponent, dimension == KELVIN and "celsius" in text)
