"""Whether the seals and their time stamps fit their bytes. Whom to trust is the reader's choice."""

import io
from collections.abc import Iterator
from dataclasses import dataclass

from asn1crypto import cms, x509  # type: ignore[import-untyped]
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.diff_analysis import DEFAULT_DIFF_POLICY, DiffResult, ModificationLevel
from pyhanko.sign.validation.dss import DocumentSecurityStore
from pyhanko.sign.validation.generic_cms import extract_tst_data_iter
from pyhanko.sign.validation.pdf_embedded import EmbeddedPdfSignature
from pyhanko.sign.validation.status import SignatureCoverageLevel
from pyhanko_certvalidator import ValidationContext, errors

from instruments.certificates.proof.checking.archive import BundleError
from instruments.certificates.proof.event_loop import finished
from instruments.certificates.proof.signatures import SignatureError, Stamp, signer_of, stamp_in
from instruments.certificates.proof.signer import Signer

Roots = list[x509.Certificate]


@dataclass(frozen=True)
class Seal:
    signer: Signer
    stamps: list[Stamp]  # the earliest first
    certificates: list[x509.Certificate]  # of the PDF's validation data


def manifest_signer(manifest: bytes, signature: bytes) -> Signer:
    try:
        return signer_of(cms.ContentInfo.load(signature)["content"], manifest, "The manifest")
    except SignatureError as error:
        raise BundleError(str(error)) from None


def _covered(pdf: bytes, signature: EmbeddedPdfSignature) -> bytes:
    _, before, resumed, after = signature.byte_range
    return pdf[:before] + pdf[resumed : resumed + after]


def _is_unchanged_since(seal: EmbeddedPdfSignature, last: EmbeddedPdfSignature) -> bool:
    """Only validation data and time stamps may follow a seal, and the last covers the file."""
    if last.evaluate_signature_coverage() != SignatureCoverageLevel.ENTIRE_FILE:
        return False
    seal.compute_integrity_info(DEFAULT_DIFF_POLICY)
    changes = seal.diff_result
    return (
        isinstance(changes, DiffResult)
        and changes.modification_level <= ModificationLevel.LTA_UPDATES
    )


def _stamps(pdf: bytes, seal: EmbeddedPdfSignature) -> Iterator[Stamp]:
    signature = seal.signer_info["signature"].native
    of_seal = extract_tst_data_iter(seal.signer_info, signed=False)
    of_file = seal.reader.embedded_timestamp_signatures
    if any(each.signed_revision <= seal.signed_revision for each in of_file):
        raise BundleError("The PDF has a time stamp from before its seal.")
    for token, stamped, what in (
        *((token, signature, "seal") for token in of_seal),
        *((each.signed_data, _covered(pdf, each), "file") for each in of_file),
    ):
        stamp = stamp_in(token)
        if not stamp.is_of(stamped):
            raise BundleError(f"The time stamp was made for another {what}.")
        yield stamp


def pdf_seal(pdf: bytes) -> Seal:
    reader = PdfFileReader(io.BytesIO(pdf))
    seals = reader.embedded_regular_signatures
    if len(seals) != 1:
        raise BundleError(f"The PDF has {len(seals) or 'no'} seals, and must have one.")
    (seal,) = seals
    if not _is_unchanged_since(seal, last=reader.embedded_signatures[-1]):
        raise BundleError("The PDF was added to after it was sealed.")
    try:
        sealer = signer_of(seal.signed_data, _covered(pdf, seal), "The PDF")
        stamps = sorted(_stamps(pdf, seal), key=lambda stamp: stamp.at)
    except SignatureError as error:
        raise BundleError(str(error)) from None
    if stamps and not sealer.is_valid_at(stamps[0].at):
        raise BundleError(
            f"The seal was stamped on {stamps[0].at:%Y-%m-%d}, when its key was not valid."
        )
    has_data = "/DSS" in reader.root
    certificates = DocumentSecurityStore.read_dss(reader).load_certs() if has_data else ()
    return Seal(sealer, stamps, list(certificates))


def authority_differences(seal: Seal, roots: Roots) -> Iterator[str]:
    """Each authority must have led to one of the reader's roots at the time of its stamp."""
    if not seal.stamps:
        yield "A time stamp is demanded, and the seal has none."
    for stamp in seal.stamps:
        trust = ValidationContext(roots, other_certs=seal.certificates, moment=stamp.at)
        try:
            finished(stamp.path_to_root(trust))
        except (errors.PathError, errors.ValidationError):
            yield f"The time stamp is by {stamp.authority.name}, whom no demanded root certifies."
