"""Past checks at the triple point of water as a spreadsheet: a row a check."""

from typing import Any

from django.core.exceptions import ValidationError

from instruments.acquisition.models import EQUIPMENT_KINDS
from instruments.acquisition.quantities import MILLIAMPERES
from instruments.assurance.checks import record_check
from instruments.assurance.models import Check
from instruments.register.kinds import PLATINUM, Kind
from instruments.register.models import Instrument
from instruments.spreadsheets.fields import OHMS, Field, Outcome, Sheet

_SMALL_OHMS = {**OHMS, "µΩ": 1e-6}
_SAME_CHECK = ("checked_on", "resistance_ohm", "current_ma")

# A column headed “U” or “uncertainty” may be an expanded one, so a person must choose it.
FIELDS = [
    Field(
        "serial",
        "Serial number",
        aliases="serial, serial no, s/n, thermometer, instrument, sprt, prt",
        is_shared=True,
    ),
    Field("checked_on", "Date", "date", "checked, date of check, measured on, datum"),
    Field("resistance_ohm", "R(TPW)", "number", "resistance, r_tpw_ohm, rtp, r", OHMS),
    Field("current_ma", "Measuring current", "number", "current, i", MILLIAMPERES, is_shared=True),
    Field(
        "is_corrected",
        "Corrected for the cell",
        aliases="corrected",
        choices={"true": "yes", "false": "no"},
        is_shared=True,
    ),
    Field("u_ohm", "Standard uncertainty", "number", units=_SMALL_OHMS),
    Field("u_mk", "Standard uncertainty", "number", units={"mK": 1, "µK": 1e-3}),
    Field("zero_current_ohm", "R(TPW) at zero current", "number", units=OHMS),
    Field("cell", "Cell", aliases="tpw cell, fixed-point cell", is_shared=True),
    Field("resistor", "Standard resistor", aliases="resistor"),
    Field("bridge", "Bridge"),
    Field("note", "Note", aliases="notes, remarks, comment, comments"),
]
_NEEDED = {
    "serial": "Name the thermometer.",
    "checked_on": "It is missing.",
    "resistance_ohm": "It is missing.",
    "current_ma": "It is missing. Give 0 for a value at zero current.",
    "is_corrected": "Say whether the value is corrected for the cell's depth and offset.",
}


def _named(field: str, name: str, kinds: tuple[Kind, ...]) -> Instrument:
    """By its serial number, or as lists name it, such as “SPRT 1842”."""
    items = Instrument.objects.filter(kind__in=kinds)
    found = list(items.filter(serial__iexact=name)) or [
        item
        for item in items
        if name.casefold() in (item.short_name.casefold(), str(item).casefold())
    ]
    if len(found) > 1:
        raise ValidationError({field: f"Write which: {' or '.join(map(str, found))}."})
    if not found:
        what = " or ".join(kind.label for kind in kinds)
        raise ValidationError({field: f"“{name}” is no registered {what}."})
    return found[0]


def _identity(values: dict[str, Any]) -> tuple[Any, ...]:
    return values.get("serial", "").casefold(), *map(values.get, _SAME_CHECK)


def _add_check(values: dict[str, Any]) -> Outcome:
    if missing := {name: cause for name, cause in _NEEDED.items() if name not in values}:
        raise ValidationError(missing)
    details = {**values, "is_corrected": values["is_corrected"] == "true"}
    thermometer = _named("serial", details.pop("serial"), PLATINUM)
    same = {name: details[name] for name in _SAME_CHECK}
    if known := Check.objects.filter(instrument=thermometer, **same).first():
        note = f"It was voided: {known.void_reason}" if known.void_reason else ""
        return Outcome(False, known.get_absolute_url(), note)
    for name in set(details) & set(EQUIPMENT_KINDS):
        details[name] = _named(name, details[name], EQUIPMENT_KINDS[name])
    if "cell" in details and details["cell"].fixed_point != "TPW":
        raise ValidationError({"cell": f"{details['cell'].short_name} is not a TPW cell."})
    if not details["is_corrected"] and "cell" not in details:
        raise ValidationError({"cell": "Name it, so that the value can be corrected."})
    return Outcome(True, record_check(thermometer, **details).get_absolute_url())


CHECKS = Sheet(
    FIELDS,
    _identity,
    _add_check,
    [f.name for f in FIELDS if f.name != "u_ohm"],
    needed=list(_NEEDED),
    origin_field="note",
)
