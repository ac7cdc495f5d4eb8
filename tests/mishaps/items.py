"""The thermometers that customers send: how they differ, and how they change."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from tests.mishaps.scale import POINT_C, TPW_C, reference_ratio
from tests.mishaps.sensors import Display, Platinum, Sensor, Thermocouple, inconsistency

INCONSISTENCY = 8e-6  # the standard size of that shape, as the templates state it


@dataclass(frozen=True)
class Kind:
    register: dict
    unit: str
    nominal: Sensor
    draw: Callable
    # At a temperature, the standard size of each way in which any real one leaves the nominal.
    spreads: Callable
    ordinary_change_mk: float
    largest_change_mk: float  # that a real one could make between two certificates
    certificate_u_mk: float


def _platinum_spreads(r_ohm, of_r, of_a, of_b):
    def spreads(t_c):
        x = reference_ratio(t_c) - 1
        shapes = of_r * (1 + x), of_a * x, of_b * x * x, INCONSISTENCY * inconsistency(x)
        return [r_ohm * each for each in shapes]

    return spreads


def _sprt(chance):
    a, b = chance.between(-3e-4, -3e-5), chance.between(-1.8e-5, 0.5e-5)
    return Platinum(25.5 + chance.box(0.4), a, b, chance.normal(INCONSISTENCY))


def _pt100(chance):
    a, b = -0.0197 + chance.normal(4e-4), chance.normal(7e-5)
    return Platinum(100.004 + chance.normal(0.04), a, b, chance.normal(INCONSISTENCY))


KINDS = {
    # S = (W − 1)/(Wr − 1) is 1 within 4e-4, and the same within 5e-5 (White and Strouse, 2009).
    "sprt": Kind(
        {"kind": "sprt", "nominal_ohm": 25.5},
        "Ω",
        Platinum(25.5, 0),
        _sprt,
        _platinum_spreads(25.5, 0.01, 2e-4, 2.5e-5),
        ordinary_change_mk=1,
        largest_change_mk=100,
        certificate_u_mk=2,
    ),
    # R₀ to class C of IEC 60751, and any α from 0.00385 to that of pure platinum.
    "pt100": Kind(
        {"kind": "prt", "nominal_ohm": 100},
        "Ω",
        Platinum(100.004, -0.012),
        _pt100,
        _platinum_spreads(100, 1.2e-3, 6e-3, 1e-4),
        ordinary_change_mk=10,
        largest_change_mk=1000,
        certificate_u_mk=20,
    ),
    "display": Kind(
        {"kind": "thermometer"},
        "°C",
        Display(),
        lambda chance: Display(tuple(map(chance.normal, (0.1, 5e-4, 1e-6)))),
        lambda t_c: [1.0, 5e-3 * t_c, 2e-5 * t_c**2],
        ordinary_change_mk=15,
        largest_change_mk=1000,
        certificate_u_mk=30,
    ),
    # Class 2 of IEC 60584 allows 1.5 K, or 0.25 % when that is more.
    "thermocouple": Kind(
        {"kind": "thermocouple", "thermocouple_type": "S"},
        "µV",
        Thermocouple(),
        lambda chance: Thermocouple((0, chance.normal(4e-3), chance.normal(3e-6))),
        lambda t_c: [0.02 * t_c, 1e-5 * t_c**2],
        ordinary_change_mk=100,
        largest_change_mk=2000,
        certificate_u_mk=400,
    ),
}


def real_change(chance, ordinary, largest):
    """Most items come back much as they left, and some do not."""
    if chance.happens(0.4):
        return chance.sign() * chance.across_decades(largest / 30, largest)
    return chance.normal(ordinary)


def as_it_was(kind, sensor, chance):
    change_mk = real_change(chance, kind.ordinary_change_mk, kind.largest_change_mk)
    if isinstance(sensor, Platinum):
        share = change_mk * sensor.per_unit(TPW_C) / sensor.r_tpw_ohm
        return replace(sensor, r_tpw_ohm=sensor.r_tpw_ohm * (1 - share), a=sensor.a + share / 5)
    if isinstance(sensor, Thermocouple):
        _, c1, c2 = sensor.deviation_uv
        return replace(sensor, deviation_uv=(0, c1 - change_mk * 1e-5, c2))  # that much at 1000 °C
    return sensor.stepped(-change_mk)


def certificate_of(name, sensor, chance):
    """What another laboratory would have stated of it."""
    u_mk = KINDS[name].certificate_u_mk
    at_c, field = {
        "sprt": ([TPW_C, POINT_C["Sn"], POINT_C["Zn"]], "resistance_ohm"),
        "pt100": ([0, 100, 200], "resistance_ohm"),
        "display": ([-20, 0, 50, 100, 150, 200], "reading_c"),
        "thermocouple": ([100, 232, 420, 660, 962], "emf_uv"),
    }[name]
    values = [round(sensor.reading(t_c + chance.normal(u_mk / 2000)), 6) for t_c in at_c]
    points = [{"t90_c": t_c, field: value} for t_c, value in zip(at_c, values, strict=True)]
    stated = {"points": points, "expanded_u_mk": u_mk}
    if name == "sprt":
        stated |= {"r_tpw_ohm": values[0], "current_ma": 1, "coefficients": {"TPW-Zn": {}}}
    if name == "pt100":
        r0, a, b = map(float, np.polynomial.polynomial.polyfit(at_c, values, 2))
        stated |= {"r0_ohm": r0, "cvd_a": a / r0, "cvd_b": b / r0, "current_ma": 1}
    return stated
