"""The values that the laboratory types into its templates, for rows that no record fills."""

from tests.mishaps.chance import Row

FIXED_POINTS = {
    "Resistor: temperature": Row(0.05),
    "Hydrostatic head": Row(10),
    "Insulation leakage": Row(0.02),
    "Self-heating": Row(0.04),
    "Stray heat flow": Row(0.05),
    "Plateau slope": Row(0.15),
    "Gas pressure": Row(1000),
}
THERMOCOUPLE = {
    "Voltmeter": Row(0.5, "normal"),
    "Parasitic voltages": Row(0.3),
    "Reference junction": Row(0.1),
    "Inhomogeneity": Row(200),
    "Stray heat flow": Row(20),
    "Plateau slope": Row(3),
}
CELLS = {
    "Bridge and resistor: short-term stability": Row(0.05),
    "Hydrostatic head, both cells": Row(10),
    "Self-heating, both cells": Row(0.02),
    "Stray heat flow, both cells": Row(0.03),
    "Plateau slope, both cells": Row(0.15),
    "Gas pressure, both cells": Row(1000),
}
RESISTOR = {
    "Standard: temperature": Row(0.1),
    "Item: temperature": Row(0.2),
    "Parasitic voltages and resolution": Row(0.1, "triangular"),
}


def _comparison(instability_mk, scatter_mk, voltmeter_mk=0):
    return {
        "Reference: scatter (type A)": Row(0.15, "standard"),
        "Item: scatter (type A)": Row(scatter_mk, "standard"),
        "Item: short-term instability": Row(instability_mk),
        "Item: bridge or voltmeter": Row(voltmeter_mk, "normal"),
    }


COMPARISON = {
    "sprt": _comparison(0.3, 0.15),
    "pt100": _comparison(2, 0.4),
    "display": _comparison(4, 2),
    "thermocouple": _comparison(30, 8, voltmeter_mk=120),
}
# By the name that each has in the laboratory: its method and its typed values.
TEMPLATES = {
    "fixed-points": ("fixed_point", FIXED_POINTS),
    "thermocouple-in-cells": ("thermocouple", THERMOCOUPLE),
    "cell": ("cell_comparison", CELLS),
    "resistor": ("resistor_ratio", RESISTOR),
    **{f"{kind}-in-bath": ("comparison", rows) for kind, rows in COMPARISON.items()},
}
