"""A large change since the last certificate that rests on one typed reading."""

from collections.abc import Iterator

from instruments.engine import limits
from instruments.engine.changes import changes_at_points
from instruments.engine.checks import two_digits
from instruments.engine.criteria import Criterion
from instruments.engine.findings import Finding, Rule, Weight, figure
from instruments.engine.inputs import Inputs
from instruments.engine.measurands import MEASURANDS
from instruments.engine.outcome import Outcome

# Another point bears a change out if it shows this much of it.
_BORNE_OUT_BY = 0.25

LONE_CHANGE = Rule(
    "lone_change",
    Weight.BLOCK,
    "At {point} it is {change:+g} {unit} from its last certificate, and only one typed reading "
    "says so. Check the digits. If they are right, read it again and add that reading. An exact "
    "copy does not count.",
    Criterion.SAME_ITEM,
)


def lone_changes(inputs: Inputs, outcome: Outcome, usual: float) -> Iterator[Finding]:
    """A second reading tells a real change from a slip. `usual` is what needs no such proof."""
    pairs = list(changes_at_points(inputs, outcome))
    for point, change in pairs:
        is_repeated = point.repeats and point.repeats.spread
        is_typed_once = not is_repeated and not any(each.link for each in point.origins)
        others = (each.size for _, each in pairs if each != change)
        is_borne_out = any(size * change.size > _BORNE_OUT_BY * change.size**2 for size in others)
        if is_typed_once and not is_borne_out:
            limit = usual + limits.STRAY_SIGMAS.of(inputs) * change.expanded_u / 2
            unit = MEASURANDS[point.measurand].unit_after_number
            name = f"Its change at {point.name}, by one typed reading"
            yield figure(Criterion.SAME_ITEM, name, abs(change.size), limit, unit)
            if abs(change.size) > limit:
                yield LONE_CHANGE(point=point.name, change=two_digits(change.size), unit=unit)
