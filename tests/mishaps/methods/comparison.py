"""Thermometers in a bath, against one or two reference SPRTs."""

from dataclasses import replace
from math import hypot

import numpy as np

from tests.mishaps import redundancies as records
from tests.mishaps.budgets import COMPARISON
from tests.mishaps.chance import Chance, Row, combined
from tests.mishaps.items import KINDS
from tests.mishaps.job import AFTERWARDS, COMPANION, ITEM, REFERENCE, SECOND_REFERENCE, Job, Reading
from tests.mishaps.methods import bath_entry, bath_records
from tests.mishaps.scale import POINT_C, TPW_C
from tests.mishaps.standards import (
    BATHS,
    BRIDGES,
    CHECKED_AFTER_AGO,
    CHECKED_AGO,
    REFERENCE_U_MK,
    REFERENCES,
    RESISTORS,
)

SET_POINTS_C = {
    "sprt": [(0.3, 100, 232, 419), (0.3, 80, 157, 232, 330, 419), (0.3, 232, 419)],
    "pt100": [(0, 50, 100, 150, 200), (0, 200, 419), (-80, 0, 200, 400), (-40, 0, 60, 120, 180)],
    "display": [(-20, 0, 50, 100, 150), (0, 40, 80, 120, 160, 200), (-20, 20, 60, 100)],
    "thermocouple": [(100, 200, 300, 400), (100, 180, 260, 340, 419)],
}
DETAILS = {
    "sprt": {"curve": "its90", "sub_ranges": ["TPW-Zn"], "current_ma": 1},
    "pt100": {"curve": "cvd", "current_ma": 1},
    "display": {"curve": "polynomial", "degree": 2, "resolution_k": 0.001},
    "thermocouple": {"curve": "thermocouple", "degree": 2},
}
OWN_TPW_U_MK = 0.3

enter = bath_entry.enter
unchecked_errors = bath_records.unchecked_errors
redundancies = bath_records.redundancies


def _certificate_u_mk(t_c):
    pairs = [(POINT_C[point], u_mk) for point, u_mk in REFERENCE_U_MK.items()]
    return float(np.interp(t_c, *zip(*pairs, strict=True)))


def _add_reference(job, channel, serial, chance):
    """Gives the error of its certificate, in its own standard uncertainties."""
    reference = REFERENCES[serial]
    checked = job.records[channel] = reference.checked()
    since_mk = chance.normal(reference.check_u_mk) + chance.box(reference.drift_mk(CHECKED_AGO[-1]))
    r_tpw_ohm = checked.r_tpw_ohm + since_mk * checked.per_unit(TPW_C)
    job.references[channel], job.truths[channel] = serial, replace(checked, r_tpw_ohm=r_tpw_ohm)
    return chance.normal(1)


def _check_afterwards(job, channel, chance):
    truth, u_mk = job.truths[channel], REFERENCES[job.references[channel]].check_u_mk
    check = Reading(channel, AFTERWARDS, TPW_C, truth.reading(TPW_C), truth.per_unit(TPW_C))
    check.ago, check.scatter, check.cell = CHECKED_AFTER_AGO, u_mk, "TPW-A"
    check.resistor, check.bridge = job.resistor, job.bridge
    check.move(chance.normal(u_mk))
    job.checks.append(check)


def _rows(job, reading):
    """In mK: those that are the same at each visit to a set point, and those that are not."""
    bath, typed = BATHS[job.bath], COMPARISON[job.kind]
    # The budget's gradients lie between two thermometers, so each has half of their variance.
    lasting = [Row(bath.uniformity_mk) * 0.5**0.5] * 2
    if reading.unit == "Ω":
        mk_per_ratio = RESISTORS[reading.resistor].nominal_ohm / reading.per_unit
        lasting.append(BRIDGES[reading.bridge].rows[0] * mk_per_ratio)
    if reading.channel in job.references:
        return lasting, [], typed["Reference: scatter (type A)"]
    new = [Row(bath.stability_mk), typed["Item: short-term instability"]]
    return [*lasting, typed["Item: bridge or voltmeter"]], new, typed["Item: scatter (type A)"]


def _u_of_reference(job, channel, t_c):
    reference = REFERENCES[job.references[channel]]
    at_tpw_mk = hypot(reference.check_u_mk, Row(reference.drift_mk(CHECKED_AGO[-1])).u)
    return hypot(_certificate_u_mk(t_c) / 2, at_tpw_mk * records.tpw_gain(reference.certified, t_c))


def _measure_own_tpw(job, resistor_ppm, chance):
    truth = job.truths[ITEM]
    ohm = truth.reading(TPW_C) * (1 - 1e-6 * resistor_ppm)
    reading = Reading(ITEM, job.moments[-1] + 1, TPW_C, ohm, truth.per_unit(TPW_C), point="TPW")
    reading.cell, reading.resistor, reading.bridge = "TPW-A", job.resistor, job.bridge
    reading.own_u_mk, reading.u, reading.scatter = OWN_TPW_U_MK, OWN_TPW_U_MK / 2, 0.03
    reading.move(chance.normal(reading.u))
    job.readings.append(reading)


def draw(scenario, seed):
    chance, kind = Chance(scenario, seed), scenario.removesuffix("-in-bath")
    job = Job(scenario, seed, kind, is_logged=chance.happens(0.2), details=dict(DETAILS[kind]))
    job.bath = chance.one_of(["BATH-A", "BATH-B"])
    job.natural_swing = 2 * BATHS[job.bath].stability_mk
    first = chance.one_of(["SPRT-A", "SPRT-C"])
    serials = {REFERENCE: first} | ({SECOND_REFERENCE: "SPRT-B"} if chance.happens(0.4) else {})
    miscertified = {name: _add_reference(job, name, each, chance) for name, each in serials.items()}
    for channel in [ITEM, COMPANION][: 2 if chance.happens(0.3) else 1]:
        job.add_thermometer(channel, chance)
    set_points_c = chance.one_of(SET_POINTS_C[kind])
    if chance.happens(0.4):
        set_points_c = (*set_points_c, min(set_points_c, key=abs))
    resistor = "R100-A" if kind == "pt100" else chance.one_of(["R25-A", "R100-A"])
    resistor_ppm, lasting_mk = chance.error(RESISTORS[resistor].calibration), {}
    for moment, set_c in enumerate(set_points_c):
        t_c = set_c + chance.box(0.05)
        for channel, truth in job.truths.items():
            is_reference = channel in job.references
            unit = "Ω" if is_reference else KINDS[kind].unit
            reading = Reading(channel, moment, t_c, truth.reading(t_c), truth.per_unit(t_c), unit)
            if unit == "Ω":
                reading.resistor, reading.bridge = resistor, "BRIDGE-A"
                reading.value *= 1 - 1e-6 * resistor_ppm
            lasting, new, scatter = _rows(job, reading)
            reading.scatter, reading.u_repeat = scatter.u, combined(*new, scatter)
            reading.u = combined(*lasting, *new, scatter)
            reading.move(lasting_mk.setdefault((channel, set_c), chance.error(*lasting)))
            reading.move(chance.error(*new) + (0 if job.is_logged else chance.error(scatter)))
            if is_reference:
                reading.move(miscertified[channel] * _certificate_u_mk(t_c) / 2)
                reading.u = hypot(reading.u, _u_of_reference(job, channel, t_c))
            job.readings.append(reading)
    if kind == "sprt" and COMPANION not in job.truths and chance.happens(0.5):
        _measure_own_tpw(job, resistor_ppm, chance)
    if chance.happens(0.5):
        for channel in job.references:
            _check_afterwards(job, channel, chance)
    return job
