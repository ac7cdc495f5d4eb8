"""A standard resistor by ratio: several typed ratios, or one log."""

from math import hypot
from statistics import fmean

from tests.mishaps import logs
from tests.mishaps import redundancies as records
from tests.mishaps.budgets import RESISTOR as TYPED
from tests.mishaps.chance import Chance, Row, combined
from tests.mishaps.client import day
from tests.mishaps.items import real_change
from tests.mishaps.job import ITEM, RESISTOR, Job, Reading
from tests.mishaps.scoring import Error, point_error
from tests.mishaps.sensors import Steady
from tests.mishaps.standards import BRIDGES, CHECKED_AGO, MEASURED_AGO, RESISTORS, YEAR

SCATTER = Row(0.08, "standard")
ALPHA_PPM_PER_K, BETA_PPM_PER_K2 = 4.0, -0.5
TOLERANCE_PPM = 200  # of the coarsest standard resistors, from their nominal value
ORDINARY_CHANGE_PPM, LARGEST_CHANGE_PPM, CERTIFICATE_U_PPM = 0.5, 100, 1.0


def drawn_resistor(nominal_ohm, chance):
    return Steady(nominal_ohm * (1 + chance.normal(30e-6)), 1e-6 * nominal_ohm)


def warmth(t_c):
    return 1 + 1e-6 * (ALPHA_PPM_PER_K * (t_c - 23) + BETA_PPM_PER_K2 * (t_c - 23) ** 2)


def draw(scenario, seed):
    chance = Chance(scenario, seed)
    job = Job(scenario, seed, "resistor", is_logged=chance.happens(0.25), natural_swing=0.2)
    resistor = chance.one_of(RESISTORS)
    standard = RESISTORS[resistor]
    nominal_ohm = standard.nominal_ohm if chance.happens(0.7) else chance.one_of([10, 25, 100])
    job.register = {
        "kind": "resistor",
        "nominal_ohm": nominal_ohm,
        "alpha_ppm_per_k": ALPHA_PPM_PER_K,
        "beta_ppm_per_k2": BETA_PPM_PER_K2,
        "coefficients_at_c": 23,
    }
    job.details = {"current_ma": 1, "reference_temperature_c": 23}
    job.temperatures_c = {name: round(23 + chance.box(0.3), 2) for name in (ITEM, RESISTOR)}
    truth = job.truths[ITEM] = drawn_resistor(nominal_ohm, chance)
    if chance.happens(0.6):
        change_ppm = real_change(chance, ORDINARY_CHANGE_PPM, LARGEST_CHANGE_PPM)
        job.records[ITEM] = truth.stepped(chance.normal(CERTIFICATE_U_PPM / 2) - change_ppm)
        job.certificates[ITEM] = {
            "value_ohm": round(job.records[ITEM].reading(23), 7),
            "expanded_u_ppm": CERTIFICATE_U_PPM,
            "reference_temperature_c": 23,
        }
    years = (CHECKED_AGO[-1] - MEASURED_AGO) / YEAR
    since_check = Row(abs(standard.drift_ppm_per_year) * years + 2 * standard.check_u_ppm)
    ppm_per_ratio = 1e6 * standard.nominal_ohm / nominal_ohm
    bridge_rows = (row * ppm_per_ratio for row in BRIDGES["BRIDGE-A"].rows)
    rows = [standard.calibration, *bridge_rows, *TYPED.values()]
    drift_ppm = chance.error(standard.drift, since_check)
    error_ppm = chance.error(*rows) - drift_ppm
    for moment in range(1 if job.is_logged else chance.one_of([3, 5, 6])):
        reading = Reading(ITEM, moment, 23, truth.reading(23), truth.per_unit(23))
        reading.resistor, reading.bridge = resistor, "BRIDGE-A"
        reading.scatter = reading.u_repeat = SCATTER.u / (3 if job.is_logged else 1)
        reading.u = combined(*rows, standard.drift, since_check)
        reading.move(error_ppm + (0 if job.is_logged else chance.error(SCATTER)))
        job.readings.append(reading)
    if chance.happens(0.5):
        job.check_resistor_afterwards(drift_ppm, chance)
    return job


def enter(laboratory, job):
    item = laboratory.receive(job, ITEM)
    item_c, standard_c = job.temperatures_c[ITEM], job.temperatures_c[RESISTOR]

    def ratio(reading, ohm):
        return logs.as_shown(reading, ohm * warmth(item_c), standard_c)

    rows = []
    for each in job.readings:
        used = laboratory.named(resistor=each.resistor, bridge=each.bridge)
        if job.is_logged:
            values = logs.course(job, each, logs.LINES, logs.LINES)
            lines = [[ratio(each, ohm), each.current_ma] for ohm in values]
            log = logs.table(["ratio", "current_ma"], each.ago, 9, lines)
            used |= {"instrument": item, "resistor_temperature_c": standard_c}
            row = {"series": logs.series_of(laboratory, laboratory.technician.upload(log, **used))}
        else:
            shown = round(ratio(each, each.value - each.from_slip), 9)
            row = {"ratio": shown, "measured_on": day(each.ago), **used}
            row["standard_temperature_c"] = standard_c
        rows.append(row | {"item_temperature_c": item_c})
    return laboratory.start(job, item, rows)


def unchecked_errors(job):
    size = point_error(job, 23, fmean(each.value for each in job.readings))
    return [Error("point", 23, size, 2 * job.readings[0].u)]


def redundancies(job):
    first = job.readings[0]
    ohm, per_ppm = fmean(each.value for each in job.readings), first.per_unit
    found = {
        "nominal value": (ohm - job.register["nominal_ohm"]) / per_ppm / TOLERANCE_PPM,
        "repeat": records.spread_of([e.value / per_ppm for e in job.readings], first.u_repeat),
        "room's temperature": records.worst(t_c - 23 for t_c in job.temperatures_c.values()),
    }
    if earlier := job.records.get(ITEM):
        change_ppm = (ohm - earlier.reading(23)) / per_ppm
        inverted_ppm = (RESISTORS[first.resistor].ohm() ** 2 / ohm - earlier.reading(23)) / per_ppm
        expanded_ppm = hypot(CERTIFICATE_U_PPM, 2 * first.u, 2 * ORDINARY_CHANGE_PPM)
        found["change beyond any real one"] = change_ppm / LARGEST_CHANGE_PPM
        found["the inverse fits its record"] = change_ppm / max(expanded_ppm, 5 * abs(inverted_ppm))
    return found
