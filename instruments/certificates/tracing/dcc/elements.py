"""A DCC's XML: opening it safely, and its texts and quantities in each version's spelling."""

import re
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import Any

from django.core.exceptions import ValidationError
from lxml import etree

from instruments.certificates.proof.dcc.elements import NAMESPACES, Element
from instruments.certificates.tracing.dcc.units import ICE_POINT_K, Dimension, Unit, read_unit

# The parsed tree takes some 200 bytes for each, however short it is in the file.
MOST_TAGS = 300_000
MOST_VALUES = 100_000
_NUMBER = re.compile(r"[+-]?([0-9]{1,30}\.?[0-9]{0,30}|\.[0-9]{1,30})([eE][+-]?[0-9]{1,2})?")
# Versions from 3.3 say valueExpandedMU where earlier ones, and those too, may say uncertainty.
_EXPANDED = ("valueExpandedMU", "uncertainty")
_REALS = "si:real | si:realListXMLList | si:hybrid/si:*"
_FLOAT_NOISE = Decimal("1e-14")


def open_dcc(content: bytes) -> Element:
    if content.count(b"<") + content.count(b"=") > MOST_TAGS:
        raise ValidationError(f"A DCC may have up to {MOST_TAGS:,} tags and attributes.")
    parser = etree.XMLParser(
        resolve_entities=False,
        load_dtd=False,
        no_network=True,
        remove_comments=True,
        remove_pis=True,  # one inside a number would cut it short
    )
    try:
        root: Element = etree.fromstring(content, parser)
    except etree.XMLSyntaxError as error:
        raise ValidationError(f"This is not well-formed XML: {error.msg}.") from error
    if root.getroottree().docinfo.doctype:
        raise ValidationError(
            "This file has a DOCTYPE, which a DCC does not need. Its entities and outside "
            "references are not followed, so it is not read."
        )
    if root.tag != f"{{{NAMESPACES['dcc']}}}digitalCalibrationCertificate":
        raise ValidationError("This XML file is not a Digital Calibration Certificate.")
    words = 0
    for each in root.iter(f"{{{NAMESPACES['si']}}}*"):
        words += len((each.text or "").split(maxsplit=MOST_VALUES))
        if words > MOST_VALUES:
            raise ValidationError(f"A DCC may have up to {MOST_VALUES:,} numbers and units.")
    return root


@lru_cache(maxsize=256)
def _compiled(path: str) -> Any:
    return etree.XPath(path, namespaces=NAMESPACES)


def find_all(element: Element, path: str) -> list[Element]:
    return list(_compiled(path)(element))


def quantities_in(holder: Element) -> list[Element]:
    """Those of a result or a list itself, not of its conditions, equipment or metadata."""
    found = []
    for child in find_all(holder, "dcc:data | dcc:list | dcc:quantity"):
        found += [child] if child.tag.endswith("}quantity") else quantities_in(child)
    return found


def text_at(element: Element, path: str) -> str:
    """In English, where it is given in several languages."""
    found = find_all(element, f"{path}/dcc:content[@lang='en']") or find_all(
        element, f"{path}/dcc:content | {path}[not(*)]"
    )
    return " ".join((found[0].text or "").split()) if found else ""


def ref_types(element: Element) -> list[str]:
    return str(element.get("refType", "")).split()


def name_of(element: Element) -> str:
    return (text_at(element, "dcc:name") or " ".join(ref_types(element)) or "Unnamed")[:200]


@dataclass(frozen=True)
class Value:
    """Decimals, so that 273.16 K is 0.01 °C to the last digit."""

    number: Decimal
    unit: Unit
    expanded_u: Decimal | None
    coverage_factor: Decimal | None

    @property
    def si(self) -> Decimal:
        return self.number * self.unit.factor

    @property
    def celsius(self) -> Decimal:
        return self.si if self.unit.is_celsius else self.si - ICE_POINT_K

    @property
    def rounding_si(self) -> Decimal:
        """Half of its last digit."""
        return self.unit.factor * Decimal("0.5").scaleb(int(self.number.as_tuple().exponent))

    @property
    def expanded_u_si(self) -> Decimal | None:
        return None if self.expanded_u is None else self.expanded_u * self.unit.factor


def _words(real: Element, name: str) -> list[str]:
    found = find_all(real, f".//si:{name} | .//si:{name}XMLList")
    return [word for each in found for word in (each.text or "").split()]


def _numbers(real: Element, name: str, about: str) -> list[Decimal]:
    words = _words(real, name)
    if wrong := [word for word in words if not _NUMBER.fullmatch(word)]:
        raise ValidationError(f"In “{about}”, “{wrong[0][:40]}” is not a finite number.")
    return [Decimal(word) for word in words]


def _for_each(entries: list[Any], count: int, what: str, about: str) -> list[Any]:
    """In a D-SI list, a single entry holds for every value."""
    if len(entries) not in (0, 1, count):
        raise ValidationError(f"“{about}” has {count} values, but {len(entries)} {what}.")
    return entries if len(entries) == count else (entries or [None]) * count


def _values(real: Element, about: str) -> list[Value]:
    numbers = _numbers(real, "value", about)
    units = [read_unit(word) for word in _words(real, "unit")]
    if not units or None in units:
        return []
    expanded = [number for name in _EXPANDED for number in _numbers(real, name, about)]
    factors = _numbers(real, "coverageFactor", about)
    if standard := _numbers(real, "valueStandardMU", about) or _numbers(real, "standardUnc", about):
        expanded, factors = standard, [Decimal(1)]
    if any(factor < 1 for factor in factors):
        raise ValidationError(f"“{about}” has a coverage factor below 1.")
    columns: dict[str, list[Any]] = {
        "units": units,
        "uncertainties": expanded,
        "coverage factors": factors,
    }
    filled = (_for_each(each, len(numbers), what, about) for what, each in columns.items())
    return [Value(*row) for row in zip(numbers, *filled, strict=True)]


def has_known_unit(quantity: Element) -> bool:
    reals = find_all(quantity, _REALS)
    return any(all(map(read_unit, _words(real, "unit") or [""])) for real in reals)


def _are_the_same(first: Value, second: Value) -> bool:
    """As temperatures or, since an error in °C has no ice point in it, as differences."""
    apart = min(abs(first.si - second.si), abs(first.celsius - second.celsius))
    return apart <= 2 * (first.rounding_si + second.rounding_si) + abs(first.si) * _FLOAT_NOISE


def values_of(quantity: Element, dimension: Dimension) -> list[Value]:
    """Empty unless it is of that dimension. Of a hybrid, the first form with a U counts."""
    reals = find_all(quantity, _REALS)
    forms = [_values(real, name_of(quantity)) for real in reals]
    usable = [form for form in forms if {value.unit.dimension for value in form} == {dimension}]
    for form in usable[1:]:
        if len(form) != len(usable[0]) or not all(map(_are_the_same, form, usable[0])):
            raise ValidationError(f"“{name_of(quantity)}” is given in two units, which disagree.")
    return min(usable, key=lambda form: form[0].expanded_u is None, default=[])


def label_of(quantity: Element) -> str:
    """A coefficient's symbol without its decoration: R_{0} and R₀ are both R0."""
    paths = ("si:real/si:label", "dcc:description/dcc:formula/dcc:latex", "dcc:name")
    label = next(filter(None, (text_at(quantity, path) for path in paths)), "")
    return re.sub(r"[\s_{}()]", "", label.replace("₀", "0"))
