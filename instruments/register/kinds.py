"""The kinds of equipment, and which columns each one uses."""

from collections.abc import Mapping

from django.db import models


class Kind(models.TextChoices):
    SPRT = "sprt", "SPRT"
    PRT = "prt", "PRT"
    THERMOCOUPLE = "thermocouple", "Thermocouple"
    THERMOMETER = "thermometer", "Direct-reading thermometer"
    RESISTOR = "resistor", "Standard resistor"
    CELL = "cell", "Fixed-point cell"
    BRIDGE = "bridge", "Bridge"
    BATH = "bath", "Bath"
    FURNACE = "furnace", "Furnace"


PLATINUM = (Kind.SPRT, Kind.PRT)
THERMOMETERS = (*PLATINUM, Kind.THERMOCOUPLE, Kind.THERMOMETER)
MEDIA = (Kind.BATH, Kind.FURNACE)

KindsByField = Mapping[str, tuple[Kind, ...]]

INSTRUMENT_FIELDS: KindsByField = {
    "nominal_ohm": (*PLATINUM, Kind.RESISTOR),
    "thermocouple_type": (Kind.THERMOCOUPLE,),
    "range_low_c": (*THERMOMETERS, *MEDIA),
    "range_high_c": (*THERMOMETERS, *MEDIA),
    "maker_drift_mk_per_year": PLATINUM,
    "drift_limit_mk": PLATINUM,
    "alpha_ppm_per_k": (Kind.RESISTOR,),
    "beta_ppm_per_k2": (Kind.RESISTOR,),
    "coefficients_at_c": (Kind.RESISTOR,),
    "drift_ppm_per_year": (Kind.RESISTOR,),
    "fixed_point": (Kind.CELL,),
    "immersion_depth_m": (Kind.CELL,),
    "pressure_pa": (Kind.CELL,),
    "delta_2h_permil": (Kind.CELL,),
    "delta_17o_permil": (Kind.CELL,),
    "delta_18o_permil": (Kind.CELL,),
}
INSTRUMENT_NEEDS: KindsByField = {
    "nominal_ohm": (*PLATINUM, Kind.RESISTOR),
    "thermocouple_type": (Kind.THERMOCOUPLE,),
    "fixed_point": (Kind.CELL,),
}

RECORD_FIELDS: KindsByField = {
    "r_tpw_ohm": PLATINUM,
    "current_ma": PLATINUM,
    "r0_ohm": (Kind.PRT,),
    "cvd_a": (Kind.PRT,),
    "cvd_b": (Kind.PRT,),
    "cvd_c": (Kind.PRT,),
    "value_ohm": (Kind.RESISTOR,),
    "expanded_u_ppm": (Kind.RESISTOR,),
    "reference_temperature_c": (Kind.RESISTOR,),
    "offset_mk": (Kind.CELL,),
    "offset_includes_isotopes": (Kind.CELL,),
    "ratio_correction": (Kind.BRIDGE,),
    "expanded_u_ratio": (Kind.BRIDGE,),
    "stability_mk": MEDIA,
    "uniformity_mk": MEDIA,
    "expanded_u_mk": (*THERMOMETERS, Kind.CELL, Kind.BRIDGE),
}
RECORD_NEEDS: KindsByField = {
    "r_tpw_ohm": (Kind.SPRT,),
    "current_ma": PLATINUM,
    "value_ohm": (Kind.RESISTOR,),
    "expanded_u_ppm": (Kind.RESISTOR,),
    "reference_temperature_c": (Kind.RESISTOR,),
    "offset_mk": (Kind.CELL,),
    "expanded_u_mk": (Kind.CELL,),
    "ratio_correction": (Kind.BRIDGE,),
    "stability_mk": MEDIA,
    "uniformity_mk": MEDIA,
}

# What a thermometer of each kind shows at a calibration point.
INDICATION: Mapping[str, str] = {
    Kind.SPRT: "resistance_ohm",
    Kind.PRT: "resistance_ohm",
    Kind.THERMOCOUPLE: "emf_uv",
    Kind.THERMOMETER: "reading_c",
}


def fields_of(kind: str, table: KindsByField) -> list[str]:
    return [name for name, kinds in table.items() if kind in kinds]


def misfits(
    record: object, kind: str, allowed: KindsByField, needed: KindsByField
) -> dict[str, str]:
    """By field: values that this kind does not have, and missing ones that it must."""
    problems = {}
    for name, kinds in allowed.items():
        value = getattr(record, name)
        stated = value is not None and value != "" and value is not False
        if stated and kind not in kinds:
            problems[name] = f"This does not apply to the kind “{Kind(kind).label}”."
        elif not stated and kind in needed.get(name, ()):
            problems[name] = f"This is needed for the kind “{Kind(kind).label}”."
    return problems
