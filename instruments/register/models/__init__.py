from instruments.register.models.characteristics import Characteristic
from instruments.register.models.equipment import (
    Attachment,
    Customer,
    Instrument,
    LogEntry,
    Status,
)
from instruments.register.models.languages import Language
from instruments.register.models.records import CalibrationRecord, Coefficients, RecordPoint
from instruments.register.models.rule_changes import RuleChange

__all__ = [
    "Attachment",
    "CalibrationRecord",
    "Characteristic",
    "Coefficients",
    "Customer",
    "Instrument",
    "Language",
    "LogEntry",
    "RecordPoint",
    "RuleChange",
    "Status",
]
