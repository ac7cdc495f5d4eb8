"""Finds the XML parts of an xlsx archive."""

import zipfile
from collections.abc import Iterator

from lxml import etree


def _elements(archive: zipfile.ZipFile, part: str, tag: str) -> Iterator[dict[str, str]]:
    """The attributes of each, without their namespaces."""
    parser = etree.XMLParser(resolve_entities=False, no_network=True, recover=True)
    try:
        root = etree.fromstring(archive.read(part), parser)
    except etree.XMLSyntaxError:
        return
    for element in () if root is None else root.iter(f"{{*}}{tag}"):
        yield {str(name).rpartition("}")[2]: str(value) for name, value in element.items()}


def sheet_parts(archive: zipfile.ZipFile) -> list[tuple[str, str | None]]:
    """Each sheet's name, and its part if that is found."""
    parts = {name.casefold(): name for name in archive.namelist()}
    links = parts.get("xl/_rels/workbook.xml.rels")
    targets = {
        link.get("Id"): link.get("Target", "").casefold().removeprefix("/").removeprefix("xl/")
        for link in (_elements(archive, links, "Relationship") if links else ())
    }
    return [
        (sheet.get("name", ""), parts.get(f"xl/{targets.get(sheet.get('id'))}"))
        for sheet in _elements(archive, "xl/workbook.xml", "sheet")
    ]


def column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**at for at, letter in enumerate(letters.upper()[:8][::-1]))
