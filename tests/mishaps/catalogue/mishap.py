"""What a mishap is, and the words with which the catalogue says where it can happen."""

from collections.abc import Callable
from dataclasses import dataclass

from tests.mishaps.job import ITEM
from tests.mishaps.scale import PRESSURE_MK_PER_PA

# From about U to far beyond it. The sizes are in mK or, for a resistor, in 10⁻⁶.
LADDER = (1, 3, 8, 25, 100)
USUAL_U = {
    "fixed-points": 0.6,
    "sprt-in-bath": 4,
    "pt100-in-bath": 5,
    "display-in-bath": 7,
    "thermocouple-in-bath": 120,
    "thermocouple-in-cells": 120,
    "cell": 0.15,
    "resistor": 0.7,
}
SPRT_OHM_PER_MK, PPM_PER_MK = 1e-4, 4  # at TPW


@dataclass(frozen=True)
class Mishap:
    name: str
    trace: str
    spoil: Callable
    conditions: tuple
    sizes: tuple  # (0,) if it has none
    unit: str
    draws: int  # more than one where chance, and no size, decides how bad it is

    def befalls(self, job):
        return all(condition(job) for condition in self.conditions)

    def sizes_in(self, scenario):
        scale = USUAL_U[scenario] if self.sizes is LADDER else 1
        return [float(f"{size * scale:g}") for size in self.sizes]

    def unit_in(self, scenario):
        return self.unit or ("× 10⁻⁶" if scenario == "resistor" else "mK")


def mishap(trace, *conditions, sizes=(0,), unit="", draws=1):
    def described(spoil):
        name = spoil.__name__.replace("_", "-")
        return Mishap(name, trace, spoil, conditions, sizes, unit, draws)

    return described


def of_kind(*kinds):
    return lambda job: job.kind in kinds


def has(channel):
    return lambda job: channel in job.truths


def in_a_bath(job):
    return bool(job.bath)


def outside_a_bath(job):
    return not job.bath


def in_cells(job):
    return bool(job.readings[0].point)


def logged(job):
    return job.is_logged


def typed(job):
    return not job.is_logged


def with_a_bridge(job):
    return bool(job.bridge)


def item_in_ohms(job):
    return job.of(ITEM)[0].unit == "Ω"


def repeated(job):
    return len(job.moments) > 1


def on_plateaus(job):
    """The readings at melting and freezing points; a job with any is true of it."""
    return [each for each in job.readings if each.point in PRESSURE_MK_PER_PA]


def in_ohms(readings):
    return [each for each in readings if each.unit == "Ω"]


def as_gain(job, size):
    """The relative change that is worth `size`, at TPW if the item is a thermometer."""
    return 1e-6 * size * (1 if job.kind == "resistor" else PPM_PER_MK)
