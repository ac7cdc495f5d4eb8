"""What the tests of standard resistors share."""

from tests.support.builders import days_ago, register
from tests.support.calibrations import (
    calculated,
)

METHOD = "resistor_ratio"

BOTH = {"alpha_ppm_per_k": 3, "beta_ppm_per_k2": -0.4}


def posted(client, path, **values):
    reply = client.post(path, values, format="json")
    assert reply.status_code < 300, reply.json()
    return reply.json()


def typed(standard, *ratios, **values):
    usual = {"item_temperature_c": 23, "standard_temperature_c": 23, "resistor": standard.pk}
    return [{**usual, "measured_on": days_ago(2), "ratio": each, **values} for each in ratios]


def item_of(nominal_ohm=100, **details):
    return register("resistor", nominal_ohm=nominal_ohm, **details)


def point_of(calibration):
    assert calibration.result, calibration.problems
    return calibration.result.outcome.main.points[0]


def codes(calibration):
    return [finding.code for finding in calculated(calibration).findings]
