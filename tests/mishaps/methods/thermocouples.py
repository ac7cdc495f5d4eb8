"""A type S thermocouple at freezing points."""

from math import hypot

from tests.mishaps import redundancies as records
from tests.mishaps.budgets import THERMOCOUPLE as TYPED
from tests.mishaps.chance import Chance, Row, combined
from tests.mishaps.job import ITEM, Job, Reading
from tests.mishaps.methods import in_cells
from tests.mishaps.scale import POINT_C
from tests.mishaps.scoring import Error, point_error
from tests.mishaps.standards import CELLS, MEASURED_AGO

SCATTER = Row(1, "standard")
PLANS = [["Ag", "Al", "Zn", "Sn"], ["Ag", "Al", "Zn", "Sn"], ["Al", "Zn", "Sn"]]
BEYOND_A_PARABOLA_MK = 30  # what real wires add to a deviation of second degree

enter = in_cells.enter


def draw(scenario, seed):
    chance = Chance(scenario, seed)
    job = Job(scenario, seed, "thermocouple", is_logged=chance.happens(0.2), natural_swing=10)
    job.add_thermometer(ITEM, chance)
    job.details, truth = {"degree": 2}, job.truths[ITEM]
    for moment, point in enumerate(chance.one_of(PLANS)):
        t_c = POINT_C[point]
        reading = Reading(ITEM, moment, t_c, truth.reading(t_c), truth.per_unit(t_c), "µV")
        reading.point, reading.cell, reading.ago = point, f"{point}-A", MEASURED_AGO - moment
        in_uv = "Voltmeter", "Parasitic voltages", "Reference junction"
        rows = [
            *(TYPED[name] * (1 / reading.per_unit) for name in in_uv),
            TYPED["Inhomogeneity"] * (1e-6 * reading.value / reading.per_unit),
            TYPED["Stray heat flow"],
            TYPED["Plateau slope"],
            CELLS[reading.cell].calibration,
        ]
        reading.scatter, reading.u = SCATTER.u, combined(*rows, SCATTER)
        reading.swing = -2 * TYPED["Plateau slope"].size
        reading.move(chance.error(*rows) + (0 if job.is_logged else chance.error(SCATTER)))
        job.readings.append(reading)
    return job


def unchecked_errors(job):
    return [
        Error("point", t_c, point_error(job, t_c, each.value), 2 * each.u)
        for each in job.readings
        for t_c in [POINT_C[each.point]]
    ]


def redundancies(job):
    points = [
        (POINT_C[each.point], each.value, hypot(each.u, BEYOND_A_PARABOLA_MK))
        for each in job.readings
    ]
    return records.of_thermometer(job, points)
