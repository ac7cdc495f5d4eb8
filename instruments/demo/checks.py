"""The demo's check histories.

052, 0088 and 0091 drift at the rates of the stability study at AS Metrosert, Tartu, 2003.
Every check, and every other rate, is simulated.
"""

from collections.abc import Callable
from datetime import date, timedelta
from functools import partial

import numpy as np

from instruments.assurance.checks import record_check
from instruments.demo.equipment import SIMULATED, months_ago, named
from instruments.demo.logs import BRIDGE, measure_in_cell, resistor_for
from instruments.register.equipment import add_log_entry
from instruments.register.models import CalibrationRecord, Instrument, LogEntry
from instruments.register.resistors import years_since
from its90 import FIXED_POINTS, reference_slope

PUBLISHED_OHM_IN_TWO_YEARS = {"052": 0.00017, "0088": 0.00047, "0091": 0.000325}
PUBLISHED_RATE = "Simulated, at the rate of the stability study at AS Metrosert, Tartu, 2003."
SIMULATED_MK_PER_YEAR = {"1134": 0.3, "1135": -0.5, "1137": 0.25, "1139": -0.15}
SHOCKED, SHOCK_MK = "1134", 25
FROM_FILES = (SHOCKED, "1137")
ROUNDS_MONTHS_AGO = (25, 19, 13, 7, 1)
TPW_CELL = "J2027"


def _rounds(item: Instrument) -> tuple[CalibrationRecord, list[tuple[date, float]]]:
    """Its certificate, and the day of each round of checks since, with the years gone by."""
    record = item.current_record
    assert record
    days = (months_ago(months, days=3) for months in ROUNDS_MONTHS_AGO)
    since = [day for day in days if day > record.calibrated_on]
    return record, [(day, years_since(record, day)) for day in since]


def _check_thermometer(item: Instrument, rng: np.random.Generator) -> list[tuple[float, date]]:
    """Types its checks in, but for those that it returns, which are to come from files."""
    for_files = []
    (record, rounds), cell = _rounds(item), named(TPW_CELL)
    assert record.r_tpw_ohm
    ohm_per_mk = record.r_tpw_ohm * reference_slope(FIXED_POINTS["TPW"].t90_c) / 1e3
    equipment = {"cell": cell, "resistor": resistor_for(item), "bridge": named(BRIDGE)}
    for day, years in rounds:
        is_last = day == rounds[-1][0]
        if published_ohm := PUBLISHED_OHM_IN_TWO_YEARS.get(item.serial):
            r_ohm = record.r_tpw_ohm + published_ohm * years / 2
        else:
            drift_mk = SIMULATED_MK_PER_YEAR[item.serial] * years + rng.normal(0, 0.05)
            drift_mk += SHOCK_MK * (is_last and item.serial == SHOCKED)
            r_ohm = record.r_tpw_ohm + drift_mk * ohm_per_mk
        if is_last and item.serial in FROM_FILES:
            for_files.append((r_ohm, day))
        else:
            note = PUBLISHED_RATE if published_ohm else SIMULATED
            values = {"resistance_ohm": round(r_ohm, 8), "u_ohm": 1e-6, "current_ma": 1}
            record_check(item, day, note=note, **values, **equipment)
    return for_files


def _check_resistor_and_cell(rng: np.random.Generator) -> None:
    resistor, cell = named("274862"), named("B11-320")
    record, rounds = _rounds(resistor)
    for day, years in rounds:
        change_ppm = ((resistor.drift_ppm_per_year or 0) + 0.04) * years + rng.normal(0, 0.03)
        value_ohm = round((record.value_ohm or 0) * (1 + 1e-6 * change_ppm), 8)
        record_check(
            resistor, day, resistance_ohm=value_ohm, resistor=named("274521"), note=SIMULATED
        )
    record, rounds = _rounds(cell)
    for day, years in rounds:
        offset_mk = round((record.offset_mk or 0) - 0.01 * years + rng.normal(0, 0.015), 3)
        record_check(cell, day, offset_mk=offset_mk, cell=named(TPW_CELL), note=SIMULATED)


def _check_gallium(item: Instrument, rng: np.random.Generator) -> None:
    (record, rounds), t90_c = _rounds(item), FIXED_POINTS["Ga"].t90_c
    assert record.sprt
    for day, _ in rounds:
        w_ga = record.sprt.resistance(t90_c + rng.normal(0, 1e-4)) / record.sprt.r_tpw_ohm
        record_check(
            item, day, w_ga=round(w_ga, 8), current_ma=1, cell=named("GA232"), note=SIMULATED
        )


def add_checks() -> Callable[[], None]:
    """All but the one that shows the shock. Call what it returns to add that."""
    rng = np.random.default_rng(2003)
    add_log_entry(
        named(SHOCKED),
        happened_on=months_ago(2) - timedelta(days=9),
        event=LogEntry.Event.TRANSPORT,
        text=f"Back by courier from work at a customer's site. {SIMULATED}",
    )
    _check_resistor_and_cell(rng)
    _check_gallium(named("1139"), rng)
    thermometers = map(named, [*PUBLISHED_OHM_IN_TWO_YEARS, *SIMULATED_MK_PER_YEAR])
    # An upload runs the queue, so the files wait until all else is typed in.
    files = [(item, *check) for item in thermometers for check in _check_thermometer(item, rng)]

    def upload(of_the_shock: bool) -> None:
        for item, r_ohm, day in files:
            if (item.serial == SHOCKED) == of_the_shock:
                measure_in_cell(item, named(TPW_CELL), r_ohm, day, is_check=True)

    upload(of_the_shock=False)
    return partial(upload, of_the_shock=True)
