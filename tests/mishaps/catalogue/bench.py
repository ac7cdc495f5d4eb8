"""The cell, the bath or the wiring was not as it should be."""

from tests.mishaps.catalogue.mishap import (
    LADDER,
    in_a_bath,
    in_cells,
    item_in_ohms,
    logged,
    mishap,
    of_kind,
    on_plateaus,
)
from tests.mishaps.job import ITEM
from tests.mishaps.scale import reference_emf_uv


@mishap(
    "It leaves the shape of platinum, a spare point or the other days.", on_plateaus, sizes=LADDER
)
def steady_furnace_for_a_plateau(job, size, chance):
    reading, size = chance.one_of(on_plateaus(job)), size * chance.sign()
    reading.move(size)
    return f"the furnace stood {size:g} mK from {reading.point} at moment {reading.moment}"


@mishap("Its log falls by more than a plateau does.", on_plateaus, logged, sizes=LADDER)
def plateau_already_over(job, size, chance):
    reading = chance.one_of(on_plateaus(job))
    reading.move(-size)
    reading.swing -= size
    return (
        f"the frozen {reading.point} was {size:g} mK too cold, and fell as much while it was read"
    )


def _in_water(job):
    return [each for each in job.readings if each.point == "TPW"]


@mishap("That R(TPW) leaves its repeats.", in_cells, _in_water, sizes=LADDER)
def mantle_melted(job, size, chance):
    reading = chance.one_of(_in_water(job))
    reading.move(size)
    return f"the water was {size:g} mK too warm at moment {reading.moment}"


@mishap(
    "The log moves by more than the bath's stability, or that point leaves the others' curve.",
    in_a_bath,
    sizes=LADDER,
)
def bath_unsettled(job, size, chance):
    moment = chance.one_of(each.moment for each in job.of(ITEM) if not each.point)
    size *= chance.sign()
    for each in job.readings:
        if each.moment == moment:
            each.swing += size
            each.move(-size * (each.channel not in job.references))
    return f"the bath moved by {size:g} mK at moment {moment}, and the items lagged by as much"


@mishap("Those readings are far from their nominal ones.", draws=2)
def open_lead(job, size, chance):
    channel = chance.one_of([ITEM, *job.references])
    moment = chance.one_of(each.moment for each in job.of(channel))
    for each in job.of(channel):
        if each.moment >= moment:
            each.value = abs(each.value) * chance.across_decades(1e-5, 1e-2)
    return f"the {channel} shows only pick-up from moment {moment} on"


@mishap(
    "W − 1 is too small for platinum, or the item is off its nominal value or last certificate.",
    item_in_ohms,
    of_kind("sprt", "pt100", "resistor"),
    sizes=(0.003, 0.03, 0.3),
    unit="Ω",
)
def lead_in_series(job, size, chance):
    for each in job.of(ITEM):
        each.value += size
    return f"a potential lead was open, so {size:g} Ω of wire was measured too"


@mishap(
    "The deviation does not pass through zero, or is outside any class.",
    of_kind("thermocouple"),
    sizes=(0.5, 3, 23),
    unit="°C",
)
def junction_not_at_zero(job, size, chance):
    for each in job.of(ITEM):
        each.value -= reference_emf_uv(size)
    return f"the reference junction was at {size:g} °C"
