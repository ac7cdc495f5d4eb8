"""Whether the sealed PDF and its XML state the results that were checked."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import partial
from itertools import pairwise

from lxml import etree

from instruments.certificates.proof import layout
from instruments.certificates.proof.checking.archive import BundleError
from instruments.certificates.proof.checking.contents import Contents
from instruments.certificates.proof.checking.pdf_reading import attachments, text_runs
from instruments.certificates.proof.dcc import write_dcc
from instruments.certificates.proof.dcc.elements import NAMESPACES, Element
from instruments.certificates.statement import Statement
from instruments.engine import figures
from instruments.engine.outcome import Outcome, PointResult
from instruments.engine.tables import AS_FOUND, ResultTable, result_tables
from its90.conformity import VERDICTS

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
_OTHER_COLUMNS = 2  # that a row of results may have beside those that are checked


def _figure(word: str) -> Figure:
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
        found.setdefault(key, []).extend(map(_figure, element.xpath("string()").split()))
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


def _cells(runs: Sequence[str]) -> list[Figure]:
    """The runs that are a number or a verdict, and nothing else."""
    cells: list[Figure] = []
    for before, run in zip(["", *runs], runs, strict=False):
        cell = _figure(f"{before} {run}" if before == "conditional" else run)
        if isinstance(cell, Decimal) or cell in VERDICTS:
            cells.append(cell)
    return cells


def _row(table: ResultTable, point: PointResult) -> list[str]:
    """Those of its entries that are a number or a verdict."""
    texts = ((column.is_numeric, column.entry(point).text) for column in table.columns)
    return [text for is_numeric, text in texts if text and (is_numeric or text in VERDICTS)]


def _row_differences(tables: Sequence[ResultTable], cells: list[Figure]) -> Iterator[str]:
    taken: set[int] = set()
    as_printed = sorted(tables, key=lambda table: table.key != AS_FOUND)
    for table, point in ((each, point) for each in as_printed for point in each.points):
        texts = _row(table, point)
        row = [_figure(text) for text in texts]
        starts = (at for at, cell in enumerate(cells) if cell == row[0] and at not in taken)
        for at in starts:
            if Counter(row) <= Counter(cells[at : at + len(row) + _OTHER_COLUMNS]):
                taken.add(at)
                break
        else:
            yield f"At {point.name}, the PDF has no row that reads: {', '.join(texts)}."


def _named(outcome: Outcome) -> Iterator[tuple[str, str]]:
    yield "k", f"{outcome.coverage_factor:g}"
    for curve in filter(None, (solution.curve for solution in outcome.solutions)):
        if curve.r_tpw_text:
            yield "R(TPW)", curve.r_tpw_text
        for function in curve.functions:
            yield from ((each.readout_name, each.text) for each in function.coefficients)


def _with_units(outcome: Outcome) -> Iterator[tuple[str, str, str]]:
    if hysteresis := figures.hysteresis_text(outcome):
        yield "the hysteresis", hysteresis, "mK"
    for r_text in outcome.stability.first_and_last_tpw if outcome.stability else ():
        yield "the first or last R(TPW)", r_text, "Ω"
    for curve in filter(None, (solution.curve for solution in outcome.solutions)):
        for function in curve.functions:
            for end in figures.end_texts(function):
                yield f"the end of “{function.name}”", end, "°C"


def pdf_differences(contents: Contents) -> Iterator[str]:
    statement = contents.statement
    runs = [run.strip() for run in text_runs(contents.archive.read(layout.PDF))]
    words, outcome, cells = " ".join(runs).split(), statement.outcome, _cells(runs)
    if "".join(statement.heading.number.split()) not in "".join(words):
        yield f"The PDF does not print the number {statement.heading.number}."
    yield from _row_differences(result_tables(statement.inputs, outcome), cells)
    neighbours = set(pairwise(_figure(word.rstrip(".,")) for word in words if word != "="))
    for name, text in _named(outcome):
        if (name, _figure(text)) not in neighbours:
            yield f"The PDF does not print {name} = {text}."
    for what, text, unit in _with_units(outcome):
        if (_figure(text), unit) not in neighbours:
            yield f"The PDF does not print {what}, {text} {unit}."
    for cycle in outcome.stability.cycles if outcome.stability else ():
        if _figure(cycle.r_tpw_text) not in cells:
            yield f"The PDF does not print R(TPW) = {cycle.r_tpw_text} for {cycle.day}."
