"""Check a certificate's evidence bundle, with no server or database."""

import argparse
import io
import logging
import re
import sys
from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path

from instruments.certificates.proof.checking import Report, verify_bundle
from instruments.certificates.proof.checking.archive import BundleError
from instruments.certificates.proof.checking.seal_time import about_time
from instruments.certificates.proof.checking.seals import Roots
from instruments.certificates.proof.signer import certificates_in

AGREES, DIFFERS, UNREADABLE = 0, 1, 2
MOST_SHOWN = 20

_TITLES = {
    "files": "The files are those of the manifest",
    "signature": "The manifest's signature",
    "seal": "The PDF's seal, by the same signer",
    "readings": "The readings, recomputed from the raw files",
    "standards": "The conditions, against the standards' records",
    "results": "The results and uncertainties, recomputed",
    "xml": "The XML in the sealed PDF",
    "pdf": "The numbers that the PDF prints",
}
_TITLES_FOR_A_CUSTOMER = _TITLES | {
    "seal": "The PDF's seal, by a key that the signer vouches for",
    "readings": "The readings, recomputed from extracts of the raw files",
}


def _fingerprint(text: str) -> str:
    digits = re.sub(r"[\s:]", "", text)
    if not re.fullmatch(r"[0-9a-fA-F]{64}", digits):
        raise argparse.ArgumentTypeError("give all 64 hexadecimal digits, with or without colons")
    return bytes.fromhex(digits).hex(":").upper()


def _roots(name: str) -> Roots:
    try:
        return certificates_in(Path(name))
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("bundle", type=Path, metavar="BUNDLE", help="the evidence, as a zip")
    parser.add_argument(
        "--fingerprint", type=_fingerprint, help="fail unless the signer has this SHA-256"
    )
    parser.add_argument(
        "--timestamp-roots",
        type=_roots,
        metavar="FILE",
        help="fail unless the seal is time-stamped by an authority under one of these certificates",
    )


def _introduction(report: Report, is_signer_demanded: bool) -> Iterator[str]:
    if heading := report.heading:
        yield f"Certificate {heading.number} of {heading.issued_on}, by {heading.laboratory_name}"
        if heading.is_demo:
            yield "A demonstration: its data are simulated."
    if signer := report.signer:
        yield f"Signer: {signer.name}{' (self-signed)' * signer.is_self_signed}"
        yield f"Fingerprint: {signer.fingerprint}"
        if not is_signer_demanded:
            yield "Anyone can make a seal. Compare this fingerprint with the laboratory's own."


def _checks(report: Report) -> Iterator[str]:
    titles = _TITLES_FOR_A_CUSTOMER if report.is_customers else _TITLES
    for check, differences in report.differences.items():
        state, title = "DIFFERS" if differences else "agrees", titles[check]
        if check == "readings" and report.readings:
            title += f" ({report.readings_from_files} of {report.readings})"
            if not report.readings_from_files and not differences:
                state = "none"
        yield f"{state:8} {title}"
        yield from (f"         - {each}" for each in differences[:MOST_SHOWN])
        if len(differences) > MOST_SHOWN:
            yield f"         - and {len(differences) - MOST_SHOWN} more"


def _conclusion(report: Report) -> str:
    if not report.agrees:
        return "NOT VERIFIED: see what differs above."
    caution = " Today's rules give another result: see above." * bool(report.by_todays_rules)
    if typed := report.readings - report.readings_from_files:
        taking = f"taking {typed} of {report.readings} readings as they were typed in"
        return f"Verified, {taking}.{caution}"
    readings = "readings as the laboratory copied them" if report.is_customers else "raw readings"
    return f"Verified: the certificate follows from the {readings}.{caution}"


def _lines(report: Report, is_signer_demanded: bool, are_roots_demanded: bool) -> Iterator[str]:
    yield from _introduction(report, is_signer_demanded)
    if report.seal and not report.differences["seal"]:
        yield from about_time(report.seal, datetime.now(UTC), are_roots_demanded)
    yield ""
    yield from _checks(report)
    corrected = "It follows the rules of its day. LabCal has corrected them since, and by today's:"
    remarks = {
        corrected: report.by_todays_rules,
        "Typed in, so taken as stated:": report.typed,
        "The standards' values, taken on trust from the register:": report.standards_values,
        "It is the customer's bundle, so this is taken on trust too:": report.beyond_the_bundle,
    }
    for title, lines in remarks.items():
        if lines:
            yield from ("", title, *(f"  {each}" for each in lines))
    yield ""
    yield _conclusion(report)


def _printable(line: str) -> str:
    """A bundle's words must not move the cursor, or begin a line of their own."""
    return "".join(letter if letter.isprintable() else " " for letter in line)


def run(args: argparse.Namespace) -> int:
    for library in ("pyhanko", "pyhanko_certvalidator"):
        logging.getLogger(library).setLevel(logging.CRITICAL)  # the report names each failure
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        report = verify_bundle(args.bundle, args.fingerprint, args.timestamp_roots)
    except BundleError as error:
        print(_printable(f"{args.bundle}: {error}"), file=sys.stderr)
        return UNREADABLE
    for line in _lines(report, args.fingerprint is not None, args.timestamp_roots is not None):
        print(_printable(line))
    return AGREES if report.agrees else DIFFERS
