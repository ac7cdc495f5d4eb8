"""Past checks at the triple point of water as a spreadsheet: a row a check."""

from collections.abc import Iterable
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Min

from instruments.acquisition.models import EQUIPMENT_KINDS
from instruments.acquisition.reading.units import MILLIAMPERES
from instruments.assurance.models import Check
from instruments.assurance.past_checks import new_check, record_checks
from instruments.register.kinds import PLATINUM, Kind
from instruments.register.models import CalibrationRecord, Instrument
from instruments.spreadsheets.fields import OHMS, Field
from instruments.spreadsheets.instrument_names import InstrumentNames
from instruments.spreadsheets.sheet import RowResult, Sheet
from instruments.spreadsheets.usual_names import of_yes_and_no

_SMALL_OHMS = {**OHMS, "µΩ": 1e-6}
_SAME_CHECK = ("checked_on", "resistance_ohm", "current_ma")

# A column headed “U” or “uncertainty” may be an expanded one, so a person must choose it.
FIELDS = [
    Field(
        "serial",
        "Serial number",
        aliases="serial, serial no, s/n, thermometer, instrument, sprt, prt",
        lesser_aliases=", ".join(
            f"{item} {number}"
            for item in ("thermometer", "sprt", "prt", "probe", "sensor", "instrument")
            for number in ("serial number", "serial no", "serial", "s/n")
        )
        + ", probe, Seriennummer",
        is_shared=True,
        is_identifier=True,
    ),
    Field("checked_on", "Date", "date", "checked, date of check, measured on, datum"),
    Field("resistance_ohm", "R(TPW)", "number", "resistance, r_tpw_ohm, rtp, r", OHMS),
    Field("current_ma", "Measuring current", "number", "current, i", MILLIAMPERES, is_shared=True),
    Field(
        "is_corrected",
        "Corrected for the cell",
        aliases="corrected",
        choices={"true": "yes", "false": "no"},
        usual_names=of_yes_and_no("is_corrected"),
        blanks="",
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


def _identity(values: dict[str, Any]) -> tuple[Any, ...]:
    return values.get("serial", "").casefold(), *map(values.get, _SAME_CHECK)


def _recorded(instrument_ids: Iterable[int]) -> dict[tuple[Any, ...], tuple[int, str]]:
    """Each check's id, and why it is void."""
    checks = Check.objects.filter(instrument__in=instrument_ids).order_by("-void_reason")
    rows = checks.values_list("pk", "void_reason", "instrument", *_SAME_CHECK)
    return {tuple(same): (pk, void_reason) for pk, void_reason, *same in rows}


class PastChecks:
    def __init__(self) -> None:
        self._names: dict[tuple[Kind, ...], InstrumentNames] = {}
        self._recorded: dict[int, dict[tuple[Any, ...], tuple[int, str]]] = {}
        self._new: dict[tuple[Any, ...], Check] = {}
        records = CalibrationRecord.objects.filter(void_reason="").order_by().values("instrument")
        firsts = records.annotate(day=Min("calibrated_on"))
        self._first_certified_on = dict(firsts.values_list("instrument", "day"))

    def _named(self, field: str, name: str, kinds: tuple[Kind, ...]) -> Instrument:
        if kinds not in self._names:
            self._names[kinds] = InstrumentNames(kinds)
        return self._names[kinds].find(name, field)

    def _chart_note(self, check: Check) -> str:
        if check.checked_on >= self._first_certified_on.get(check.instrument_id, date.max):
            return ""
        return "It shows on the chart once a certificate from that day or before is entered."

    def add(self, values: dict[str, Any]) -> RowResult:
        if missing := {name: cause for name, cause in _NEEDED.items() if name not in values}:
            raise ValidationError(missing)
        details = {**values, "is_corrected": values["is_corrected"] == "true"}
        thermometer = self._named("serial", details.pop("serial"), PLATINUM)
        if thermometer.pk not in self._recorded:
            self._recorded[thermometer.pk] = _recorded([thermometer.pk])
        key = (thermometer.pk, *(details[name] for name in _SAME_CHECK))
        if known := self._recorded[thermometer.pk].get(key):
            return RowResult(Check(pk=known[0]), False, known[1] and f"It was voided: {known[1]}")
        if key in self._new:
            raise ValidationError("An earlier row has this check, under another name.")
        for name in set(details) & set(EQUIPMENT_KINDS):
            details[name] = self._named(name, details[name], EQUIPMENT_KINDS[name])
        if "cell" in details and details["cell"].fixed_point != "TPW":
            raise ValidationError({"cell": f"{details['cell'].short_name} is not a TPW cell."})
        if not details["is_corrected"] and "cell" not in details:
            raise ValidationError({"cell": "Name it, so that the value can be corrected."})
        self._new[key] = new_check(thermometer, **details)
        return RowResult(self._new[key], True, self._chart_note(self._new[key]))

    def save(self) -> bool:
        thermometers = Instrument.objects.filter(pk__in={key[0] for key in self._new})
        locked = thermometers.order_by("pk").select_for_update(no_key=True)
        if _recorded(list(locked.values_list("pk", flat=True))).keys() & self._new:
            return False
        record_checks(list(self._new.values()))
        return True


CHECKS = Sheet(
    FIELDS,
    _identity,
    PastChecks,
    [f.name for f in FIELDS if f.name != "u_ohm"],
    needed=list(_NEEDED),
    origin_field="note",
)
