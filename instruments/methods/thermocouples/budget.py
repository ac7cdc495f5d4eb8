"""The rows of a thermocouple's budget at a freezing point."""

from instruments.engine import sources
from instruments.engine.filling import RowSpec
from instruments.engine.sources import BOX

SOURCES = {"scatter": sources.OF_A_READING["scatter"], **sources.IN_A_CELL}
ROWS = [
    sources.SCATTER,
    RowSpec("Voltmeter", unit="reading"),
    RowSpec("Parasitic voltages", unit="reading", distribution=BOX),
    RowSpec("Reference junction", unit="reading", distribution=BOX),
    RowSpec("Inhomogeneity", unit="ppm", distribution=BOX),
    sources.CELL,
    sources.HEAT_FLOW,
    sources.PLATEAU,
]
