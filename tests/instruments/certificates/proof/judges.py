"""What tools that are not LabCal's say of a certificate's XML and PDF."""

import re
import subprocess
import warnings
from decimal import Decimal
from functools import cache

from dcc_json_toolkit import DccSourceContent
from dcc_json_toolkit.content_validation import validate_dcc_content
from dsi_unit import DsiUnit
from lxml import etree

from tests.support.pdfs import pdf_text
from tests.support.schematron import schematron_errors

NAMESPACES = {"dcc": "https://ptb.de/dcc", "si": "https://ptb.de/si"}


def find(xml, path):
    return etree.fromstring(xml).xpath(path, namespaces=NAMESPACES)


@cache
def _schema(shared):
    return etree.XMLSchema(etree.parse(shared / "dcc/xsd/dcc/v3.3.0.xsd"))


def check_schema(xml, shared):
    _schema(shared).assertValid(etree.fromstring(xml))


def content_errors(xml):
    """What PTB's dcc-json-toolkit finds wrong with dates, units and the indexes of tables."""
    with warnings.catch_warnings():  # it switches all warnings off, and would leave them so
        return validate_dcc_content(DccSourceContent(xml.decode()))


def tables(xml):
    """Each table's columns by id, found as PTB's dccQuantities does, which needs .NET to run.

    It takes every quantity in a table for a column, however deep. The index comes first.
    """
    found = []
    for table in find(xml, "//dcc:list[contains(@refType, 'basic_1IndexTable')]"):
        quantities = table.xpath(".//dcc:quantity", namespaces=NAMESPACES)
        assert "basic_tableIndex0" in quantities[0].get("refType").split()
        numbers = "string(si:*/si:valueXMLList | si:*/si:value)"
        found.append(
            {q.get("id"): q.xpath(numbers, namespaces=NAMESPACES).split() for q in quantities}
        )
    return found


def check_ptb_accepts(xml):
    assert schematron_errors(xml) == []
    assert content_errors(xml) == []
    found = tables(xml)
    assert len(found) == len(find(xml, "//dcc:result[@refType='gp_measuringResult1']")) > 0
    assert all(len({len(column) for column in table.values()}) == 1 for table in found)


def is_dsi_unit(text):
    with warnings.catch_warnings(action="ignore"):
        unit = DsiUnit(text)
    return unit.valid and not unit.warnings and not unit.non_dsi_unit


def check_units(xml):
    units = find(xml, "//si:unit/text() | //si:unitXMLList/text()")
    assert units and [each for each in units if not is_dsi_unit(each)] == []


def _numbers(text):
    return re.findall(r"(?<![\w.])-?\d+(?:\.\d+)?(?:e[-+]\d+)?", text.replace("−", "-"))


def _check_errors_are_printed(table, lines):
    """By value: such a table has the item's own digits, or further ones, and U only in °C."""

    def is_among(stated, line):
        half = Decimal(5).scaleb(stated.as_tuple().exponent - 1)
        return any(abs(Decimal(each) - stated) <= half for each in line)

    columns = table.xpath(
        "*[not(substring-after(@id, '.') = 'u')]/*/si:valueXMLList/text()"
        " | .//*[@refType='basic_toleranceLimitUpper']/*/si:valueXMLList/text()"
        " | *[@refType='basic_measurementError']/*//si:valueExpandedMUXMLList/text()",
        namespaces=NAMESPACES,
    )
    for row in zip(*(each.split() for each in columns), strict=True):
        assert any(all(is_among(Decimal(x), line) for x in row) for line in lines), row


def check_numbers_are_printed(xml, pdf):
    """Digit for digit. Each point's figures must stand together on one line."""
    text = pdf_text(pdf)
    lines = [set(_numbers(line)) for line in text.splitlines()]
    lists = find(xml, "//dcc:list[contains(@refType, 'gp_table1')]")
    assert lists
    for table in lists:
        if table.xpath("*[@refType='basic_measurementError']"):
            _check_errors_are_printed(table, lines)
            continue
        columns = table.xpath(
            ".//dcc:quantity/*/si:valueXMLList/text()"
            " | *[@refType='basic_measuredValue'][.//si:unitXMLList!='\\degreecelsius']"
            "//si:valueExpandedMUXMLList/text()",
            namespaces=NAMESPACES,
        )
        for row in zip(*(each.split() for each in columns), strict=True):
            assert any(set(row) - {"1"} <= line for line in lines), row  # W at TPW is not printed
    printed = {Decimal(number) for line in lines for number in line}
    if "mK" not in text.partition("Coefficients")[0].partition("Annex")[0]:  # it is all in °C
        printed |= {1000 * Decimal(each) for each in re.findall(r"by ([\d.]+)\s°C", text)}
    left_out = "@refType='basic_toleranceLimitLower'"
    if "Coefficients" not in text:
        left_out += " or contains(@id, '.function')"
    singles = f"//si:value[not(ancestor::*[{left_out}])]/text()"
    for number in find(xml, f"{singles} | //si:coverageFactorXMLList/text()"):
        assert number == "0" or Decimal(number) in printed, number  # “zero current” is in words


def pdfsig(pdf, folder):
    (folder / "sealed.pdf").write_bytes(pdf)
    command = ["pdfsig", "-nocert", "-no-ocsp", folder / "sealed.pdf"]
    return subprocess.run(command, capture_output=True, text=True).stdout
