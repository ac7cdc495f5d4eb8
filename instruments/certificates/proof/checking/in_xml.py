"""Whether the XML in the sealed PDF states the results that were checked."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import partial

from lxml import etree

from instruments.certificates.proof import layout
from instruments.certificates.proof.checking.archive import BundleError
from instruments.certificates.proof.checking.contents import Contents
from instruments.certificates.proof.checking.pdf_reading import attachments
from instruments.certificates.proof.dcc import write_dcc
from instruments.certificates.proof.dcc.elements import NAMESPACES, Element
from instruments.certificates.statement import Statement

Figure = Decimal | str

_NUMBER = re.compile(r"[-+]?\d+(\.\d+)?([eE][-+]?\d{1,3})?")
_FIGURES = "//si:*[not(*)][not(self::si:label)] | //dcc:conformity | //dcc:conformityXMLList"
_IDENTITY = {
    "The certificate's number": "//dcc:coreData/dcc:uniqueIdentifier",
    "The item's serial number": "//dcc:item//dcc:identification/dcc:value",
    "The date of calibration": "//dcc:coreData/dcc:endPerformanceDate",
}
_SINCE_FORM_2 = (
    "//dcc:measurementResult/dcc:influenceConditions//dcc:quantity[contains(@id, '.room.')]"
    " | //dcc:quantity[substring-after(@id, '.') = 'w']//si:measurementUncertaintyUnivariateXMLList"
    " | //dcc:metaData[dcc:conformityXMLList]"
)


def as_figure(word: str) -> Figure:
    plain = word.replace("−", "-").removeprefix("±")
    return Decimal(plain) if _NUMBER.fullmatch(plain) else word


def _parsed(xml: bytes) -> Element:
    try:
        root: Element = etree.fromstring(
            xml, etree.XMLParser(resolve_entities=False, no_network=True)
        )
    except etree.XMLSyntaxError as error:
        raise BundleError(f"The XML is not well-formed: {error}.") from None
    if root.getroottree().docinfo.doctype:
        raise BundleError("The XML has a document type declaration, which no DCC of LabCal's has.")
    return root


def _as_it_was_issued(statement: Statement) -> Element:
    """The statement names its XML's form, so a new XML cannot pass by leaving figures out."""
    root = _parsed(write_dcc(statement))
    if statement.heading.xml_form < 2:
        for later in root.xpath(_SINCE_FORM_2, namespaces=NAMESPACES):
            later.getparent().remove(later)
    return root


def _xml_figures(root: Element) -> dict[str, list[Figure]]:
    """Each number, unit and verdict, under the id of the nearest element that has one."""
    find = partial(root.xpath, namespaces=NAMESPACES)
    found: dict[str, list[Figure]] = {
        what: [each.text for each in find(path)] for what, path in _IDENTITY.items()
    }
    for element in find(_FIGURES):
        key = element.xpath("string(ancestor::*[@id][1]/@id)") or "A figure without an id"
        found.setdefault(key, []).extend(map(as_figure, element.xpath("string()").split()))
    return found


def _listed(some: Sequence[Figure]) -> str:
    return " ".join(map(str, some)) or "nothing"


def xml_differences(contents: Contents) -> Iterator[str]:
    embedded = attachments(contents.archive.read(layout.PDF))
    if len(embedded) != 1:
        raise BundleError(
            f"The PDF has {len(embedded) or 'no'} attachments, and must have its XML."
        )
    stated = _xml_figures(_parsed(embedded[0]))
    right = _xml_figures(_as_it_was_issued(contents.statement))
    for key in right | stated:
        if (one := stated.get(key, [])) != (other := right.get(key, [])):
            yield f"{key}: the XML has {_listed(one)}, but the statement has {_listed(other)}."
    if embedded[0] != contents.archive.read(layout.XML):
        yield f"{layout.XML} is not the XML that the PDF holds."
