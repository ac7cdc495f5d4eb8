"""Finds the XML parts of an xlsx archive."""

import posixpath
import zipfile
from collections.abc import Iterator

from lxml import etree

from .limits import check_size

LARGEST_TREE_BYTES = 5_000_000  # of a part that is parsed whole


def parsed(archive: zipfile.ZipFile, part: str, tag: str) -> list[etree._Element]:
    parser = etree.XMLParser(resolve_entities=False, no_network=True, recover=True)
    try:
        root = etree.fromstring(archive.read(part), parser)
    except etree.XMLSyntaxError:
        return []
    return [] if root is None else list(root.iter(f"{{*}}{tag}"))


def _elements(archive: zipfile.ZipFile, part: str, tag: str) -> Iterator[dict[str, str]]:
    """The attributes of each, without their namespaces."""
    for element in parsed(archive, part, tag):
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


def comments_part(archive: zipfile.ZipFile, sheet: str) -> str | None:
    parts = {name.casefold(): name for name in archive.namelist()}
    folder, name = posixpath.split((dict(sheet_parts(archive)).get(sheet) or "").casefold())
    if (links := parts.get(f"{folder}/_rels/{name}.rels")) is None:
        return None
    check_size("the list of a sheet's links", archive.getinfo(links).file_size, LARGEST_TREE_BYTES)
    for link in _elements(archive, links, "Relationship"):
        if link.get("Type", "").endswith("/comments"):
            target = posixpath.join("/", folder, link.get("Target", "").casefold())
            return parts.get(posixpath.normpath(target).removeprefix("/"))
    return None


def column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**at for at, letter in enumerate(letters.upper()[:8][::-1]))
