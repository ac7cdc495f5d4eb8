"""The demo's calibration of a customer's standard resistor, from a simulated file of ratios."""

from datetime import datetime, time, timedelta
from typing import Any

import numpy as np

from instruments.calibration.editing import start_calibration
from instruments.demo import logs
from instruments.demo.equipment import months_ago, named
from instruments.register.models import Instrument
from labcal.accounts.models import User

TRUE_OHM, ALPHA_PPM_PER_K = 100.000412, 1.2


def calibrate_resistor(item: Instrument, by: User, **details: Any) -> None:
    standard, day = logs.resistor_for(item), months_ago(0, 3)
    in_bath_ohm = TRUE_OHM * (1 + 1e-6 * ALPHA_PPM_PER_K * (logs.RESISTOR_C - 23))
    ratios = logs.as_ratios(
        in_bath_ohm + np.random.default_rng(5).normal(0, 4e-6, 60), standard, day
    )
    start = datetime.combine(day, time(9))
    rows = (f"{start + timedelta(seconds=20 * n)},{ratio:.9f}" for n, ratio in enumerate(ratios))
    (series,) = logs.upload_log(
        f"simulated_{item.serial}_{day}.csv",
        "\n".join(["# Simulated readings", "time,ratio", *rows, ""]).encode(),
        instrument=item,
        resistor=standard,
        bridge=named(logs.BRIDGE),
        current_ma=1,
        resistor_temperature_c=logs.RESISTOR_C,
    )
    measurement = {"series": series, "item_temperature_c": logs.RESISTOR_C}
    start_calibration(item, by, measurements=[measurement], **details)
