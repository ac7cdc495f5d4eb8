"""A standard resistor's value on a day."""

from datetime import date

from instruments.register.models import CalibrationRecord, Instrument
from its90.reduction import Resistor
from its90.reduction.resistance import DAYS_A_YEAR


def years_since(record: CalibrationRecord, day: date) -> float:
    return (day - record.calibrated_on).days / DAYS_A_YEAR


def depends_on_temperature(item: Instrument) -> bool:
    return item.alpha_ppm_per_k is not None or item.beta_ppm_per_k2 is not None


def not_corrected_for(item: Instrument) -> list[str]:
    lacking = {
        "has no α, so its temperature is not corrected for": not depends_on_temperature(item),
        "has no drift rate, so none is corrected for": item.drift_ppm_per_year is None,
    }
    return [f"{item.short_name} {words}." for words, is_lacking in lacking.items() if is_lacking]


def resistor_on(record: CalibrationRecord, day: date, temperature_c: float | None) -> Resistor:
    """With no temperature it is taken at its certificate's."""
    item = record.instrument
    assert record.value_ohm is not None and record.reference_temperature_c is not None
    return Resistor(
        certified_ohm=record.value_ohm,
        reference_temperature_c=record.reference_temperature_c,
        alpha_per_k=1e-6 * (item.alpha_ppm_per_k or 0),
        beta_per_k2=1e-6 * (item.beta_ppm_per_k2 or 0),
        temperature_c=record.reference_temperature_c if temperature_c is None else temperature_c,
        drift_ohm_per_year=1e-6 * (item.drift_ppm_per_year or 0) * record.value_ohm,
        years_since_certificate=years_since(record, day),
    )


def certified_at(record: CalibrationRecord, temperature_c: float) -> float | None:
    """Its certified value at another temperature, with no drift. None if that needs an α."""
    resistor = resistor_on(record, record.calibrated_on, temperature_c)
    is_same = temperature_c == record.reference_temperature_c
    return resistor.value_ohm if is_same or depends_on_temperature(record.instrument) else None
