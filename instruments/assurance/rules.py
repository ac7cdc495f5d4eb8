"""The limits and lead times that hold for an instrument."""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from instruments.assurance.models import Policy
from instruments.assurance.models.checks import CHECKED_KINDS
from instruments.register.kinds import PLATINUM, Kind
from instruments.register.models import Instrument, RuleChange, Status
from instruments.register.rule_changes import FROM_NOW_ON, Of, Timeline
from its90.drift import Limits
from labcal.laboratory.models import Laboratory


def is_watched(instrument: Instrument) -> bool:
    """Only the laboratory's own standards raise alerts about their checks."""
    return instrument.counts_as_own and instrument.status != Status.RETIRED


def limit_setting(instrument: Instrument) -> str:
    if instrument.kind in PLATINUM:
        return Of.DRIFT_LIMIT
    return Of.RESISTOR_LIMIT if instrument.kind == Kind.RESISTOR else Of.CELL_LIMIT


def settings_of(instrument: Instrument) -> tuple[str, ...]:
    """Those that its checks are held to."""
    is_checked = instrument.kind in CHECKED_KINDS
    return (limit_setting(instrument), Of.CHECK_INTERVAL) if is_checked else ()


def _own(instrument: Instrument, name: str, otherwise: Any) -> Any:
    value = getattr(getattr(instrument, "watch", None), name, None)
    return otherwise if value is None else value


@dataclass(frozen=True)
class Rules:
    """The settings, read once. Load instruments with `select_related("watch")`."""

    laboratory: Laboratory = field(default_factory=Laboratory.current)
    policy: Policy = field(default_factory=Policy.current)

    def _setting(self, instrument: Instrument, name: str) -> Any:
        return _own(instrument, name, getattr(self.policy, name))

    @cached_property
    def _changes(self) -> dict[tuple[int | None, str], list[RuleChange]]:
        found = defaultdict(list)
        settings = (Of.DRIFT_LIMIT, Of.RESISTOR_LIMIT, Of.CELL_LIMIT, Of.CHECK_INTERVAL)
        for change in RuleChange.objects.filter(of__in=settings):
            found[change.instrument_id, change.of].append(change)
        return found

    def usual(self, instrument: Instrument, of: str) -> float | None:
        """Resistors and cells fall due for a check only if they have an interval of their own."""
        if of == Of.CHECK_INTERVAL and instrument.kind not in PLATINUM:
            return None
        return getattr(self.laboratory if of == Of.DRIFT_LIMIT else self.policy, of)

    def timeline(self, instrument: Instrument, of: str) -> Timeline:
        own = instrument.drift_limit_mk if of == Of.DRIFT_LIMIT else _own(instrument, of, None)
        usual, changes = self.usual(instrument, of), self._changes[instrument.pk, of]
        if usual is not None:
            changes = sorted([*changes, *self._changes[None, of]], key=lambda change: change.pk)
        return Timeline(of, own, usual, changes)

    def inherited_by(self, instrument: Instrument) -> list[str]:
        """The laboratory's settings of which it has not always had its own."""
        lines = {of: self.timeline(instrument, of) for of in settings_of(instrument)}
        return [
            of
            for of, line in lines.items()
            if line.usual is not None and (line.own is None or self._changes[instrument.pk, of])
        ]

    def _counting(self, instrument: Instrument, of: str) -> Any:
        """A customer's instrument is shown as entered. If a result rests on it, see in_force.py."""
        line = self.timeline(instrument, of)
        return line.on(FROM_NOW_ON) if instrument.counts_as_own else line.own or line.usual

    def limits(self, instrument: Instrument) -> Limits:
        """Without any relaxation that awaits confirmation."""
        months = self.check_interval_months(instrument) or self.policy.check_interval_months
        return Limits(
            self._counting(instrument, limit_setting(instrument)),
            near_fraction=self._setting(instrument, "near_percent") / 100,
            step_fraction=self.policy.step_percent / 100,
            check_every_years=months / 12,
        )

    def reproducibility(self, instrument: Instrument) -> float:
        if instrument.kind in PLATINUM:
            return self.policy.u_thermometer_mk
        is_cell = instrument.kind == Kind.CELL
        return self.policy.u_cell_mk if is_cell else self.policy.u_resistor_ppm

    def check_interval_months(self, instrument: Instrument) -> int | None:
        months = self._counting(instrument, Of.CHECK_INTERVAL)
        return None if months is None else int(months)

    def check_notice_days(self, instrument: Instrument) -> int:
        return self._setting(instrument, "check_notice_days")

    def due_notice_days(self, instrument: Instrument) -> int:
        return _own(instrument, "due_notice_days", self.laboratory.due_notice_days)
