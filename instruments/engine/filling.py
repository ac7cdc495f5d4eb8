"""Filling a template's rows at one point."""

import math
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from instruments.engine.measurands import SET_POINT_GRACE_K, TEMPERATURE, Measurand
from instruments.engine.stored import NotCompared, Stored
from its90 import (
    FIXED_POINTS,
    Budget,
    BudgetError,
    Input,
    fixed_point_at,
    reference_ratio,
    reference_slope,
)
from its90.fixed_points import TPW_C
from its90.inputs import HALF_WIDTH_DIVISORS

METAL = "metal"
METAL_POINTS = ("Hg", "Ga", "In", "Sn", "Zn", "Al", "Ag", "Au", "Cu")
TYPED_K = 2.0
_RANGE = re.compile(r"(-?\d+(?:\.\d+)?) to (-?\d+(?:\.\d+)?)")


@dataclass(frozen=True)
class RowSpec(Stored):
    """A template's row. `value` is a half-width, or U at k = 2, unless it `is_standard`."""

    name: str
    source: str = ""
    at: str = ""  # everywhere; a fixed point; "metal"; or a range in °C such as "-40 to 200"
    value: float | None = None
    unit: str = "mK"
    distribution: str = "normal"
    is_standard: bool = False
    dof: float | None = None
    sensitivity: float = 1.0
    grows_with_w: bool = False

    @property
    def manner(self) -> tuple[str, str, bool]:
        """What a number that is typed for this row means."""
        return self.unit, self.distribution, self.is_standard


@dataclass(frozen=True)
class RecordedUncertainty(Stored):
    """A standard uncertainty that a record gives, and where that record is."""

    source: str
    u: float
    unit: str
    label: NotCompared[str]
    link: str = ""
    sensitivity: float = 1.0  # to mK or, if `is_electrical`, to the unit of the reading
    is_electrical: bool = False
    distribution: str = "normal"
    evaluation: str = "B"
    dof: float | None = None
    estimate: float | None = None
    shared: str = ""  # rows with the same key are one and the same error

    def converted(self, reading_per_unit: float) -> "RecordedUncertainty":
        """With its sensitivity to the budget's unit, and no longer to that of the reading."""
        if not self.is_electrical:
            return self
        return replace(self, sensitivity=self.sensitivity / reading_per_unit, is_electrical=False)


def bounded(
    source: str, half_width: float, unit: str, label: str, link: str = ""
) -> RecordedUncertainty:
    """What a record gives as a limit, and not as an uncertainty."""
    u = abs(half_width) / HALF_WIDTH_DIVISORS["rectangular"]
    return RecordedUncertainty(source, u, unit, label, link, distribution="rectangular")


@dataclass(frozen=True)
class Place:
    """Where a budget is filled. Without a reading, only rows in mK, mm and Pa can be."""

    t_c: float
    point: str = ""
    reading: float | None = None
    reading_per_unit: float | None = None
    reading_unit: str = "Ω"
    measurand: Measurand = TEMPERATURE


@dataclass(frozen=True)
class Row(Stored):
    name: str
    source: str
    u: float
    unit: str
    sensitivity: float  # the budget's unit for each `unit`
    distribution: str
    evaluation: str
    dof: float | None
    label: str
    link: str = ""
    is_typed: bool = False
    estimate: float | None = None
    shared: str = ""
    note: str = ""
    share: float = 0.0

    @property
    def contribution(self) -> float:
        return abs(self.u * self.sensitivity)


@dataclass(frozen=True)
class Filled(Stored):
    rows: tuple[Row, ...]
    combined: float
    dof: float | None  # None for infinity
    student_k: float
    measurand: str = TEMPERATURE.name

    json_names = {"combined": "combined_{u}"}


def place_of_any_platinum(t_c: float, specs: Iterable[RowSpec]) -> Place:
    """At a fixed point, a row in 10⁻⁶ is worth the same for every thermometer; one in Ω is not."""
    point = fixed_point_at(t_c) or ""
    if point and all(spec.unit != "reading" for spec in specs):
        return Place(t_c, point, reference_ratio(t_c), reference_slope(t_c) / 1000)
    return Place(t_c, point)


def range_of(at: str) -> tuple[float, float] | None:
    match = _RANGE.fullmatch(at)
    return (float(match[1]), float(match[2])) if match else None


def _closeness(at: str, place: Place) -> int:
    """0 if a row does not apply here; the more particular its place, the higher."""
    if ends := range_of(at):
        if ends[0] < place.t_c - SET_POINT_GRACE_K <= ends[1]:  # where two ranges meet, the lower
            return 4
        return 3 * (ends[0] - SET_POINT_GRACE_K <= place.t_c <= ends[1])
    if at == METAL:
        return 2 * (place.point in METAL_POINTS)
    return 5 * (at == place.point) if at else 1


def rows_at(specs: Iterable[RowSpec], place: Place) -> list[RowSpec]:
    """One row of each name. One that is stated only for other temperatures is here, but empty."""
    by_name: dict[str, list[RowSpec]] = {}
    for spec in specs:
        by_name.setdefault(spec.name, []).append(spec)
    chosen = []
    for same_name in by_name.values():
        best = max(same_name, key=lambda spec: _closeness(spec.at, place))
        if _closeness(best.at, place):
            chosen.append(best)
        elif best.at != METAL and (place.point != "TPW" or range_of(best.at)):
            chosen.append(replace(best, value=None))
    return chosen


def tpw_growth(t_c: float) -> float:
    """How many mK at `t_c` an error of 1 mK in R(TPW) makes."""
    return float(reference_ratio(t_c) * reference_slope(TPW_C) / reference_slope(t_c))


def _typed_sensitivity(spec: RowSpec, place: Place) -> float:
    point = FIXED_POINTS.get(place.point)
    if spec.unit == place.measurand.unit:
        return 1.0
    if spec.unit == "mm" and point and point.dt_dh_mk_per_m is not None:
        return point.dt_dh_mk_per_m / 1000
    if spec.unit == "Pa" and point and point.dt_dp_k_per_pa is not None:
        return 1000 * point.dt_dp_k_per_pa
    if spec.unit in ("ppm", "reading") and place.reading is not None and place.reading_per_unit:
        return (1e-6 * place.reading if spec.unit == "ppm" else 1) / place.reading_per_unit
    raise BudgetError(
        f"the row “{spec.name}” is in {spec.unit}, which cannot be turned into "
        f"{place.measurand.unit} here"
    )


def _typed(spec: RowSpec, value: float, place: Place, label: str) -> RecordedUncertainty:
    divisor = 1 if spec.is_standard else HALF_WIDTH_DIVISORS.get(spec.distribution, TYPED_K)
    return RecordedUncertainty(
        spec.source,
        value / divisor,
        {"reading": place.reading_unit, "ppm": "10⁻⁶"}.get(spec.unit, spec.unit),
        label,
        sensitivity=_typed_sensitivity(spec, place),
        distribution=spec.distribution,
        evaluation="A" if spec.source.endswith("scatter") else "B",
        dof=spec.dof,
    )


def as_row(
    name: str, recorded: RecordedUncertainty, factor: float = 1, is_typed: bool = False
) -> Row:
    kept = {key: value for key, value in recorded.to_dict().items() if key != "is_electrical"}
    return Row(
        **{**kept, "sensitivity": recorded.sensitivity * factor}, name=name, is_typed=is_typed
    )


def fill_rows(
    specs: Iterable[RowSpec],
    place: Place,
    recorded: Iterable[RecordedUncertainty] = (),
    typed: Mapping[str, float] | None = None,
    not_applicable: Collection[str] = (),
) -> tuple[list[Row], list[RowSpec]]:
    """The rows that have a value, and those that have none.

    A record's value comes first, then one `typed` for this calibration, then the template's.
    Where several records give a value, as with two references, the largest counts.
    """
    usable = (
        each.converted(place.reading_per_unit or math.nan)
        for each in recorded
        # Any other is in mK, and so has a place only in the budget of a temperature.
        if each.is_electrical or place.measurand == TEMPERATURE
    )
    by_source = {f.source: f for f in sorted(usable, key=lambda f: abs(f.u * f.sensitivity))}
    rows, missing = [], []
    for spec in rows_at(specs, place):
        if spec.source in not_applicable:
            continue
        factor = spec.sensitivity * (tpw_growth(place.t_c) if spec.grows_with_w else 1)
        own = (typed or {}).get(spec.name)
        if spec.source in by_source:
            rows.append(as_row(spec.name, by_source[spec.source], factor))
        elif (value := spec.value if own is None else own) is not None:
            label = "typed in the template" if own is None else "typed for this calibration"
            rows.append(as_row(spec.name, _typed(spec, value, place, label), factor, True))
        else:
            missing.append(spec)
    return rows, missing


def combine(rows: Sequence[Row], measurand: Measurand = TEMPERATURE) -> Filled:
    budget = Budget(Input(r.name, r.u, r.sensitivity, dof=r.dof or math.inf) for r in rows)
    if not budget.combined:
        raise BudgetError("every row of the budget is zero")
    return Filled(
        tuple(replace(row, share=part.share) for row, part in zip(rows, budget.rows, strict=True)),
        budget.combined,
        budget.dof if budget.dof < 1e6 else None,
        budget.coverage_factor(0.9545),
        measurand.name,
    )
