"""The demo's studies. The repeatability studies are published ones; all others are simulated."""

from datetime import date
from typing import Any

import numpy as np

from instruments.assurance.studies.record import record_study
from instruments.demo.equipment import SIMULATED, months_ago, named, true_values
from instruments.demo.logs import BRIDGE, RESISTOR_C, as_ratios, measure_in_cell
from its90 import FIXED_POINTS
from its90.studies import tartu_2003

# serial, set point (°C), stability and uniformity (mK), and the U to judge them by (mK)
SURVEYS = [
    ("SIM-7012", 0, 1, 1, 8),
    ("SIM-7012", 25, 0.5, 1, 8),
    ("SIM-7012", 100, 0.8, 2, 8),
    ("SIM-7341", -40, 5, 7, None),
    ("SIM-7341", 25, 5, 7, None),
    ("SIM-7341", 150, 7, 10, None),
]
# The radial and axial half-ranges add in quadrature to the published uniformity.
SCAN = {
    "radial": (0.8, {"centre": 0, "left": 1, "right": -1, "front": 0.4}),
    "axial": (0.6, {"bottom": 0, "+25 mm": -0.7, "+50 mm": -2}),
}
R_052_OHM, OHM_PER_MK = 25.32575, 1.01e-4


def _published_repeatability() -> None:
    for serial, days in tartu_2003.SERIES.items():
        record_study(
            "repeatability",
            instrument=named(serial),
            cell=named("J2027"),
            means=[
                {"measured_on": day, "resistance_ohm": mean, "u_ohm": u}
                for day, series in days.items()
                for mean, u in series
            ],
            sensitivity_ohm_per_k=tartu_2003.SENSITIVITY_OHM_PER_K,
            drift_ohm=tartu_2003.DRIFT_IN_TWO_YEARS_OHM[serial],
            **{f"u_{name}_ohm": u for name, u in tartu_2003.TYPE_B_OHM.items()},
            notes=f"Published data: {tartu_2003.SOURCE}. Its reproducibility is that over all "
            "series, and its U in mK takes a round 0.1 Ω/K. The cell is assumed.",
        )


def _self_heating(day: date) -> None:
    thermometer = named("052")
    record = true_values(thermometer)
    assert record.sprt
    series = [
        measure_in_cell(
            thermometer, cell, record.sprt.resistance(FIXED_POINTS[cell.fixed_point].t90_c), day, at
        )
        for cell, at in ((named("GA232"), 8), (named("J2027"), 15))
    ]
    record_study("self-heating", instrument=thermometer, series=series, notes=SIMULATED)


def _bridge(day: date) -> None:
    def shown(measured: str, standard: str) -> float:
        # What the bridge shows for 1 Ω and for 2 Ω gives the resistor's value on that day.
        r_ohm = 1 / float(np.diff(as_ratios(np.array([1.0, 2.0]), named(measured), day))[0])
        ratio = as_ratios(r_ohm, named(standard), day)
        return round(float(ratio + 1.2e-7 * np.sin(1.9 * ratio)), 8)

    pairs = [("280083", "274521"), ("274862", "274521"), ("280083", "274862"), ("274924", "274521")]
    ratios = [
        {
            "measured": named(measured),
            "standard": named(standard),
            "ratio": shown(measured, standard),
            "swapped_ratio": shown(standard, measured) if index else None,
        }
        for index, (measured, standard) in enumerate(pairs)
    ]
    record_study(
        "bridge",
        instrument=named(BRIDGE),
        measured_on=day,
        resistor_temperature_c=RESISTOR_C,
        ratio_limit=1e-6,
        ratios=ratios,
        notes=SIMULATED,
    )


def _surveys(noise: np.random.Generator) -> None:
    minutes = np.arange(0, 31, 2.5)
    for index, (serial, at_c, stability_mk, uniformity_mk, u_mk) in enumerate(SURVEYS):
        swing = np.sin(minutes / 2.4 + index) + noise.normal(0, 0.3, len(minutes))
        t_c = at_c + (swing - swing.mean()) / np.ptp(swing) * stability_mk / 500
        log = [
            {"minute": minute, "t_c": t}
            for minute, t in zip(minutes.tolist(), t_c.round(6).tolist(), strict=True)
        ]
        scan = [
            {
                "direction": direction,
                "position": position,
                "fixed_c": row["t_c"],
                "scanning_c": round(row["t_c"] + share * step * uniformity_mk / 1000, 6),
            }
            for direction, (share, steps) in SCAN.items()
            for (position, step), row in zip(steps.items(), log, strict=False)
        ]
        record_study(
            "medium",
            instrument=named(serial),
            at_c=at_c,
            measured_on=months_ago(2, days=6 - index),
            calibration_u_mk=u_mk,
            log=log,
            scan=scan,
            notes="Readings simulated to give the stability and uniformity published by "
            "R. Vendt, University of Tartu, 2008. The split into radial and axial is invented.",
        )


def _in_the_tpw_cell(noise: np.random.Generator) -> None:
    def r_ohm(change_mk: float) -> float:
        return round(R_052_OHM + (change_mk + noise.normal(0, 0.003)) * OHM_PER_MK, 8)

    common: dict[str, Any] = {
        "instrument": named("052"),
        "cell": named("J2027"),
        "notes": SIMULATED,
    }
    heights = [
        {"raised_mm": mm, "resistance_ohm": r_ohm(0.00073 * mm + 0.06 * (mm / 100) ** 4)}
        for mm in (0, 10, 20, 30, 40, 50, 60, 80, 100, 0)
    ]
    record_study("immersion", measured_on=months_ago(2), up_to_mm=60, readings=heights, **common)
    ages = [
        {"mantle": name, "age_h": h, "resistance_ohm": r_ohm(level_mk - 0.2 * np.exp(-h / 9))}
        for name, level_mk in (("A", 0.012), ("B", -0.015), ("C", 0.002))
        for h in (6, 48, 96, 168, 240)
    ]
    record_study("mantles", measured_on=months_ago(2, days=10), readings=ages, **common)


def _interlaboratory() -> None:
    us = "This laboratory"
    points_c = (-40, 100, 200, 400)
    results = {
        us: [(2.1, 8), (-1.4, 8), (3.2, 8), (11, 40)],
        "Laboratory A": [(0.4, 4), (0.9, 4), (-0.6, 5), (2, 12)],
        "Laboratory B": [(-3.0, 10), (2.8, 10), (4.1, 12), (-9, 30)],
        "Laboratory C": [(1.2, 6), (-2.2, 6), (19.5, 9), (6, 25)],
        "Laboratory D": [(-5.5, 15), (6.0, 15), (-4.0, 20), (-21, 50)],
    }
    record_study(
        "interlaboratory",
        title="Simulated comparison of a PRT, −40 °C to 400 °C",
        measured_on=months_ago(9),
        own_laboratory=us,
        results=[
            {
                "at_c": at_c,
                "laboratory": name,
                "value_mk": value_mk,
                "expanded_u_mk": u_mk,
                "in_mean": (name, at_c) != ("Laboratory C", 200),
            }
            for name, values in results.items()
            for at_c, (value_mk, u_mk) in zip(points_c, values, strict=True)
        ],
        notes=f"{SIMULATED} Laboratory C's discrepant result at 200 °C is kept out of the mean.",
    )


def add_studies() -> None:
    noise = np.random.default_rng(6)
    _published_repeatability()
    _self_heating(months_ago(2, days=12))
    _bridge(months_ago(2, days=8))
    _surveys(noise)
    _in_the_tpw_cell(noise)
    _interlaboratory()
