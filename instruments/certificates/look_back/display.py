"""A look-back's tables, for its page, its CSV files and the API."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from django.db.models import Count, Q, QuerySet
from django.utils.html import format_html, format_html_join

from instruments.certificates.models import Certificate, Doubt, LookBack
from instruments.register.display import instrument_column
from instruments.register.models import Customer
from labcal.web.tables import Column
from labcal.web.templatetags.display import badge

Kind = Doubt.Kind
_TONES = {Kind.STOPPED: "bad", Kind.LARGER_U: "warning"}


@dataclass
class CustomerToTell:
    customer: Customer
    stopped: list[str] = field(default_factory=list)  # certificates' numbers
    larger_u: list[str] = field(default_factory=list)


def listed_doubts() -> QuerySet[Doubt]:
    related = ("certificate__calibration__instrument", "certificate__calibration__customer")
    return Doubt.objects.select_related(*related).defer("certificate__heading_json")


def listed_look_backs() -> QuerySet[LookBack]:
    """Each has the number of its doubts of each kind, under that kind's name."""
    counts = {kind: Count("doubts", filter=Q(doubts__kind=kind)) for kind in Kind.values}
    records = LookBack.objects.select_related("started_by", "concluded_by")
    return records.annotate(**counts).order_by("-id")


def latest_doubt(certificate: Certificate) -> Doubt | None:
    """By the last look-back that has reached it."""
    reached = LookBack.objects.filter(last_examined__gte=certificate.pk).values("pk")[:1]
    return certificate.doubts.select_related("look_back").filter(look_back=reached).first()


def customers_to_tell(look_back: LookBack) -> list[CustomerToTell]:
    """Nothing is known yet against a certificate that cannot be recomputed."""
    known = listed_doubts().filter(look_back=look_back).exclude(kind=Kind.NOT_RECOMPUTED)
    by_customer: dict[Customer, CustomerToTell] = {}
    for doubt in known.defer("causes", "growths"):
        if customer := doubt.certificate.calibration.customer:
            entry = by_customer.setdefault(customer, CustomerToTell(customer))
            numbers = entry.stopped if doubt.kind == Kind.STOPPED else entry.larger_u
            numbers.append(doubt.certificate.number)
    return sorted(by_customer.values(), key=lambda each: each.customer.name.casefold())


def _size(growth: dict[str, Any]) -> str:
    return f"{growth['where']}: {growth['stated']} → {growth['now']} {growth['unit']}"


def causes_of(doubt: Doubt) -> list[str]:
    of_growths = (each["cause"] for each in doubt.growths)
    return list(dict.fromkeys([*(each["text"] for each in doubt.causes), *of_growths]))


def _lines(lines: list[str]) -> str:
    return format_html_join("", "<div>{}</div>", ([line] for line in lines))


def _largest_growths(doubt: Doubt) -> str:
    """The largest at a point, of R and along the curve. The CSV has them all."""
    if not doubt.growths:
        return ""
    largest = {each["of"]: each for each in reversed(doubt.growths)}
    shown = (each for each in doubt.growths if each in largest.values())
    line = '<div>{where}: <span class="digits">{stated} → {now} {unit}</span></div>'
    lines = format_html_join("", line, shown)
    return format_html("<strong>× {}</strong>{}", f"{doubt.factor:.2f}", lines)


def _finding(doubt: Doubt) -> str:
    certificate = doubt.certificate
    is_out = certificate.status in (Certificate.Status.SUPERSEDED, Certificate.Status.WITHDRAWN)
    since = f"{certificate.get_status_display()} since." if is_out else ""
    mark = badge(doubt.get_kind_display(), _TONES.get(Kind(doubt.kind), ""))
    return format_html("{}<small>{}</small>", mark, since)


def _largest(name: str) -> Callable[[Doubt], float | str | None]:
    def of(doubt: Doubt) -> float | str | None:
        value = doubt.growths[0][name] if doubt.growths else None
        return float(value) if value and name in ("stated", "now") else value

    return of


_NUMBER = Column(
    "Certificate",
    "certificate.number",
    link=True,
    html=lambda each: format_html('<span class="digits">{}</span>', each.certificate.number),
    sort="certificate__number",
)
_ITEM = instrument_column("Item", "certificate.calibration.instrument")
_CUSTOMER = Column(
    "Customer",
    lambda each: each.certificate.calibration.customer or "The laboratory",
    sort="certificate__calibration__customer__name",
)
_FINDING = Column("Finding", "get_kind_display", html=_finding, sort="kind")
_CAUSE = Column(
    "Cause", lambda each: " ".join(causes_of(each)), html=lambda e: _lines(causes_of(e))
)
DOUBT_COLUMNS = [
    *(_NUMBER, _ITEM, _CUSTOMER, _FINDING, _CAUSE),
    Column("Growth of U", "factor", html=_largest_growths, sort="factor"),
]
EXPORTED_DOUBT_COLUMNS = [
    _NUMBER,
    Column("Issued", "certificate.issued_on"),
    Column("Status", "certificate.get_status_display"),
    *(_ITEM, _CUSTOMER),
    Column("E-mail", "certificate.calibration.customer.email"),
    *(_FINDING, _CAUSE),
    Column("U grows by a factor of", lambda each: each.factor and round(each.factor, 3)),
    Column("Where", _largest("where")),
    Column("U as stated", _largest("stated")),
    Column("U now", _largest("now")),
    Column("Unit", _largest("unit")),
    Column("All growths", lambda each: "; ".join(map(_size, each.growths))),
]
CUSTOMER_COLUMNS = [
    Column("Customer", "customer.name", link=lambda each: each.customer.get_absolute_url()),
    Column("E-mail", "customer.email"),
    Column("Address", "customer.address"),
    Column(Kind.STOPPED.label, lambda each: ", ".join(each.stopped)),
    Column(Kind.LARGER_U.label, lambda each: ", ".join(each.larger_u)),
]
LOOK_BACK_COLUMNS = [
    Column("Look-back", lambda each: f"No. {each.pk}", link=True),
    Column("Started", "started_at"),
    Column("By", lambda each: each.started_by or "An upgrade"),
    Column("Examined", "examined", numeric=True),
    *(Column(label, kind, numeric=True) for kind, label in Kind.choices),
    Column("Finished", "finished_at"),
    Column("Concluded", "concluded_at"),
]
