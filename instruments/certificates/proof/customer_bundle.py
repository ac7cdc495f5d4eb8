"""The customer's bundle: made from the issued one when it is first asked for, and then kept.

The issued bundle is its source, so it shows the standards as they stood at the issue, however
much later it is made and whichever release issued the certificate.
"""

from django.core.exceptions import ValidationError
from django.db import transaction

from instruments.certificates.models import Certificate, CustomerEvidence
from instruments.certificates.proof import layout
from instruments.certificates.proof.checking import seals
from instruments.certificates.proof.checking.archive import BundleError, opened
from instruments.certificates.proof.checking.contents import Contents
from instruments.certificates.proof.customer_parts import customer_parts
from instruments.certificates.proof.keys import laboratory_key
from instruments.certificates.proof.readme import customer_readme
from instruments.certificates.proof.zipping import intact_path, zipped
from labcal.files.models import StoredFile
from labcal.files.storage import write_chunks


def _written(issued: StoredFile) -> StoredFile:
    key = laboratory_key()
    with opened(intact_path(issued)) as archive:
        whole = Contents(archive)
        statement, parts = whole.statement, customer_parts(whole)
        sealer = seals.pdf_seal(archive.read(layout.PDF)).signer.fingerprint
    origin = {"sha256": issued.sha256}
    if sealer != key.fingerprint:  # the laboratory has changed its key, and vouches for the old one
        origin["sealed_by"] = sealer
    note = customer_readme(statement.heading, key, issued.sha256, origin.get("sealed_by"))
    parts = {layout.README: note.encode(), **parts}
    name = f"{layout.plain_name(statement.heading.number)}-customer-evidence.zip"
    return write_chunks(name, zipped(parts, statement, key, **{layout.MADE_FROM: origin}))


def keep_customer_bundle(certificate: Certificate, issued: StoredFile) -> CustomerEvidence:
    """Of two that are made at once, the first is kept, so that everyone gets the same bytes."""
    try:
        file = _written(issued)
    except BundleError as error:
        raise ValidationError(f"{issued} cannot be read. {error}") from None
    with transaction.atomic():
        kept = CustomerEvidence.objects.filter(certificate=certificate.locked()).first()
        return kept or CustomerEvidence(certificate=certificate, file=file.stored()).store()
