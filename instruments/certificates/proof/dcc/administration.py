"""The DCC's administrative data: who, what, when, and the certificate's statements."""

import re
from collections.abc import Iterator

from instruments.certificates.languages.speaking import Speaker
from instruments.certificates.proof.dcc.elements import (
    DCC,
    Element,
    contact,
    listed,
    name,
    optional,
    text,
)
from instruments.certificates.statement import Statement
from instruments.certificates.wording import about_scope, accreditation, item_kind, unmet_check
from instruments.engine.change_words import about_change
from instruments.engine.particulars import Equipment
from instruments.engine.words import joined, words

_RELEASE = re.compile(r"\d+(\.\d+){0,3}")


def software(version: str) -> Element:
    """PTB's Schematron takes a release such as v0.2.0, so 0.2.0.dev0 is said in full beside it."""
    release = found[0] if (found := _RELEASE.match(version)) else "0"
    exactly = words("The exact version is {version}.", version=version)
    in_full = text("description", exactly) if release != version else None
    return DCC.software(name("LabCal"), DCC.release(f"v{release}"), in_full)


def _named_by_customer(title: str, value: str) -> Element | None:
    if not value.strip():
        return None
    return DCC.identification(DCC.issuer("customer"), DCC.value(value), name(title))


def make_and_serial(item: Equipment, customer_tag: str = "") -> list[Element | None]:
    serial = DCC.identification(
        DCC.issuer("manufacturer"), DCC.value(item.serial), name(words("Serial number"))
    )
    return [
        DCC.manufacturer(name(item.manufacturer)) if item.manufacturer else None,
        optional("model", item.model),
        DCC.identifications(serial, _named_by_customer(words("Customer's tag"), customer_tag)),
    ]


def _core_data(statement: Statement) -> Element:
    heading, particulars = statement.heading, statement.particulars
    codes = [each.code for each in Speaker(heading.languages).languages]
    core = DCC.coreData(
        DCC.countryCodeISO3166_1(heading.country_code),
        [DCC.usedLangCodeISO639_1(each) for each in codes],
        DCC.mandatoryLangCodeISO639_1(codes[0]),
        DCC.uniqueIdentifier(heading.number),
        listed(
            "identifications", [_named_by_customer(words("Order number"), particulars.order_number)]
        ),
        optional("receiptDate", particulars.received_on),
        DCC.beginPerformanceDate(particulars.first_measured_on),
        DCC.endPerformanceDate(particulars.last_measured_on),
        DCC.performanceLocation("customer" if particulars.site else "laboratory"),
        optional("issueDate", heading.issued_on),
    )
    if heading.replaces_number:
        kind = "amended" if heading.replaces_as == "amendment" else "substituted"
        change = DCC.reportAmendedSubstituted(
            DCC.typeOfChange(kind), DCC.replacedUniqueIdentifier(heading.replaces_number)
        )
        earlier = DCC.previousReport(
            text("referral", words("The PDF of the certificate that this one replaces")),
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
        yield _declared(
            words("Demonstration"), words("The data are simulated. This certifies nothing.")
        )
    yield DCC.statement(
        name(words("Scope")),
        text("declaration", words("The results relate only to the item calibrated.")),
        refId=" ".join(result_ids),
    )
    yield _declared(words("Traceability"), words(heading.traceability))
    if claimed := accreditation(statement):
        yield _declared(words("Accreditation"), claimed, about_scope(statement))
    else:
        yield _declared(words("Outside the scope"), about_scope(statement))
    yield _declared(
        words("The laboratory's notes"), words(heading.opening_words), words(heading.closing_words)
    )
    yield _declared(words("Place of calibration"), particulars.site)
    yield _declared(words("Remarks"), particulars.remarks)
    change = about_change(statement.inputs, statement.outcome)
    yield _declared(words("Change since its last certificate"), change)
    for each in particulars.deviations:
        yield _declared(
            words("Deviation"),
            unmet_check(each, statement),
            each.finding,
            f"{each.accepted_by}: {each.justification}",
        )
    if heading.is_self_reviewed:
        yield _declared(words("Review"), words("No second person reviewed this certificate."))
    if months := particulars.agreed_interval_months:
        yield DCC.statement(
            text("declaration", words("The calibration interval agreed with the customer.")),
            DCC.period(f"P{months}M"),
            refType="basic_recalibration",
        )
    yield _declared(words("Whether this certificate still stands"), heading.verification_url)


def administrative_data(
    statement: Statement, validity_ranges: list[Element], result_ids: list[str]
) -> Element:
    heading, particulars = statement.heading, statement.particulars
    laboratory = heading.laboratory_name, heading.laboratory_address
    customer = particulars.customer_name, particulars.customer_address
    condition = particulars.condition and joined(
        [words("Condition on receipt"), particulars.condition], ": "
    )
    return DCC.administrativeData(
        DCC.dccSoftware(software(heading.software)),
        _core_data(statement),
        DCC.items(
            DCC.item(
                name(item_kind(statement)),
                text("description", condition),
                make_and_serial(particulars.item, particulars.customer_tag),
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
