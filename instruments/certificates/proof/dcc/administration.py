"""The DCC's administrative data: who, what, when, and the certificate's statements."""

import re
from collections.abc import Iterator

from instruments.certificates.proof.dcc.elements import (
    DCC,
    LANGUAGE,
    Element,
    contact,
    name,
    optional,
    text,
)
from instruments.certificates.statement import Statement
from instruments.certificates.wording import about_scope, accreditation, item_kind
from instruments.engine.change_words import about_change
from instruments.engine.particulars import Equipment

_RELEASE = re.compile(r"\d+(\.\d+){0,3}")


def software(version: str) -> Element:
    """PTB's Schematron takes a release such as v0.2.0, so 0.2.0.dev0 is said in full beside it."""
    release = found[0] if (found := _RELEASE.match(version)) else "0"
    in_full = text("description", f"The exact version is {version}." * (release != version))
    return DCC.software(name("LabCal"), DCC.release(f"v{release}"), in_full)


def make_and_serial(item: Equipment) -> list[Element | None]:
    serial = DCC.identification(
        DCC.issuer("manufacturer"), DCC.value(item.serial), name("Serial number")
    )
    return [
        DCC.manufacturer(name(item.manufacturer)) if item.manufacturer else None,
        optional("model", item.model),
        DCC.identifications(serial),
    ]


def _core_data(statement: Statement) -> Element:
    heading, particulars = statement.heading, statement.particulars
    core = DCC.coreData(
        DCC.countryCodeISO3166_1(heading.country_code),
        DCC.usedLangCodeISO639_1(LANGUAGE),
        DCC.mandatoryLangCodeISO639_1(LANGUAGE),
        DCC.uniqueIdentifier(heading.number),
        optional("receiptDate", particulars.received_on),
        DCC.beginPerformanceDate(particulars.first_measured_on),
        DCC.endPerformanceDate(particulars.last_measured_on),
        DCC.performanceLocation("laboratory"),
        optional("issueDate", heading.issued_on),
    )
    if heading.replaces_number:
        kind = "amended" if heading.replaces_as == "amendment" else "substituted"
        change = DCC.reportAmendedSubstituted(
            DCC.typeOfChange(kind), DCC.replacedUniqueIdentifier(heading.replaces_number)
        )
        earlier = DCC.previousReport(
            text("referral", "The PDF of the certificate that this one replaces"),
            DCC.referralID(heading.replaces_number),
            DCC.procedure("SHA256"),
            DCC.value(heading.replaces_sha256),
            text("description", heading.replaces_because),
        )
        core.extend([change, earlier])
    return core


def _declared(title: str, *paragraphs: str) -> Element | None:
    declaration = text("declaration", *paragraphs)
    return None if declaration is None else DCC.statement(name(title), declaration)


def _statements(statement: Statement, result_ids: list[str]) -> Iterator[Element | None]:
    heading, particulars = statement.heading, statement.particulars
    if heading.is_demo:
        yield _declared("Demonstration", "The data are simulated. This certifies nothing.")
    yield DCC.statement(
        name("Scope"),
        text("declaration", "The results relate only to the item calibrated."),
        refId=" ".join(result_ids),
    )
    yield _declared("Traceability", heading.traceability)
    if claimed := accreditation(statement):
        yield _declared("Accreditation", claimed, about_scope(statement))
    else:
        yield _declared("Outside the scope", about_scope(statement))
    yield _declared("The laboratory's notes", heading.opening_words, heading.closing_words)
    yield _declared("Remarks", particulars.remarks)
    change = about_change(statement.inputs, statement.outcome)
    yield _declared("Change since its last certificate", change)
    for each in particulars.deviations:
        yield _declared("Deviation", each.finding, f"{each.accepted_by}: {each.justification}")
    if heading.is_self_reviewed:
        yield _declared("Review", "No second person reviewed this certificate.")
    if months := particulars.agreed_interval_months:
        yield DCC.statement(
            text("declaration", "The calibration interval agreed with the customer."),
            DCC.period(f"P{months}M"),
            refType="basic_recalibration",
        )
    yield _declared("Whether this certificate still stands", heading.verification_url)


def administrative_data(
    statement: Statement, validity_ranges: list[Element], result_ids: list[str]
) -> Element:
    heading, particulars = statement.heading, statement.particulars
    laboratory = heading.laboratory_name, heading.laboratory_address
    customer = particulars.customer_name, particulars.customer_address
    condition = particulars.condition and f"Condition on receipt: {particulars.condition}"
    return DCC.administrativeData(
        DCC.dccSoftware(software(heading.software)),
        _core_data(statement),
        DCC.items(
            DCC.item(
                name(item_kind(statement)),
                text("description", condition),
                make_and_serial(particulars.item),
            )
        ),
        DCC.calibrationLaboratory(contact("contact", *laboratory)),
        DCC.respPersons(
            DCC.respPerson(
                DCC.person(name(heading.authorised_by)),
                DCC.role("Authorised by"),
                DCC.mainSigner("true"),
            ),
            DCC.respPerson(DCC.person(name(heading.calibrated_by)), DCC.role("Calibrated by")),
        ),
        contact("customer", *(customer if particulars.customer_name else laboratory)),
        DCC.statements(list(_statements(statement, result_ids)), validity_ranges),
    )
