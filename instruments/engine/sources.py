"""The records from which a budget's row can take its value, and rows that methods share."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from instruments.engine.filling import METAL, RowSpec


@dataclass(frozen=True)
class Source:
    label: str
    why_absent: str  # what the records lack if they give no value


Sources = Mapping[str, Source]

RESISTOR_SINCE_CHECK = "resistor_drift_since_check"
CELL_SINCE_CHECK = "cell_drift_since_check"

OF_A_READING = {
    "scatter": Source(
        "the series' scatter", "The readings are all the same, or were typed without their scatter."
    ),
    "resistor_calibration": Source(
        "the resistor's certificate", "No certified standard resistor is named with the readings."
    ),
    "resistor_drift": Source(
        "the resistor's checks or drift rate",
        "It needs a named resistor with a drift rate, or a check since its certificate.",
    ),
    "bridge_calibration": Source(
        "the bridge's certificate",
        "No bridge whose certificate gives a U is named with the readings.",
    ),
    "bridge_drift": Source(
        "the bridge's study or earlier certificate",
        "It needs a named resistor, and a bridge with a ratio study or two certificates.",
    ),
}
IN_A_CELL = {
    "cell_calibration": Source(
        "the cell's certificate", "No cell whose certificate gives a U is named with the readings."
    ),
    "cell_drift": Source(
        "the cell's checks", "It needs a check of the cell since its certificate."
    ),
    "cell_reproducibility": Source(
        "the cell's mantle study", "It needs a mantle study of the cell."
    ),
    "heat_flow": Source(
        "the cell's immersion profile", "It needs an immersion profile of the cell."
    ),
    "plateau_range": Source(
        "the plateau's range", "It needs a series that was reduced as a plateau."
    ),
    "self_heating": Source(
        "the self-heating study or series",
        "It needs a series at two currents, or a self-heating study in that cell.",
    ),
    "reproducibility": Source(
        "the thermometer's stability study", "It needs a stability study of the thermometer."
    ),
}
_TYPED_ONLY = "No record fills this row, so it must be typed."
_RATIO_NEEDS_RESISTOR = (
    "A bridge's U of a ratio counts only if its standard resistor is named too. Name both with "
    "the readings (on a series, under Change equipment), or a bridge with a U in mK."
)

# A typed value's unit, and what it is a change of.
UNITS = {
    "mK": "mK",
    "ppm": "10⁻⁶ of the reading",
    "reading": "Ω, or µV for a thermocouple",
    "mm": "mm of depth",
    "Pa": "Pa of gas pressure",
}
DISTRIBUTIONS = ("normal", "rectangular", "triangular", "u-shaped")
BOX = "rectangular"

SCATTER = RowSpec("Scatter (type A)", "scatter", is_standard=True)
HEAD = RowSpec("Hydrostatic head", unit="mm", distribution=BOX)
CELL = RowSpec("Cell: impurities and isotopes", "cell_calibration")
SELF_HEATING = RowSpec("Self-heating", "self_heating", distribution=BOX)
HEAT_FLOW = RowSpec("Stray heat flow", "heat_flow", distribution=BOX)
PLATEAU = RowSpec("Plateau slope", "plateau_range", METAL, distribution=BOX)
PRESSURE = RowSpec("Gas pressure", at=METAL, unit="Pa", distribution=BOX)

# Rows that come by themselves. They take no typed value.
OF_A_RESISTOR = [
    RowSpec("Resistor: calibration", "resistor_calibration"),
    RowSpec("Resistor: drift", "resistor_drift"),
    RowSpec("Resistor: drift since its check", RESISTOR_SINCE_CHECK),
]
DRIFT_OF_A_CELL = [
    RowSpec("Cell: drift", "cell_drift"),
    RowSpec("Cell: drift since its check", CELL_SINCE_CHECK),
]


def why_no_record(source: str, sources: Sources, recorded: Collection[str]) -> str:
    """`recorded` are the sources that did give a value at that point."""
    is_bridge = source.endswith("bridge_calibration")
    if is_bridge and source.replace("bridge", "resistor") not in recorded:
        return _RATIO_NEEDS_RESISTOR
    return sources[source].why_absent if source else _TYPED_ONLY
