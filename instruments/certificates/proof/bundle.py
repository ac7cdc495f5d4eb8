"""The whole bundle, which is written when a certificate is issued."""

from instruments.calibration.models import Result
from instruments.certificates.proof import layout
from instruments.certificates.proof.evidence import evidence_of
from instruments.certificates.proof.readme import readme
from instruments.certificates.proof.seal import SealKey
from instruments.certificates.proof.zipping import Part, zipped
from instruments.certificates.statement import Statement
from labcal.files.models import StoredFile
from labcal.files.storage import write_chunks


def write_bundle(
    result: Result, statement: Statement, pdf: bytes, xml: bytes, key: SealKey
) -> StoredFile:
    """On disk and unsaved. `pdf` is sealed already, with the same key."""
    number = statement.heading.number
    parts: dict[str, Part] = {
        layout.README: readme(statement.heading, key).encode(),
        layout.PDF: pdf,
        layout.XML: xml,
        layout.STATEMENT: statement.to_dict(),
        **evidence_of(result),
    }
    return write_chunks(f"{layout.plain_name(number)}-evidence.zip", zipped(parts, statement, key))
