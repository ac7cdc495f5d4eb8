"""Everything that a result depends on, as plain data that round-trips through JSON."""

from dataclasses import dataclass, field
from functools import cached_property
from statistics import fmean

from instruments.engine.claims import Claim
from instruments.engine.filling import RecordedUncertainty, RowSpec
from instruments.engine.stored import NotCompared, Stored
from its90 import Sprt
from its90.reduction import Resistor, Span

RESULT, AS_FOUND, ANNEAL = "result", "as_found", "anneal"


@dataclass(frozen=True)
class TypedRatio(Stored):
    """A bridge's ratio as it was typed in, and all that turns it into ohms."""

    ratio: float
    bridge_correction: float
    resistor: Resistor
    resistor_record_id: int
    bridge_record_id: int | None = None

    @property
    def value_ohm(self) -> float:
        return (self.ratio + self.bridge_correction) * self.resistor.value_ohm


@dataclass(frozen=True)
class Reading(Stored):
    """One value of one instrument, in Ω, µV or °C. Without a reduction it was typed in.

    With a `window` it is that reduction made again over a set point, as steady readings.
    `cell_offset` is the part of `value` that corrects for its cell's offset and isotopes.
    """

    value: float
    unit: str
    u: float | None = None
    dof: float | None = None
    zero_current_value: float | None = None
    zero_current_u: float | None = None
    reduction_id: int | None = None
    window: Span | None = None
    link: str = ""
    cell_offset: float = 0.0
    recorded: tuple[RecordedUncertainty, ...] = ()
    typed_ratio: TypedRatio | None = None

    json_names = {"recorded": "found"}


@dataclass(frozen=True)
class Measurement(Stored):
    """A reading, at a fixed point or at none. An `expanded_u_mk` stands in place of a budget."""

    point: str
    t90_c: float  # of the sensor: the point's own, unless a correction is still to be made
    day: str
    reading: Reading
    purpose: str = RESULT
    expanded_u_mk: float | None = None
    is_in_item: bool = False  # in the cell under test
    anneal_c: float | None = None
    anneal_hours: float | None = None


@dataclass(frozen=True)
class SubRangeValues(Stored):
    name: str
    names: tuple[str, ...]
    values: tuple[float, ...]
    low_c: float
    high_c: float


@dataclass(frozen=True)
class Reference(Stored):
    """A reference thermometer, with the coefficients and the R(TPW) in force on the day."""

    name: NotCompared[str]
    r_tpw_ohm: float
    sub_ranges: tuple[SubRangeValues, ...]

    @cached_property
    def sprt(self) -> Sprt:
        return Sprt(
            self.r_tpw_ohm,
            {r.name: dict(zip(r.names, r.values, strict=True)) for r in self.sub_ranges},
            {r.name: (r.low_c, r.high_c) for r in self.sub_ranges},
        )


@dataclass(frozen=True)
class ReferenceReading(Stored):
    reference: Reference
    reading: Reading

    @cached_property
    def t90_c(self) -> float:
        if self.reading.unit == "°C":
            return self.reading.value
        return float(self.reference.sprt.temperature(self.reading.value))


@dataclass(frozen=True)
class SetPoint(Stored):
    day: str
    references: tuple[ReferenceReading, ...]
    item: Reading
    recorded: tuple[RecordedUncertainty, ...] = ()  # of the bath
    purpose: str = RESULT
    follows_on: bool = False  # from the one before it, in the same run and on the same day
    # While a log was averaged: the bath, and the item in its own unit.
    moved_mk: NotCompared[float | None] = None
    item_moved: NotCompared[float] = 0.0

    json_names = {"recorded": "found"}

    @property
    def t90_c(self) -> float:
        return fmean(each.t90_c for each in self.references)


@dataclass(frozen=True)
class Typed(Stored):
    row: str
    point: str  # empty for every point
    value: float


@dataclass(frozen=True)
class BudgetRules(Stored):
    name: NotCompared[str]
    rows: tuple[RowSpec, ...]
    uses_student_k: bool
    inconsistency_factor: float
    non_uniqueness_mk: float
    link: str = ""
    typed: tuple[Typed, ...] = ()


@dataclass(frozen=True)
class Specification(Stored):
    """An IEC 60751 class, or else the customer's own tolerance."""

    decision_rule: str
    guard_band_factor: float
    tolerance_class: str = ""
    element: str = "wire"
    tolerance_k: float | None = None


@dataclass(frozen=True)
class Item(Stored):
    kind: str
    nominal_ohm: float | None = None
    thermocouple_type: str = ""
    fixed_point: str = ""
    is_high_temperature: bool = False
    resolution_k: float | None = None
    earlier_r_tpw_ohm: float | None = None
    earlier_current_ma: float | None = None
    is_film: NotCompared[bool] = False  # only the checks read it


@dataclass(frozen=True)
class EarlierPoint(Stored):
    t90_c: float
    value: float
    u: float  # standard, in the budget's unit
    usual_drift: NotCompared[float] = 0.0  # since then, in that unit; only the checks read it


@dataclass(frozen=True)
class Earlier(Stored):
    """What the item's last certificate gives at the points that are measured now."""

    certificate_number: str
    calibrated_on: str
    link: str
    points: tuple[EarlierPoint, ...] = ()


@dataclass(frozen=True)
class ItemCheck(Stored):
    """A check of the item itself near the days of measurement, in the budget's unit."""

    day: str
    change: float  # since its last certificate
    limit: float  # for its drift, and the check's own U
    is_after: bool
    link: str


@dataclass(frozen=True)
class Lookalike(Stored):
    """A mix-up that the laboratory's equipment allows, and what undoing it does to each value."""

    words: str  # that follow "if"
    link: str
    relative: float = 0.0
    added: float = 0.0
    is_exchange: bool = False  # of the item and its standard


@dataclass(frozen=True)
class Inputs(Stored):
    method: str
    item: Item
    current_ma: float | None = None
    sub_ranges: tuple[str, ...] = ()
    is_bracketed: bool = False
    curve: str = ""
    degree: int = 2
    measurements: tuple[Measurement, ...] = ()  # in the order in which they were made
    set_points: tuple[SetPoint, ...] = ()
    budget: BudgetRules | None = None
    claims: tuple[Claim, ...] = ()
    specification: Specification | None = None
    own: dict[str, float] = field(default_factory=dict, hash=False)  # only its method has these
    # See rules.py. Whether other rules give another result shows in the outcome.
    rules: NotCompared[int] = 1
    earlier: Earlier | None = None
    # Only the checks read these three, and a check that fails shows by itself.
    item_checks: NotCompared[tuple[ItemCheck, ...]] = ()
    lookalikes: NotCompared[tuple[Lookalike, ...]] = ()
    limits: NotCompared[dict[str, float]] = field(default_factory=dict, hash=False)

    def measurements_for(self, purpose: str) -> list[Measurement]:
        return [each for each in self.measurements if each.purpose == purpose]

    def set_points_for(self, purpose: str) -> list[SetPoint]:
        return [each for each in self.set_points if each.purpose == purpose]

    @property
    def readings(self) -> list[Reading]:
        return [
            *(each.reading for each in self.measurements),
            *(point.item for point in self.set_points),
            *(each.reading for point in self.set_points for each in point.references),
        ]
