"""A block outlasts the removal of the readings that showed it, and a change of their dates."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import isclose

from instruments.calibration.gathering.standards import UNFIT
from instruments.calibration.models import Calibration
from instruments.engine.checks.agreement import STRAY_CHANGE, STRAY_POINT
from instruments.engine.criteria import Criterion
from instruments.engine.findings import Finding, Rule, Weight
from instruments.engine.inputs import Inputs
from instruments.engine.outcome import Outcome
from instruments.engine.stored import Stored

# Here readings contradict each other, and nothing says which of them is wrong.
_OF_READINGS = (
    *(Criterion.HELD_STILL, Criterion.POINTS_AGREE, Criterion.SAME_ITEM),
    *(Criterion.REPEATS, Criterion.REFERENCES_AGREE),
)
# These do say which, and that one may be left out.
_NAME_THE_POINT = (STRAY_POINT.code, STRAY_CHANGE.code)

READINGS_TAKEN_OUT = Rule(
    "readings_taken_out",
    Weight.BLOCK,
    "It rests on {now} of {then} readings. With all of them it was stopped: “{words}” Those that "
    "remain may be the wrong ones. Put the others back, or measure them again.",
    Criterion.EVIDENCE,
)
READINGS_REDATED = Rule(
    "readings_redated",
    Weight.BLOCK,
    "Its readings were first dated {day}, and it was then stopped: “{words}” A reviewer must "
    "accept the new date.",
    Criterion.EVIDENCE,
)


@dataclass(frozen=True)
class Stop(Stored):
    """A block, and enough of the readings to know them again."""

    finding: Finding
    count: int
    total: float
    days: tuple[str, ...]

    @classmethod
    def of(cls, finding: Finding, inputs: Inputs) -> "Stop":
        days = {each.day for each in inputs.measurements} | {each.day for each in inputs.set_points}
        values = [each.value for each in inputs.readings]
        return cls(finding, len(values), sum(values), tuple(sorted(days)))

    @property
    def is_of_readings(self) -> bool:
        return self.finding.criterion in _OF_READINGS

    @property
    def is_of_days(self) -> bool:
        finding = self.finding
        return (
            finding.criterion == Criterion.STANDARDS_HELD or finding.code == UNFIT["overdue"].code
        )

    def evaded_by(self, inputs: Inputs, outcome: Outcome) -> Finding | None:
        points = {each.name for each in outcome.main.points}
        points |= {f"{each.name} as found" for each in outcome.as_found}
        if self.finding.code in _NAME_THE_POINT and self.finding.parameters["point"] not in points:
            return None
        now, words = Stop.of(self.finding, inputs), self.finding.sentence
        if self.is_of_readings and now.count < self.count and set(now.days) & set(self.days):
            return READINGS_TAKEN_OUT(now=now.count, then=self.count, words=words)
        # Ohms from a ratio move a little with the date, by the resistor's drift.
        is_same = now.count == self.count and isclose(now.total, self.total, rel_tol=1e-7)
        if self.is_of_days and is_same and now.days != self.days:
            return READINGS_REDATED(day=self.days[0], words=words)
        return None


def _stops(calibration: Calibration) -> list[Stop]:
    """An amendment keeps those of its original."""
    own = [Stop.from_dict(each) for each in calibration.earlier_stops]
    return own + (_stops(calibration.copied_from) if calibration.copied_from else [])


def evasions(
    calibration: Calibration, inputs: Inputs, outcome: Outcome, findings: Sequence[Finding]
) -> Iterator[Finding]:
    """Also of the item's cancelled calibrations, or starting afresh would be a way round."""
    cancelled = Calibration.objects.filter(instrument=calibration.instrument_id).exclude(
        cancel_reason=""
    )
    still_found = {each.code for each in (*findings, *outcome.findings)}
    stops = (stop for each in (calibration, *cancelled) for stop in _stops(each))
    gone = (stop for stop in stops if stop.finding.code not in still_found)
    yield from filter(None, (stop.evaded_by(inputs, outcome) for stop in gone))


def stops_to_keep(
    calibration: Calibration, inputs: Inputs, outcome: Outcome | None, problems: Sequence[Finding]
) -> list[Stop]:
    """One is dropped once a whole calculation passes its check with as many readings."""
    blocks = (Stop.of(each, inputs) for each in problems if each.weight == Weight.BLOCK)
    new = [each for each in blocks if each.days and (each.is_of_readings or each.is_of_days)]
    kept = [each for each in _stops(calibration) if not outcome or each.evaded_by(inputs, outcome)]
    return list({each.finding.code: each for each in (*new, *kept)}.values())
