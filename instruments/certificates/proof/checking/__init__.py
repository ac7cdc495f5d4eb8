"""Checking an evidence bundle, with no server, database or network."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from instruments.certificates.proof import layout
from instruments.certificates.proof.checking import in_pdf, in_xml, seals, trusted
from instruments.certificates.proof.checking.archive import (
    Archive,
    BundleError,
    file_differences,
    opened,
)
from instruments.certificates.proof.checking.contents import Contents
from instruments.certificates.proof.checking.readings import Rereading
from instruments.certificates.proof.checking.results import by_todays_rules, result_differences
from instruments.certificates.proof.checking.standards import standard_differences
from instruments.certificates.proof.checking.typed import typed_values
from instruments.certificates.proof.signer import Signer
from instruments.certificates.statement import Heading


@dataclass
class Report:
    differences: dict[str, list[str]] = field(default_factory=dict)  # by check, in order
    signer: Signer | None = None
    seal: seals.Seal | None = None
    heading: Heading | None = None
    is_customers: bool = False
    readings: int = 0
    readings_from_files: int = 0
    typed: list[str] = field(default_factory=list)
    standards_values: list[str] = field(default_factory=list)
    beyond_the_bundle: list[str] = field(default_factory=list)  # of a customer's bundle
    by_todays_rules: list[str] = field(default_factory=list)  # it does not decide `agrees`

    @property
    def agrees(self) -> bool:
        return not any(self.differences.values())


def _collected(check: Callable[[], Iterable[str]]) -> list[str]:
    """A check that cannot be finished has failed, whatever the bundle did to stop it."""
    found: list[str] = []
    try:
        for difference in check():
            found.append(difference)
    except BundleError as error:
        found.append(str(error))
    except Exception as error:
        found.append(f"The data for this check are malformed ({type(error).__name__}: {error}).")
    return list(dict.fromkeys(found))


def _signature(archive: Archive, report: Report, demanded: str | None) -> Iterator[str]:
    signed = archive.read(layout.MANIFEST), archive.read(layout.SIGNATURE)
    report.signer = seals.manifest_signer(*signed)
    if demanded is not None and demanded != report.signer.fingerprint:
        yield f"The signer is not the one demanded, whose fingerprint is {demanded}."


def _seal(contents: Contents, report: Report, roots: seals.Roots | None) -> Iterator[str]:
    report.seal = seals.pdf_seal(contents.archive.read(layout.PDF))
    sealer = report.seal.signer
    if roots is not None:
        yield from seals.authority_differences(report.seal, roots)
    if report.signer and sealer.fingerprint != (
        trusted.earlier_key(contents) or report.signer.fingerprint
    ):
        yield f"The PDF was sealed by another key than the manifest: {sealer.fingerprint}."
    if (named := contents.statement.heading.seal_fingerprint) not in ("", sealer.fingerprint):
        yield f"The certificate names another key than the one that sealed it: {named}."


def _readings(rereading: Rereading, report: Report) -> Iterator[str]:
    contents = rereading.contents
    report.heading, report.typed = contents.statement.heading, typed_values(contents)
    report.readings = len(contents.uses)
    report.readings_from_files = sum(use.reading.reduction_id is not None for use in contents.uses)
    yield from rereading.differences()
    if contents.is_customers:
        report.beyond_the_bundle += trusted.beyond_a_customers_bundle(contents, rereading.withheld)


def _standards(contents: Contents, report: Report) -> Iterator[str]:
    yield from standard_differences(contents)
    report.standards_values = trusted.standards_values(contents)


def verify_bundle(
    path: Path, fingerprint: str | None = None, timestamp_roots: seals.Roots | None = None
) -> Report:
    """Raises `BundleError` for what is no bundle at all. Every check runs, whichever fail."""
    with opened(path) as archive:
        contents = Contents(archive)
        manifest, report = contents.manifest, Report(is_customers=contents.is_customers)
        rereading = Rereading(contents)
        checks: dict[str, Callable[[], Iterable[str]]] = {
            "files": lambda: file_differences(archive, manifest),
            "signature": lambda: _signature(archive, report, fingerprint),
            "seal": lambda: _seal(contents, report, timestamp_roots),
            "readings": lambda: _readings(rereading, report),
            "standards": lambda: _standards(contents, report),
            "results": lambda: result_differences(contents.statement.outcome, rereading.inputs),
            "xml": lambda: in_xml.xml_differences(contents),
            "pdf": lambda: in_pdf.pdf_differences(contents),
        }
        report.differences = {name: _collected(check) for name, check in checks.items()}
        if report.agrees:
            report.by_todays_rules = by_todays_rules(contents.statement)
    return report
