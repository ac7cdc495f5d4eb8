"""The limits that count for a measurement: the strictest that have counted since its day."""

from datetime import date

from instruments.assurance.rules import Rules, limit_setting
from instruments.register.models import Instrument, RuleChange


def _on(standard: Instrument, of: str, day: date) -> float | None:
    # Whoever owns it: an instrument that a result rests on is a standard.
    fresh = Instrument.objects.select_related("watch").get(pk=standard.pk)
    return Rules().timeline(fresh, of).on(day)


def drift_limit_on(standard: Instrument, day: date) -> float:
    """In mK, or in 10⁻⁶ for a resistor."""
    limit = _on(standard, limit_setting(standard), day)
    assert limit is not None  # the laboratory always has one
    return limit


def check_interval_months_on(standard: Instrument, day: date) -> int | None:
    months = _on(standard, RuleChange.Of.CHECK_INTERVAL, day)
    return None if months is None else int(months)
