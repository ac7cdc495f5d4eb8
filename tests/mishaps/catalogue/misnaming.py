"""One piece of equipment was used, and another was named."""

from dataclasses import replace

from tests.mishaps.catalogue.mishap import (
    in_a_bath,
    in_cells,
    in_ohms,
    mishap,
    of_kind,
    outside_a_bath,
    repeated,
    with_a_bridge,
)
from tests.mishaps.items import KINDS
from tests.mishaps.job import ITEM, REFERENCE
from tests.mishaps.methods.cells import drawn_offset_mk
from tests.mishaps.methods.resistors import drawn_resistor
from tests.mishaps.standards import BATHS, BRIDGES, CELLS, REFERENCES, RESISTORS


def _use_other_resistor(job, readings, is_alike, chance):
    """The records stay as they are, and the ratio was read against another."""
    named = RESISTORS[job.resistor]
    serial = chance.one_of(
        serial
        for serial, other in RESISTORS.items()
        if other is not named and (other.nominal_ohm == named.nominal_ohm) == is_alike
    )
    for each in in_ohms(readings):
        each.value *= named.ohm() / RESISTORS[serial].ohm()
    return f"{serial} was used for {job.resistor}"


def _read_other_sensor(readings, meant, used):
    for each in readings:
        each.value += used.reading(each.t_c) - meant.reading(each.t_c)


@mishap("Every resistance is off its nominal value by the ratio of the two.", with_a_bridge)
def resistor_of_another_value(job, size, chance):
    return _use_other_resistor(job, job.readings, False, chance)


@mishap("Only a second record of the same resistance shows it, and seldom.", with_a_bridge)
def resistor_of_the_same_value(job, size, chance):
    return _use_other_resistor(job, job.readings, True, chance)


@mishap(
    "That reading leaves its repeats, or the shape of platinum.",
    with_a_bridge,
    outside_a_bath,
    repeated,
    draws=3,
)
def other_resistor_once(job, size, chance):
    reading = chance.one_of(job.readings)
    return f"{_use_other_resistor(job, [reading], True, chance)} at moment {reading.moment}"


@mishap("The other's correction is too small for any redundancy.", with_a_bridge)
def bridge_misnamed(job, size, chance):
    difference = BRIDGES[job.bridge].correction - BRIDGES["BRIDGE-B"].correction
    for each in in_ohms(job.readings):
        each.value += difference * RESISTORS[each.resistor].nominal_ohm
    return "BRIDGE-B was used"


def _with_a_twin_cell(job):
    return [each for each in job.readings if each.cell and f"{each.point}-B" in CELLS]


@mishap("A spare point or the shape of platinum shows it, if it is far off.", _with_a_twin_cell)
def cell_of_the_same_point(job, size, chance):
    point = chance.one_of(sorted({each.point for each in _with_a_twin_cell(job)}))
    for each in _with_a_twin_cell(job):
        if each.point == point:
            each.move(CELLS[f"{point}-B"].sensor_mk - CELLS[each.cell].sensor_mk)
    return f"{point}-B was used"


@mishap(
    "The reading is far from the nominal one at the named point.",
    in_cells,
    of_kind("sprt", "thermocouple"),
    lambda job: any(each.point == "Sn" for each in job.readings),
)
def cell_of_another_point(job, size, chance):
    for each in job.readings:
        if each.point == "Sn":
            each.point, each.cell = "In", "In-A"
    return "In-A was named for Sn-A"


@mishap(
    "A second reference disagrees, or the item leaves its shape or its last certificate.",
    in_a_bath,
    draws=3,
)
def reference_misnamed(job, size, chance):
    serial = chance.one_of(each for each in REFERENCES if each not in job.references.values())
    _read_other_sensor(job.of(REFERENCE), job.records[REFERENCE], REFERENCES[serial].checked())
    return f"{serial} was used for {job.references[REFERENCE]}"


@mishap("Its gradients part two references, or put spare points off the curve.", in_a_bath)
def bath_misnamed(job, size, chance):
    used, lasting_mk = BATHS["BATH-C"], {}
    for each in job.readings:
        if not each.point:
            gradient_mk = 0.5**0.5 * (
                chance.box(used.uniformity_mk) + chance.box(used.uniformity_mk)
            )
            each.move(lasting_mk.setdefault((each.channel, round(each.t_c)), gradient_mk))
            each.move(chance.box(used.stability_mk) * (each.channel not in job.references))
    return "BATH-C was used"


@mishap("It is further from its last certificate than a real item can move.", draws=2)
def item_misnamed(job, size, chance):
    if job.kind == "cell":
        other = job.truths[REFERENCE].stepped(drawn_offset_mk(job.register["fixed_point"], chance))
    elif job.kind == "resistor":
        other = drawn_resistor(job.register["nominal_ohm"], chance)
    else:
        other = KINDS[job.kind].draw(chance)
    _read_other_sensor(job.of(ITEM), job.truths[ITEM], other)
    return "another item of the same model was measured"


@mishap("Its voltage is far outside any class of the named type.", of_kind("thermocouple"))
def thermocouple_of_another_type(job, size, chance):
    # Its points stay true of it, but no deviation of second degree carries type S to type R.
    meant, job.truths[ITEM] = job.truths[ITEM], replace(job.truths[ITEM], letter="R")
    _read_other_sensor(job.of(ITEM), meant, job.truths[ITEM])
    return "it is of type R"
