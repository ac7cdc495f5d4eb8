"""A customer's cell against the laboratory's, on three or four days and at zero current."""

from statistics import fmean

from tests.mishaps import redundancies as records
from tests.mishaps.budgets import CELLS as TYPED
from tests.mishaps.chance import Chance, Row, combined
from tests.mishaps.items import real_change
from tests.mishaps.job import ITEM, REFERENCE, Job, Reading
from tests.mishaps.logs import upload_from_cell
from tests.mishaps.methods.in_cells import typed
from tests.mishaps.scale import HEAD_MK_PER_M, POINT_C, PRESSURE_MK_PER_PA
from tests.mishaps.scoring import Error, point_error
from tests.mishaps.sensors import Steady
from tests.mishaps.standards import CELLS, MEASURED_AGO, REFERENCES, Cell

THERMOMETER = "SPRT-A"
SCATTER = Row(0.02, "standard")
# How far real cells lie from their fixed point, which is also as far as one can move, in mK.
NATURAL_OFFSET_MK = {"TPW": 1, "Sn": 10}
THERMOMETER_DAY_TO_DAY_MK = 0.15


def drawn_offset_mk(point, chance):
    return -chance.across_decades(0.02, 0.7) * NATURAL_OFFSET_MK[point]


def _rows_of_one_cell(job, point):
    rows = [
        TYPED["Hydrostatic head, both cells"] * (HEAD_MK_PER_M[point] / 1000),
        TYPED["Stray heat flow, both cells"],
    ]
    if not job.is_logged:  # a log's own change of current takes it out
        rows.append(TYPED["Self-heating, both cells"])
    if per_pa := PRESSURE_MK_PER_PA.get(point):
        rows += [TYPED["Plateau slope, both cells"], TYPED["Gas pressure, both cells"] * per_pa]
    return rows


def draw(scenario, seed):
    chance = Chance(scenario, seed)
    job = Job(scenario, seed, "cell", is_logged=chance.happens(0.15), natural_swing=0.3)
    point = "TPW" if job.is_logged else chance.one_of(["TPW", "TPW", "Sn"])
    job.details = {"current_ma": 0}
    job.register = {"kind": "cell", "fixed_point": point, "immersion_depth_m": 0.24}
    if point in PRESSURE_MK_PER_PA:
        job.register["pressure_pa"] = 101_325
    t_c, thermometer = POINT_C[point], REFERENCES[THERMOMETER].checked()
    per_mk, standard = thermometer.per_unit(t_c), CELLS[f"{point}-A"]
    at_the_point = Steady(thermometer.reading(t_c) - 1.1 * per_mk, per_mk)
    offset_mk = drawn_offset_mk(point, chance)
    job.truths = {REFERENCE: at_the_point, ITEM: at_the_point.stepped(offset_mk)}
    if chance.happens(0.6):
        u_mk = 1.5 * standard.expanded_u_mk
        earlier_mk = offset_mk - real_change(chance, u_mk / 4, NATURAL_OFFSET_MK[point] / 2)
        stated_mk = round(earlier_mk + chance.normal(u_mk / 2), 3)
        job.certificates[ITEM] = {"offset_mk": stated_mk, "expanded_u_mk": u_mk}
    rows = _rows_of_one_cell(job, point)
    bridge = TYPED["Bridge and resistor: short-term stability"] * (1e-6 * at_the_point.ohm / per_mk)
    errors_mk = {
        REFERENCE: chance.error(standard.calibration, *rows),
        ITEM: chance.error(bridge, *rows),
    }
    u_mk = combined(standard.calibration, bridge, *rows, *rows)
    for index in range(3 if job.is_logged else chance.one_of([3, 4])):
        of_the_day_mk = chance.normal(THERMOMETER_DAY_TO_DAY_MK / 3)
        for place, channel in enumerate((REFERENCE, ITEM)):
            value = job.truths[channel].reading(t_c)
            reading = Reading(channel, 2 * index + place, t_c, value, per_mk, point=point)
            reading.ago, reading.cell = MEASURED_AGO - index, f"{point}-A" * (channel == REFERENCE)
            reading.resistor, reading.bridge = "R25-A", "BRIDGE-A"
            # A log of two currents gives zero current with about three times its own scatter.
            reading.scatter = SCATTER.u / (3 if job.is_logged else 1)
            reading.u, reading.u_repeat = u_mk, SCATTER.u
            reading.move(errors_mk[channel] + of_the_day_mk)
            reading.move(0 if job.is_logged else chance.error(SCATTER))
            job.readings.append(reading)
    return job


def enter(laboratory, job):
    item, rows = laboratory.receive(job, ITEM), []
    uncertified = Cell(job.register["fixed_point"], 0, 0, job.register["immersion_depth_m"])
    for each in job.readings:
        is_own = each.channel == ITEM
        if job.is_logged:
            own_cell = (item, uncertified) if is_own else None
            thermometer = laboratory.ids[THERMOMETER]
            rows.append({"series": upload_from_cell(laboratory, job, each, thermometer, own_cell)})
        else:
            rows.append(typed(laboratory, each) | ({"cell": item} if is_own else {}))
    return laboratory.start(job, item, rows)


def _differences_mk(job):
    pairs = zip(job.of(ITEM), job.of(REFERENCE), strict=True)
    return [(own.value - other.value) / own.per_unit for own, other in pairs]


def unchecked_errors(job):
    first = job.readings[0]
    size = point_error(job, first.t_c, fmean(_differences_mk(job)))
    return [Error("point", first.t_c, size, 2 * first.u)]


def redundancies(job):
    differences_mk, first = _differences_mk(job), job.readings[0]
    natural_mk = NATURAL_OFFSET_MK[job.register["fixed_point"]]
    in_reference_mk = [each.value / each.per_unit for each in job.of(REFERENCE)]
    is_other_point = any(each.point != job.register["fixed_point"] for each in job.readings)
    return {
        "nominal value": fmean(differences_mk) / natural_mk,
        "repeat": records.spread_of(differences_mk, 2**0.5 * first.u_repeat),
        "thermometer from day to day": records.spread_of(
            in_reference_mk, THERMOMETER_DAY_TO_DAY_MK
        ),
        "cell's point": records.CONTRADICTION * is_other_point,
    }
