"""Simulated bridge files for the kept laboratory.

A visit sends longer versions of kept logs, so `steady_log` must always give the same bytes.
"""

import random
from datetime import datetime, time, timedelta

import numpy as np

from its90 import FIXED_POINTS, reference_slope
from its90.reduction.simulate import Scenario, simulate


def _table(heading, day, hour, rows):
    start = datetime.combine(day, time(hour))
    lines = (",".join([f"{start + timedelta(seconds=at_s)}", *cells]) for at_s, *cells in rows)
    return "\n".join([heading, *lines, ""])


def _noise(seed):
    generator = random.Random(seed)  # Python keeps the sequence of `random()` for good
    return lambda: generator.random() + generator.random() - 1


def steady_log(heading, values, day, hour=9, count=40, scatter=1e-7):
    noise = _noise(f"{heading} {day} {hour}")
    rows = (
        (20 * row, *(f"{value * (1 + scatter * noise()):.9f}" for value in values))
        for row in range(count)
    )
    return _table(heading, day, hour, rows)


def cell_log(point, r_ohm, standard_ohm, day, hour):
    """Ratios at 1, √2 and 1 mA, of a thermometer that has `r_ohm` in the cell."""
    fixed = FIXED_POINTS[point]
    is_metal = fixed.kind != "triple"
    plateau_s, lead_s = (10800, Scenario().lead_s) if is_metal else (2400, 0)
    sensitivity = r_ohm / (fixed.wr or 1) * reference_slope(fixed.t90_c)
    scenario = Scenario(
        "freeze" if is_metal else "steady",
        plateau_s=plateau_s,
        slope_mk=0.15 * is_metal,
        noise_mk=0.03,
        interval_s=60 if is_metal else 20,
        resistance_ohm=r_ohm - sensitivity * Scenario().self_heating_mk_per_ma2 / 1000,
        sensitivity_ohm_per_k=sensitivity,
        current_steps=((lead_s + 0.4 * plateau_s, 2**0.5), (lead_s + 0.6 * plateau_s, 1.0)),
    )
    log = simulate(scenario, seed=24 * day.toordinal() + hour)
    rows = (
        (float(at_s), f"{ohm / standard_ohm:.9f}", f"{ma:.4f}")
        for at_s, ohm, ma in zip(log.times_s, log.resistances_ohm, log.currents_ma, strict=True)
    )
    return _table("time,ratio,current_ma", day, hour, rows)


def bath_log(curves, standard_ohm, set_points_c, day):
    """A column of ratios for each serial number in `curves`; 30 minutes at each set point."""
    noise, count = _noise("bath"), len(set_points_c)
    minutes = np.arange(0, 40 * count - 10)
    corners = [at for index in range(count) for at in (40 * index, 40 * index + 30)]
    bath_c = np.interp(minutes, corners, np.repeat(set_points_c, 2)) + 1e-3 * np.sin(minutes / 1.3)

    def ratio(curve, t_c):
        return f"{curve.resistance(t_c + 5e-4 * noise(), extrapolate=True) / standard_ohm:.8f}"

    rows = (
        (60.0 * minute, *(ratio(curve, t_c) for curve in curves.values()))
        for minute, t_c in zip(minutes, bath_c, strict=True)
    )
    return _table(",".join(["time", *(f"Ratio {serial}" for serial in curves)]), day, 8, rows)


def with_profile(day):
    """Nothing in its heading says what it holds, so only the kept profile can read it."""
    return steady_log("time,Ch A,Ch B", [0.25500002, 23.1], day)


# By name, the headings of logs that a bridge goes on writing.
GROWING = {
    "carried.csv": "time,resistance_ohm",
    "partly-carried.csv": "time,Left",
    "other-channel.csv": "time,First,Second",
}


def growing(name, day, count):
    heading = GROWING[name]
    return steady_log(heading, [25.5] * heading.count(","), day, count=count)
