"""A block outlasts the removal of what showed it, and a change of its readings' dates."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import isclose

from instruments.calibration.gathering.standards import UNFIT
from instruments.calibration.models import Calibration, RunItem
from instruments.engine.checks.agreement import STRAY_CHANGE, STRAY_POINT
from instruments.engine.checks.repeats import REPEATS_DISAGREE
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
# These may say which, and that one may be left out.
_NAME_THE_POINT = (STRAY_POINT.code, STRAY_CHANGE.code)
# These come from the item's own checks, or from the other items of its run.
_OF_WITNESSES = ("its_check_differs", "all_moved_alike", "channels_swapped")

READINGS_TAKEN_OUT = Rule(
    "readings_taken_out",
    Weight.BLOCK,
    "It rests on {now} of {then} readings. With all of them, this was found: “{words}” "
    "Those that remain may be the wrong ones. Put the others back, or measure them again.",
    Criterion.EVIDENCE,
)
WITNESS_TAKEN_OUT = Rule(
    "witness_taken_out",
    Weight.BLOCK,
    "It was stopped: “{words}” The check or the item that showed this has been taken out. Enter it "
    "again as it should be, or measure again.",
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
    values: tuple[float, ...] = ()
    witnesses: int = 0

    @classmethod
    def of(cls, finding: Finding, inputs: Inputs, witnesses: int) -> "Stop":
        days = {each.day for each in inputs.measurements} | {each.day for each in inputs.set_points}
        readings = inputs.readings
        values = tuple(r.typed_ratio.ratio if r.typed_ratio else r.value for r in readings)
        total = sum(each.value for each in readings)
        return cls(finding, len(values), total, tuple(sorted(days)), values, witnesses)

    def shares_readings_with(self, then: "Stop") -> bool:
        """By their day or, since a date can be changed, by most having every digit again."""
        same = sum(each in then.values for each in self.values)
        return bool(set(self.days) & set(then.days)) or 2 * same > self.count

    @property
    def is_of_readings(self) -> bool:
        return self.finding.criterion in _OF_READINGS

    @property
    def is_of_days(self) -> bool:
        finding = self.finding
        return (
            finding.criterion == Criterion.STANDARDS_HELD or finding.code == UNFIT["overdue"].code
        )

    def evaded_by(self, inputs: Inputs, outcome: Outcome, witnesses: int) -> Finding | None:
        points = {each.name for each in outcome.main.points}
        points |= {f"{each.name} as found" for each in outcome.as_found}
        code, about = self.finding.code, self.finding.parameters
        if code in _NAME_THE_POINT and "rivals" not in about and about["point"] not in points:
            return None
        now, words = Stop.of(self.finding, inputs, witnesses), self.finding.sentence
        if self.is_of_readings and now.count < self.count and now.shares_readings_with(self):
            return READINGS_TAKEN_OUT(now=now.count, then=self.count, words=words)
        # Ohms from a ratio move a little with the date, by the resistor's drift.
        is_same = now.count == self.count and isclose(now.total, self.total, rel_tol=1e-7)
        if code in _OF_WITNESSES and is_same and witnesses < self.witnesses:
            return WITNESS_TAKEN_OUT(words=words)
        if self.is_of_days and is_same and now.days != self.days:
            return READINGS_REDATED(day=self.days[0], words=words)
        return None


def _witnesses(calibration: Calibration, inputs: Inputs) -> int:
    beside = RunItem.objects.filter(run__items__calibration=calibration)
    items = beside.values("calibration__instrument").distinct()
    return len(inputs.item_checks) + (items.count() if inputs.set_points else 0)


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
    if gone := [stop for stop in stops if stop.finding.code not in still_found]:
        witnesses = _witnesses(calibration, inputs)
        yield from filter(None, (stop.evaded_by(inputs, outcome, witnesses) for stop in gone))


def stops_to_keep(
    calibration: Calibration, inputs: Inputs, outcome: Outcome | None, problems: Sequence[Finding]
) -> list[Stop]:
    """One is dropped once a whole calculation passes its check with as many readings."""
    blocks = [each for each in problems if each.weight == Weight.BLOCK]
    # Repeats that disagree pass only because U covers them all.
    blocks += [f for f in (outcome.findings if outcome else ()) if f.code == REPEATS_DISAGREE.code]
    earlier = _stops(calibration)
    witnesses = _witnesses(calibration, inputs) if blocks or earlier else 0
    stops = (Stop.of(each, inputs, witnesses) for each in blocks)
    new = [each for each in stops if each.days and (each.is_of_readings or each.is_of_days)]
    kept = [each for each in earlier if not outcome or each.evaded_by(inputs, outcome, witnesses)]
    return list({each.finding.code: each for each in (*new, *kept)}.values())
