"""A calibration's result. Fields that end in `text` are what a certificate prints."""

from dataclasses import dataclass
from math import hypot

from instruments.engine.claims import Reported
from instruments.engine.filling import Filled
from instruments.engine.findings import Finding, Weight, sentences
from instruments.engine.measurands import TEMPERATURE
from instruments.engine.stored import NotCompared, Stored


@dataclass(frozen=True)
class Origin(Stored):
    """A reading behind a point; one without a link was typed in."""

    label: str
    link: str = ""


@dataclass(frozen=True)
class Repeats(Stored):
    """In the budget's unit."""

    spread: float  # from the lowest to the highest
    u: float  # the type A uncertainty of one: as it came, or as most of them show
    drift: NotCompared[float] = 0.0  # from the first to the last, if chance does not explain it


@dataclass(frozen=True)
class PointResult(Stored):
    """`value` is in `unit`: Ω, µV, °C as read or, for a cell, its offset in mK."""

    name: str
    t90_c: float
    t90_text: str
    value: float
    value_text: str
    unit: str
    value_per_unit: float  # its change for one unit of the budget, such as a millikelvin
    expanded: Reported
    expanded_value_text: str  # U in `unit`
    budget: Filled
    origins: tuple[Origin, ...]
    w: float | None = None
    w_text: str = ""
    repeats: Repeats | None = None
    # Standard, in the budget's unit: what the value has and the budget lacks, as R's resistor.
    u_only_of_value: float = 0.0
    residual_mk: float | None = None  # the point minus the curve, where the fit has spare points
    error_k: float | None = None  # what the item shows by its standard curve, minus t90
    error_text: str = ""
    tolerance_k: float | None = None
    verdict: str = ""
    measurand: str = TEMPERATURE.name
    tolerance_text: str = ""  # empty by the first rules: see `figures.tolerance_text`

    json_names = {"value_per_unit": "value_per_{u}"}

    def u_of_value(self, k: float) -> float:
        """Standard, in the budget's unit."""
        return hypot(self.expanded.size / k, self.u_only_of_value)


@dataclass(frozen=True)
class Coefficient(Stored):
    name: str
    readout_name: str
    text: str
    unit: str = ""


@dataclass(frozen=True)
class Function(Stored):
    """A sub-range, or the one equation of any other curve."""

    name: str
    equation: str
    low_c: float
    high_c: float
    coefficients: tuple[Coefficient, ...]


@dataclass(frozen=True)
class CurveResult(Stored):
    model: str  # a sensor's
    functions: tuple[Function, ...]
    t_c: tuple[float, ...]
    expanded_u_mk: tuple[float, ...]
    r_tpw_text: str = ""
    qualification: str = ""  # "SPRT" or "PRT"
    qualification_reason: str = ""
    residual_sd_mk: float | None = None
    misfit_mk: float | None = None  # the most by which its equation misses such a thermometer
    lacks_misfit: bool = False  # neither that nor a spare point says how well the equation fits


@dataclass(frozen=True)
class Solution(Stored):
    current_ma: float | None
    points: tuple[PointResult, ...]
    curve: CurveResult | None = None


@dataclass(frozen=True)
class Cycle(Stored):
    """R(TPW) as received, or after an anneal."""

    day: str
    r_tpw_ohm: float
    r_tpw_text: str
    origin: Origin
    relative_change: float | None = None
    anneal_c: float | None = None
    anneal_hours: float | None = None


@dataclass(frozen=True)
class Stability(Stored):
    cycles: tuple[Cycle, ...] = ()
    limit: float | None = None
    is_stable: bool | None = None  # None if it was not annealed
    verdict: str = ""
    shift_on_receipt_mk: float | None = None  # against its last certificate
    shift_as_left_mk: float | None = None  # against its value as found
    first_and_last_tpw: tuple[str, ...] = ()  # R as printed, of those that the result rests on


@dataclass(frozen=True)
class Conformity(Stored):
    specification: str
    rule: str
    verdict: str
    as_found_verdict: str = ""
    is_partial: bool = False  # `verdict` leaves out a point beyond the class's range


@dataclass(frozen=True)
class Change(Stored):
    """Since the item's last certificate, in the budget's unit. U is at k = 2."""

    point: str
    size: float
    expanded_u: float


@dataclass(frozen=True)
class Outcome(Stored):
    """The first solution is at the calibration's current; a second is at zero current."""

    coverage_factor: float
    solutions: tuple[Solution, ...]
    as_found: tuple[PointResult, ...] = ()
    stability: Stability | None = None
    hysteresis_mk: float | None = None
    conformity: Conformity | None = None
    findings: tuple[Finding, ...] = ()  # of its method's checks
    changes: tuple[Change, ...] = ()

    also_written = ("warnings",)

    @property
    def warnings(self) -> tuple[str, ...]:
        return sentences(self.findings, Weight.WARNING)

    @property
    def main(self) -> Solution:
        return self.solutions[0]
