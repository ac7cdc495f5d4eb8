"""The first page: who calibrated what, for whom and when, and who answers for it."""

from collections.abc import Iterator
from typing import Any

from instruments.certificates import wording
from instruments.certificates.statement import Heading, Statement
from instruments.engine.words import joined, span, strong, words

CROWDED_FROM_CHARACTERS = 700  # beyond this the first page is set smaller, to stay one page


def one_line(address: str) -> str:
    return " · ".join(address.splitlines())


def _about_item(statement: Statement) -> Iterator[tuple[str, str]]:
    job, item = statement.particulars, statement.particulars.item
    yield words("Item"), strong(wording.item_kind(statement))
    yield words("Manufacturer"), item.manufacturer
    yield words("Model"), item.model
    yield words("Serial number"), strong(item.serial)
    yield words("Customer's tag"), strong(job.customer_tag)
    customer = joined([job.customer_name, one_line(job.customer_address)], "\n")
    yield words("Customer"), customer or words("The laboratory itself")
    yield words("Order number"), job.order_number


def _about_job(statement: Statement) -> Iterator[tuple[str, str]]:
    job = statement.particulars
    unknown = words("Not recorded") if job.customer_name else ""
    yield words("Condition on receipt"), job.condition or unknown
    yield words("Date of receipt"), job.received_on or unknown
    yield words("Date of calibration"), span(job.first_measured_on, job.last_measured_on)
    yield words("Place of calibration"), job.site or words("The laboratory, at the address above")
    method = words(job.method)
    if job.deviations:
        method = words("{method}, with a deviation that is stated below", method=method)
    yield words("Method"), method
    if months := job.agreed_interval_months:
        length = words("1 month") if months == 1 else words("{count} months", count=str(months))
        agreed = words("{interval}, as agreed with the customer", interval=length)
        yield words("Calibration interval"), agreed


def _about_predecessor(heading: Heading) -> str:
    if not heading.replaces_number:
        return ""
    phrase = "Replacement of certificate {number},"
    if heading.replaces_as == "amendment":
        phrase = "Amendment of certificate {number},"
    return words(
        "{replacement} which is no longer valid. This document takes its place in full. "
        "Reason: {reason}",
        replacement=strong(words(phrase, number=heading.replaces_number)),
        reason=heading.replaces_because,
    )


def _about_seal(heading: Heading) -> Iterator[str]:
    yield words(
        "The original is the PDF file. It carries the laboratory's electronic seal, and the same "
        "results as XML."
    )
    if heading.is_self_signed:
        yield words(
            "The seal's key is self-signed: no authority vouches for it, so ask the laboratory for "
            "its fingerprint."
        )


def _is_crowded(statement: Statement, facts: list[tuple[str, str]]) -> bool:
    heading = statement.heading
    texts = (
        *(heading.laboratory_name, heading.laboratory_address, heading.replaces_because),
        *(heading.opening_words, heading.traceability, heading.closing_words),
        *(heading.calibrated_by, wording.about_scope(statement)),
        *(value for _, value in facts),
    )
    return len(heading.languages) > 1 or sum(map(len, texts)) > CROWDED_FROM_CHARACTERS


def front_page(statement: Statement) -> dict[str, Any]:
    heading = statement.heading
    of_item, of_job = (
        [fact for fact in facts(statement) if fact[1]] for facts in (_about_item, _about_job)
    )
    only_the_item = words(
        "The results relate only to the item calibrated, as it was at the time of calibration."
    )
    return {
        "address": one_line(heading.laboratory_address),
        "accreditation": wording.accreditation(statement),
        "shows_symbol": wording.shows_symbol(statement),
        "about_scope": wording.about_scope(statement),
        "about_predecessor": _about_predecessor(heading),
        "opening_words": words(heading.opening_words),
        "facts": [of_item, of_job],
        "traceability": words(heading.traceability),
        "closing_words": joined([only_the_item, words(heading.closing_words)]),
        "about_seal": joined(_about_seal(heading)),
        "is_crowded": _is_crowded(statement, [*of_item, *of_job]),
    }
