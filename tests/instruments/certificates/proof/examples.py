"""A small calibration of each kind, from simulated files, with every correction non-zero."""

from datetime import datetime, time, timedelta

import numpy as np

from instruments.acquisition.mapping import Channel, Mapping
from instruments.calibration.editing import start_calibration
from instruments.calibration.runs import start_run
from instruments.register.characteristics import publish
from instruments.register.equipment import add_customer
from instruments.register.models import Characteristic
from its90 import FIXED_POINTS, CallendarVanDusen, Sprt, Thermocouple
from its90.reduction.simulate import Scenario, simulate
from labcal.files.storage import write_chunks
from tests.support import builders
from tests.support.builders import IPQ_COEFFICIENTS, IPQ_R_TPW, days_ago, register, upload
from tests.support.calibrations import bath, calculated, standard_template, steady_series, typed_run

MARKUP = '<b>Õun & "Pirn"</b> ]]><!-- Ярош'
RAW_NAME = "../../<img src=x>&run.csv"
OUTSIDE_PDF = b"%PDF-1.4\n% A stand-in for a resistor's certificate.\n%%EOF\n"
RESISTOR_OHM = 25.00021
SPRT = Sprt(25.4871, {"TPW-In": {"a": -2.3e-4}})
ROOM = {"ambient_c": 22.6, "humidity_percent": 41}


def _log(day, hour, heading, times_s, *columns):
    start = datetime.combine(days_ago(day), time(hour))
    rows = (
        ",".join([str(start + timedelta(seconds=at_s)), *(f"{value:.9f}" for value in values)])
        for at_s, *values in zip(times_s, *columns, strict=True)
    )
    return "\n".join(["# Simulated readings", heading, *rows, ""])


def _electrics():
    drifts = {"alpha_ppm_per_k": 2.5, "beta_ppm_per_k2": -0.4, "drift_ppm_per_year": 0.6}
    resistor = register("resistor", nominal_ohm=25, **drifts)
    values = {"value_ohm": RESISTOR_OHM, "expanded_u_ppm": 0.4, "reference_temperature_c": 23}
    builders.certify(resistor, document=write_chunks("resistor.pdf", [OUTSIDE_PDF]), **values)
    return {"resistor": resistor, "bridge": builders.bridge(4e-7), "resistor_temperature_c": 23.3}


def _water_cell():
    deltas = {"delta_2h_permil": -80, "delta_17o_permil": -6, "delta_18o_permil": -11}
    return builders.cell("TPW", -0.06, immersion_depth_m=0.26, **deltas)


def _in_cell(thermometer, cell, day, hour, electrics):
    t_c, is_water = FIXED_POINTS[cell.fixed_point].t90_c, cell.fixed_point == "TPW"
    lead_s = 0 if is_water else 1800
    scenario = Scenario(
        "steady" if is_water else "freeze",
        SPRT.resistance(t_c),
        SPRT.sensitivity(t_c),
        interval_s=40,
        plateau_s=4800,
        run_off_s=600,
        slope_mk=0 if is_water else 0.2,
        current_steps=((lead_s + 1900, 2**0.5), (lead_s + 2900, 1)),
        noise_mk=0.05,
    )
    log = simulate(scenario, seed=100 * day + hour)
    ratios = log.resistances_ohm / RESISTOR_OHM
    content = _log(day, hour, "time,ratio,current_ma", log.times_s, ratios, log.currents_ma)
    return upload(content, RAW_NAME, instrument=thermometer, cell=cell, **electrics).current_series[
        0
    ]


def _bath_run(by, item, curve, set_points_c, electrics, **details):
    reference = builders.sprt(maker_drift_mk_per_year=1)
    checked = Characteristic(
        instrument=reference, name="r_tpw_ohm", value=IPQ_R_TPW + 1e-4, u=2e-5, found_on=days_ago(9)
    )
    publish(reference, [checked])
    minutes = np.arange(0.0, 30 * len(set_points_c) - 10)
    corners = [at for index in range(len(set_points_c)) for at in (30 * index, 30 * index + 20)]
    bath_c = np.interp(minutes, corners, np.repeat(set_points_c, 2))
    noise_k = np.random.default_rng(1).normal(0, 1e-3, (2, len(minutes)))
    columns = [
        each.resistance(bath_c + noise, extrapolate=True) / RESISTOR_OHM
        for each, noise in zip((Sprt(checked.value, IPQ_COEFFICIENTS), curve), noise_k, strict=True)
    ]
    channels = (
        Channel("reference", "ratio", instrument=reference.pk),
        Channel("item", "ratio", instrument=item.pk),
    )
    content = _log(3, 8, "time,reference,item", 60 * minutes, *columns)
    context = {"mapping": Mapping(channels), "is_confirmed": True, "current_ma": 1, **electrics}
    log = upload(content, "simulated-bath.csv", **context)
    details = {"template": standard_template("comparison", 1.0), **ROOM, **details}
    start_run(by, [reference], [log], medium=bath(), details=details)
    return calculated(item.calibrations.get())


def fixed_points(by):
    """At 1 mA and at zero current, for a customer whose name is markup."""
    owner = add_customer(name=MARKUP, address=f"{MARKUP}\nTartu")
    item, electrics = register("sprt", nominal_ohm=25.5, owner=owner, serial=MARKUP), _electrics()
    water = _water_cell()
    indium = builders.cell("In", 0.21, immersion_depth_m=0.16, pressure_pa=104_000)
    measurements = [
        {"series": _in_cell(item, water, 5, 9, electrics), "purpose": "as_found"},
        {"series": _in_cell(item, indium, 4, 8, electrics)},
        {"series": _in_cell(item, water, 4, 15, electrics)},
    ]
    details = {"sub_ranges": ["TPW-In"], "remarks": MARKUP, "agreed_interval_months": 12, **ROOM}
    template = standard_template("fixed_point", 0.02)
    return start_calibration(item, by, measurements=measurements, template=template, **details)


def pt100(by):
    """It passes, passes conditionally and fails, and one set point is repeated."""
    item, curve = (
        register("prt", nominal_ohm=100),
        CallendarVanDusen(100.012, 3.9205e-3, -5.79e-7, 0),
    )
    conformity = {"tolerance_class": "A", "decision_rule": "four_states", "guard_band_factor": 5}
    return _bath_run(by, item, curve, [0.02, 90, 100, 150, 0.01], _electrics(), **conformity)


def sprt_in_a_bath(by):
    """For the kept bundle: with R(TPW) from a cell, so that it has both kinds of reading."""
    item, electrics = register("sprt", nominal_ohm=25.5), _electrics()
    water = {"series": _in_cell(item, _water_cell(), 4, 15, electrics)}
    template = standard_template("comparison", 1.0)
    details = {"sub_ranges": ["TPW-In"], "template": template, **ROOM}
    start_calibration(item, by, "comparison", [water], **details)
    return _bath_run(by, item, SPRT, [50, 100, 156], electrics)


def typed_thermometer(by):
    """Its two references differ only in R(TPW), and its owner's name needs other fonts."""
    item = register("thermometer", owner=add_customer(name="温度 מעבדה 🌡 [Tf] TJ"))
    references = [builders.sprt(), builders.sprt(r_tpw_ohm=25.6)]
    pairs = [(0.012, 0.05), (50.004, 50.02), (99.991, 99.97), (150.02, 149.93)]
    rows = [(t_c, t_c + 0.001, shown_c) for t_c, shown_c in pairs]
    details = {"resolution_k": 0.01, "tolerance_k": 0.1, "decision_rule": "simple"}
    return typed_run(by, item, rows, references, **details)


def thermocouple(by):
    item, truth = (
        register("thermocouple", thermocouple_type="S"),
        Thermocouple("S", [0, -3e-3, 1e-6]),
    )
    measurements = []
    for day, point in ((6, "Al"), (5, "Zn"), (4, "Sn")):
        emf_mv = truth.emf_mv(FIXED_POINTS[point].t90_c)
        series = steady_series(
            builders.steady_log(emf_mv, days_ago(day), "emf", scatter=3e-5),
            mapping=Mapping((Channel("emf", "mV"),)),
            is_confirmed=True,
            instrument=item,
            cell=builders.cell(point, 0.4, immersion_depth_m=0.18),
        )
        measurements.append({"series": series})
    template = standard_template("thermocouple", 0.2)
    return start_calibration(item, by, measurements=measurements, template=template)


def cell(by):
    item, thermometer = (
        register("cell", fixed_point="TPW", immersion_depth_m=0.2),
        builders.sprt(r_tpw_ohm=SPRT.r_tpw_ohm),
    )
    cells, electrics = {9: _water_cell(), 12: item}, _electrics()
    measurements = [
        {"series": _in_cell(thermometer, each, day, hour, electrics)}
        for day in (5, 4)
        for hour, each in cells.items()
    ]
    template = standard_template("cell_comparison", 0.02)
    return start_calibration(item, by, measurements=measurements, current_ma=0, template=template)


KINDS = {
    each.__name__: each for each in (fixed_points, pt100, typed_thermometer, thermocouple, cell)
}
