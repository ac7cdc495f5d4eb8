"""The item or a standard stepped at some moment, or drifted throughout."""

from tests.mishaps.catalogue.mishap import (
    LADDER,
    SPRT_OHM_PER_MK,
    as_gain,
    in_a_bath,
    in_ohms,
    mishap,
    repeated,
    with_a_bridge,
)
from tests.mishaps.job import AFTERWARDS, ITEM, REFERENCE, RESISTOR
from tests.mishaps.logs import SELF_HEATING_MK_PER_MA2
from tests.mishaps.scale import TPW_C

BY_REPEATS = "A repeat, a spare point or the shape of platinum shows it"


def _step(job, change, size, chance, earliest=0):
    """`change` gives the readings that it reaches, each with all that it adds to its value."""
    moment, size = chance.one_of(job.moments[earliest:]), size * chance.sign()
    for reading, whole in change(job, size):
        reading.value += whole * (reading.moment >= moment)
    return f"a step of {size:g} before moment {moment}"


def _drift(job, change, size, chance):
    count, size = len(job.moments), size * chance.sign()
    for reading, whole in change(job, size):
        reading.value += whole * min(1, (reading.moment + 0.5) / count)
        # Only a resistor's one log spans its whole job; the others are a small part of a day.
        if job.kind == "resistor" and reading.moment != AFTERWARDS:
            reading.swing += whole / count / reading.per_unit
    return f"a drift of {size:g} from start to end"


def _of_item(job, size):
    """The certificate is for the item as it leaves."""
    before = job.truths[ITEM]
    job.truths[ITEM] = before.stepped(size)
    return [(each, job.truths[ITEM].shift - before.shift) for each in job.of(ITEM)]


def _of_reference(job, size):
    """In a comparison of cells, that is the thermometer in both."""
    if job.kind == "cell":
        return [(each, size * SPRT_OHM_PER_MK) for each in job.readings]
    whole = size * job.truths[REFERENCE].per_unit(TPW_C)
    return [(each, whole) for each in job.readings + job.checks if each.channel == REFERENCE]


def _of_resistor(job, size):
    gain = as_gain(job, size)
    return [
        (each, each.value * (gain if each.channel == RESISTOR else -gain))
        for each in in_ohms(job.readings + job.checks)
    ]


def _of_bridge(job, size):
    """Of its zero: a change of its gain is the same as the resistor's."""
    per_unit = job.readings[0].per_unit if job.kind == "resistor" else SPRT_OHM_PER_MK
    return [(each, size * per_unit) for each in job.readings + job.checks if each.bridge]


def _with_a_reference(job):
    return REFERENCE in job.truths


def _checked_afterwards(job):
    return any(each.channel == REFERENCE for each in job.checks)


@mishap(f"{BY_REPEATS}.", repeated, sizes=LADDER)
def item_step(job, size, chance):
    return _step(job, _of_item, size, chance, earliest=1)


@mishap(f"{BY_REPEATS}, or the log's course does.", sizes=LADDER)
def item_drift(job, size, chance):
    return _drift(job, _of_item, size, chance)


@mishap(f"{BY_REPEATS}, or a second reference or a later check.", _with_a_reference, sizes=LADDER)
def reference_step(job, size, chance):
    return _step(job, _of_reference, size, chance)


@mishap(f"{BY_REPEATS}, or a second reference or a later check.", _with_a_reference, sizes=LADDER)
def reference_drift(job, size, chance):
    return _drift(job, _of_reference, size, chance)


@mishap(
    "The later check moved by more than any self-heating explains.",
    in_a_bath,
    _checked_afterwards,
    lambda job: job.kind in ("sprt", "pt100"),
    sizes=LADDER,
)
def reference_step_checked_at_2_ma(job, size, chance):
    for check in job.checks:
        if check.channel == REFERENCE:
            check.current_ma = 2
            check.move(3 * SELF_HEATING_MK_PER_MA2)
    return _step(job, _of_reference, size, chance)


@mishap(f"{BY_REPEATS}, or a later check does.", with_a_bridge, sizes=LADDER)
def resistor_step(job, size, chance):
    return _step(job, _of_resistor, size, chance)


@mishap(f"{BY_REPEATS}, or a later check or the log's course.", with_a_bridge, sizes=LADDER)
def resistor_drift(job, size, chance):
    return _drift(job, _of_resistor, size, chance)


@mishap(f"{BY_REPEATS}, or the reference's later check does.", with_a_bridge, sizes=LADDER)
def bridge_step(job, size, chance):
    return _step(job, _of_bridge, size, chance)


@mishap(f"{BY_REPEATS}, or a later check or the log's course.", with_a_bridge, sizes=LADDER)
def bridge_drift(job, size, chance):
    return _drift(job, _of_bridge, size, chance)
