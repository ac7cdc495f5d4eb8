"""What a DCC says, whichever instrument it is later given to."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from django.core.exceptions import ValidationError

from instruments.certificates.tracing.dcc.elements import (
    Element,
    find_all,
    open_dcc,
    text_at,
)
from labcal.files.models import StoredFile

LARGEST_BYTES = 20_000_000  # a DCC may have its PDF inside
KNOWN_VERSIONS = ("3.0", "3.1", "3.2", "3.3")
MOST_ITEMS = 500
MOST_QUANTITIES = 5000
_ITEMS = "dcc:administrativeData/dcc:items"
_CORE = "dcc:administrativeData/dcc:coreData"


@dataclass(frozen=True, eq=False)
class Item:
    name: str
    manufacturer: str
    model: str
    serials: list[str]  # all its identifications, the manufacturer's first
    ids: frozenset[str]  # by which results point to it
    links: frozenset[str]  # the ids of results that it points to
    part_of: "Item | None"

    def has_serial(self, serial: str) -> bool:
        return serial.casefold() in (each.casefold() for each in self.serials)


@dataclass(frozen=True)
class OutsideDcc:
    """`results` is the element that holds every measurement."""

    version: str
    number: str
    issuer: str
    calibrated_on: date
    items: list[Item]
    results: Element
    notes: list[str]

    @property
    def serials(self) -> list[str]:
        return [serial for item in self.items for serial in item.serials]

    def items_with(self, serial: str) -> frozenset[Item]:
        """Those with this serial number, and their parts."""
        found: set[Item] = set()
        for item in self.items:  # a whole stands before its parts
            if item.has_serial(serial) or item.part_of in found:
                found.add(item)
        return frozenset(found)


def _needed(root: Element, path: str, what: str) -> str:
    if not (text := text_at(root, path)):
        raise ValidationError(f"The DCC does not state {what}.")
    return text


def _day(root: Element) -> date:
    text = _needed(root, f"{_CORE}/dcc:endPerformanceDate", "the date of calibration")
    try:
        return date.fromisoformat(text[:10])
    except ValueError as error:
        raise ValidationError(f"The DCC's date “{text[:40]}” is not a date.") from error


def _item(element: Element, part_of: Item | None) -> Item:
    identifications = find_all(element, "dcc:identifications/dcc:identification")
    identifications.sort(key=lambda each: text_at(each, "dcc:issuer") != "manufacturer")
    return Item(
        name=text_at(element, "dcc:name"),
        manufacturer=text_at(element, "dcc:manufacturer/dcc:name"),
        model=text_at(element, "dcc:model"),
        serials=[text for each in identifications if (text := text_at(each, "dcc:value"))],
        ids=frozenset(find_all(element, "@id | dcc:identifications//@id")),
        links=frozenset(element.get("refId", "").split()),
        part_of=part_of,
    )


def _items(holder: Element, part_of: Item | None = None) -> Iterator[Item]:
    """A list of items that has a serial number of its own is an item too: the whole set."""
    if find_all(holder, "dcc:identifications"):
        yield (part_of := _item(holder, part_of))
    for element in find_all(holder, "dcc:item"):
        yield (item := _item(element, part_of))
        for parts in find_all(element, "dcc:subItems"):
            yield from _items(parts, item)


def _notes(root: Element, version: str) -> Iterator[str]:
    if version[:3] not in KNOWN_VERSIONS:
        yield f"Version {version} is newer than LabCal knows. Compare the values with the original."
    if find_all(root, "//*[contains(@refType, 'basic_conformity')]"):
        yield "Its statement of conformity is not taken over."
    if find_all(root, "//*[contains(@refType, 'basic_recalibration')]"):
        yield "Its recalibration date is not taken over: the interval sets the due date."
    if find_all(root, "//dcc:statement[contains(@refType, 'basic_validityRange')]"):
        yield "Its range of validity is not taken over."
    if find_all(root, "//dcc:dataBase64"):
        yield "The files inside it are not opened."
    if find_all(root, "*[local-name()='Signature']"):
        yield "Its XML signature is not checked."
    if earlier := text_at(
        root, f"{_CORE}/dcc:reportAmendedSubstituted/dcc:replacedUniqueIdentifier"
    ):
        yield f"It replaces certificate {earlier}. If that one is entered, void it."
    if find_all(root, "//dcc:relativeUncertainty"):
        yield "Its relative uncertainties are not taken over."
    yield "Ambient conditions, methods and the issuer's standards stay in the XML, which is kept."


def _check_counts(root: Element) -> None:
    for path, most, what in (
        (f"{_ITEMS}//dcc:item", MOST_ITEMS, "items"),
        (f"{_ITEMS}//dcc:identification", 4 * MOST_ITEMS, "identifications"),
        ("//dcc:quantity", MOST_QUANTITIES, "quantities"),
    ):
        if len(find_all(root, path)) > most:
            raise ValidationError(f"A DCC may have up to {most:,} {what}.")


def parse_dcc(content: bytes) -> OutsideDcc:
    root = open_dcc(content)
    version = str(root.get("schemaVersion", ""))[:20]
    if not version.startswith("3."):
        raise ValidationError(f"The DCC's version is “{version}”; LabCal reads versions 3.x.")
    _check_counts(root)
    if not (results := find_all(root, "dcc:measurementResults[dcc:measurementResult]")):
        raise ValidationError("The DCC has no measurement results.")
    laboratory = "dcc:administrativeData/dcc:calibrationLaboratory/dcc:contact/dcc:name"
    return OutsideDcc(
        version=version,
        number=_needed(root, f"{_CORE}/dcc:uniqueIdentifier", "its number"),
        issuer=_needed(root, laboratory, "its laboratory"),
        calibrated_on=_day(root),
        items=[item for holder in find_all(root, _ITEMS) for item in _items(holder)],
        results=results[0],
        notes=list(_notes(root, version)),
    )


def read_dcc(file: StoredFile) -> OutsideDcc:
    if file.size > LARGEST_BYTES:
        raise ValidationError(f"A DCC may have up to {LARGEST_BYTES / 1e6:.0f} MB.")
    return parse_dcc(file.path.read_bytes())
