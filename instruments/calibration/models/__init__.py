from instruments.calibration.models.calibrations import Calibration
from instruments.calibration.models.limits import CheckLimits
from instruments.calibration.models.parts import Deviation, Measurement, Purpose, TypedValue
from instruments.calibration.models.results import Dependency, Result, UsedReduction
from instruments.calibration.models.runs import (
    Run,
    RunItem,
    RunReading,
    RunReference,
    RunUpload,
    SetPoint,
)

__all__ = [
    "Calibration",
    "CheckLimits",
    "Dependency",
    "Deviation",
    "Measurement",
    "Purpose",
    "Result",
    "Run",
    "RunItem",
    "RunReading",
    "RunReference",
    "RunUpload",
    "SetPoint",
    "TypedValue",
    "UsedReduction",
]
