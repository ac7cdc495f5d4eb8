"""The limits that count for a measurement."""

from datetime import date

from instruments.assurance.rules import Rules
from instruments.register.models import Instrument


def drift_limit_on(standard: Instrument, day: date) -> float:
    """In mK, or in 10⁻⁶ for a resistor."""
    return Rules().limits(standard).limit


def check_interval_months_on(standard: Instrument, day: date) -> int | None:
    return Rules().check_interval_months(standard)
