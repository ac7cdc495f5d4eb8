"""An impact's tables, for its page and its CSV files."""

from collections.abc import Callable

from django.http import HttpResponse
from django.utils.html import format_html, format_html_join

from instruments.certificates.tracing.impact import assessing
from instruments.certificates.tracing.impact.assessing import Affected, AffectedCustomer, Impact
from instruments.certificates.tracing.impact.estimate import Shift
from instruments.engine.measurands import MEASURANDS, TEMPERATURE, Measurand
from instruments.register.display import instrument_column
from labcal.web.tables import Column, table_as_csv
from labcal.web.templatetags.display import badge, signed, uncertainty

_UNBROKEN = '<span class="digits">{} {}</span>'
_TONES = {assessing.NO_ESTIMATE: "warning", assessing.WITHIN_U: "good"}


def severity_badge(entry: Affected | AffectedCustomer) -> str:
    return badge(entry.severity, _TONES.get(entry.severity, "bad"))


def _with_small(main: object, *lines: str) -> str:
    small = format_html_join("", "<small>{}</small>", ([line] for line in lines if line))
    return format_html("{}{}", main, small)


def _change(stated: str, corrected: str) -> str:
    return f"{stated} → {corrected}" if corrected and corrected != stated else stated


def _conformity(each: Affected) -> str:
    points = ", ".join(shift.where for shift in each.shifts if shift.changes_verdict)
    overall = _change(each.stated_conformity, each.corrected_conformity)
    return _with_small(overall or "none stated", points and f"changes at {points}")


def _severity(each: Affected) -> str:
    through = [f"Through {way}." for way in each.through if each.through != [assessing.DIRECT]]
    return _with_small(severity_badge(each), each.no_estimate_because, *through)


def _customer_url(each: Affected) -> str | None:
    return each.calibration.customer.get_absolute_url() if each.calibration.customer else None


def _shift(shift: Shift) -> str:
    return format_html("{} {}", signed(shift.size, 2), shift.measurand.unit_after_number)


def _expanded(shift: Shift | None) -> str:
    if shift is None:
        return "–"
    return format_html("{} {}", uncertainty(shift.expanded_u), shift.measurand.unit_after_number)


def _worst_in(measurand: Measurand) -> list[Column]:
    """A spreadsheet's column holds one unit, so each measurand has its own."""

    def figure(of: Callable[[Shift], float]) -> Callable[[Affected], float | None]:
        return lambda e: of(e.worst) if e.worst and e.worst.measurand == measurand else None

    return [
        Column(f"Shift ({measurand.unit})", figure(lambda shift: round(shift.size, 3) + 0.0)),
        Column(f"U ({measurand.unit})", figure(lambda shift: float(f"{shift.expanded_u:.3g}"))),
    ]


_SHIFT_MK, _U_MK = _worst_in(TEMPERATURE)
_CUSTOMER = Column(
    "Customer", lambda each: each.calibration.customer or "The laboratory", link=_customer_url
)
_ITEM = instrument_column("Item", "calibration.instrument")
AFFECTED_COLUMNS = [
    Column("Certificate", "name", link=True, html=lambda e: _with_small(e.name, e.status)),
    _ITEM,
    _CUSTOMER,
    Column(
        "Shift",
        "worst.size",
        html=lambda e: _with_small(_shift(e.worst), e.worst.where) if e.worst else "–",
        numeric=True,
    ),
    Column("U", lambda each: _expanded(each.worst), numeric=True),
    Column("Conformity", "stated_conformity", html=_conformity),
    Column("Finding", "severity", html=_severity),
]
SHIFT_COLUMNS = [
    Column("Where", "where"),
    Column("Shift", _shift, numeric=True),
    Column("U", _expanded, numeric=True),
    Column("Exceeds U", "exceeds_u"),
    Column("Verdict", lambda shift: _change(shift.stated_verdict, shift.corrected_verdict)),
]
CUSTOMER_COLUMNS = [
    Column("Customer", "customer.name", link=lambda each: each.customer.get_absolute_url()),
    Column("E-mail", "customer.email"),
    Column("Address", "customer.address"),
    Column("Certificates", lambda each: ", ".join(each.numbers)),
    Column("Worst finding", "severity", html=severity_badge),
]
_EXPORTED = [
    Column("Certificate", "name"),
    Column("Status", "status"),
    Column("Calibrated on", "reached.result.calibrated_on"),
    _ITEM,
    _CUSTOMER,
    Column("E-mail", "calibration.customer.email"),
    Column("Through", lambda each: "; ".join(each.through)),
    Column("Finding", "severity"),
    _SHIFT_MK,
    Column("Where", "worst.where"),
    _U_MK,
    Column("Exceeds U", "exceeds_u"),
    Column("Stated conformity", "stated_conformity"),
    Column("Corrected conformity", "corrected_conformity"),
    Column("A verdict changes", "changes_conformity"),
    Column(
        "All shifts",
        lambda e: "; ".join(
            f"{s.where}: {s.measurand.with_unit(f'{s.size:+z.2f}')}" for s in e.shifts
        ),
    ),
    Column("Notes", lambda each: " ".join(each.notes)),
]


def _offset_columns(impact: Impact) -> list[Column]:
    """So that a file says what it was worked out for."""
    suspect = impact.suspect
    return [
        Column("Standard", lambda _: suspect.instrument.short_name),
        Column(f"Its offset ({suspect.unit})", lambda _: suspect.offset),
        Column("From", lambda _: suspect.since),
        Column("To", lambda _: suspect.until),
    ]


def results_csv(impact: Impact) -> HttpResponse:
    title = f"Impact of {impact.suspect.instrument.short_name}"
    shifted = {each.worst.measurand for each in impact.affected if each.worst} - {TEMPERATURE}
    further = [
        column for each in MEASURANDS.values() if each in shifted for column in _worst_in(each)
    ]
    return table_as_csv(title, impact.affected, [*_EXPORTED, *_offset_columns(impact), *further])


def customers_csv(impact: Impact) -> HttpResponse:
    title = f"Customers to tell of {impact.suspect.instrument.short_name}"
    return table_as_csv(title, impact.customers, [*CUSTOMER_COLUMNS, *_offset_columns(impact)])
