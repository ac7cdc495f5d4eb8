from datetime import date

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import F, Q
from django.db.models.functions import Lower
from django.urls import reverse
from django.utils import timezone

from instruments.register.kinds import INSTRUMENT_FIELDS, INSTRUMENT_NEEDS, Kind, misfits
from instruments.register.models.bounds import CELSIUS, OHMS, RESISTOR_CELSIUS
from instruments.register.models.languages import language_field
from its90 import FIXED_POINTS
from labcal.audit.records import Audited, WriteOnce
from labcal.files.models import StoredFile
from labcal.laboratory.models import not_in_future
from labcal.web.columns import optional_number
from labcal.web.validators import ABOVE_ZERO, FROM_ZERO, SIGNED, between, not_negative

ISOTOPE_FIELDS = ("delta_2h_permil", "delta_17o_permil", "delta_18o_permil")
_PERMIL = between(-1000, 1000)
_TEXT_FIELDS = ("thermocouple_type", "fixed_point")


class Customer(Audited):
    name = models.CharField(max_length=200, unique=True)
    address = models.TextField(max_length=500, blank=True, help_text="Printed on certificates.")
    email = models.EmailField("e-mail", blank=True)
    language = language_field("language of its certificates", "If empty, the laboratory's usual.")

    searched = ("name", "address", "email")

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("customer", args=[self.pk])


class Status(models.TextChoices):
    IN_SERVICE = "in_service", "In service"
    AWAY = "away", "Away"
    QUARANTINED = "quarantined", "Quarantined"
    RETIRED = "retired", "Retired"


def _kind_constraints() -> list[models.BaseConstraint]:
    def empty(name: str) -> Q:
        return Q(**{name: ""}) if name in _TEXT_FIELDS else Q(**{f"{name}__isnull": True})

    return [
        *(
            models.CheckConstraint(
                condition=empty(name) | Q(kind__in=kinds), name=f"{name}_by_kind"
            )
            for name, kinds in INSTRUMENT_FIELDS.items()
        ),
        *(
            models.CheckConstraint(
                condition=~empty(name) | ~Q(kind__in=kinds), name=f"{name}_needed"
            )
            for name, kinds in INSTRUMENT_NEEDS.items()
        ),
    ]


class Instrument(Audited):
    kind = models.CharField(max_length=20, choices=Kind.choices)
    manufacturer = models.CharField(max_length=100, blank=True)
    model = models.CharField(max_length=100)
    serial = models.CharField("serial number", max_length=100, db_index=True)
    owner = models.ForeignKey(
        Customer,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="instruments",
        help_text="A customer, or else the laboratory itself.",
    )
    customer_tag = models.CharField(
        "customer's own tag", max_length=100, blank=True, help_text="Printed on certificates."
    )
    location = models.CharField(max_length=200, blank=True)
    status = models.CharField(max_length=20, choices=Status.choices, default=Status.IN_SERVICE)
    interval_months = models.PositiveSmallIntegerField(
        "calibration interval (months)",
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(600)],
        help_text="Without an interval there is no due date.",
    )
    stated_calibrated_on = models.DateField(
        "last calibrated",
        null=True,
        blank=True,
        validators=[not_in_future],
        help_text="It gives a due date until a certificate is entered. No result can use it.",
    )
    stated_due_on = models.DateField(
        "due date as stated",
        null=True,
        blank=True,
        help_text="Until a certificate is entered, it stands in place of the interval's due date.",
    )
    notes = models.TextField(max_length=5000, blank=True)

    nominal_ohm = optional_number("nominal resistance (Ω)", *OHMS)
    thermocouple_type = models.CharField(max_length=1, blank=True, choices=[(t, t) for t in "SRB"])
    range_low_c = optional_number("range from (°C)", *CELSIUS)
    range_high_c = optional_number("range to (°C)", *CELSIUS)
    maker_drift_mk_per_year = optional_number("maker's stated drift (mK/year)", *FROM_ZERO)
    drift_limit_mk = optional_number(
        "drift limit (mK)", *ABOVE_ZERO, help_text="Leave empty to use the laboratory's."
    )
    alpha_ppm_per_k = optional_number("temperature coefficient α (10⁻⁶/K)", *SIGNED)
    beta_ppm_per_k2 = optional_number("temperature coefficient β (10⁻⁶/K²)", *SIGNED)
    coefficients_at_c = optional_number(
        "α and β hold at (°C)",
        *RESISTOR_CELSIUS,
        help_text="If empty, at the reference temperature of whichever certificate is in force.",
    )
    drift_ppm_per_year = optional_number(
        "drift (10⁻⁶/year)", *SIGNED, help_text="With its sign. Readings are corrected for it."
    )
    fixed_point = models.CharField(max_length=8, blank=True, choices=[(p, p) for p in FIXED_POINTS])
    immersion_depth_m = optional_number(
        "immersion depth (m)",
        not_negative,
        MaxValueValidator(2),
        help_text="From the liquid's surface to the middle of the sensor.",
    )
    pressure_pa = optional_number(
        "gas pressure (Pa)",
        *between(2000, 1e6, message="Give it in pascals: one atmosphere is 101325 Pa."),
        help_text="At a melting or freezing point. One atmosphere is 101325 Pa.",
    )
    delta_2h_permil = optional_number(
        "δ²H (‰)", *_PERMIL, help_text="Of a TPW cell's water, against VSMOW."
    )
    delta_17o_permil = optional_number("δ¹⁷O (‰)", *_PERMIL)
    delta_18o_permil = optional_number("δ¹⁸O (‰)", *_PERMIL)

    # Derived from the calibration records by standing.py; stored so that lists can sort by them.
    current_record = models.OneToOneField(
        "CalibrationRecord", models.PROTECT, null=True, blank=True, editable=False, related_name="+"
    )
    due_on = models.DateField("due", null=True, blank=True, editable=False, db_index=True)
    # Derived from its unconfirmed changes, so that lists and alerts need no query for them.
    held_interval_months = models.PositiveSmallIntegerField(
        "interval that counts until a longer one is confirmed",
        null=True,
        blank=True,
        editable=False,
    )
    is_held_as_own = models.BooleanField(
        "watched until its new owner is confirmed", default=False, editable=False
    )

    searched = ("serial", "manufacturer", "model", "location")

    class Meta:
        ordering = ["kind", "serial", "id"]
        constraints = [
            models.UniqueConstraint(
                Lower("manufacturer"),
                Lower("model"),
                Lower("serial"),
                name="instrument_registered_once",
                violation_error_message="This make, model and serial are registered already.",
            ),
            models.CheckConstraint(
                condition=Q(range_low_c__lt=F("range_high_c")), name="instrument_range_rises"
            ),
            *_kind_constraints(),
        ]

    def __str__(self) -> str:
        return f"{self.short_name} ({self.make_and_model})"

    def get_absolute_url(self) -> str:
        return reverse("instrument", args=[self.pk])

    def clean(self) -> None:
        problems = misfits(self, self.kind, INSTRUMENT_FIELDS, INSTRUMENT_NEEDS)
        low, high = self.range_low_c, self.range_high_c
        if low is not None and high is not None and low >= high:
            problems["range_high_c"] = f"It must be above the range's start, {low:g} °C."
        last, due = self.stated_calibrated_on, self.stated_due_on
        if last and due and due <= last:
            problems["stated_due_on"] = f"It must be after the last calibration, {last}."
        isotopes = [name for name in ISOTOPE_FIELDS if getattr(self, name) is not None]
        if isotopes and self.fixed_point != "TPW":
            problems[isotopes[0]] = "Only a TPW cell has an isotope correction."
        elif isotopes:
            missing = (name for name in ISOTOPE_FIELDS if name not in isotopes)
            problems |= dict.fromkeys(missing, "Give all three isotope ratios, or none.")
        if problems:
            raise ValidationError(problems)

    @property
    def kind_name(self) -> str:
        return f"{self.fixed_point} cell" if self.kind == Kind.CELL else self.get_kind_display()

    @property
    def short_name(self) -> str:
        return f"{self.kind_name} {self.serial}"

    @property
    def calibrated_on(self) -> date | None:
        return (
            self.current_record.calibrated_on if self.current_record else self.stated_calibrated_on
        )

    @property
    def counts_as_own(self) -> bool:
        """Naming a customer as its owner does not take a standard out of the laboratory's watch."""
        return self.owner_id is None or self.is_held_as_own

    @property
    def make_and_model(self) -> str:
        return f"{self.manufacturer} {self.model}".strip()


class LogEntry(WriteOnce):
    class Event(models.TextChoices):
        MAINTENANCE = "maintenance"
        DAMAGE = "damage"
        REPAIR = "repair"
        ANNEAL = "anneal"
        TRANSPORT = "transport"
        NOTE = "note"
        STATUS = "status", "Change of status"

    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="log")
    happened_on = models.DateField("date", validators=[not_in_future])
    event = models.CharField(max_length=20, choices=Event.choices)
    text = models.TextField("what happened", max_length=5000)
    new_status = models.CharField(max_length=20, choices=Status.choices, blank=True, editable=False)
    entered_by = models.CharField(max_length=400, editable=False)

    class Meta:
        ordering = ["-happened_on", "-id"]
        verbose_name_plural = "log entries"

    def __str__(self) -> str:
        return f"{self.get_event_display()} of {self.instrument.short_name} on {self.happened_on}"

    def audit_subject(self) -> Instrument:
        return self.instrument


class Attachment(WriteOnce):
    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="attachments")
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    description = models.CharField(max_length=200, blank=True)
    added_at = models.DateTimeField(default=timezone.now, editable=False)

    searched = ("description",)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.file.name

    def get_absolute_url(self) -> str:
        return reverse("attachment", args=[self.pk])

    def audit_subject(self) -> Instrument:
        return self.instrument
