"""The rows of the budget of a cell's offset."""

from dataclasses import replace

from instruments.engine import sources
from instruments.engine.filling import RowSpec
from instruments.engine.sources import BOX

_IN_BOTH_CELLS = [
    sources.HEAD,
    sources.SELF_HEATING,
    sources.HEAT_FLOW,
    sources.PLATEAU,
    sources.PRESSURE,
]

SOURCES = {**sources.OF_A_READING, **sources.IN_A_CELL}
ROWS = [
    replace(sources.SCATTER, name="Scatter of the differences (type A)"),
    replace(sources.CELL, name="Reference cell: calibration"),
    RowSpec("Bridge and resistor: short-term stability", unit="ppm", distribution=BOX),
    # Each cell has its own such error, so the difference has √2 times one.
    *(replace(row, name=f"{row.name}, both cells", sensitivity=2**0.5) for row in _IN_BOTH_CELLS),
]
