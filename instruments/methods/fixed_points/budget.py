"""The rows of a budget at a fixed point."""

from collections.abc import Sequence

from instruments.engine import sources
from instruments.engine.filling import RowSpec
from instruments.engine.method import PublishedBudget
from instruments.engine.sources import BOX, Source

TPW_PROPAGATION = "tpw_propagation"
TPW_CHANGE = "tpw_change"

SOURCES = {
    **sources.OF_A_READING,
    **sources.IN_A_CELL,
    TPW_PROPAGATION: Source("the budget at TPW", "It needs a budget at TPW."),
}
ROWS = [
    sources.SCATTER,
    RowSpec("Resistor: calibration", "resistor_calibration", unit="ppm"),
    RowSpec("Resistor: drift", "resistor_drift", unit="ppm", distribution=BOX),
    RowSpec("Resistor: temperature", unit="ppm", distribution=BOX),
    RowSpec("Bridge: correction and non-linearity", "bridge_calibration", unit="ppm"),
    RowSpec("Bridge: drift", "bridge_drift", unit="ppm", distribution=BOX),
    sources.HEAD,
    sources.CELL,
    RowSpec("Insulation leakage", distribution=BOX),
    sources.SELF_HEATING,
    sources.HEAT_FLOW,
    sources.PLATEAU,
    sources.PRESSURE,
    RowSpec("TPW propagation", TPW_PROPAGATION, is_standard=True),
]
ROWS_BY_THEMSELVES = [
    RowSpec("Change of R(TPW) across the point", TPW_CHANGE, grows_with_w=True),
    *sources.OF_A_RESISTOR,
    *sources.DRIFT_OF_A_CELL,
]

# The Slovak institute's tables 8 and 9: standard uncertainties in mK.
_SLOVAK_POINTS = ("TPW", "Hg", "Ga", "In", "Sn", "Zn", "Al", "Ag")
_SLOVAK: dict[tuple[str, str], Sequence[float | None]] = {
    ("Impurities and isotopes", "cell_calibration"): (0.05, 0.25, 0.01, 0.4, 0.35, 0.27, 0.5, 0.79),
    ("Hydrostatic head", ""): (0.004, 0.04, 0.006, 0.016, 0.011, 0.013, 0.013, 0.027),
    ("Resistor: temperature", ""): (0.002, 0.01, 0.003, 0.023, 0.0023, 0.0034, 0.0045, 0.03),
    ("Bridge: non-linearity", "bridge_calibration"): (0.02, *[0.05] * 4, 0.06, 0.13, 0.4),
    ("TPW propagation", "tpw_propagation"): (None, 0.06, 0.088, 0.119, 0.135, 0.193, 0.22, 1.5),
    ("Self-heating", "self_heating"): (0.02, 0.03, 0.02, 0.03, 0.03, 0.03, 0.02, 0.07),
    ("Immersion", "heat_flow"): (0.02, 0.1, 0.01, 0.07, 0.05, 0.05, 0.1, 0.1),
    ("Gas pressure", ""): (1.5e-5, 0.04, 0.002, 0.06, 0.036, 0.047, 0.071, 0.061),
    ("Choice of plateau value", "plateau_range"): (None, 0.03, 0.01, 0.08, 0.08, 0.08, 0.1, 0.1),
    ("Scatter (type A)", "scatter"): (0.02, 0.1, 0.03, 0.2, 0.25, 0.25, 0.3, 0.3),
}
SLOVAK_EXAMPLE = PublishedBudget(
    "Published example: fixed points",
    "Slovak Institute of Metrology, review of national standard 020A/99, 2010.",
    [
        RowSpec(name, source, point, value, is_standard=True)
        for (name, source), values in _SLOVAK.items()
        for point, value in zip(_SLOVAK_POINTS, values, strict=True)
        if value is not None
    ],
)
