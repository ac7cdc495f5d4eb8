"""An SPRT at fixed points, with R(TPW) before and after each."""

from dataclasses import replace
from math import hypot

from tests.mishaps import redundancies as records
from tests.mishaps.budgets import FIXED_POINTS as TYPED
from tests.mishaps.chance import Chance, Row, combined
from tests.mishaps.job import ITEM, Job, Reading
from tests.mishaps.methods import in_cells
from tests.mishaps.scale import HEAD_MK_PER_M, POINT_C, PRESSURE_MK_PER_PA, TPW_C, reference_ratio
from tests.mishaps.scoring import Error, point_error, w_error
from tests.mishaps.standards import BRIDGES, CELLS, MEASURED_AGO, RESISTORS

SCATTER = Row(0.03, "standard")
# The sub-ranges and their points; one plan has a spare point.
PLANS = [
    (["TPW-Zn"], ["Zn", "Sn"]),
    (["TPW-Zn"], ["Zn", "Sn"]),
    (["TPW-Zn"], ["Zn", "Sn", "In"]),
    (["TPW-Al"], ["Al", "Zn", "Sn"]),
    (["TPW-Sn"], ["Sn", "In"]),
    (["Hg-Ga"], ["Ga", "Hg"]),
    (["Ar-TPW", "TPW-Zn"], ["Zn", "Sn", "Hg", "Ar"]),
]
NON_UNIQUENESS_MK = 0.25
SAME_S = 5e-5  # at all points of one SPRT, and twice that at Hg (White and Strouse, 2009)

enter = in_cells.enter


def _rows(reading):
    """In mK: those that last while the cell is the same, and those new in each reading."""
    standard = RESISTORS[reading.resistor]
    mk_per_ratio = standard.nominal_ohm / reading.per_unit
    lasting = [
        CELLS[reading.cell].calibration,
        TYPED["Hydrostatic head"] * (HEAD_MK_PER_M[reading.point] / 1000),
        *(row * mk_per_ratio for row in BRIDGES[reading.bridge].rows),
    ]
    new = [TYPED[name] for name in ("Insulation leakage", "Self-heating", "Stray heat flow")]
    new.append(TYPED["Resistor: temperature"] * (1e-6 * reading.value / reading.per_unit))
    if per_pa := PRESSURE_MK_PER_PA.get(reading.point):
        new += [TYPED["Plateau slope"], TYPED["Gas pressure"] * per_pa]
    return lasting, new


def draw(scenario, seed):
    chance = Chance(scenario, seed)
    job = Job(scenario, seed, "sprt", is_logged=chance.happens(0.15), natural_swing=1)
    job.add_thermometer(ITEM, chance)
    sub_ranges, points = chance.one_of(PLANS[:2] if job.is_logged else PLANS)
    job.details = {"sub_ranges": sub_ranges, "current_ma": 1, "is_bracketed": chance.happens(0.4)}
    if "TPW-Zn" not in sub_ranges:  # only there does a budget state the inconsistency
        job.truths[ITEM] = replace(job.truths[ITEM], c=0)
    truth, resistor = job.truths[ITEM], chance.one_of(RESISTORS)
    standard, lasting_mk = RESISTORS[resistor], {}
    drift_ppm = chance.error(standard.drift)
    resistor_ppm = chance.error(standard.calibration) + drift_ppm
    sequence = ["TPW", *(each for other in points for each in (other, "TPW"))]
    for moment, point in enumerate(sequence):
        t_c = POINT_C[point]
        reading = Reading(ITEM, moment, t_c, truth.reading(t_c), truth.per_unit(t_c), point=point)
        reading.ago, reading.scatter = MEASURED_AGO - (moment + 1) // 2, SCATTER.u
        reading.cell, reading.resistor, reading.bridge = f"{point}-A", resistor, "BRIDGE-A"
        lasting, new = _rows(reading)
        reading.u, reading.u_repeat = combined(*lasting, *new, SCATTER), combined(*new, SCATTER)
        reading.value *= 1 - 1e-6 * resistor_ppm
        reading.move(lasting_mk.setdefault(point, chance.error(*lasting)) + chance.error(*new))
        reading.move(0 if job.is_logged else chance.error(SCATTER))
        if point in PRESSURE_MK_PER_PA:
            reading.swing = -2 * TYPED["Plateau slope"].size
        job.readings.append(reading)
    water = job.readings[0]
    ppm_per_mk = 1e6 * water.per_unit / water.value
    water_mk = hypot(water.u, combined(standard.calibration, standard.drift) / ppm_per_mk)
    job.users_tpw_error = 1e-6 * ppm_per_mk * chance.normal(water_mk)
    if not job.is_logged and chance.happens(0.2):
        for each in job.readings:
            each.own_u_mk = round(2 * (water_mk if each.point == "TPW" else _u_of_w(job, each)), 2)
    if chance.happens(0.25):
        job.check_resistor_afterwards(drift_ppm, chance)
    return job


def _u_of_w(job, reading):
    return hypot(reading.u, job.readings[0].u * records.tpw_gain(job.truths[ITEM], reading.t_c))


def _ratios(job):
    for before, reading, after in zip(
        *(job.readings[start::2] for start in range(3)), strict=False
    ):
        water_ohm = (before.value + after.value) / 2 if job.details["is_bracketed"] else after.value
        yield reading, reading.value / water_ohm


def unchecked_errors(job):
    water = job.readings[-1]
    errors = [Error("point", TPW_C, point_error(job, TPW_C, water.value), 2 * water.u)]
    for reading, w in _ratios(job):
        t_c, expanded_u = POINT_C[reading.point], 2 * _u_of_w(job, reading)
        errors.append(Error("point", t_c, point_error(job, t_c, w * water.value), expanded_u))
        errors.append(Error("W", t_c, w_error(job, t_c, w), expanded_u))
    return errors


def redundancies(job):
    water = job.readings[::2]
    water_mk = [each.value / each.per_unit for each in water]
    as_stated = [(POINT_C[each.point], each.value, each.u) for each in job.readings]
    found = records.of_thermometer(job, as_stated)
    del found["shape and spare points"]  # W is known better than R, so it is judged below
    found["repeat"] = records.spread_of(water_mk, water[0].u_repeat)
    x, deviations, u, own_s = [], [], [], []
    for reading, w in _ratios(job):
        x.append(reference_ratio(POINT_C[reading.point]) - 1)
        deviations.append(w - 1 - x[-1])
        u.append(hypot(_u_of_w(job, reading), NON_UNIQUENESS_MK) * reading.per_unit / 25.5)
        own_s.append(SAME_S * (2 if x[-1] < 0 else 1) / (2 * 2**0.5) * x[-1])
    found["shape of platinum"] = records.odd_one_out(
        deviations, list(map(hypot, u, own_s)), [[2e-4 * each] for each in x]
    )
    if job.details["sub_ranges"] == ["TPW-Zn"] and len(x) > 2:
        found["spare point"] = records.odd_one_out(deviations, u, [[each, each**2] for each in x])
    return found
