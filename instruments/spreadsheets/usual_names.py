"""What laboratories' own lists call the kinds and the fixed points."""

from typing import Any

from instruments.register.kinds import Kind
from instruments.spreadsheets.fields import plain

_KINDS = {
    Kind.SPRT: "standard platinum resistance thermometer, HTSPRT, CSPRT, capsule SPRT",
    Kind.PRT: "platinum resistance thermometer, IPRT, industrial PRT, RTD, Widerstandsthermometer",
    Kind.THERMOCOUPLE: "TC, Thermoelement",
    Kind.THERMOMETER: "digital thermometer, liquid-in-glass thermometer, Digitalthermometer",
    Kind.RESISTOR: "reference resistor, resistance standard, Normalwiderstand",
    Kind.CELL: "fixed point, Fixpunktzelle",
    Kind.BRIDGE: "resistance bridge, thermometry bridge, AC bridge, DC bridge, Messbrücke",
    Kind.BATH: "oil bath, water bath, salt bath, alcohol bath, ethanol bath, liquid bath, "
    "stirred bath, calibration bath, Bad, Ölbad, Wasserbad, Salzbad",
    Kind.FURNACE: "tube furnace, fixed-point furnace, dry block, dry well, Ofen",
}
# Hydrogen has three points, so its name alone says too little.
_POINTS = {
    "Ne": "neon",
    "O2": "oxygen",
    "Ar": "argon",
    "Hg": "mercury, Quecksilber",
    "TPW": "water, H2O, WTP, triple point of water, water triple point, Wasser",
    "Ga": "gallium",
    "In": "indium",
    "Sn": "tin, Zinn",
    "Zn": "zinc, Zink",
    "Al": "aluminium, aluminum",
    "Ag": "silver, Silber",
    "Au": "gold",
    "Cu": "copper, Kupfer",
}

OF_FIXED_POINTS: dict[str, dict[str, Any]] = {
    plain(name): {"fixed_point": point}
    for point, names in _POINTS.items()
    for name in (point, *names.split(","))
}
OF_KINDS: dict[str, dict[str, Any]] = {
    **{plain(n): {"kind": kind.value} for kind, names in _KINDS.items() for n in names.split(",")},
    **{f"pt{r}": {"kind": Kind.PRT.value, "nominal_ohm": float(r)} for r in (100, 200, 500, 1000)},
    **{f"{n}cell": {"kind": Kind.CELL.value, **point} for n, point in OF_FIXED_POINTS.items()},
    **{
        plain(name): {"kind": Kind.THERMOCOUPLE.value, "thermocouple_type": letter}
        for letter in "SRB"
        for name in (f"type {letter} thermocouple", f"thermocouple type {letter}")
    },
}
