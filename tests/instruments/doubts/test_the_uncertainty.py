"""A U that is impossible, or leaves out what belongs in it."""

import numpy as np
import pytest

from tests.instruments.doubts.bench import PT100, at, pt100, pt100_rows, ratio
from tests.support import builders
from tests.support.builders import register


def errors_and_u_mk(job, t_c):
    """Of a user who converts the true resistance with the printed coefficients."""
    curve = job.solution["curve"]
    own = {each["name"]: float(each["text"]) for each in curve["functions"][0]["coefficients"]}
    cold = np.minimum(t_c, 0)
    printed_ohm = own["R0"] * (
        1 + own["A"] * t_c + own["B"] * t_c**2 + own.get("C", 0) * (cold - 100) * cold**3
    )
    true_ohm = np.array([100 * ratio(float(each), PT100) for each in t_c])
    errors_mk = 1000 * np.abs(printed_ohm - true_ohm) / np.gradient(true_ohm, t_c)
    return errors_mk, np.interp(t_c, curve["t_c"], curve["expanded_u_mk"])


@pytest.mark.parametrize("at_c", [(0, 200, 419), (-80, 0, 200, 400)])
def test_callendar_van_dusen_is_covered_between_its_points(bench, at_c):
    rows = [[t_c, 100 * ratio(t_c, PT100)] for t_c in at_c]
    standard = register("sprt", nominal_ohm=25.5)
    both = {"Ar-TPW": {"a": -1e-4, "b": 0}, "TPW-Zn": {"a": -1e-4, "b": 0}}
    builders.certify(standard, coefficients=both, r_tpw_ohm=25.5, current_ma=1, expanded_u_mk=2)
    (job,) = bench.compare([pt100()], rows, standard, in_celsius=True)
    errors_mk, expanded_mk = errors_and_u_mk(job, np.linspace(at_c[0], at_c[-1], 22))
    assert errors_mk.max() > 24
    assert (errors_mk < expanded_mk).all()
    assert (expanded_mk < errors_mk + 14).all()


def test_over_a_short_range_it_pads_nothing(bench):
    (job,) = bench.compare([pt100()], pt100_rows(0, 50, 100))
    largest_mk = max(float(each["expanded"]["text_mk"]) for each in job.solution["points"])
    assert max(job.solution["curve"]["expanded_u_mk"]) < 1.03 * largest_mk


@pytest.mark.parametrize(("at_c", "lacks_it"), [((0, 100), True), ((0, 50, 100), False)])
def test_a_curve_with_no_spare_point_says_so(bench, at_c, lacks_it):
    rows, details = [[25.5 * ratio(t), t + 0.1] for t in at_c], {"degree": 1, "resolution_k": 0.1}
    (job,) = bench.compare([register("thermometer")], rows, **details)
    assert job.solution["curve"]["lacks_misfit"] == lacks_it


def test_a_u_typed_in_kelvin(bench):
    job = bench.in_cells(at("Ga", expanded_u_mk=0.001), at("TPW"), sub_ranges=["TPW-Ga"])
    assert job.codes == ["u_impossible"]


def test_a_cells_u_entered_in_kelvin(bench):
    cell = register("cell", fixed_point="Ga")
    builders.certify(cell, offset_mk=0, expanded_u_mk=0.0009)
    job = bench.in_cells(at("Ga", cell=cell.pk), at("TPW"), sub_ranges=["TPW-Ga"])
    assert job.codes == ["certified_u_impossible"]


def test_a_typed_u_below_that_of_its_cell(bench):
    gallium = at("Ga", cell=builders.cell("Ga").pk, expanded_u_mk=0.15)
    assert bench.in_cells(gallium, at("TPW"), sub_ranges=["TPW-Ga"]).codes == ["u_below_its_cell"]


@pytest.mark.parametrize("expanded_u_mk", [None, 0.3])
def test_r_holds_the_resistor_and_w_does_not(bench, expanded_u_mk):
    standard = register("resistor", nominal_ohm=25)
    builders.certify(standard, value_ohm=25, expanded_u_ppm=5, reference_temperature_c=23)
    rows = [at(each, resistor=standard.pk, expanded_u_mk=expanded_u_mk) for each in ("Ga", "TPW")]
    template = bench.template("fixed_point", 0.03)
    gallium = bench.in_cells(*rows, sub_ranges=["TPW-Ga"], template=template).point("Ga")
    # 5 × 10⁻⁶ of 28.5 Ω is 143 µΩ, and worth 1.4 mK.
    assert gallium["expanded_value_text"] in ("0.00014", "0.00015")
    assert float(gallium["expanded"]["text_mk"]) < 0.4
