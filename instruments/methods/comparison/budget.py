"""The rows of a budget at a set point, and those that do not apply to an item."""

from dataclasses import replace

from instruments.engine.filling import RowSpec
from instruments.engine.inputs import RESULT, Inputs
from instruments.engine.method import PublishedBudget
from instruments.engine.sources import BOX, OF_A_READING, RESISTOR_SINCE_CHECK, Source

_NO_SURVEY = "The bath has no certificate, and no survey at or around that temperature."

SOURCES = {
    "reference_calibration": Source(
        "the reference's certificate", "A reference's certificate gives no U at that temperature."
    ),
    "reference_tpw": Source(
        "the reference's R(TPW)",
        "It needs a TPW check of each reference, or a U at TPW on its certificate.",
    ),
    "reference_drift": Source(
        "the reference's checks or stated drift",
        "It needs a check of each reference since its certificate, or its maker's drift rate.",
    ),
    **{
        f"reference_{name}": replace(source, label=f"reference: {source.label}")
        for name, source in OF_A_READING.items()
    },
    "medium_stability": Source("the bath's stability", _NO_SURVEY),
    "medium_radial": Source("the bath's radial survey", _NO_SURVEY),
    "medium_axial": Source("the bath's axial survey", _NO_SURVEY),
    **{name: replace(each, label=f"item: {each.label}") for name, each in OF_A_READING.items()},
    "hysteresis": Source("repeated set points", "It needs a set point that is visited twice."),
    "item_tpw": Source(
        "the item's TPW measurement",
        "The item's TPW measurement names no certified cell, and states no U.",
    ),
    "resolution": Source(
        "the item's resolution", "Choose Edit, and give the resolution of its display."
    ),
}
ROWS = [
    RowSpec("Reference: calibration", "reference_calibration"),
    RowSpec("Reference: calibration at TPW", "reference_tpw", grows_with_w=True),
    RowSpec("Reference: instability", "reference_drift", distribution=BOX, grows_with_w=True),
    RowSpec("Reference: standard resistor", "reference_resistor_calibration"),
    RowSpec("Reference: bridge", "reference_bridge_calibration"),
    RowSpec("Reference: scatter (type A)", "reference_scatter", is_standard=True),
    RowSpec("Medium: instability", "medium_stability", distribution=BOX),
    RowSpec("Medium: radial non-uniformity", "medium_radial", distribution=BOX),
    RowSpec("Medium: axial non-uniformity", "medium_axial", distribution=BOX),
    RowSpec("Item: standard resistor", "resistor_calibration"),
    RowSpec("Item: bridge or voltmeter", "bridge_calibration"),
    RowSpec("Item: short-term instability", "hysteresis", distribution=BOX),
    RowSpec("Item: calibration at TPW", "item_tpw", grows_with_w=True),
    RowSpec("Item: scatter (type A)", "scatter", is_standard=True),
    RowSpec("Item: resolution", "resolution", distribution=BOX),
]

REFERENCE_SINCE_CHECK = "reference_drift_since_check"
REFERENCE_GALLIUM = "reference_gallium"
REFERENCE_W = "reference_w"
# What the check that gave a reference its R(TPW) was made with.
BEHIND_R_TPW = "reference_tpw_"
ITEM_TPW_CHANGE = "item_tpw_change"
ROWS_BY_THEMSELVES = [
    RowSpec("Reference: drift up to its check", "reference_drift", grows_with_w=True),
    RowSpec("Reference: drift since its check", REFERENCE_SINCE_CHECK, grows_with_w=True),
    RowSpec("Reference: self-heating", "reference_self_heating"),
    RowSpec("Reference: change of W(Ga)", REFERENCE_GALLIUM),
    RowSpec("Reference: change of W between its certificates", REFERENCE_W),
    *(
        RowSpec(f"Reference: {name} of its R(TPW)", BEHIND_R_TPW + source, grows_with_w=True)
        for source, name in {
            "cell_calibration": "cell",
            "cell_drift": "drift of the cell",
            "resistor_calibration": "resistor",
            "bridge_calibration": "bridge",
        }.items()
    ),
    *(
        RowSpec(f"{whose}: {name}", prefix + source)
        for whose, prefix in (("Reference", "reference_"), ("Item", ""))
        for source, name in {
            "resistor_drift": "drift of the resistor",
            RESISTOR_SINCE_CHECK: "drift of the resistor since its check",
            "bridge_drift": "drift of the bridge",
        }.items()
    ),
    RowSpec("Item: change of R(TPW)", ITEM_TPW_CHANGE, grows_with_w=True),
]

_OF_RESISTANCE = dict.fromkeys(("resistor_calibration", "resistor_drift"), "no resistance is read")
_NO_DISPLAY = {"resolution": "the item has no display of its own"}
_NO_TPW = {"item_tpw": "the curve rests on no TPW measurement of the item"}
_NO_BRIDGE = dict.fromkeys(("bridge_calibration", "bridge_drift"), "the item's own display is read")
# The sources that do not apply, and why, by the unit of the item's readings.
NOT_OF_AN_ITEM = {
    "Ω": _NO_DISPLAY,
    "µV": _NO_DISPLAY | _NO_TPW | _OF_RESISTANCE,
    "°C": _NO_BRIDGE | _NO_TPW | _OF_RESISTANCE,
}

# Vendt's tables 13 and 14: standard uncertainties in mK, and the sensitivity of the TPW terms.
_TARTU = {
    "-40 to 200": ([3, 0.5, 0.3, 0.2, 0.5, 1, 1.2, 0.3, 0.9, 0.2, 0.5, 0.3, 0.5, 1], 2),
    "200 to 400": ([3, 0.5, 0.3, 0.2, 0.5, 1, 2.8, 1.4, 18.8, 0.2, 0.5, 0.3, 0.5, 1], 3),
}
TARTU_EXAMPLE = PublishedBudget(
    "Published example: comparison",
    "R. Vendt, Development of the national standard for temperature in Estonia, "
    "University of Tartu, 2008.",
    [
        *(
            replace(
                row,
                at=at,
                value=value,
                is_standard=True,
                sensitivity=growth if row.grows_with_w else 1,
                grows_with_w=False,
            )
            for at, (values, growth) in _TARTU.items()
            for row, value in zip(ROWS[:-1], values, strict=True)
        ),
        ROWS[-1],
    ],
)


def not_applicable(inputs: Inputs, item_unit: str) -> dict[str, str]:
    uses_tpw = inputs.curve == "its90" and inputs.measurements_for(RESULT)
    return NOT_OF_AN_ITEM[item_unit] | ({} if uses_tpw else _NO_TPW)
