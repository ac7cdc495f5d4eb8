"""A CMC as plain numbers, and what it does to a result's uncertainty."""

from collections.abc import Iterable
from dataclasses import dataclass

from instruments.engine.measurands import MEASURANDS, TEMPERATURE, Measurand
from instruments.engine.stored import Stored
from its90 import round_result


@dataclass(frozen=True)
class Claim(Stored):
    """U as a polynomial between `low` and `high`: for a temperature, in mK against t/°C."""

    service_id: str
    low: float
    high: float
    polynomial: tuple[float, ...]
    coverage_factor: float
    link: str = ""
    measurand: str = TEMPERATURE.name

    json_names = {"low": "low_{at}", "high": "high_{at}", "polynomial": "polynomial_{u}"}

    def covers(self, at: float) -> bool:
        grace = MEASURANDS[self.measurand].range_grace
        return self.low - grace <= at <= self.high + grace

    def floor(self, at: float, k: float) -> float:
        """The least U that may be stated with this coverage factor."""
        return self.expanded_u(at) * max(1, k / self.coverage_factor)

    def expanded_u(self, at: float) -> float:
        inside = min(max(at, self.low), self.high)
        return sum(term * inside**power for power, term in enumerate(self.polynomial))


@dataclass(frozen=True)
class Reported(Stored):
    """An expanded uncertainty as it may be stated, in its measurand's unit."""

    text: str
    own: float  # what the budget gave
    is_raised: bool = False
    service_id: str = ""  # empty outside the scope
    link: str = ""
    measurand: str = TEMPERATURE.name

    json_names = {"text": "text_{u}", "own": "own_{u}"}

    @property
    def size(self) -> float:
        return float(self.text)

    @property
    def with_unit(self) -> str:
        return MEASURANDS[self.measurand].with_unit(self.text)


def claim_at(at: float, k: float, claims: Iterable[Claim]) -> Claim | None:
    """Where several cover it, the smallest holds."""
    covering = (each for each in claims if each.covers(at))
    return min(covering, key=lambda each: each.floor(at, k), default=None)


def report(
    own: float, k: float, at: float, claims: Iterable[Claim], measurand: Measurand = TEMPERATURE
) -> Reported:
    """U to two digits, and never below the CMC that covers `at` (ILAC P14)."""
    text = round_result(0, own).uncertainty
    claim = claim_at(at, k, claims)
    if claim is None:
        return Reported(text, own, measurand=measurand.name)
    if float(text) < claim.floor(at, k):
        text = round_result(0, claim.floor(at, k), round_up=True).uncertainty
    is_raised = bool(own < claim.floor(at, k))
    return Reported(text, own, is_raised, claim.service_id, claim.link, measurand.name)
