"""Simulated bridge files, and their way into the demo: the same upload that a PC makes."""

import zlib
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from typing import Any

from instruments.acquisition.models import Series
from instruments.acquisition.receive import receive_file
from instruments.demo.equipment import named, true_values
from instruments.register.models import Instrument
from its90 import FIXED_POINTS, reference_slope
from its90.reduction.simulate import Scenario, simulate
from labcal.accounts.models import User
from labcal.files.storage import write_chunks
from labcal.jobs.runner import run_queued_jobs
from labcal.laboratory.models import today

BRIDGE_PC = "bridge-pc"
BRIDGE = "03194007"
RESISTOR_C = 23.02
_STEP_UP_AND_BACK = ((0.4, 2**0.5), (0.6, 1.0))
_SCENARIOS = {
    "triple": Scenario(plateau_s=2400, start_offset_mk=400, noise_mk=0.02, interval_s=12),
    "melting": Scenario("melt", plateau_s=10800, slope_mk=0.04, noise_mk=0.02, interval_s=30),
    "freezing": Scenario("freeze", plateau_s=10800, slope_mk=0.15, noise_mk=0.04, interval_s=30),
}


def resistor_for(thermometer: Instrument) -> Instrument:
    return named("274862" if (thermometer.nominal_ohm or 0) < 50 else "274521")


def as_ratios(resistances_ohm: Any, resistor: Instrument, day: date) -> Any:
    """What the demo's bridge shows for these resistances on that day."""
    record, bridge = true_values(resistor), true_values(named(BRIDGE))
    assert record.value_ohm and bridge.ratio_correction is not None
    warmer_k, years = RESISTOR_C - 23, (day - record.calibrated_on).days / 365.25
    change_ppm = (
        (resistor.alpha_ppm_per_k or 0) * warmer_k
        + (resistor.beta_ppm_per_k2 or 0) * warmer_k**2
        + (resistor.drift_ppm_per_year or 0) * years
    )
    return resistances_ohm / (record.value_ohm * (1 + 1e-6 * change_ppm)) - bridge.ratio_correction


def sensor_offset_mk(cell: Instrument) -> float:
    """A customer's cell has no certificate yet; its offset is the caller's to add."""
    point, record = FIXED_POINTS[cell.fixed_point], cell.records.order_by("pk").first()
    head_mk = (point.dt_dh_mk_per_m or 0) * (cell.immersion_depth_m or 0)
    gas_mk = 1e3 * (point.dt_dp_k_per_pa or 0) * ((cell.pressure_pa or 101_325) - 101_325)
    return head_mk + gas_mk + ((record and record.offset_mk) or 0)


def cell_log(
    thermometer: Instrument, cell: Instrument, r_ohm: float, day: date, hour: int = 9
) -> bytes:
    """A 1, √2, 1 mA run of a thermometer that has `r_ohm` at the fixed point and 1 mA."""
    point = FIXED_POINTS[cell.fixed_point]
    scenario = _SCENARIOS[point.kind]
    sensitivity = r_ohm / (point.wr or 1) * reference_slope(point.t90_c)
    lead_s = 0 if scenario.process == "steady" else scenario.lead_s
    scenario = replace(
        scenario,
        resistance_ohm=r_ohm - sensitivity * scenario.self_heating_mk_per_ma2 / 1000,
        sensitivity_ohm_per_k=sensitivity,
        sensor_offset_mk=sensor_offset_mk(cell),
        current_steps=tuple((lead_s + at * scenario.plateau_s, ma) for at, ma in _STEP_UP_AND_BACK),
        spikes=1,
    )
    log = simulate(
        scenario,
        seed=zlib.crc32(
            f"{thermometer.serial} {cell.serial} {r_ohm} {hour} {(today() - day).days}".encode()
        ),
    )
    ratios = as_ratios(log.resistances_ohm, resistor_for(thermometer), day)
    start = datetime.combine(day, time(hour))
    rows = (
        f"{start + timedelta(seconds=at_s)},{ratio:.9f},{ma:.4f}"
        for at_s, ratio, ma in zip(log.times_s, ratios, log.currents_ma, strict=True)
    )
    return "\n".join(["# Simulated readings", "time,ratio,current_ma", *rows, ""]).encode()


def upload_log(name: str, content: bytes, **context: Any) -> list[Series]:
    sender = User.objects.get(username=BRIDGE_PC)
    acquisition, _ = receive_file(write_chunks(name, [content]), sender, **context)
    run_queued_jobs()
    acquisition.refresh_from_db()
    if not acquisition.current_series or acquisition.error:
        raise RuntimeError(f"The demo's {name} was not read: {acquisition.error}")
    return acquisition.current_series


def measure_in_cell(
    thermometer: Instrument,
    cell: Instrument,
    r_ohm: float,
    day: date,
    hour: int = 9,
    **context: Any,
) -> Series:
    return upload_log(
        f"simulated_{thermometer.serial}_{cell.fixed_point}_{day}_{hour:02}h.csv",
        cell_log(thermometer, cell, r_ohm, day, hour),
        instrument=thermometer,
        cell=cell,
        resistor=resistor_for(thermometer),
        bridge=named(BRIDGE),
        resistor_temperature_c=RESISTOR_C,
        **context,
    )[0]
