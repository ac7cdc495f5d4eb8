import numpy as np
import pytest

from instruments.acquisition.mapping import Channel, Mapping
from instruments.calibration.certifying import record_values
from instruments.calibration.editing import start_calibration
from its90 import FIXED_POINTS, Thermocouple
from tests.support.builders import cell, days_ago, register, resistor, sprt, steady_log
from tests.support.calibrations import calculated, problems, standard_template, steady_series

R_TPW, OHM_PER_MK = 25.319871, 25.319871 * 3.9885e-6


def in_cell(thermometer, water, sensor_mk, days):
    log = steady_log(R_TPW + sensor_mk * OHM_PER_MK, days_ago(days))
    return {"series": steady_series(log, instrument=thermometer, cell=water, current_ma=1)}


def test_a_cells_offset_is_against_the_scale_whatever_its_old_certificate_said(person):
    thermometer = sprt()
    reference, tested = (
        cell(offset_mk=0.04, immersion_depth_m=0.2),
        cell(offset_mk=0.5, immersion_depth_m=0.3),
    )
    true_offsets_mk = [-0.11, -0.08, -0.08]
    measurements = []
    for days, offset_mk in enumerate(true_offsets_mk, 1):
        measurements.append(in_cell(thermometer, reference, 0.04 - 0.73 * 0.2 + days, days))
        measurements.append(in_cell(thermometer, tested, offset_mk - 0.73 * 0.3 + days, days))
    template = standard_template("cell_comparison")

    calibration = calculated(
        start_calibration(
            tested, person("technician"), measurements=measurements, template=template
        )
    )

    assert calibration.result, calibration.problems
    (point,) = calibration.result.outcome.main.points
    rows = {row.source: row for row in point.budget.rows}
    assert point.value == pytest.approx(-0.09, abs=1e-4)
    assert (rows["scatter"].u, rows["scatter"].dof) == (pytest.approx(0.01, abs=1e-4), 2)
    assert (
        rows["cell_calibration"].link == f"register.calibrationrecord:{reference.current_record_id}"
    )
    assert record_values(calibration.result)["offset_mk"] == -0.09
    assert tested not in {each.instrument for each in calibration.result.dependencies.all()}


def test_a_cell_needs_both_cells_on_several_days(person):
    tested = cell()
    calibration = start_calibration(
        tested, person("technician"), measurements=[in_cell(sprt(), tested, 0, 1)]
    )
    assert "reference cell is not measured on" in problems(calibration)
    assert "at least 2 days" in problems(calibration)


def test_a_thermocouple_at_four_freezing_points(person, pages):
    item, truth = (
        register("thermocouple", thermocouple_type="S"),
        Thermocouple("S", [0, -3e-3, 1e-6]),
    )
    measurements = []
    for days, name in enumerate(["Sn", "Zn", "Al", "Ag"], 1):
        emf_uv = 1000 * truth.emf_mv(FIXED_POINTS[name].t90_c + 0.020)
        log = steady_log(emf_uv, days_ago(days), "emf", scatter=0.01)
        mapping, furnace_cell = Mapping((Channel("emf", "µV"),)), cell(name, offset_mk=20)
        measurements.append(
            {"series": steady_series(log, mapping=mapping, instrument=item, cell=furnace_cell)}
        )
    template = standard_template("thermocouple", Voltmeter=0.6)

    calibration = calculated(
        start_calibration(item, person("technician"), measurements=measurements, template=template)
    )

    assert calibration.result, calibration.problems
    solution = calibration.result.outcome.main
    assert [float(c.text) for c in solution.curve.functions[0].coefficients] == pytest.approx(
        [-3e-3, 1e-6], rel=2e-2
    )
    silver = solution.points[-1]
    # NIST Monograph 175: type S gives 9148.38 µV and 11.42 µV/K at the silver point.
    assert silver.value == pytest.approx(9148.38 - 3e-3 * 961.78 + 1e-6 * 961.78**2, abs=0.02)
    assert silver.expanded.own == pytest.approx(600 / 11.42, rel=0.01)
    assert np.ptp(solution.curve.t_c) == pytest.approx(961.78 - 231.928)
    assert "E (µV)" in pages("viewer").get(calibration.get_absolute_url()).text


def test_both_cells_are_read_against_one_resistor(person):
    """Two resistors that are each good to 0.4·10⁻⁶ differ by 0.14 mK, which no row would hold."""
    tested, reference = cell(), cell()
    rows = [
        {"cell": each, "resistance_ohm": R_TPW, "measured_on": days_ago(1), "resistor": resistor()}
        for each in (tested, reference)
    ]
    calibration = start_calibration(tested, person("technician"), measurements=rows)
    assert "Different resistors" in problems(calibration)
