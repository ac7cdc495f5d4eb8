"""What the number formats of a sheet's cells state, such as the unit in 0.000 "kΩ"."""

import re
import unicodedata
import zipfile
from array import array
from collections import defaultdict
from pathlib import Path
from xml.parsers import expat

import numpy as np

from .errors import LimitError, ReadError
from .heading_units import unit_in_heading
from .table import Array, TextValues
from .units import canonical_unit, stated_unit
from .workbook_parts import column_number, sheet_parts

_TOKEN = re.compile(
    r'"(?P<quoted>[^"]*)"|\\(?P<escaped>.)|\[\$(?P<sign>[^-\]]*)[^\]]*\]|\[[^\]]*\]|[_*].|@'
    r"|(?P<digits>(?i:general|e[-+]|am/pm|a/p|[ymdhs])|[0#?][0#?.,]*|%)|(?P<end>;)|(?P<other>.)"
)
_LONGEST_FORMAT = 255  # as in Excel
_MOST_FORMATS, _MOST_STYLES = 5000, 70_000  # Excel has up to 250 and 65,490


def _sections(code: str) -> list[tuple[str, str, str]]:
    """Of those that show the value: the words before it, its digits, and the words after it."""
    sections = [["", "", ""]]
    for token in _TOKEN.finditer(code[:_LONGEST_FORMAT]):
        if token["end"]:
            sections.append(["", "", ""])
        elif token["digits"]:
            sections[-1][1] += token[0]
        elif token.lastgroup:
            sections[-1][2 if sections[-1][1] else 0] += token[token.lastgroup]
    return [(before, digits, after) for before, digits, after in sections if digits]


def _worded(text: str) -> str:
    text = unicodedata.normalize("NFKC", text.replace("º", "°")).strip(" -+()[]")
    return text if any(map(str.isalpha, text)) else ""


def format_words(code: str) -> str:
    return " ".join(_worded(text) for each in _sections(code)[:1] for text in each[::2]).strip()


def format_unit(code: str) -> str:
    """A format that also scales the number gives an unknown unit, which a person then explains.

    >>> [format_unit(code) for code in ('0.0 "kOhm"', '0.0,"kOhm"', '"CH"0', "#,##0.00")]
    ['kΩ', 'kΩ x0.001', '', '']
    """
    units = []
    for before, digits, after in _sections(code):
        before = _worded(before)
        if unit := stated_unit(_worded(after)) or canonical_unit(before) or unit_in_heading(before):
            factor = 100.0 ** ("%" in digits) / 1e3 ** min(len(digits) - len(digits.rstrip(",")), 9)
            units.append(unit if factor == 1 else f"{unit} x{factor:g}")
    return " or ".join(dict.fromkeys(units))


def with_words(number: str, code: str) -> str:
    """As the format shows it, but never rounded or scaled.

    >>> [with_words("12", code) for code in ('"P-"000', '0.0 "days"', '0,"kOhm"')]
    ['P-012', '12 days', '12 kΩ x0.001']
    """
    unit = format_unit(code)
    before, digits, after = next(iter(_sections(code)), ("", "", ""))
    if " or " in unit or " x" in unit or (unit and not _worded(after)):
        return f"{number} {unit}"
    width = len(digits) if digits.isdigit() else 0
    return f"{before}{number.zfill(width)}{after}"


def _parse(archive: zipfile.ZipFile, part: str, reader: "_Styles | CellFormats") -> None:
    def refuse_doctype(*_: object) -> None:
        raise expat.ExpatError("it declares a document type")

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.StartDoctypeDeclHandler = reader.take, refuse_doctype
    with archive.open(part) as xml:
        try:
            parser.ParseFile(xml)
        except expat.ExpatError as error:
            raise ReadError(f"the workbook's number formats are damaged ({error})") from error


class _Styles:
    def __init__(self) -> None:
        self.codes: dict[str, str] = {}  # by their id, of the formats that hold words
        self.of_cells: list[str] = []
        self._within, self._formats = "", 0

    def take(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if tag in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
            self._within = tag
        elif (self._within, tag) == ("numFmts", "numFmt"):
            self._formats += 1
            code = attributes.get("formatCode", "")
            if format_words(code) or format_unit(code):
                self.codes[attributes.get("numFmtId", "")] = code
        elif (self._within, tag) == ("cellXfs", "xf"):
            self.of_cells.append(self.codes.get(attributes.get("numFmtId", ""), ""))
        if self._formats > _MOST_FORMATS or len(self.of_cells) > _MOST_STYLES:
            raise LimitError(
                f"the workbook is over the limit of {_MOST_FORMATS:,} number formats and "
                f"{_MOST_STYLES:,} cell styles; save it as CSV"
            )


class CellFormats:
    """Of one sheet, the formats that hold words. Columns count from `left`, as calamine's do."""

    def __init__(self, path: Path, sheet: str, left: int) -> None:
        self._by_column: dict[int, array[int]] = defaultdict(lambda: array("q"))
        self._left, self._line, self._column, self._code = left, 0, 0, 0
        styles = _Styles()
        with zipfile.ZipFile(path) as archive:
            for name in [n for n in archive.namelist() if n.casefold() == "xl/styles.xml"][:1]:
                _parse(archive, name, styles)
            self._of_style = TextValues.of(styles.of_cells)
            self._codes = {str(at): code for at, code in enumerate(self._of_style.codes.tolist())}
            if any(styles.of_cells) and (part := dict(sheet_parts(archive)).get(sheet)):
                _parse(archive, part, self)

    def take(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if tag == "row":
            self._line, self._column = int(attributes.get("r", self._line + 1)), 0
        elif tag == "c":
            self._column += 1
            if address := re.fullmatch(r"([A-Za-z]+)(\d+)", attributes.get("r", "")):
                self._column, self._line = column_number(address[1].encode()), int(address[2])
            is_number = attributes.get("t", "n") in ("n", "d")
            self._code = self._codes.get(attributes.get("s", "0"), 0) if is_number else 0
        elif tag == "v" and self._code and 0 < self._line < 2**31:
            self._by_column[self._column - 1 - self._left].extend((self._line, self._code))

    @property
    def columns(self) -> list[int]:
        return list(self._by_column)

    def of(self, column: int, lines: Array) -> TextValues:
        """The format of that column's cell in each of these lines."""
        noted, codes = np.frombuffer(self._by_column[column], np.int64).reshape(-1, 2).T
        order = np.argsort(noted, kind="stable")
        at = order[np.minimum(np.searchsorted(noted[order], lines), len(noted) - 1)]
        return TextValues(np.where(noted[at] == lines, codes[at], 0), self._of_style.labels)
