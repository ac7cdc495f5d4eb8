"""The columns of an equipment register, under the headings that laboratories and products use."""

from itertools import product

from instruments.register.cells import needs_pressure
from instruments.register.kinds import PLATINUM, Kind
from instruments.register.models import Status
from instruments.spreadsheets import usual_names
from instruments.spreadsheets.fields import OHMS, Field
from instruments.spreadsheets.intervals import MONTHS_IN, TO_MONTH_END, IntervalField
from its90 import FIXED_POINTS

THE_LABORATORY = "laboratory"
_MK_A_YEAR = {"mK/year": 1.0, "mK/a": 1.0, "mK/yr": 1.0}
_PERMIL = {"‰": 1.0, "permil": 1.0}
_NO_NUMBER = f"{Field.blanks}, NA, unknown, unk, tbd, not available, not applicable, ohne, keine"


def _each_of(*parts: str) -> str:
    """Every heading that is made of one name from each part. A part may have an empty name."""
    return ", ".join(map(" ".join, product(*(part.split(",") for part in parts))))


_OF_ITEM = ", gage, gauge, asset, equipment, instrument, item, device, tool"
_NUMBER = "no, nr, num, number"
_CAL = "cal, calib, calibration"

KIND = Field(
    "kind",
    "Kind",
    aliases="category",
    lesser_aliases=_each_of("type, category, class, description, name", _OF_ITEM)
    + ", "
    + _each_of(_OF_ITEM, "type, category, class, description, name")
    + ", Geräteart, Art, Typ, Bezeichnung",
    choices=dict(Kind.choices),
    is_shared=True,
    usual_names=usual_names.OF_KINDS,
)
FIELDS = [
    Field(
        "serial",
        "Serial number",
        aliases="serial, serial no, serial nr, s/n, seriennummer",
        lesser_aliases=_each_of(
            f"{_OF_ITEM}, mfr, mfg, manufacturer", "serial, ser, s/n", f",{_NUMBER}"
        )
        + ", Serien-Nr, Fabriknummer, numéro de série, n° de série, número de serie",
        blanks=f"{_NO_NUMBER}, no serial, no s/n, nsn",
        stand_in="tag",
        is_identifier=True,
    ),
    KIND,
    Field(
        "manufacturer",
        "Manufacturer",
        aliases="make, maker, hersteller",
        lesser_aliases="manufacturer name, mfr, mfg, mfgr, manuf, brand, fabricant, fabricante",
    ),
    Field(
        "model",
        "Model",
        aliases="make and model, model no, model number, modell",
        lesser_aliases=_each_of(_OF_ITEM, "model", f", name, {_NUMBER}")
        + ", make/model, Modellnummer, Typbezeichnung, modèle, modelo, part number, part no",
        blanks="",
    ),
    Field(
        "owner",
        "Owner",
        aliases="customer",
        lesser_aliases="customer name, owner name, client, company, Kunde, Eigentümer",
        meanings={THE_LABORATORY: "The laboratory itself"},
    ),
    Field(
        "location",
        "Location",
        aliases="room, standort",
        lesser_aliases="current location, storage location, site, department, dept, Raum",
    ),
    Field(
        "status",
        "Status",
        lesser_aliases=_each_of(f"{_OF_ITEM}, current, service", "status")
        + ", disposition, Zustand, statut, estado",
        choices=dict(Status.choices),
        usual_names=usual_names.OF_STATUSES,
        blanks="",
    ),
    IntervalField(
        "interval_months",
        "Calibration interval",
        "number",
        "interval, cal interval",
        {**MONTHS_IN, TO_MONTH_END: 1},
        lesser_aliases=_each_of(
            f"{_CAL}, recal, recalibration, recall,",
            "interval, frequency, freq, cycle, period, int",
        )
        + ", Kalibrierintervall, Prüfintervall, Intervall, périodicité, periodicidad",
        is_shared=True,
        blanks=f"{Field.blanks}, NA, NCR, CNR, not required, "
        "no cal required, no calibration required",
        meanings={f"{n} months": f"{n} months" for n in (1, 2, 3, 4, 6, 9, 12, 18, 24, 36, 48, 60)},
    ),
    Field(
        "stated_calibrated_on",
        "Last calibrated",
        "date",
        "calibrated, last calibration, last cal, cal date, calibration date, date of calibration",
        lesser_aliases=_each_of("last, previous, date of last", f"{_CAL}, calibrated", ", date, on")
        + ", calibrated on, date calibrated, letzte Kalibrierung, Kalibrierdatum, kalibriert am",
    ),
    Field(
        "due_on",
        "Due",
        "date",
        "due date, next calibration, next cal, calibration due",
        lesser_aliases=_each_of(
            ", next", f", {_CAL}, recal, recalibration", "due, due date, due on"
        )
        + ", "
        + _each_of("next", _CAL, ", date")
        + ", date due, recall date, expiry date, valid until, nächste Kalibrierung, fällig am",
        is_past=False,
    ),
    Field(
        "nominal_ohm",
        "Nominal resistance",
        "number",
        "nominal, nominal value",
        OHMS,
        asked_for_kinds=PLATINUM,
        meanings={f"{r} Ω": f"{r} Ω" for r in (0.25, 2.5, 10, 25, 25.5, 100, 200, 500, 1000)},
    ),
    Field(
        "thermocouple_type",
        "Thermocouple type",
        choices={t: t for t in "SRB"},
        asked_for_kinds=[Kind.THERMOCOUPLE],
        usual_names={f"type{t.lower()}": {"thermocouple_type": t} for t in "SRB"},
    ),
    Field(
        "fixed_point",
        "Fixed point",
        choices={point: point for point in FIXED_POINTS},
        usual_names=usual_names.OF_FIXED_POINTS,
    ),
    Field("range_low_c", "Range from", "number", units={"°C": 1}),
    Field("range_high_c", "Range to", "number", units={"°C": 1}),
    Field("maker_drift_mk_per_year", "Maker's stated drift", "number", units=_MK_A_YEAR),
    Field("drift_limit_mk", "Drift limit", "number", units={"mK": 1, "K": 1e3}),
    Field(
        "alpha_ppm_per_k",
        "Temperature coefficient α",
        "number",
        "alpha, α",
        {"10⁻⁶/K": 1, "ppm/K": 1},
    ),
    Field(
        "beta_ppm_per_k2",
        "Temperature coefficient β",
        "number",
        "beta, β",
        {"10⁻⁶/K²": 1, "ppm/K²": 1},
    ),
    Field(
        "drift_ppm_per_year", "Resistor's drift", "number", "drift", {"10⁻⁶/year": 1, "ppm/year": 1}
    ),
    Field("immersion_depth_m", "Immersion depth", "number", "", {"m": 1, "cm": 0.01, "mm": 0.001}),
    Field(
        "pressure_pa",
        "Gas pressure",
        "number",
        "pressure",
        {"Pa": 1, "hPa": 100, "kPa": 1e3},
        is_shared=True,
        shared_with=lambda values: needs_pressure(values.get("fixed_point", "")),
    ),
    Field("delta_2h_permil", "δ²H", "number", units=_PERMIL),
    Field("delta_17o_permil", "δ¹⁷O", "number", units=_PERMIL),
    Field("delta_18o_permil", "δ¹⁸O", "number", units=_PERMIL),
    Field("notes", "Notes", aliases="note, remarks, comment, comments"),
    # The register has no place for these two but its notes.
    Field(
        "tag",
        "Inventory ID",
        lesser_aliases=_each_of(_OF_ITEM, "id")
        + ", "
        + _each_of(f"{_OF_ITEM[1:]}, id, control, inventory, tag", _NUMBER)
        + ", asset tag, asset, tag, Inventarnummer, Prüfmittelnummer, barcode",
        blanks=_NO_NUMBER,
        is_identifier=True,
    ),
    Field(
        "description",
        "Description, for the notes",
        lesser_aliases=_each_of(_OF_ITEM, "description") + ", Bezeichnung, Beschreibung",
    ),
    Field(
        "is_active",
        "Active",
        aliases="is active, aktiv",
        choices={"true": "yes", "false": "no"},
        usual_names=usual_names.of_yes_and_no("is_active"),
    ),
]
