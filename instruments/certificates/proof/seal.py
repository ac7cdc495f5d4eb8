"""Sealing a PDF (PAdES) or other bytes (detached CMS). Only a time stamp uses the network."""

import io
from dataclasses import dataclass

from pyhanko.pdf_utils.extensions import DeveloperExtension
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign import fields, signers

from instruments.certificates.proof.authority import Authority
from instruments.certificates.proof.event_loop import finished
from instruments.certificates.proof.signer import Signer
from instruments.certificates.proof.stamping import Stamper, stamper_of

DIGEST = "sha256"
PDF_VERSION = (1, 7)


@dataclass(frozen=True)
class SealKey(Signer):
    private: signers.SimpleSigner


class _ArchivalWriter(IncrementalPdfFileWriter):
    """Leaves alone what PDF/A-3 fixes. pyHanko would declare PDF 2.0 for an EC key, and give the
    XMP and the information dictionary different producers."""

    def ensure_output_version(self, version: tuple[int, int]) -> None:
        super().ensure_output_version(min(version, PDF_VERSION))

    def register_extension(self, ext: DeveloperExtension) -> None:
        if ext.base_version != "/2.0":
            super().register_extension(ext)

    def _update_meta(self) -> None:
        pass


async def _sealed(pdf: bytes, key: SealKey, stamper: Stamper | None = None) -> bytes:
    details = signers.PdfSignatureMetadata(
        "Seal",
        md_algorithm=DIGEST,
        subfilter=fields.SigSeedSubFilter.PADES,
        reason="Issued under a self-signed seal" if key.is_self_signed else "Issued",
    )
    writer, sealed = _ArchivalWriter(io.BytesIO(pdf)), io.BytesIO()
    await signers.async_sign_pdf(writer, details, key.private, stamper, output=sealed)
    return sealed.getvalue()


async def _sealed_to_last(pdf: bytes, key: SealKey, authority: Authority) -> bytes:
    """A stamped seal, then its validation data under a second stamp that proves their age.

    pyHanko can do both in one call, but would write the second part without `_ArchivalWriter`.
    """
    async with stamper_of(authority) as stamper:
        await stamper.validate_sealer(key, list(key.private.cert_registry))
        writer = _ArchivalWriter(io.BytesIO(await _sealed(pdf, key, stamper)))
        stamper.add_validation_data(writer)
        stamped = io.BytesIO()
        of_file = signers.PdfTimeStamper(stamper, field_name="Time stamp")
        await of_file.async_timestamp_pdf(writer, DIGEST, output=stamped)
    return stamped.getvalue()


def seal_pdf(pdf: bytes, key: SealKey, authority: Authority | None = None) -> bytes:
    """PAdES B-B, or B-LTA with an authority, which can raise `OutageError`.

    The seal is appended and invisible, so it adds no font or colour that PDF/A would forbid.
    """
    return finished(_sealed_to_last(pdf, key, authority) if authority else _sealed(pdf, key))


def sign_detached(content: bytes, key: SealKey) -> bytes:
    return bytes(finished(key.private.async_sign_general_data(content, DIGEST)).dump())
