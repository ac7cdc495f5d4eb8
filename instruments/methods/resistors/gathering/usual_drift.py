"""How far a resistor under test may be expected to have moved since its last certificate."""

from datetime import date

from instruments.calibration.gathering.last_certificate import last_record
from instruments.register.models import CalibrationRecord
from instruments.register.resistors import certified_at, years_since

# A rate is seldom steady, so it may double.
_LEEWAY = 2


def _rate_before(record: CalibrationRecord) -> float | None:
    """In 10⁻⁶ a year, from the certificate before it."""
    assert record.value_ohm is not None and record.reference_temperature_c is not None
    before = last_record(record.instrument, record.calibrated_on)
    if not (before and (before_ohm := certified_at(before, record.reference_temperature_c))):
        return None
    years = max(years_since(before, record.calibrated_on), 1)
    return 1e6 * (record.value_ohm / before_ohm - 1) / years


def usual_drift_ppm(record: CalibrationRecord, day: date, unknown_rate_ppm: float) -> float:
    rates = (record.instrument.drift_ppm_per_year or None, _rate_before(record))
    known = (_LEEWAY * abs(each) for each in rates if each is not None)
    return max(years_since(record, day), 1) * max(known, default=unknown_rate_ppm)
