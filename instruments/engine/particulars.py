"""What a certificate says beside its numbers, as it stood when the result was calculated."""

from dataclasses import dataclass

from instruments.engine.findings import Finding, Weight, sentences
from instruments.engine.stored import NotCompared, Stored

# Begins the role of a standard that served in the check from which a reference has its R(TPW).
OF_A_CHECK = "check_"


@dataclass(frozen=True)
class Equipment(Stored):
    instrument_id: int
    kind: NotCompared[str]  # in words
    manufacturer: str
    model: str
    serial: str


@dataclass(frozen=True)
class Standard(Stored):
    equipment: Equipment
    role: str
    record_id: int | None = None
    certificate_number: str = ""
    issuer: str = ""
    calibrated_on: str = ""
    is_outside: bool = False


@dataclass(frozen=True)
class AcceptedDeviation(Stored):
    finding: str
    justification: str
    accepted_by: str
    criterion: NotCompared[str] = ""  # the check that was not met


@dataclass(frozen=True)
class Particulars(Stored):
    """Dates are ISO 8601. With no customer, the item is the laboratory's own."""

    item: Equipment
    method: NotCompared[str]  # in words
    first_measured_on: str
    last_measured_on: str
    customer_name: str = ""
    customer_address: str = ""
    received_on: str = ""
    condition: str = ""
    procedure: str = ""
    ambient_c: float | None = None
    humidity_percent: float | None = None
    agreed_interval_months: int | None = None
    remarks: str = ""
    standards: tuple[Standard, ...] = ()
    deviations: tuple[AcceptedDeviation, ...] = ()
    findings: NotCompared[tuple[Finding, ...]] = ()  # of the records; compared by key
    order_number: str = ""
    customer_tag: str = ""
    site: str = ""  # empty for the laboratory
    # With one of these, `ambient_c` or `humidity_percent` is the lower end of a range.
    ambient_high_c: float | None = None
    humidity_high_percent: float | None = None

    also_written = ("warnings",)

    @property
    def warnings(self) -> tuple[str, ...]:
        return sentences(self.findings, Weight.WARNING)
