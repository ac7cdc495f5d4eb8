"""What is noted while inputs are gathered: the standards used, and all that is amiss."""

from dataclasses import dataclass, field
from datetime import date

from django.db.models import prefetch_related_objects

from instruments.acquisition.models import Reduction, Series
from instruments.acquisition.quantities import Quantity
from instruments.acquisition.reduce import is_outdated
from instruments.assurance.history import History, history_of
from instruments.calibration.gathering import standards as checks
from instruments.calibration.gathering.drift import AroundDay
from instruments.calibration.limits import limits_on
from instruments.engine.criteria import Criterion
from instruments.engine.findings import Finding, Rule, Weight
from instruments.engine.inputs import Lookalike
from instruments.engine.limits import LEAST_U_PERCENT
from instruments.engine.measurands import SET_POINT_GRACE_K
from instruments.register.models import CalibrationRecord, Instrument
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
    _limits: dict[date, dict[str, float]] = field(default_factory=dict)
    _histories: dict[Instrument, History] = field(default_factory=dict)
    _around: dict[tuple[CalibrationRecord, date], AroundDay] = field(default_factory=dict)

    def limits(self, day: date) -> dict[str, float]:
        if day not in self._limits:
            self._limits[day] = limits_on(day)
        return self._limits[day]

    def add(self, finding: Finding) -> None:
        self.findings.append(finding)

    def add_about(self, standard: Instrument, rule: Rule, **parameters: str | float) -> None:
        self.add(rule(standard.audit_key, name=standard.short_name, **parameters))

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
        if (record, day) not in self._around:
            if (standard := record.instrument) not in self._histories:
                self._histories[standard] = history_of(standard)
            around = self._around[record, day] = AroundDay(self._histories[standard], record, day)
            self.findings += around.findings()
        return self._around[record, day]

    def check_range(self, standard: Instrument, t_c: float) -> None:
        low_c, high_c = standard.range_low_c, standard.range_high_c
        for end_c, beyond_k, side in (
            (low_c, (low_c or 0) - t_c, "below"),
            (high_c, t_c - (high_c or 0), "above"),
        ):
            if end_c is not None and beyond_k > SET_POINT_GRACE_K:
                # To the kelvin, so that an acceptance outlasts a small change of the set point.
                self.add_about(standard, OUT_OF_RANGE, t_c=round(t_c), side=side, end_c=end_c)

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
