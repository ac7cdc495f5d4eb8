"""The equipment register as a spreadsheet: a row an instrument."""

from datetime import date
from typing import Any

from dateutil.relativedelta import relativedelta
from django.core.exceptions import ValidationError

from instruments.register.cells import needs_pressure, what_cell_lacks
from instruments.register.equipment import add_customer, register_instrument
from instruments.register.kinds import Kind
from instruments.register.models import Customer, Instrument, Status
from instruments.spreadsheets.fields import OHMS, Field, Outcome, Sheet
from instruments.spreadsheets.usual_names import OF_FIXED_POINTS, OF_KINDS
from its90 import FIXED_POINTS

_MK_A_YEAR = {"mK/year": 1.0, "mK/a": 1.0, "mK/yr": 1.0}
_PERMIL = {"‰": 1.0, "permil": 1.0}
_NOT_COMPARED = ("serial", "manufacturer", "model", "owner", "stated_calibrated_on")

FIELDS = [
    Field("serial", "Serial number", aliases="serial, serial no, serial nr, s/n, seriennummer"),
    Field(
        "kind",
        "Kind",
        aliases="category",
        choices=dict(Kind.choices),
        is_shared=True,
        usual_names=OF_KINDS,
    ),
    Field("manufacturer", "Manufacturer", aliases="make, maker, hersteller"),
    Field("model", "Model", aliases="make and model, model no, model number, modell"),
    Field("owner", "Owner", aliases="customer"),
    Field("location", "Location", aliases="room, standort"),
    Field("status", "Status", choices=dict(Status.choices)),
    Field(
        "interval_months",
        "Calibration interval",
        "number",
        "interval, cal interval, interval months, interval years",
        {"months": 1, "month": 1, "years": 12, "year": 12},
        is_shared=True,
    ),
    Field(
        "stated_calibrated_on",
        "Last calibrated",
        "date",
        "calibrated, last calibration, last cal, cal date, calibration date, date of calibration",
    ),
    Field("due_on", "Due", "date", "due date, next calibration, next cal, calibration due"),
    Field("nominal_ohm", "Nominal resistance", "number", "nominal, nominal value", OHMS),
    Field("thermocouple_type", "Thermocouple type", choices={t: t for t in "SRB"}),
    Field(
        "fixed_point",
        "Fixed point",
        choices={point: point for point in FIXED_POINTS},
        usual_names=OF_FIXED_POINTS,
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
]


def _identity(values: dict[str, Any]) -> tuple[str, str]:
    """Make and model count as one text, because many registers keep them in one column."""
    make_and_model = f"{values.get('manufacturer', '')} {values.get('model', '')}"
    return make_and_model.strip().casefold(), values.get("serial", "").casefold()


def _registered(values: dict[str, Any]) -> Instrument | None:
    namesakes = Instrument.objects.filter(serial__iexact=values.get("serial", ""))
    return next((item for item in namesakes if _identity(vars(item)) == _identity(values)), None)


def _interval_months(stated: float | None, last: date | None, due: date | None) -> int | None:
    if stated is not None and not stated.is_integer():
        raise ValidationError({"interval_months": "Give a whole number of months."})
    if due is None:
        return None if stated is None else int(stated)
    if last is None:
        raise ValidationError(
            {"stated_calibrated_on": "A due date follows from this and the interval."}
        )
    months = 12 * (due.year - last.year) + due.month - last.month
    if last + relativedelta(months=months) != due or stated not in (None, months):
        interval = "a whole number of" if stated is None else f"{stated:g}"
        raise ValidationError({"due_on": f"{due} is not {interval} months after {last}."})
    return months


def _owner(name: str, notes: list[str]) -> Customer | None:
    if name.casefold() in ("", "laboratory", "the laboratory"):
        return None
    namesakes = Customer.objects.filter(name__iexact=name)
    if known := namesakes.filter(name=name).first() or namesakes.first():
        return known
    notes.append(f"“{name}” is a new customer.")
    try:
        return add_customer(name=name)
    except ValidationError as error:
        raise ValidationError({"owner": error.messages}) from error


def _add_instrument(values: dict[str, Any]) -> Outcome:
    if known := _registered(values):
        differing = [
            field.label.lower()
            for field in FIELDS
            if field.name not in _NOT_COMPARED
            and values.get(field.name, getattr(known, field.name)) != getattr(known, field.name)
        ]
        note = f"The register's {', '.join(differing)} differs, and stays." if differing else ""
        return Outcome(False, known.get_absolute_url(), note)

    details = dict(values)
    notes: list[str] = []
    last, due = details.get("stated_calibrated_on"), details.pop("due_on", None)
    details["interval_months"] = _interval_months(details.get("interval_months"), last, due)
    details["owner"] = _owner(details.get("owner", ""), notes)
    instrument = register_instrument(**details)
    if last and not instrument.interval_months:
        notes.append("With no interval it has no due date.")
    namesakes = Instrument.objects.filter(serial__iexact=instrument.serial, kind=instrument.kind)
    if namesakes.count() > 1:
        notes.append("Another make or model has this serial number too.")
    return Outcome(
        True, instrument.get_absolute_url(), " ".join(notes), what_cell_lacks(instrument)
    )


REGISTER = Sheet(
    FIELDS,
    _identity,
    _add_instrument,
    [field.name for field in FIELDS if field.name != "due_on"],
    needed=("serial", "kind", "model"),
)
