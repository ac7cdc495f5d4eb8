"""How far a standard resistor moved from one certificate to the next, whoever issued them."""

from dataclasses import dataclass
from math import hypot

from instruments.assurance.history import History
from instruments.register.resistors import certified_at, years_since


@dataclass(frozen=True)
class CertifiedDrift:
    """In 10⁻⁶. U is at k = 2, and takes the two certificates as independent."""

    earlier: str
    later: str
    change: float
    expanded_u: float
    rate_per_year: float

    @property
    def sentence(self) -> str:
        return (
            f"From certificate {self.earlier} to {self.later} it changed by {self.change:+z.2f} "
            f"× 10⁻⁶ (U = {self.expanded_u:.2f} × 10⁻⁶), "
            f"or {self.rate_per_year:+z.2f} × 10⁻⁶ a year."
        )


def certified_drift(history: History) -> CertifiedDrift | None:
    """Between its last two. None if they cannot be brought to one temperature."""
    if not history.comparer.records:
        return None
    later, *others = history.comparer.records
    if later.value_ohm is None or later.reference_temperature_c is None:
        return None
    earlier = next((each for each in others if each.calibrated_on < later.calibrated_on), None)
    if earlier is None or not (before_ohm := certified_at(earlier, later.reference_temperature_c)):
        return None
    change = 1e6 * (later.value_ohm / before_ohm - 1)
    u = hypot(*((each.expanded_u_ppm or 0) / each.coverage_factor for each in (earlier, later)))
    rate = change / years_since(earlier, later.calibrated_on)
    return CertifiedDrift(earlier.certificate_number, later.certificate_number, change, 2 * u, rate)
