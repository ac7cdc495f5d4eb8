"""How the register's records look in any app's tables."""

from operator import attrgetter

from django.utils.html import format_html, format_html_join

from instruments.register.consistency import residuals_mk
from instruments.register.kinds import INDICATION, INSTRUMENT_FIELDS
from instruments.register.models import CalibrationRecord, Instrument, RecordPoint, Status
from instruments.register.standing import due_state
from labcal.laboratory.models import Laboratory, today
from labcal.web.forms import as_label
from labcal.web.tables import Column
from labcal.web.templatetags.display import badge, shown, signed

_STATUS_TONES = {Status.IN_SERVICE: "good", Status.AWAY: "warning", Status.QUARANTINED: "bad"}
_DUE_BADGES = {"overdue": ("Overdue", "bad"), "due": ("Due soon", "warning")}


def status_badge(instrument: Instrument) -> str:
    return badge(instrument.get_status_display(), _STATUS_TONES.get(Status(instrument.status), ""))


def _owner(instrument: Instrument) -> str:
    return str(instrument.owner or "Laboratory")


def _owner_and_location(instrument: Instrument) -> str:
    return format_html("{}<small>{}</small>", _owner(instrument), instrument.location)


def instrument_columns() -> list[Column]:
    day, notice_days = today(), Laboratory.current().due_notice_days
    with_own_notice = Instrument.objects.filter(watch__due_notice_days__isnull=False)
    own_days = dict(with_own_notice.values_list("pk", "watch__due_notice_days"))

    def due(instrument: Instrument) -> str:
        state = due_state(instrument, day, own_days.get(instrument.pk) or notice_days)
        mark = badge(*_DUE_BADGES[state]) if state else ""
        return format_html("{} {}", shown(instrument.due_on), mark)

    return [
        Column("Serial number", "serial", link=True, sort="serial"),
        Column("Kind", "get_kind_display", html=attrgetter("kind_name"), sort="kind"),
        Column("Make and model", "make_and_model", sort="manufacturer"),
        Column("Owner", _owner, html=_owner_and_location, sort="owner__name"),
        Column("Status", "get_status_display", html=status_badge, sort="status"),
        Column("Calibrated", "calibrated_on", sort="current_record__calibrated_on"),
        Column("Due", "due_on", html=due, sort="due_on"),
    ]


def exported_columns() -> list[Column]:
    """Every registered detail, under the headings that the spreadsheet import reads."""
    labels = {field.name: as_label(str(field.verbose_name)) for field in Instrument._meta.fields}
    serial, kind, _, owner, *standing = instrument_columns()
    make, model, location, *details = (
        Column(labels[name], name)
        for name in (
            "manufacturer",
            "model",
            "location",
            "interval_months",
            *INSTRUMENT_FIELDS,
            "notes",
        )
    )
    return [serial, kind, make, model, owner, location, *standing, *details]


def name_fields(link: str = "") -> list[str]:
    """Where a search finds the words of an instrument's `short_name`, its serial number first."""
    return [f"{link}__{name}" if link else name for name in ("serial", "kind", "fixed_point")]


def instrument_column(title: str = "Instrument", attribute: str = "instrument") -> Column:
    """A link to the instrument that a record names under the dotted `attribute`."""
    find = Column(title, attribute).value_of
    return Column(
        title,
        f"{attribute}.short_name",
        link=lambda record: find(record) and find(record).get_absolute_url(),
    )


def point_columns(kind: str) -> list[Column]:
    labels = {field.name: str(field.verbose_name) for field in RecordPoint._meta.fields}
    names = ["t90_c", INDICATION[kind], "expanded_u_mk"] if kind in INDICATION else []
    return [Column(as_label(labels[name]), name, numeric=True) for name in names]


def residual_columns(record: CalibrationRecord) -> list[Column]:
    """One column, or none if the record has no coefficients. Of several curves each is named."""
    residuals = residuals_mk(record)
    has_several = len({name for by_curve in residuals.values() for name in by_curve}) > 1

    def of(point: RecordPoint) -> str:
        lines = [
            (f"{name}: " * has_several, signed(size_mk, 2))
            for name, size_mk in residuals.get(point, {}).items()
        ]
        return format_html_join("", "<div>{}{}</div>", lines)

    return [Column("Residual (mK)", of, numeric=True)] if residuals else []
