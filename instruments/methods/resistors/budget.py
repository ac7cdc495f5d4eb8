"""The rows of a resistor's budget: those of EA-4/02, example S3, and the bridge's own."""

from dataclasses import replace

from instruments.engine import sources
from instruments.engine.filling import RowSpec
from instruments.engine.sources import BOX, Source

SOURCES = {
    **sources.OF_A_READING,
    "scatter": Source(
        "the scatter of the ratios",
        "Repeat the measurement, or type the ratio with its type A uncertainty.",
    ),
    "resistor_drift": Source(
        "the standard's check or drift rate",
        "It needs a standard with a drift rate other than zero, or a check since its certificate.",
    ),
    sources.RESISTOR_SINCE_CHECK: Source(
        "the standard's drift rate and latest check",
        "The standard has a check, but no drift rate that says how far it may have moved since.",
    ),
    "bridge_calibration": Source(
        "the bridge's certificate",
        "No bridge whose certificate gives the U of a ratio is named with the readings.",
    ),
}
SINCE_CHECK = RowSpec(
    "Standard: drift since its check",
    sources.RESISTOR_SINCE_CHECK,
    unit="ppm",
    distribution=BOX,
)
ROWS = [
    replace(sources.SCATTER, unit="ppm"),
    RowSpec("Standard: calibration", "resistor_calibration", unit="ppm"),
    RowSpec("Standard: drift", "resistor_drift", unit="ppm", distribution=BOX),
    SINCE_CHECK,
    RowSpec("Standard: temperature", unit="ppm", distribution=BOX),
    RowSpec("Item: temperature", unit="ppm", distribution=BOX),
    RowSpec("Bridge: correction and non-linearity", "bridge_calibration", unit="ppm"),
    RowSpec("Bridge: drift", "bridge_drift", unit="ppm", distribution=BOX),
    RowSpec("Parasitic voltages and resolution", unit="ppm", distribution="triangular"),
]
