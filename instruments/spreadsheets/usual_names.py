"""What laboratories' own lists call the kinds, the fixed points and the statuses."""

from typing import Any

from instruments.register.kinds import Kind
from instruments.register.models import Status
from instruments.spreadsheets.fields import listed, plain

_KINDS = {
    Kind.SPRT: "standard platinum resistance thermometer, standard PRT, HTSPRT, CSPRT, "
    "capsule SPRT",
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
_STATUSES = {
    Status.IN_SERVICE: "active, in use, available, OK, calibrated, current, "
    "operational, aktiv, in Betrieb, im Einsatz, freigegeben, en service, activo",
    Status.AWAY: "out for calibration, out for cal, out for repair, at calibration, at vendor, "
    "in repair, under repair, on loan, loaned, in transit, sent out, verliehen, in Reparatur, "
    "zur Kalibrierung",
    Status.QUARANTINED: "quarantine, on hold, hold, do not use, out of service, out of tolerance, "
    "failed, rejected, damaged, broken, defective, gesperrt, defekt, hors service",
    Status.RETIRED: "inactive, not active, scrapped, scrap, disposed, discarded, obsolete, sold, "
    "lost, withdrawn, archived, decommissioned, inaktiv, ausgemustert, verschrottet, réformé",
}
_GRADES = ("reference", "working", "standard", "secondary", "primary", "check")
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
_OF_KINDS: dict[str, dict[str, Any]] = {
    **{plain(name): {"kind": value} for value, label in Kind.choices for name in (value, label)},
    **{plain(n): {"kind": kind.value} for kind, names in _KINDS.items() for n in names.split(",")},
    **{f"pt{r}": {"kind": Kind.PRT.value, "nominal_ohm": float(r)} for r in (100, 200, 500, 1000)},
    **{f"{n}cell": {"kind": Kind.CELL.value, **point} for n, point in OF_FIXED_POINTS.items()},
    **{
        plain(name): {"kind": Kind.THERMOCOUPLE.value, "thermocouple_type": letter}
        for letter in "SRB"
        for name in (f"type {letter} thermocouple", f"thermocouple type {letter}")
    },
}
# "Standard PRT" is an SPRT, whatever its words say one by one.
OF_KINDS = {
    **{grade + name: values for grade in _GRADES for name, values in _OF_KINDS.items()},
    **_OF_KINDS,
}
OF_STATUSES = {
    name: {"status": status.value} for status, names in _STATUSES.items() for name in listed(names)
}


def of_yes_and_no(field: str) -> dict[str, dict[str, Any]]:
    names = {"true": "y, 1, x, ja, wahr, oui, active", "false": "n, 0, nein, falsch, non, inactive"}
    return {name: {field: value} for value in names for name in listed(names[value])}
