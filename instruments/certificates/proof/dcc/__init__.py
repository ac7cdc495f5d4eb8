"""A statement as a Digital Calibration Certificate, in version 3.3.0 of PTB's schema."""

from lxml import etree

from instruments.certificates.languages.speaking import Speaker
from instruments.certificates.proof.dcc.administration import administrative_data
from instruments.certificates.proof.dcc.elements import DCC, spoken_by
from instruments.certificates.proof.dcc.references import refer_to_every_id
from instruments.certificates.proof.dcc.results import measurement_results, validity_ranges
from instruments.certificates.statement import Statement

SCHEMA_VERSION = "3.3.0"


def write_dcc(statement: Statement) -> bytes:
    with spoken_by(Speaker(statement.heading.languages)):
        results, ranges = measurement_results(statement), list(validity_ranges(statement))
        about = administrative_data(statement, ranges, results.xpath("*/@id"))
    root = DCC.digitalCalibrationCertificate(about, results, schemaVersion=SCHEMA_VERSION)
    refer_to_every_id(root)
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True)
