"""Entering a reading that was taken in a fixed-point cell."""

from tests.mishaps.client import day
from tests.mishaps.job import ITEM
from tests.mishaps.logs import upload_from_cell


def typed(laboratory, reading):
    value = {"resistance_ohm" if reading.unit == "Ω" else "emf_uv": round(reading.value, 7)}
    used = laboratory.named(cell=reading.cell, resistor=reading.resistor, bridge=reading.bridge)
    row = {"measured_on": day(reading.ago), "u_type_a": reading.scatter * reading.per_unit}
    return row | value | used | ({"expanded_u_mk": reading.own_u_mk} if reading.own_u_mk else {})


def enter(laboratory, job):
    item = laboratory.receive(job, ITEM)
    rows = [
        {"series": upload_from_cell(laboratory, job, each, item)}
        if job.is_logged
        else typed(laboratory, each)
        for each in job.readings
    ]
    return laboratory.start(job, item, rows)
