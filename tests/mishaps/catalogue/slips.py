"""A wrong current, unit, sign, digit or date."""

from dataclasses import replace
from math import floor, log10

from tests.mishaps.catalogue.mishap import (
    LADDER,
    as_gain,
    in_a_bath,
    in_cells,
    in_ohms,
    item_in_ohms,
    mishap,
    of_kind,
    repeated,
    typed,
    with_a_bridge,
)
from tests.mishaps.job import ITEM, REFERENCE, Reading
from tests.mishaps.logs import SELF_HEATING_MK_PER_MA2
from tests.mishaps.methods.resistors import warmth
from tests.mishaps.scale import TPW_C
from tests.mishaps.standards import CELLS, RECEIVED_AGO, REFERENCES, RESISTORS

OUT_OF_LINE = "That reading leaves its repeats, the curve of the others or its nominal value."
# In mK, or in 10⁻⁶ for a resistor, at 1 mA.
SELF_HEATING = {"pt100": 8, "resistor": 0.05}
CURRENTS = {"sizes": (1.414, 2, 5), "unit": "mA"}


def _read_at(job, readings, current_ma):
    """A log states its current, and a typed value is taken to be at the calibration's."""
    for each in in_ohms(readings):
        kind = "sprt" if each.channel in job.references else job.kind
        each.move(SELF_HEATING.get(kind, SELF_HEATING_MK_PER_MA2) * (current_ma**2 - 1))
        each.current_ma = current_ma


@mishap(
    "A log states another current than the calibration; typed values show nothing.",
    with_a_bridge,
    lambda job: job.kind != "cell",
    **CURRENTS,
)
def wrong_current(job, size, chance):
    _read_at(job, job.readings, size)
    return f"all was read at {size:g} mA"


@mishap(
    "Its log states that current, or the reading leaves its repeats or the others' curve.",
    of_kind("sprt", "pt100", "resistor"),
    repeated,
    lambda job: typed(job) or not job.bath,
    **CURRENTS,
)
def wrong_current_once(job, size, chance):
    reading = chance.one_of(job.of(ITEM))
    _read_at(job, [reading], size)
    return f"moment {reading.moment} was read at {size:g} mA"


@mishap("That day leaves the others; on all days, the offset is no cell's.", of_kind("cell"), typed)
def not_taken_to_zero_current(job, size, chance):
    readings = job.of(ITEM)[: chance.one_of([1, 4])]
    for each in readings:
        each.move(SELF_HEATING_MK_PER_MA2)
    return f"{len(readings)} of the item's values are at 1 mA"


def _put_in_another_unit(job, readings, chance):
    standard_ohm = RESISTORS[job.resistor].nominal_ohm if job.resistor else 1
    in_others = {
        "Ω": {"kΩ": (1e-3, 0), "a ratio": (1 / standard_ohm, 0)},
        "µV": {"mV": (1e-3, 0)},
        "°C": {"K": (1, 273.15), "°F": (1.8, 32)},
    }[readings[0].unit]
    if job.kind == "resistor":
        in_others = {"Ω": (standard_ohm, 0)}
    unit = chance.one_of(in_others)
    for each in readings:
        each.value = each.value * in_others[unit][0] + in_others[unit][1]
    return f"written as {unit}"


@mishap("Every reading is far from its nominal one.")
def wrong_unit(job, size, chance):
    return f"the item is {_put_in_another_unit(job, job.of(ITEM), chance)}"


@mishap(OUT_OF_LINE, typed)
def wrong_unit_once(job, size, chance):
    reading = chance.one_of(job.of(ITEM))
    return f"moment {reading.moment} is {_put_in_another_unit(job, [reading], chance)}"


@mishap("The temperatures are outside the bath's range, or the item is far off.", in_a_bath, typed)
def reference_typed_in_celsius(job, size, chance):
    for each in job.of(REFERENCE):
        each.value = each.t_c
    return "the reference's °C stand where its ohms belong"


@mishap("Every reading is far from its nominal one.", of_kind("thermocouple"))
def polarity_reversed(job, size, chance):
    for each in job.of(ITEM):
        each.value *= -1
    return "the thermocouple's wires were exchanged"


def _below_zero(job):
    return [each for each in job.of(ITEM) if each.value < 0]


@mishap(OUT_OF_LINE, typed, _below_zero, draws=3)
def minus_sign_lost(job, size, chance):
    reading = chance.one_of(_below_zero(job))
    reading.value *= -1
    return f"moment {reading.moment} lost its sign"


@mishap("A spare point or the shape of platinum shows it, if the offset is large.", in_cells)
def sign_of_a_cells_offset(job, size, chance):
    serial = chance.one_of(sorted({each.cell for each in job.readings} - {""}))
    offset_mk = CELLS[serial].offset_mk
    job.retyped[serial] = {"offset_mk": -offset_mk}
    for each in job.readings:
        if each.cell == serial:
            each.from_slip = 2 * offset_mk * each.per_unit
            each.value += each.from_slip
    return f"the offset of {serial} has the wrong sign"


def _mistype(reading, size, chance):
    """One digit is off, by about `size`."""
    wanted = size * reading.per_unit
    place = 10 ** floor(log10(wanted))
    by, digit = min(9, round(wanted / place)), int(abs(reading.value) / place) % 10
    steps = [step for step in (by, -by) if 0 <= digit + step <= 9] or [
        max(9 - digit, -digit, key=abs)
    ]
    reading.value += chance.one_of(steps) * place * (1 if reading.value > 0 else -1)
    return f"a digit worth {place:g} is wrong for the {reading.channel} at moment {reading.moment}"


@mishap(OUT_OF_LINE, typed, sizes=LADDER)
def digit_of_the_item(job, size, chance):
    return _mistype(chance.one_of(job.of(ITEM)), size, chance)


@mishap(
    "A second reference disagrees, or that point leaves its repeats or the others' curve.",
    typed,
    lambda job: REFERENCE in job.truths,
    sizes=LADDER,
)
def digit_of_the_reference(job, size, chance):
    return _mistype(chance.one_of(job.of(REFERENCE)), size, chance)


@mishap(
    "The resistor's checks all depart from its certificate.",
    with_a_bridge,
    item_in_ohms,
    sizes=LADDER,
)
def digit_of_the_resistors_certificate(job, size, chance):
    gain = as_gain(job, size) * chance.sign()
    job.retyped[job.resistor] = {"value_ohm": RESISTORS[job.resistor].certified_ohm * (1 + gain)}
    for each in in_ohms(job.readings):
        each.from_slip = each.value * gain
        each.value += each.from_slip
    return f"the value of {job.resistor} was entered {gain:.2g} off"


@mishap("That check leaves the earlier ones.", in_a_bath, of_kind("sprt", "pt100"), sizes=LADDER)
def digit_of_the_references_check(job, size, chance):
    known = job.records[REFERENCE]
    check = Reading(REFERENCE, -1, TPW_C, known.reading(TPW_C), known.per_unit(TPW_C))
    check.ago, check.scatter = RECEIVED_AGO, REFERENCES[job.references[REFERENCE]].check_u_mk
    check.cell, check.resistor, check.bridge = "TPW-A", "R25-A", job.bridge
    what = _mistype(check, size, chance)
    job.checks.append(check)
    job.records[REFERENCE] = replace(known, r_tpw_ohm=check.value)
    return what


@mishap("It is far from the room's temperature.", of_kind("resistor"), sizes=(1, 9), unit="K")
def digit_of_the_items_temperature(job, size, chance):
    true_c = job.temperatures_c[ITEM]
    job.temperatures_c[ITEM] += size
    for each in job.readings:
        each.value *= warmth(true_c) / warmth(true_c + size)
    return f"{true_c + size:g} °C was typed for {true_c:g} °C"


@mishap(
    "The day is before the item came, or has not come yet.", sizes=(-30, 365), unit="days early"
)
def wrong_date(job, size, chance):
    for each in job.readings:
        # Typed ohms were worked out on the true day; a ratio is converted for the stated one.
        if each.resistor and (job.is_logged or job.kind == "resistor"):
            standard = RESISTORS[each.resistor]
            each.value *= standard.ohm(each.ago + size) / standard.ohm(each.ago)
        each.ago += int(size)
    return f"every date is {size:g} days early"
