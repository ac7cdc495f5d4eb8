"""The small files that a bridge or a scanner would have written for a job's readings."""

from datetime import datetime, time, timedelta

from tests.mishaps.chance import Chance
from tests.mishaps.client import Refused, day
from tests.mishaps.standards import BRIDGES, CELLS, RESISTORS

LINES = 40
SELF_HEATING_MK_PER_MA2 = 1.1
COLUMN_UNITS = {"Ω": "ratio", "µV": "µV", "°C": "°C"}


def as_shown(reading, value, resistor_c=23.0):
    """Takes the corrections of the named resistor and bridge out again."""
    if reading.unit != "Ω":
        return value
    standard_ohm = RESISTORS[reading.resistor].ohm(reading.ago, resistor_c)
    return value / standard_ohm - BRIDGES[reading.bridge].correction


def course(job, reading, lines, averaged):
    """Values about the reading's own, so noisy that the mean of `averaged` has its type A."""
    chance = Chance(job.scenario, job.seed, reading.channel, reading.moment)
    noise = reading.scatter * averaged**0.5
    return [
        reading.value
        - reading.from_slip
        + reading.per_unit * (chance.normal(noise) + reading.swing * (line / (lines - 1) - 0.5))
        for line in range(lines)
    ]


def table(headings, ago, hour, rows):
    start = datetime.combine(day(ago), time(hour))
    lines = (
        ",".join([str(start + timedelta(minutes=minute)), *(f"{cell:.11g}" for cell in row)])
        for minute, row in enumerate(rows)
    )
    return "\n".join([",".join(["time", *headings]), *lines, ""])


def cell_log(job, reading, cell, is_to_zero_current):
    values = course(job, reading, LINES, averaged=0.7 * LINES)
    rows = []
    for line, value in enumerate(values):
        current_ma = reading.current_ma
        if is_to_zero_current:
            current_ma *= 2**0.5 if 0.35 <= line / LINES < 0.65 else 1
            value += SELF_HEATING_MK_PER_MA2 * current_ma**2 * reading.per_unit
        shown = as_shown(reading, value + cell.sensor_mk * reading.per_unit)
        rows.append([shown, current_ma] if reading.unit == "Ω" else [shown])
    headings = ["ratio", "current_ma"] if reading.unit == "Ω" else ["emf"]
    return table(headings, reading.ago, 6 + reading.moment, rows)


def series_of(laboratory, upload):
    """An upload that stops at its preview has asked the technician a question."""
    laboratory.work()
    upload = laboratory.technician.get(f"acquisitions/{upload['id']}/")
    if not upload["series"]:
        raise Refused("acquisitions/", {"status": upload["status"]})
    return upload["series"][0]["id"]


def upload_from_cell(laboratory, job, reading, thermometer, own_cell=None):
    """`own_cell` is the id and the description of a cell under test."""
    used = laboratory.named(resistor=reading.resistor, bridge=reading.bridge)
    used["cell"], cell = own_cell or (laboratory.ids[reading.cell], CELLS[reading.cell])
    used |= {"resistor_temperature_c": 23} if reading.resistor else {"column": "emf", "unit": "µV"}
    log = cell_log(job, reading, cell, job.details.get("current_ma") == 0)
    return series_of(laboratory, laboratory.technician.upload(log, instrument=thermometer, **used))
