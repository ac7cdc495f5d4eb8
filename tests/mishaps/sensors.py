"""What an instrument truly reads. A unit is a millikelvin or, for a resistor, a part in 10⁶."""

from dataclasses import dataclass, replace
from math import log

from tests.mishaps.scale import POINT_C, TPW_C, polynomial, reference_emf_uv, reference_ratio

X_SN, X_ZN = (reference_ratio(POINT_C[point]) - 1 for point in ("Sn", "Zn"))
COLDEST_C, HOTTEST_C = -200, 1000


def inconsistency(x):
    """The shape by which real platinum leaves the sub-range TPW-Zn; x is Wr − 1."""
    return x * (x - X_SN) * (x - X_ZN) if x > 0 else x * X_SN * X_ZN


@dataclass(frozen=True, kw_only=True)
class Sensor:
    shift: float = 0.0  # added to every reading, as strain adds to a resistance

    def reading(self, t_c):
        return self.unshifted(t_c) + self.shift

    def per_unit(self, t_c):
        return (self.reading(t_c + 0.5) - self.reading(t_c - 0.5)) / 1000

    def stepped(self, units):
        return replace(self, shift=self.shift + units * self.per_unit(TPW_C))

    def temperature(self, reading):
        """A reading that no temperature gives ends at the nearer end of the scale."""
        t_c = 100.0
        for _ in range(7):
            t_c += (reading - self.reading(t_c)) / self.per_unit(t_c) / 1000
            t_c = min(max(t_c, COLDEST_C), HOTTEST_C)
        return t_c


@dataclass(frozen=True)
class Platinum(Sensor):
    r_tpw_ohm: float
    a: float
    b: float = 0.0
    c: float = 0.0

    def unshifted(self, t_c):
        wr = reference_ratio(t_c)
        x = wr - 1
        bend = x * x if x > 0 else x * log(wr)
        return self.r_tpw_ohm * (wr + self.a * x + self.b * bend + self.c * inconsistency(x))


@dataclass(frozen=True)
class Thermocouple(Sensor):
    deviation_uv: tuple = ()
    letter: str = "S"

    def unshifted(self, t_c):
        return reference_emf_uv(t_c, self.letter) + polynomial(self.deviation_uv, t_c)


@dataclass(frozen=True)
class Display(Sensor):
    error_k: tuple = ()

    def unshifted(self, t_c):
        return t_c + polynomial(self.error_k, t_c)


@dataclass(frozen=True)
class Steady(Sensor):
    """A resistor, or a cell as one thermometer sees it."""

    ohm: float
    ohm_per_unit: float

    def unshifted(self, t_c):
        return self.ohm

    def per_unit(self, t_c):
        return self.ohm_per_unit
