"""What the records can show by themselves, with no knowledge of the truth or of the product.

Each function gives how far a redundancy is violated, in its own expanded uncertainty (k = 2) with
the natural spread included. Beyond `TRACE` the records hold a trace.
"""

from math import hypot

import numpy as np

from tests.mishaps.items import KINDS
from tests.mishaps.job import ITEM, RESISTOR
from tests.mishaps.scale import TPW_C
from tests.mishaps.standards import (
    CERTIFIED_AGO,
    CHECKED_AGO,
    RECEIVED_AGO,
    REFERENCES,
    RESISTORS,
    YEAR,
)

TRACE = 2
CONTRADICTION = 1000.0  # two records that cannot both be true have no uncertainty to divide by
# Below what the best national laboratories claim, at k = 2.
BEST_U = {"expanded_u_mk": 0.03, "expanded_u_ppm": 0.005}
SELF_HEATING_MK_PER_MA2 = 1.5  # and SPRTs differ from that by as much again


def worst(figures):
    return float(max(map(abs, figures), default=0))


def spread_of(values, u):
    """Between repeats that each have the standard uncertainty `u`."""
    return (max(values) - min(values)) / (2 * 2**0.5 * u) if values else 0


def odd_one_out(values, u, shapes):
    """The worst miss of a value from what the others predict, if `shapes` may be in them all.

    `shapes` has a row for each value, and in each column one shape at its standard size. A shape
    that is in them at far more than that size is a miss too.
    """
    u = np.array(u)
    values, shapes = np.array(values) / u, np.array(shapes) / u[:, None]
    # Through the shapes' own axes, since their sizes span too many decades for an inverse.
    axes, sizes, _ = np.linalg.svd(shapes)
    sizes = np.pad(sizes, (0, len(values) - len(sizes)))
    precision = axes / (1 + sizes**2) @ axes.T
    suspects = [*np.eye(len(values)), *(shape for shape in shapes.T if shape.any())]
    return worst(s @ precision @ values / (2 * (s @ precision @ s) ** 0.5) for s in suspects)


def of_thermometer(job, points):
    """`points` has the temperature, the item's value and its standard uncertainty in mK."""
    kind = KINDS[job.kind]
    nominal = kind.nominal
    misses = [value - nominal.reading(t_c) for t_c, value, _ in points]
    shapes = [kind.spreads(t_c) for t_c, _, _ in points]
    u = [u_mk * nominal.per_unit(t_c) for t_c, _, u_mk in points]
    found = {
        "nominal value": worst(
            miss / (2 * hypot(*shape, own))
            for miss, shape, own in zip(misses, shapes, u, strict=True)
        ),
        "shape and spare points": odd_one_out(misses, u, shapes),
    }
    if earlier := job.records.get(ITEM):
        # In platinum a change of R(TPW) grows with W.
        found["change beyond any real one"] = worst(
            (value - earlier.reading(t_c)) / kind.largest_change_mk / earlier.per_unit(t_c) / gain
            for t_c, value, _ in points
            for gain in [max(1, tpw_gain(earlier, t_c)) if kind.unit == "Ω" else 1]
        )
    return found


def tpw_gain(sensor, t_c):
    """How many mK a millikelvin in R(TPW) is worth at `t_c`."""
    w = sensor.reading(t_c) / sensor.reading(TPW_C)
    return w * sensor.per_unit(TPW_C) / sensor.per_unit(t_c)


def _of_check(job, check):
    if check.channel == RESISTOR:
        standard = RESISTORS[check.resistor]
        departure_ppm = (check.value - standard.ohm(check.ago)) / check.per_unit
        u_ppm = hypot(check.scatter, standard.check_u_ppm, standard.drift.u)
        return (departure_ppm - standard.departure_ppm) / (2 * u_ppm + standard.departure_ppm)
    reference = REFERENCES[job.references[check.channel]]
    change_mk = (check.value - reference.checked().reading(TPW_C)) / check.per_unit
    heating_mk = SELF_HEATING_MK_PER_MA2 * (check.current_ma**2 - 1)
    drift_mk = hypot(
        reference.maker_drift_mk_per_year * (CHECKED_AGO[-1] - check.ago) / YEAR,
        reference.drift_mk(CHECKED_AGO[-1]),
    )
    u_mk = hypot(check.scatter, reference.check_u_mk, drift_mk / 3**0.5, heating_mk / 2)
    return (change_mk - heating_mk) / (2 * u_mk)


def _retyped_resistors(job):
    for serial, slips in job.retyped.items():
        if "value_ohm" in slips:
            standard = RESISTORS[serial]
            slip_ppm = 1e6 * (slips["value_ohm"] / standard.certified_ohm - 1)
            yield slip_ppm / (
                2 * hypot(standard.calibration.u, standard.check_u_ppm, standard.drift.u)
            )


def _smallness_of_u(job):
    typed = [{"expanded_u_mk": each.own_u_mk} for each in job.readings]
    for slips in job.retyped.values():
        typed += [slips, *slips.get("points", [])]
    return worst(
        best / row[name] for row in typed for name, best in BEST_U.items() if row.get(name)
    )


def of_any_job(job):
    is_misdated = any(
        not 0 <= each.ago <= min(RECEIVED_AGO, CERTIFIED_AGO) for each in job.readings
    )
    found = {
        "standard's check": worst(
            [*(_of_check(job, check) for check in job.checks), *_retyped_resistors(job)]
        ),
        "possible U": _smallness_of_u(job),
        "dates": CONTRADICTION * is_misdated,
    }
    if job.is_logged:
        found["log's course"] = worst(
            each.swing / hypot(job.natural_swing, 2 * 12**0.5 * each.scatter)
            for each in job.readings
        )
        found["log's current"] = CONTRADICTION * any(each.current_ma != 1 for each in job.readings)
    return found
