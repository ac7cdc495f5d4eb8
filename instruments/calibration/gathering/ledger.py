"""What is noted while inputs are gathered: the standards used, and all that is amiss."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from datetime import date
from typing import Any, TypeVar, TypeVarTuple

from django.db.models import prefetch_related_objects

from instruments.acquisition.models import Reduction, Series
from instruments.acquisition.quantities import Quantity
from instruments.acquisition.reduce import is_outdated
from instruments.assurance.history import history_of
from instruments.calibration.gathering import standards as checks
from instruments.calibration.gathering.drift import AroundDay
from instruments.calibration.gathering.drift_findings import findings_of
from instruments.calibration.gathering.other_certificates import neighbours_of
from instruments.calibration.limits import limits_on
from instruments.engine.criteria import Criterion
from instruments.engine.findings import Finding, Rule, Weight
from instruments.engine.inputs import Lookalike
from instruments.engine.limits import LEAST_U_PERCENT
from instruments.engine.measurands import SET_POINT_GRACE_K
from instruments.register.models import CalibrationRecord, Characteristic, Instrument
from instruments.register.rule_changes import range_on
from instruments.register.standing import record_in_force

OUT_OF_RANGE = Rule(
    "out_of_range",
    Weight.BLOCK,
    "{name} was used at {t_c} °C, {side} its range's end of {end_c:g} °C.",
    Criterion.STANDARDS_FIT,
)
NOT_REDUCED = Rule("not_reduced", Weight.MISSING, "{name} has no value. {words}")
REDUCTION_OUTDATED = Rule(
    "reduction_outdated",
    Weight.ERROR,
    "{name} or its equipment's records have changed: reduce it again.",
)


Keys = TypeVarTuple("Keys")
Answer = TypeVar("Answer")


def _characteristics(instrument: Instrument) -> list[Characteristic]:
    return list(instrument.characteristics.filter(is_withdrawn=False))


def _certificates(instrument: Instrument) -> list[CalibrationRecord]:
    return list(instrument.records.filter(void_reason=""))


@dataclass
class Ledger:
    findings: list[Finding] = field(default_factory=list)
    series_by_warning: dict[str, list[Series]] = field(default_factory=dict)
    days: set[date] = field(default_factory=set)
    standards: dict[tuple[Instrument, str, date], CalibrationRecord | None] = field(
        default_factory=dict
    )
    reductions: dict[int, Reduction] = field(default_factory=dict)
    lookalikes: list[Lookalike] = field(default_factory=list)
    _looked_up: dict[Hashable, Any] = field(default_factory=dict)

    def once(self, look_up: Callable[[*Keys], Answer], *keys: *Keys) -> Answer:
        """Every reading asks the same of its standards, and the database need answer only once."""
        if (key := (look_up, keys)) not in self._looked_up:
            self._looked_up[key] = look_up(*keys)
        answer: Answer = self._looked_up[key]
        return answer

    def limits(self, day: date) -> dict[str, float]:
        return self.once(limits_on, day)

    def known(self, instrument: Instrument, name: str, day: date) -> list[Characteristic]:
        """What checks and studies had found by `day`, newest first."""
        found = self.once(_characteristics, instrument)
        return [each for each in found if each.name == name and each.found_on <= day]

    def neighbours(
        self, record: CalibrationRecord
    ) -> tuple[CalibrationRecord | None, CalibrationRecord | None]:
        return neighbours_of(record, self.once(_certificates, record.instrument))

    def add(self, finding: Finding) -> None:
        self.findings.append(finding)

    def pass_on(self, warning: str, series: Series) -> None:
        if series not in (givers := self.series_by_warning.setdefault(warning, [])):
            givers.append(series)

    def use(self, standard: Instrument, role: str, day: date) -> CalibrationRecord | None:
        """Note a standard's use, check it as of that day, and give its certificate then."""
        if (standard, role, day) not in self.standards:
            record = self.standards[standard, role, day] = record_in_force(standard, day)
            if record and role == "reference":
                prefetch_related_objects([record], "points", "coefficient_sets")
            self.findings += checks.fitness(standard, day)
            self.findings += checks.quarantine_since(standard, day)
            if record:
                self.findings += checks.impossible_u(record, self.limits(day)[LEAST_U_PERCENT.name])
        return self.standards[standard, role, day]

    def around(self, record: CalibrationRecord, day: date) -> AroundDay:
        """A standard's checks on both sides of a day. What is amiss with them is noted."""
        return self.once(self._examined_around, record, day)

    def _examined_around(self, record: CalibrationRecord, day: date) -> AroundDay:
        around = AroundDay(self.once(history_of, record.instrument), record, day)
        self.findings += findings_of(around)
        return around

    def check_range(self, standard: Instrument, t_c: float, day: date) -> None:
        low_c, high_c = self.once(range_on, standard, day)
        for end_c, beyond_k, side in (
            (low_c, (low_c or 0) - t_c, "below"),
            (high_c, t_c - (high_c or 0), "above"),
        ):
            if end_c is not None and beyond_k > SET_POINT_GRACE_K:
                # To the kelvin, so that an acceptance outlasts a small change of the set point.
                self.add(OUT_OF_RANGE.about(standard, t_c=round(t_c), side=side, end_c=end_c))

    def reduction_of(self, series: Series) -> Reduction | None:
        if series.reduction is None:
            job = series.job
            cause = job.error if job and job.has_failed else "It is being reduced."
            self.add(NOT_REDUCED(series.audit_key, name=str(series), words=cause))
        return series.reduction

    def rest_on(self, reduction: Reduction) -> None:
        if reduction.pk not in self.reductions and is_outdated(reduction):
            self.add(REDUCTION_OUTDATED(reduction.series.audit_key, name=str(reduction.series)))
        self.reductions[reduction.pk] = reduction
        t_c = reduction.series.resistor_temperature_c
        if reduction.quantity == Quantity.RATIO and reduction.resistor_record and t_c is not None:
            self.findings += checks.resistor_temperature(reduction.resistor_record, t_c)
