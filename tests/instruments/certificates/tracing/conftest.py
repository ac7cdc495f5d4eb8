import pytest

from instruments.calibration.editing import start_calibration
from instruments.calibration.runs import start_run, type_set_points
from tests.instruments.certificates.tracing.impacts import POINTS_C, R_OHM
from tests.support.builders import (
    days_ago,
    register,
)
from tests.support.calibrations import bath, calculated, standard_template


@pytest.fixture
def compare(person):
    """A comparison at the three points, in which every reference reads what IPQ's SPRT does."""
    template = standard_template("comparison", 1.0)

    def run_it(references, days=20, item=None, shown=POINTS_C, read=R_OHM, details=None, **options):
        item = item or register("thermometer")
        in_celsius = options.pop("in_celsius", False)
        run = start_run(
            person("technician"),
            references,
            items=[item],
            details={"template": template, **(details or {})},
            **{"medium": bath(), **options},
        )
        rows = [[*[r] * len(references), own] for r, own in zip(read, shown, strict=True)]
        type_set_points(run, days_ago(days), rows, in_celsius)
        calibration = calculated(item.calibrations.first())
        assert calibration.result, calibration.problems
        return calibration

    return run_it


@pytest.fixture
def at_fixed_points(person):
    def calibrate(cells=None, days=30, **equipment):
        rows = [
            {
                "point": name,
                "resistance_ohm": r_ohm,
                "expanded_u_mk": 1.0,
                "measured_on": days_ago(days),
                "cell": (cells or {}).get(name),
                **equipment,
            }
            for name, r_ohm in zip(["Zn", "Sn", "TPW"], R_OHM[::-1], strict=True)
        ]
        item = register("sprt", nominal_ohm=25.5)
        by = person("technician")
        return calculated(start_calibration(item, by, sub_ranges=["TPW-Zn"], measurements=rows))

    return calibrate
