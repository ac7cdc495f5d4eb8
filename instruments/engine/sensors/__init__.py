"""The kinds of thermometer, each as one class that knows its curve."""

from typing import Any

from instruments.engine.inputs import Item
from instruments.engine.outcome import CurveResult
from instruments.engine.sensors.direct_reading import DirectReadingSensor
from instruments.engine.sensors.industrial_prt import CallendarVanDusenSensor
from instruments.engine.sensors.sensor import Sensor
from instruments.engine.sensors.sprt import Its90Sensor
from instruments.engine.sensors.thermocouple import ThermocoupleSensor

_CLASSES: list[type[Sensor]] = [
    Its90Sensor,
    CallendarVanDusenSensor,
    DirectReadingSensor,
    ThermocoupleSensor,
]
SENSORS = {each.model: each for each in _CLASSES}


def printed_sensor(curve: CurveResult, item: Item) -> Sensor:
    return SENSORS[curve.model].as_printed(curve, item)


def recorded_sensor(record: Any) -> Sensor | None:
    """The thermometer of a record in the register, if that holds a curve."""
    return next(filter(None, (each.from_record(record) for each in _CLASSES)), None)


__all__ = ["SENSORS", "Its90Sensor", "Sensor", "printed_sensor", "recorded_sensor"]
