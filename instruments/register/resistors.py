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


def alpha_at(item: Instrument, t_c: float) -> float:
    """In 10⁻⁶/K. α is the slope of a parabola, so it changes by 2β for each kelvin."""
    warmer_k = 0 if item.coefficients_at_c is None else t_c - item.coefficients_at_c
    return (item.alpha_ppm_per_k or 0) + 2 * (item.beta_ppm_per_k2 or 0) * warmer_k


def resistor_on(record: CalibrationRecord, day: date, temperature_c: float | None) -> Resistor:
    """With no temperature it is taken at its certificate's."""
    item = record.instrument
    assert record.value_ohm is not None and record.reference_temperature_c is not None
    return Resistor(
        certified_ohm=record.value_ohm,
        reference_temperature_c=record.reference_temperature_c,
        alpha_per_k=1e-6 * alpha_at(item, record.reference_temperature_c),
        beta_per_k2=1e-6 * (item.beta_ppm_per_k2 or 0),
        temperature_c=record.reference_temperature_c if temperature_c is None else temperature_c,
        drift_ohm_per_year=1e-6 * (item.drift_ppm_per_year or 0) * record.value_ohm,
        years_since_certificate=years_since(record, day),
    )


def certified_at(record: CalibrationRecord, temperature_c: float) -> float | None:
    """Its certified value at this temperature, with no drift. None if its α cannot carry it."""
    item = record.instrument
    is_known = item.alpha_ppm_per_k is not None and not has_unplaced_coefficients(item)
    if temperature_c != record.reference_temperature_c and not is_known:
        return None
    return resistor_on(record, record.calibrated_on, temperature_c).value_ohm


def has_unplaced_coefficients(item: Instrument) -> bool:
    """Its α depends on the temperature, and nobody has said at which one it holds."""
    return bool(item.beta_ppm_per_k2) and item.coefficients_at_c is None
