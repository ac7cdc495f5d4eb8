"""All that a certificate states, as plain data. Its PDF, XML and evidence are made from this."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self

from instruments.engine import Inputs, Outcome
from instruments.engine.particulars import Particulars
from instruments.engine.release_0_1_0 import in_todays_form
from instruments.engine.stored import NotCompared, Stored

# Which figures the XML has. Form 2 added the U of W, the room's conditions in each result, and
# verdicts and limits as columns.
XML_FORM = 2
FULL, SHORT = "full", "short"


@dataclass(frozen=True)
class Phrasebook(Stored):
    """A language as it stood when the certificate was submitted."""

    code: str = "en"
    decimal_mark: str = "."
    phrases: dict[str, str] = field(default_factory=dict, hash=False)  # by their English wording


@dataclass(frozen=True)
class Heading(Stored):
    """What the issue adds to a result. Dates are ISO 8601."""

    number: str
    issued_on: str
    laboratory_name: str
    laboratory_address: str
    country_code: NotCompared[str]  # only the XML has it, so approval sets it anew
    calibrated_by: str
    authorised_by: str
    software: NotCompared[str]  # the version that issues it
    traceability: str
    verification_url: str = ""
    xml_form: NotCompared[int] = 1  # set at the issue
    accreditation: str = ""
    is_self_reviewed: bool = False
    is_demo: bool = False
    replaces_number: str = ""
    replaces_sha256: str = ""
    replaces_because: str = ""
    replaces_as: str = ""  # "amendment" or "replacement"
    seal_fingerprint: str = ""
    is_self_signed: bool = False
    paper_size: str = "A4"
    has_annex: bool = True
    logo_sha256: str = ""
    opening_words: str = ""
    closing_words: str = ""
    layout: str = ""  # empty in release 0.1.0, whose tables had other columns
    has_curve: bool = True
    has_curve_uncertainty: bool = True
    states_corrections: bool = False  # in place of errors
    symbol_sha256: str = ""  # of its accreditation
    languages: tuple[Phrasebook, ...] = ()  # the leading one first; none for English as shipped


@dataclass(frozen=True)
class Statement(Stored):
    heading: Heading
    particulars: Particulars
    inputs: Inputs
    outcome: Outcome

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """Of a bundle of any version."""
        return super().from_dict(in_todays_form(data, data.get("inputs", {})))
