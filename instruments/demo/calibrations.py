"""The demo's calibrations, one of each kind, all from simulated files."""

from datetime import date, datetime, time, timedelta
from typing import Any

import numpy as np

from instruments.acquisition.mapping import Channel, Mapping
from instruments.budgets.templating import latest_templates, save_template
from instruments.calibration.editing import start_calibration
from instruments.calibration.gathering.ledger import Ledger
from instruments.calibration.runs import start_run
from instruments.demo import logs
from instruments.demo.equipment import SIMULATED, months_ago, named
from instruments.demo.resistor import ALPHA_PPM_PER_K, calibrate_resistor
from instruments.engine.method import method_labels
from instruments.methods.comparison.gathering.set_points import reference_on
from instruments.register.equipment import add_customer, register_instrument
from instruments.register.kinds import Kind
from instruments.register.models import Customer, Instrument
from its90 import FIXED_POINTS, CallendarVanDusen, Sprt, Thermocouple
from labcal.accounts.models import User
from labcal.audit.actor import acting_as
from labcal.jobs.runner import run_queued_jobs

# Simulated values for the rows that no record fills, in each row's own unit.
TYPED = {
    "Resistor: temperature": 0.02,
    "Bridge: drift": 0.05,
    "Hydrostatic head": 10,
    "Insulation leakage": 0.02,
    "Self-heating": 0.03,
    "Stray heat flow": 0.1,
    "Plateau slope": 0.1,
    "Gas pressure": 1000,
    "Item: short-term instability": 0.5,
    "Voltmeter": 0.3,
    "Parasitic voltages": 0.2,
    "Reference junction": 0.05,
    "Inhomogeneity": 200,
    "Bridge and resistor: short-term stability": 0.03,
    "Standard: temperature": 0.02,
    "Item: temperature": 0.03,
    "Parasitic voltages and resolution": 0.05,
}
ROOM = {"ambient_c": 22.6, "humidity_percent": 41, "procedure": "Demonstration procedure 1"}


def _type_values_into_templates() -> None:
    for method, name in method_labels().items():
        template = latest_templates().get(name=name)
        rows = [
            {**spec.to_dict(), "value": TYPED.get(spec.name.removesuffix(", both cells"))}
            for spec in template.specs
        ]
        save_template(
            rows, template, name=name, method=method, notes="Its typed values are simulated."
        )


def _item(kind: str, model: str, serial: str, owner: Customer, **details: Any) -> Instrument:
    return register_instrument(
        kind=kind, model=model, serial=serial, owner=owner, notes=SIMULATED, **details
    )


def _job(days_ago: int) -> dict[str, Any]:
    return {**ROOM, "received_on": months_ago(0, days_ago), "condition": "Undamaged"}


def _sprt_at_fixed_points(by: User, owner: Customer) -> None:
    item = _item(Kind.SPRT, "Quartz-sheath SPRT", "SIM-4471", owner, nominal_ohm=25.5)
    truth = Sprt(
        25.49312, {"Hg-Ga": {"a": -1.63e-4, "b": -2.1e-5}, "TPW-Zn": {"a": -1.64e-4, "b": -1.2e-5}}
    )
    water = named("J2027")

    def series(cell: Instrument, days_ago: int, hour: int, shift_ohm: float = 0) -> Any:
        r_ohm = truth.resistance(FIXED_POINTS[cell.fixed_point].t90_c) + shift_ohm
        return logs.measure_in_cell(item, cell, r_ohm, months_ago(0, days_ago), hour)

    anneal = {"purpose": "anneal", "anneal_c": 450, "anneal_hours": 4}
    measurements = [
        {"series": series(water, 27, 9, 6e-5), "purpose": "as_found"},
        {"series": series(water, 26, 15, 7e-6), **anneal},
        {"series": series(water, 25, 15), **anneal},
    ]
    for days_ago, serial in zip(
        range(24, 20, -1), ("SIM-Zn", "SIM-Sn", "GA232", "SIM-Hg"), strict=True
    ):
        measurements += [
            {"series": series(named(serial), days_ago, 8)},
            {"series": series(water, days_ago, 15)},
        ]
    start_calibration(
        item, by, measurements=measurements, sub_ranges=list(truth.coefficients), **_job(28)
    )


def _bath_log(thermometers: dict[Instrument, Any], day: date) -> bytes:
    """Up from −38 °C to 150 °C and back to 0 °C, resting 30 minutes at each set point."""
    random, set_points_c = np.random.default_rng(7), [-38.01, 0.02, 50.01, 100.02, 149.98, 0.01]
    minutes = np.arange(0, 50 * len(set_points_c) - 20, 0.5)
    corners = [at for index in range(len(set_points_c)) for at in (50 * index, 50 * index + 30)]
    bath_c = np.interp(minutes, corners, np.repeat(set_points_c, 2)) + 0.002 * np.sin(minutes / 1.3)
    columns = [
        logs.as_ratios(
            curve.resistance(bath_c + random.normal(0, 3e-4, len(bath_c)), extrapolate=True),
            logs.resistor_for(item),
            day,
        )
        for item, curve in thermometers.items()
    ]
    start = datetime.combine(day, time(8))
    rows = (
        ";".join([f"{start + timedelta(minutes=at)}", *(f"{ratio:.8f}" for ratio in ratios)])
        for at, *ratios in zip(minutes, *columns, strict=True)
    )
    heading = ";".join(["Time", *(f"Ratio {item.serial}" for item in thermometers)])
    return "\n".join(["# Simulated readings", heading, *rows, ""]).encode()


def _pt100s_by_comparison(by: User, owner: Customer) -> None:
    day, references = months_ago(0, 14), [named("1137"), named("1139")]
    curves: dict[Instrument, Any] = {
        each: reference_on(each.current_record, day, Ledger()).sprt
        for each in references
        if each.current_record
    }
    for number, (r0_ohm, a) in enumerate(
        [(100.012, 3.9091e-3), (99.981, 3.9076e-3), (100.071, 3.9102e-3)], 1
    ):
        item = _item(Kind.PRT, "Pt100 probe", f"SIM-PT{number}", owner, nominal_ohm=100)
        curves[item] = CallendarVanDusen(r0_ohm, a, -5.79e-7, -4.2e-12)
    channels = tuple(
        Channel(
            f"Ratio {item.serial}", "ratio", instrument=item.pk, resistor=logs.resistor_for(item).pk
        )
        for item in curves
    )
    series = logs.upload_log(
        f"simulated_bath_{day}.csv",
        _bath_log(curves, day),
        mapping=Mapping(channels),
        is_confirmed=True,
        bridge=named(logs.BRIDGE),
        current_ma=1,
        resistor_temperature_c=logs.RESISTOR_C,
    )
    details = {**_job(16), "tolerance_class": "A", "decision_rule": "four_states"}
    start_run(by, references, [series[0].acquisition], details=details, medium=named("SIM-7341"))


def _cell_against_cell(by: User, owner: Customer) -> None:
    item = _item(
        Kind.CELL, "Water cell", "SIM-W88", owner, fixed_point="TPW", immersion_depth_m=0.27
    )
    thermometer, measurements = named("052"), []
    for days_ago, offset_mk in ((10, -0.071), (9, -0.058), (8, -0.066)):
        r_ohm, day = 25.325925, months_ago(0, days_ago)
        measurements += [
            {"series": logs.measure_in_cell(thermometer, named("J2027"), r_ohm, day, 9)},
            {
                "series": logs.measure_in_cell(
                    thermometer, item, r_ohm + 1.01e-4 * offset_mk, day, 11
                )
            },
        ]
    start_calibration(item, by, measurements=measurements, current_ma=0, **_job(12))


def _thermocouple_at_fixed_points(by: User, owner: Customer) -> None:
    item = _item(Kind.THERMOCOUPLE, "Type S standard", "SIM-S12", owner, thermocouple_type="S")
    truth = Thermocouple("S", [0, -3.1e-3, 1.2e-6])
    random, measurements = np.random.default_rng(3), []
    for days_ago, point in ((7, "Ag"), (6, "Al"), (5, "Zn"), (4, "Sn")):
        cell, day = named(f"SIM-{point}"), months_ago(0, days_ago)
        emf_mv = truth.emf_mv(FIXED_POINTS[point].t90_c + logs.sensor_offset_mk(cell) / 1000)
        rows = (
            f"{day} 10:{minute:02}:00,{emf_mv + random.normal(0, 3e-5):.6f}" for minute in range(45)
        )
        (series,) = logs.upload_log(
            f"simulated_{item.serial}_{point}_{day}.csv",
            "\n".join(["# Simulated readings", "time,emf (mV)", *rows, ""]).encode(),
            mapping=Mapping((Channel("emf (mV)", "mV"),)),
            instrument=item,
            cell=cell,
        )
        measurements.append({"series": series})
    start_calibration(item, by, measurements=measurements, **_job(8))


def add_calibrations() -> None:
    """Each ends with a result that is ready for review."""
    _type_values_into_templates()
    technician = User.objects.get(username="technician")
    first, second = (
        add_customer(
            name=f"Demonstration customer {letter}", address="No address: it does not exist"
        )
        for letter in "AB"
    )
    with acting_as(technician.username):
        _sprt_at_fixed_points(technician, first)
        _pt100s_by_comparison(technician, second)
        _cell_against_cell(technician, first)
        _thermocouple_at_fixed_points(technician, second)
        details = {"nominal_ohm": 100, "alpha_ppm_per_k": ALPHA_PPM_PER_K}
        resistor = _item(Kind.RESISTOR, "Wire-wound standard", "SIM-R100", first, **details)
        calibrate_resistor(resistor, technician, **_job(5))
    run_queued_jobs()
