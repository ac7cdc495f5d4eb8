"""Instruments' checks, compared and assessed, from a fixed number of queries."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from typing import Any

from dateutil.relativedelta import relativedelta

from instruments.assurance.compare import Comparer
from instruments.assurance.models import Check, CheckDrift
from instruments.assurance.models.checks import drift_unit
from instruments.assurance.rules import Rules, is_watched
from instruments.register.kinds import Kind
from instruments.register.models import CalibrationRecord, Characteristic, Instrument, LogEntry
from instruments.register.resistors import years_since
from instruments.register.standing import due_date
from its90 import FIXED_POINTS
from its90.drift import Advice, Assessment, Observation, assess, recommend_interval
from its90.reduction.resistance import DAYS_A_YEAR

MARKED_EVENTS = (
    LogEntry.Event.ANNEAL,
    LogEntry.Event.TRANSPORT,
    LogEntry.Event.DAMAGE,
    LogEntry.Event.REPAIR,
)
HORIZON_YEARS = 20
_MAIN_QUANTITY = {Kind.RESISTOR: Check.Quantity.RESISTANCE, Kind.CELL: Check.Quantity.OFFSET}


@dataclass(frozen=True)
class CheckSequence:
    """The comparable checks of one quantity under one certificate, oldest first."""

    quantity: Check.Quantity
    record: CalibrationRecord
    checks: list[Check]
    assessment: Assessment

    def day_at(self, years: float) -> date:
        return self.record.calibrated_on + timedelta(days=round(years * DAYS_A_YEAR))

    @property
    def years_to_limit(self) -> float | None:
        years = self.assessment.years_to_limit
        return years if years is not None and years < HORIZON_YEARS else None

    @property
    def limit_expected_on(self) -> date | None:
        """After a step past the limit there is nothing left to expect."""
        is_past = (
            self.checks and abs(self.assessment.checks[-1].value) > self.assessment.limits.limit
        )
        return None if self.years_to_limit is None or is_past else self.day_at(self.years_to_limit)


def _u_of(record: CalibrationRecord, quantity: str) -> float:
    """The certificate's standard uncertainty where the check is made."""
    t90_c = FIXED_POINTS["Ga" if quantity == Check.Quantity.W_GA else "TPW"].t90_c
    nearest = min(record.points.all(), key=lambda point: abs(point.t90_c - t90_c), default=None)
    expanded = nearest.expanded_u_mk if nearest else record.expanded_u_ppm or record.expanded_u_mk
    return (expanded or 0) / record.coverage_factor


@dataclass(frozen=True)
class History:
    comparer: Comparer
    events: Sequence[LogEntry]
    rules: Rules

    @property
    def instrument(self) -> Instrument:
        return self.comparer.instrument

    @property
    def unit(self) -> str:
        return drift_unit(self.instrument.kind)

    @property
    def main_quantity(self) -> Check.Quantity:
        return _MAIN_QUANTITY.get(Kind(self.instrument.kind), Check.Quantity.R_TPW)

    @cached_property
    def compared(self) -> list[tuple[Check, CheckDrift]]:
        return [(check, self.comparer.compare(check)) for check in self.comparer.checks]

    def sequence(self, quantity: Check.Quantity, record: CalibrationRecord) -> CheckSequence:
        def years(day: date) -> float:
            return years_since(record, day)

        checks, observations = [], []
        for check, result in self.compared:
            is_ours = check.quantity == quantity and result.record_id == record.pk
            if is_ours and result.drift is not None and result.u is not None:
                checks.append(check)
                observations.append(Observation(years(check.checked_on), result.drift, result.u))
        due_on = due_date(self.instrument, record)
        assessment = assess(
            observations,
            max(_u_of(record, quantity), self.comparer.reproducibility),
            self.rules.limits(self.instrument),
            years(due_on) if due_on else None,
            self.instrument.maker_drift_mk_per_year,
        )
        return CheckSequence(quantity, record, checks, assessment)

    @cached_property
    def sequences(self) -> list[CheckSequence]:
        """Since the calibration in force: the main quantity, then W(Ga) if it was measured."""
        if not self.comparer.records:
            return []
        quantities = [self.main_quantity]
        if any(check.quantity == Check.Quantity.W_GA for check in self.comparer.checks):
            quantities.append(Check.Quantity.W_GA)
        return [self.sequence(quantity, self.comparer.records[0]) for quantity in quantities]

    def earlier_sequences(self, quantity: Check.Quantity) -> list[CheckSequence]:
        """Those that have checks, under the certificates before the one in force; oldest first."""
        earlier = (self.sequence(quantity, record) for record in self.comparer.records[:0:-1])
        return [sequence for sequence in earlier if sequence.checks]

    @property
    def advice(self) -> tuple[CheckSequence, Advice] | None:
        """That of the quantity which asks for the shortest interval, or which has stepped."""
        pairs = [
            (sequence, recommend_interval(sequence.assessment, self.instrument.interval_months))
            for sequence in self.sequences
            if sequence is self.sequences[0] or sequence.assessment.concern
        ]
        return min(
            pairs,
            key=lambda pair: (not pair[0].assessment.steps, pair[1].months is None, pair[1].months),
            default=None,
        )

    @property
    def check_due_on(self) -> date | None:
        months = self.rules.check_interval_months(self.instrument)
        if not (months and self.sequences and is_watched(self.instrument)):
            return None
        main = self.sequences[0]
        last_on = main.checks[-1].checked_on if main.checks else main.record.calibrated_on
        return last_on + relativedelta(months=months)


def _by_instrument(records: Iterable[Any]) -> dict[int, list[Any]]:
    grouped = defaultdict(list)
    for record in records:
        grouped[record.instrument_id].append(record)
    return grouped


def load_histories(instruments: Sequence[Instrument], rules: Rules) -> list[History]:
    theirs = {"instrument__in": [instrument.pk for instrument in instruments]}
    records = _by_instrument(
        CalibrationRecord.objects.filter(**theirs, void_reason="").prefetch_related(
            "points", "coefficient_sets"
        )
    )
    checks = _by_instrument(
        Check.objects.filter(**theirs, void_reason="").order_by("instrument_id", "checked_on", "id")
    )
    heatings = _by_instrument(
        Characteristic.objects.filter(
            **theirs, name=Characteristic.Name.SELF_HEATING_MK_PER_MA2, is_withdrawn=False
        ).select_related("cell")
    )
    events = _by_instrument(LogEntry.objects.filter(**theirs, event__in=MARKED_EVENTS))
    histories = []
    for item in instruments:
        for record in records[item.pk]:
            record.instrument = item
        comparer = Comparer(
            item, records[item.pk], checks[item.pk], heatings[item.pk], rules.reproducibility(item)
        )
        histories.append(History(comparer, events[item.pk], rules))
    return histories


def history_of(instrument: Instrument) -> History:
    fresh = Instrument.objects.select_related("watch").get(pk=instrument.pk)
    return load_histories([fresh], Rules())[0]
