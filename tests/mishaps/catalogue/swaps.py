"""Two channels, cells or rows changed places."""

from tests.mishaps.catalogue.mishap import (
    has,
    in_a_bath,
    in_cells,
    item_in_ohms,
    mishap,
    of_kind,
    typed,
)
from tests.mishaps.job import COMPANION, ITEM, REFERENCE, SECOND_REFERENCE
from tests.mishaps.standards import RESISTORS


def _exchange(pairs):
    for one, other in pairs:
        one.value, other.value = other.value, one.value


def _pairs(job, one, other):
    return list(zip(job.of(one), job.of(other), strict=False))


def _can_share_a_column(job):
    return typed(job) or item_in_ohms(job)


@mishap(
    "Each fits the other's record, or a nominal value, R(TPW) or a second reference disagrees.",
    in_a_bath,
    _can_share_a_column,
    draws=3,
)
def item_and_reference_swapped(job, size, chance):
    other = chance.one_of(job.references)
    _exchange(_pairs(job, ITEM, other))
    return f"the item and the {other} were swapped"


@mishap("Each fits the other's last certificate, if both have one.", has(COMPANION), draws=3)
def items_swapped(job, size, chance):
    _exchange(_pairs(job, ITEM, COMPANION))
    return "the two items were swapped"


@mishap("The two references disagree.", has(SECOND_REFERENCE))
def references_swapped(job, size, chance):
    _exchange(_pairs(job, REFERENCE, SECOND_REFERENCE))
    return "the two references were swapped"


@mishap("That point leaves the curve of the others, or its repeat.", has(COMPANION), typed)
def items_swapped_once(job, size, chance):
    pair = chance.one_of(_pairs(job, ITEM, COMPANION))
    _exchange([pair])
    return f"the two items were swapped at moment {pair[0].moment}"


@mishap("None: a cell can lie on either side of the reference.", of_kind("cell"))
def cells_swapped(job, size, chance):
    _exchange(_pairs(job, ITEM, REFERENCE))
    return "the two cells were swapped on every day"


@mishap("That day's difference has the other sign.", of_kind("cell"), draws=3)
def cells_swapped_once(job, size, chance):
    pair = chance.one_of(_pairs(job, ITEM, REFERENCE))
    _exchange([pair])
    return f"the two cells were swapped at moment {pair[1].moment}"


@mishap("Both readings are far from their nominal ones.", in_cells, of_kind("sprt", "thermocouple"))
def points_swapped(job, size, chance):
    one, other = [each for each in job.readings if each.point != "TPW"][:2]
    _exchange([(one, other)])
    return f"{one.point} and {other.point} were swapped"


@mishap(
    "It is off its nominal value or, at 1 : 1, the inverse fits its last certificate.",
    of_kind("resistor"),
    draws=3,
)
def ratio_inverted(job, size, chance):
    for each in job.readings:
        each.value = RESISTORS[each.resistor].ohm() ** 2 / each.value
    return "the item and the standard were swapped"
