"""A thermometer whose truth is known, from raw files to a result, with every correction non-zero.

The laboratory is simulated here from first principles. Its equipment departs from its
certificates by errors that are drawn, seeded, from the uncertainties that those state.
"""

from dataclasses import dataclass, replace
from datetime import datetime, time, timedelta

import numpy as np
import pytest

from instruments.acquisition.extraction import extract_channels
from instruments.acquisition.mapping import Channel, Mapping
from instruments.acquisition.models import Reduction
from instruments.acquisition.reading import read_table
from instruments.acquisition.reduce import reduce_readings
from instruments.budgets.templating import save_template
from instruments.calibration.editing import start_calibration
from instruments.calibration.runs import start_run
from instruments.engine import calculate
from instruments.engine.sensors.sprt import printed_sprt
from instruments.engine.windows import settings_for_window
from its90 import Sprt
from its90.reduction import Conditions, Settings
from its90.reduction.simulate import Scenario, simulate
from tests.support import builders
from tests.support.builders import IPQ_COEFFICIENTS, IPQ_R_TPW, days_ago, register, upload
from tests.support.calibrations import bath, calculated, standard_template
from tests.support.lengths import RUNS, assert_about_95_of_100_are_covered

TRUTH = Sprt(25.4871, {"TPW-Zn": {"a": -2.3e-4, "b": -1.7e-5}})  # at zero current
REFERENCE = Sprt(IPQ_R_TPW, IPQ_COEFFICIENTS)
# t90 (°C), depth (m), dT/dh (mK/m), gas pressure (Pa), dT/dp (mK/Pa), certified offset (mK)
CELLS = {
    "Zn": (419.527, 0.18, 2.7, 98_000, 4.3e-5, -0.35),
    "Sn": (231.928, 0.16, 2.2, 104_000, 3.3e-5, 0.21),
    "TPW": (0.01, 0.26, -0.73, 101_325, 0, -0.06),
}
ISOTOPES = {"delta_2h_permil": -80, "delta_17o_permil": -6, "delta_18o_permil": -11}
ISOTOPES_MK = (673 * -0.080 + 60 * -0.006 + 630 * -0.011) / 1000
SEQUENCE = [("Zn", 1), ("TPW", 7), ("Sn", 9), ("TPW", 15)]  # with the hour at which each starts
SET_POINTS_C = [0.01, 90, 180, 270]
DAY, BRIDGE_CORRECTION, RESISTOR_C = 4, 4e-7, 23.3
RESISTOR_OHM = 25.00021 * (1 + 1e-6 * (2.5 * 0.3 - 0.4 * 0.3**2 + 0.6 * 365 / 365.25))


@dataclass
class Errors:
    """All zero without a seed."""

    seed: int | None = None

    def __post_init__(self):
        self.random, self.scale = np.random.default_rng(self.seed), self.seed is not None
        self.resistor = self.normal(0.2e-6) + self.box(0.6e-6)
        self.cells_mk = {name: self.normal(0.1) for name in CELLS}

    def normal(self, u):
        return self.scale * self.random.normal(0, u)

    def box(self, half_width):
        return self.scale * self.random.uniform(-half_width, half_width)

    def ratios(self, r_ohm, non_linearity):
        return r_ohm / (RESISTOR_OHM * (1 + self.resistor)) - BRIDGE_CORRECTION + non_linearity


def as_file(hour, heading, times_s, *columns):
    start = datetime.combine(days_ago(DAY), time(hour))
    rows = (
        ",".join([str(start + timedelta(seconds=at_s)), *(f"{value:.11f}" for value in values)])
        for at_s, *values in zip(times_s, *columns, strict=True)
    )
    return "\n".join([heading, *rows, ""])


def cell_file(name, hour, errors):
    t_c, depth_m, per_m, pressure_pa, per_pa, offset_mk = CELLS[name]
    sensor_mk = (
        depth_m * per_m + (pressure_pa - 101_325) * per_pa + offset_mk + errors.cells_mk[name]
    )
    lead_s = 0 if name == "TPW" else 1800
    scenario = Scenario(
        "steady" if name == "TPW" else "freeze",
        TRUTH.resistance(t_c),
        TRUTH.sensitivity(t_c),
        sensor_mk + ISOTOPES_MK * (name == "TPW"),
        interval_s=40,
        plateau_s=4800,
        run_off_s=600,
        start_offset_mk=300,
        current_steps=((lead_s + 1900, 2**0.5), (lead_s + 2900, 1)),
        self_heating_mk_per_ma2=1.3,
        noise_mk=0.3 * errors.scale,
    )
    log = simulate(scenario, seed=int(errors.random.integers(2**31)))
    ratios = errors.ratios(log.resistances_ohm, errors.normal(0.5e-7))
    return as_file(hour, "time,ratio,current_ma", log.times_s, ratios, log.currents_ma)


def bath_file(errors):
    minutes = np.arange(0.0, 50 * len(SET_POINTS_C) - 20)
    corners = [at for index in range(len(SET_POINTS_C)) for at in (50 * index, 50 * index + 30)]
    bath_c = np.interp(minutes, corners, np.repeat(SET_POINTS_C, 2))
    # The reference's certificate (U = 2 mK); the bath's stability and its two gradients.
    reference_c = (
        bath_c + errors.normal(1e-3) + errors.box(1e-3) + errors.box(2e-3) + errors.box(2e-3)
    )
    noise_k = errors.scale * errors.random.normal(0, 1e-3, (2, len(minutes)))
    columns = [
        errors.ratios(curve.resistance(t_c + noise, extrapolate=True), errors.normal(0.5e-7))
        for curve, t_c, noise in zip(
            (REFERENCE, TRUTH), (reference_c, bath_c), noise_k, strict=True
        )
    ]
    return as_file(8, "time,reference,item", 60 * minutes, *columns)


@pytest.fixture
def setup(lab):
    coefficients = {"alpha_ppm_per_k": 2.5, "beta_ppm_per_k2": -0.4, "drift_ppm_per_year": 0.6}
    return {
        "resistor": builders.resistor(25.00021, days_ago(DAY + 365), **coefficients),
        "bridge": builders.bridge(BRIDGE_CORRECTION),
        "resistor_temperature_c": RESISTOR_C,
    }


@pytest.fixture
def at_fixed_points(setup, person):
    item, cells = register("sprt", nominal_ohm=25.5), {}
    for name, (_, depth_m, _, pressure_pa, _, offset_mk) in CELLS.items():
        details = ISOTOPES if name == "TPW" else {"pressure_pa": pressure_pa}
        cells[name] = builders.cell(name, offset_mk, immersion_depth_m=depth_m, **details)
    uploads = [
        upload(cell_file(name, hour, Errors()), instrument=item, cell=cells[name], **setup)
        for name, hour in SEQUENCE
    ]
    calibration = start_calibration(
        item,
        person("technician"),
        measurements=[{"series": each.current_series[0]} for each in uploads],
        sub_ranges=["TPW-Zn"],
        current_ma=0,
        template=standard_template("fixed_point"),
    )
    assert calculated(calibration).result, calibration.problems
    return calibration.result


@pytest.fixture
def by_comparison(setup, person):
    reference, item = builders.sprt(maker_drift_mk_per_year=0), register("sprt", nominal_ohm=25.5)
    channels = (
        Channel("reference", "ratio", instrument=reference.pk),
        Channel("item", "ratio", instrument=item.pk),
    )
    log = upload(
        bath_file(Errors()), mapping=Mapping(channels), is_confirmed=True, current_ma=1, **setup
    )
    template = standard_template("comparison")
    rows = [spec.to_dict() for spec in template.specs if spec.source != "reference_tpw"]
    details = {
        "sub_ranges": ["TPW-Zn"],
        "template": save_template(rows, name="No TPW row", method="comparison"),
    }
    start_run(person("technician"), [reference], [log], medium=bath(), details=details)
    calibration = calculated(item.calibrations.get())
    assert calibration.result, calibration.problems
    return calibration.result


def error_mk(outcome, t_c):
    return 1000 * (
        printed_sprt(outcome.main.curve).temperature(TRUTH.resistance(t_c), extrapolate=True) - t_c
    )


def test_fixed_points_without_noise(at_fixed_points):
    corrections = [
        c
        for used in at_fixed_points.used_reductions.all()
        for c in used.reduction.details["corrections"]
    ]
    assert len({c["name"] for c in corrections if abs(c["size_mk"]) > 0.02}) == 7
    assert np.abs(error_mk(at_fixed_points.outcome, np.linspace(0, 419.527, 100))).max() < 0.01


def test_comparison_without_noise(by_comparison, pages):
    points = by_comparison.outcome.main.points
    assert [point.t90_c for point in points] == pytest.approx(SET_POINTS_C, abs=1e-5)
    assert np.abs(error_mk(by_comparison.outcome, np.linspace(0, 270, 100))).max() < 0.01
    run = by_comparison.calibration.run_items.get().run
    assert "4 set points for 1 item" in pages("viewer").get(run.get_absolute_url()).text
    assert pages("viewer").get(f"/runs/{run.pk}/log.svg").status_code == 200


def read_again(reading, content, path, at_zero_current=False):
    """The same reading, reduced in the same way from another file."""
    reduction = Reduction.objects.select_related("series").get(pk=reading.reduction_id)
    source, settings = (
        Mapping.from_json(reduction.series.source),
        Settings.from_dict(reduction.settings),
    )
    path.write_text(content)
    (found,) = extract_channels(read_table(path, source.read_options("UTC")), source)
    settings = settings_for_window(settings, reading.window) if reading.window else settings
    result = reduce_readings(
        found.readings, True, 1, settings, Conditions.from_dict(reduction.conditions)
    )
    value = result.zero_current if at_zero_current else result.working
    return replace(reading, value=value.corrected, u=value.u, dof=value.dof)


@pytest.mark.parametrize("runs", RUNS)
def test_u_covers_the_truth_at_fixed_points_in_about_95_of_100(at_fixed_points, tmp_path, runs):
    misses_in_u = []
    for seed in range(runs):
        errors, inputs = Errors(seed), at_fixed_points.inputs
        measurements = [
            replace(
                each,
                reading=read_again(each.reading, cell_file(*step, errors), tmp_path / "log", True),
            )
            for each, step in zip(inputs.measurements, SEQUENCE, strict=True)
        ]
        water, *others = calculate(replace(inputs, measurements=measurements)).main.points
        misses_mk = [
            (water.value - TRUTH.r_tpw_ohm) / water.value_per_unit,
            *((p.w - TRUTH.ratio(p.t90_c)) * water.value / p.value_per_unit for p in others),
        ]
        misses_in_u.append(np.abs(misses_mk) / [point.expanded.size for point in (water, *others)])
    assert_about_95_of_100_are_covered(misses_in_u, "TPW, Sn and Zn", points=3)


@pytest.mark.parametrize("runs", RUNS)
def test_u_covers_the_truth_by_comparison_in_about_95_of_100(by_comparison, tmp_path, runs):
    misses_in_u = []
    for seed in range(runs):
        content, inputs, set_points = bath_file(Errors(seed)), by_comparison.inputs, []
        for point in inputs.set_points:
            (reference,) = point.references
            reference = replace(
                reference, reading=read_again(reference.reading, content, tmp_path / "log")
            )
            set_points.append(
                replace(
                    point,
                    references=[reference],
                    item=read_again(point.item, content, tmp_path / "log"),
                )
            )
        points = calculate(replace(inputs, set_points=set_points)).main.points
        misses_mk = [
            1000 * (TRUTH.temperature(p.value, extrapolate=True) - p.t90_c) for p in points
        ]
        misses_in_u.append(np.abs(misses_mk) / [point.expanded.size for point in points])
    assert_about_95_of_100_are_covered(misses_in_u, "each set point", points=4)
