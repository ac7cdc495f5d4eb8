"""Each sensor against a figure from its standard, and through the register and back."""

import numpy as np
import pytest

from instruments.engine.sensors import Its90Sensor, recorded_sensor
from instruments.engine.sensors.direct_reading import DirectReadingSensor
from instruments.engine.sensors.industrial_prt import CallendarVanDusenSensor
from instruments.engine.sensors.thermocouple import ThermocoupleSensor
from instruments.register.records import enter_own_result
from its90 import CallendarVanDusen, Sprt, Thermocouple
from tests.support.builders import IPQ_COEFFICIENTS, IPQ_R_TPW, days_ago, register

SPRT = Its90Sensor(Sprt(IPQ_R_TPW, IPQ_COEFFICIENTS))
PT100 = CallendarVanDusenSensor(CallendarVanDusen(100, 3.9083e-3, -5.775e-7, 0, (0, 400)))


@pytest.mark.parametrize(
    ("sensor", "t_c", "indication", "within_k"),
    [
        (SPRT, 231.928, 47.922451, 2e-4),  # the IPQ certificate
        (PT100, 100, 138.5055, 1e-6),  # IEC 60751
        (ThermocoupleSensor(Thermocouple("S")), 1064.18, 10334.2, 0.01),  # NIST Monograph 175
        (DirectReadingSensor((0.02, 1e-4)), 100.03, 100, 1e-5),
    ],
)
def test_indication_temperature_and_sensitivity_agree(sensor, t_c, indication, within_k):
    at_c = np.array([t_c])
    (per_k,) = sensor.sensitivity(at_c)
    assert sensor.temperature(indication) == pytest.approx(t_c, abs=within_k)
    assert sensor.indication(at_c) == pytest.approx(indication, abs=within_k * per_k)
    rise = sensor.indication(at_c) - sensor.indication(at_c - 0.01)
    assert rise / 0.01 == pytest.approx(per_k, rel=2e-4)


@pytest.mark.parametrize("sensor", [SPRT, PT100])
def test_the_register_gives_back_the_curve_that_it_was_given(lab, sensor):
    heading = {"issuer": "Us", "certificate_number": "1", "calibrated_on": days_ago(1)}
    item = register("prt", nominal_ohm=25.5 if sensor is SPRT else 100)
    record = enter_own_result(item, current_ma=1, **heading, **sensor.record_values())
    t_c = np.array([10.0, 200.0, 390.0])
    assert type(recorded_sensor(record)) is type(sensor)
    assert list(recorded_sensor(record).indication(t_c)) == list(sensor.indication(t_c))
