"""The equipment register as a spreadsheet: a row an instrument."""

from collections import Counter
from typing import Any

from django.core.exceptions import ValidationError

from instruments.assurance.evaluate import evaluate_laboratory
from instruments.register.cells import what_cell_lacks
from instruments.register.equipment import new_instrument, register_instruments
from instruments.register.models import Customer, Instrument, Status
from instruments.spreadsheets.fields import plain
from instruments.spreadsheets.intervals import due_details
from instruments.spreadsheets.register_fields import FIELDS, KIND, THE_LABORATORY
from instruments.spreadsheets.sheet import RowResult, Sheet
from labcal.audit.in_bulk import save_new
from labcal.jobs.queue import enqueue
from labcal.laboratory.models import Laboratory

_OF_A_SHEET_ONLY = ("due_on", "tag", "description", "is_active")
_STORED = [field for field in FIELDS if field.name not in _OF_A_SHEET_ONLY]
_NOT_COMPARED = ("serial", "manufacturer", "model", "owner", "stated_calibrated_on")
_COMPARED = [field for field in _STORED if field.name not in _NOT_COMPARED]
_OURS = ("lab", "our lab", "own", "in-house", "internal")

Identity = tuple[str, str]


def _serial(values: dict[str, Any]) -> str:
    return str(values.get("serial") or values.get("tag", ""))


def _identity(values: dict[str, Any]) -> Identity:
    """Make and model count as one text, because many registers keep them in one column."""
    make_and_model = f"{values.get('manufacturer', '')} {values.get('model', '')}"
    return make_and_model.strip().casefold(), _serial(values).casefold()


def _registered() -> dict[Identity, dict[str, Any]]:
    names = ["pk", "serial", "manufacturer", "model", *(field.name for field in _COMPARED)]
    return {_identity(values): values for values in Instrument.objects.order_by().values(*names)}


def _details(values: dict[str, Any], notes: list[str]) -> dict[str, Any]:
    """The instrument's own fields, but for its owner and its due date."""
    details = {f.name: values[f.name] for f in _STORED if f.name in values and f.name != "owner"}
    details["serial"] = _serial(values)
    kept = []
    if "serial" not in values and "tag" in values:
        notes.append(f"It has no serial number, so its ID {values['tag']} stands for one.")
    elif values.get("tag", details["serial"]) != details["serial"]:
        kept.append(f"ID: {values['tag']}")
    if description := values.get("description"):
        kept.append(description)
        if KIND.meaning_of(description).get("kind", values.get("kind")) != values.get("kind"):
            notes.append(f"Check its kind: it is described as “{description}”.")
    if kept:
        details["notes"] = "\n".join(filter(None, [*kept, values.get("notes")]))
    if values.get("is_active") == "false":
        if values.get("status") == Status.IN_SERVICE:
            notes.append("It is marked as not active, so it is retired.")
        if values.get("status", Status.IN_SERVICE) == Status.IN_SERVICE:
            details["status"] = Status.RETIRED
    return details


class NewEquipment:
    def __init__(self) -> None:
        self._registered = _registered()
        self._serials = Counter((each["kind"], key[1]) for key, each in self._registered.items())
        self._by_name = {customer.name: customer for customer in Customer.objects.all()}
        self._customers = {name.casefold(): each for name, each in self._by_name.items()}
        self._ours = {plain(name) for name in (*_OURS, Laboratory.current().name)} - {""}
        self._new: dict[Identity, Instrument] = {}

    def _owner(self, name: str, notes: list[str]) -> Customer | None:
        if name.casefold() in ("", THE_LABORATORY, "the laboratory"):
            return None
        if known := self._by_name.get(name) or self._customers.get(name.casefold()):
            return known
        if plain(name) in self._ours:
            return None
        customer = Customer(name=name)
        try:
            customer.clean_fields()
        except ValidationError as error:
            raise ValidationError({"owner": error.messages}) from error
        notes.append(f"“{name}” is a new customer.")
        return customer

    def add(self, values: dict[str, Any]) -> RowResult:
        notes: list[str] = []
        details = _details(values, notes)
        if known := self._registered.get(_identity(values)):
            differing = [
                field.label.lower()
                for field in _COMPARED
                if (details.get(field.name) or known[field.name]) != known[field.name]
            ]
            note = f"The register's {', '.join(differing)} differs, and stays." if differing else ""
            return RowResult(Instrument(pk=known["pk"]), False, note)

        due, due_note = due_details(values)
        instrument = new_instrument(**details | due)
        instrument.owner = owner = self._owner(values.get("owner", ""), notes)
        if owner:
            self._customers.setdefault(owner.name.casefold(), owner)
        self._new[_identity(values)] = instrument
        self._serials[key := (instrument.kind, instrument.serial.casefold())] += 1
        if self._serials[key] > 1:
            notes.append("Another make or model has this serial number too.")
        note = " ".join(filter(None, [*notes, due_note]))
        return RowResult(instrument, True, note, what_cell_lacks(instrument))

    def save(self) -> bool:
        customers = [customer for customer in self._customers.values() if customer.pk is None]
        names = {name.casefold() for name in Customer.objects.values_list("name", flat=True)}
        if _registered().keys() & self._new or names & {c.name.casefold() for c in customers}:
            return False
        save_new(customers)
        register_instruments(list(self._new.values()))
        enqueue(evaluate_laboratory)  # once, in place of the follow-ups of each instrument
        return True


REGISTER = Sheet(
    FIELDS,
    _identity,
    NewEquipment,
    [field.name for field in _STORED],
    needed=("serial", "kind", "model"),
)
