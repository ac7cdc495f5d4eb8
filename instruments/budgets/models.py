from dataclasses import fields

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone

from instruments.engine import sources
from instruments.engine.claims import Claim
from instruments.engine.filling import METAL, RowSpec, range_of
from instruments.engine.measurands import MEASURANDS, RESISTANCE, TEMPERATURE, Measurand
from instruments.engine.method import Method, method_labels, method_named
from instruments.register.kinds import PLATINUM, THERMOMETERS, Kind
from instruments.register.models.bounds import ABOVE_ABSOLUTE_ZERO, OHMS
from its90 import FIXED_POINTS
from its90.propagation import INCONSISTENCY_FACTOR
from labcal.audit.records import Audited, WriteOnce
from labcal.laboratory.models import not_in_future
from labcal.web.columns import optional_link, optional_number
from labcal.web.validators import not_negative, positive


class Template(WriteOnce):
    """One version of a budget's rows. An edit makes the next version."""

    name = models.CharField(max_length=200)
    version = models.PositiveIntegerField(default=1, editable=False)
    method = models.CharField(max_length=20, choices=method_labels)
    notes = models.TextField(max_length=2000, blank=True)
    uses_student_k = models.BooleanField(
        "take k from Student's t at the effective degrees of freedom, in place of 2", default=False
    )
    inconsistency_factor = models.FloatField(
        "factor of sub-range inconsistency",
        default=INCONSISTENCY_FACTOR,
        validators=[not_negative, MaxValueValidator(1e-3)],
        help_text="For U(t) of an SPRT between TPW and Zn. Check it against your source.",
    )
    non_uniqueness_mk = models.FloatField(
        "other non-uniqueness (mK)",
        default=0,
        validators=[not_negative],
        help_text="A standard uncertainty that is added to an SPRT's whole U(t).",
    )
    is_shipped = models.BooleanField("it came with LabCal", default=False, editable=False)
    made_by = models.CharField(max_length=400, editable=False)
    made_at = models.DateTimeField(default=timezone.now, editable=False)

    class Meta:
        ordering = ["name", "-version"]
        verbose_name = "budget template"
        constraints = [
            models.UniqueConstraint(
                fields=["name", "version"],
                name="one_template_a_version",
                violation_error_message="A template of this name and version exists.",
            )
        ]

    def __str__(self) -> str:
        return f"{self.name}, version {self.version}"

    def get_absolute_url(self) -> str:
        return reverse("template", args=[self.pk])

    @property
    def method_in_use(self) -> Method:
        return method_named(self.method)

    @property
    def serves_sprts(self) -> bool:
        """Only then do the inconsistency and the non-uniqueness count."""
        return Kind.SPRT in self.method_in_use.kinds

    @property
    def specs(self) -> tuple[RowSpec, ...]:
        return tuple(row.spec for row in self.rows.all())


class TemplateRow(WriteOnce):
    template = models.ForeignKey(Template, models.PROTECT, related_name="rows")
    name = models.CharField("quantity", max_length=100)
    source = models.CharField("takes its value from", max_length=40, blank=True)
    at = models.CharField("only at", max_length=30, blank=True)
    value = optional_number("typed value", not_negative)
    unit = models.CharField(max_length=10, choices=sources.UNITS, default="mK")
    distribution = models.CharField(
        max_length=12, choices=[(name, name) for name in sources.DISTRIBUTIONS], default="normal"
    )
    is_standard = models.BooleanField("already standard", default=False)
    dof = optional_number("ν", MinValueValidator(1))
    sensitivity = models.FloatField(default=1)
    grows_with_w = models.BooleanField("grows with W", default=False)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["template", "name", "at"],
                name="one_row_a_place",
                violation_error_message="This quantity is there twice for the same place.",
            )
        ]

    def __str__(self) -> str:
        return f"{self.name} in {self.template}"

    def clean(self) -> None:
        method = self.template.method_in_use
        if self.source and self.source not in method.sources:
            raise ValidationError({"source": f"It must be one of: {', '.join(method.sources)}."})
        if self.unit not in (units := method.measurand.typed_units):
            raise ValidationError({"unit": f"For this method it is one of: {', '.join(units)}."})
        if method.measurand != TEMPERATURE and (self.at or self.grows_with_w):
            raise ValidationError("“Only at” and “grows with W” are for a temperature's budget.")
        ends = range_of(self.at)
        if self.at not in ("", METAL, *FIXED_POINTS) and not (ends and ends[0] < ends[1]):
            raise ValidationError(
                {"at": "Give a fixed point, “metal”, or °C such as “-40 to 200”."}
            )

    def audit_subject(self) -> Template:
        return self.template

    @property
    def spec(self) -> RowSpec:
        return RowSpec(**{field.name: getattr(self, field.name) for field in fields(RowSpec)})


class Cmc(Audited):
    """One version of a calibration and measurement capability. Approval freezes it."""

    class Item(models.TextChoices):
        SPRT = "sprt", "SPRT"
        PLATINUM = "platinum", "Platinum resistance thermometer"
        THERMOCOUPLE = "thermocouple", "Noble-metal thermocouple"
        THERMOMETER = "thermometer", "Contact thermometer"
        CELL = "cell", "Fixed-point cell"
        RESISTOR = "resistor", "Standard resistor"

    KINDS_COVERED = {
        "sprt": (Kind.SPRT,),
        "platinum": PLATINUM,
        "thermocouple": (Kind.THERMOCOUPLE,),
        "thermometer": THERMOMETERS,
        "cell": (Kind.CELL,),
        "resistor": (Kind.RESISTOR,),
    }
    # By measurand: the ends of the range, U, and what else only it can have.
    FIELDS = {
        TEMPERATURE.name: (
            *("low_c", "high_c", "expanded_u_mk"),
            *("fixed_point", "high_u_mk", "slope_mk_per_k", "curvature_mk_per_k2"),
        ),
        RESISTANCE.name: ("low_ohm", "high_ohm", "expanded_u_ppm"),
    }

    service_id = models.CharField("service identifier", max_length=40, db_index=True)
    version = models.PositiveIntegerField(default=1, editable=False)
    item = models.CharField("instrument", max_length=20, choices=Item.choices)
    method = models.CharField(max_length=20, choices=method_labels)
    fixed_point = models.CharField(
        max_length=8, blank=True, choices=[(name, name) for name in FIXED_POINTS]
    )
    low_c = optional_number("or from (°C)", ABOVE_ABSOLUTE_ZERO)
    high_c = optional_number("to (°C)", ABOVE_ABSOLUTE_ZERO)
    expanded_u_mk = optional_number(
        "U (mK)", positive, help_text="The value, the start of a range, or a."
    )
    high_u_mk = optional_number(
        "U at the upper end (mK)", positive, help_text="For a range, interpolated linearly."
    )
    slope_mk_per_k = optional_number("b (mK/°C)", help_text="For U = a + b·t + c·t².")
    curvature_mk_per_k2 = optional_number("c (mK/°C²)")
    low_ohm = optional_number("nominal value from (Ω)", *OHMS)
    high_ohm = optional_number("to (Ω)", *OHMS)
    expanded_u_ppm = optional_number("relative U (10⁻⁶)", positive)
    coverage_factor = models.FloatField(
        "coverage factor k", default=2, validators=[MinValueValidator(1), MaxValueValidator(15)]
    )
    probability_percent = models.FloatField(
        "coverage probability (%)",
        default=95,
        validators=[MinValueValidator(50), MaxValueValidator(100)],
    )
    conditions = models.CharField(max_length=300, blank=True)
    budget = optional_link(
        Template, "supporting budget", "A template whose rows all have typed values."
    )
    evidence = models.CharField("comparison evidence", max_length=300, blank=True)
    evidence_url = models.URLField("link to it", blank=True)
    is_withdrawal = models.BooleanField("this version withdraws the service", default=False)
    approved_on = models.DateField(
        null=True, blank=True, editable=False, validators=[not_in_future]
    )
    approved_by = models.CharField(max_length=400, blank=True, editable=False)

    class Meta:
        ordering = ["method", "item", "low_c", "service_id", "-version"]
        verbose_name = "CMC"
        constraints = [
            models.UniqueConstraint(
                fields=["service_id", "version"],
                name="one_cmc_a_version",
                violation_error_message="This service exists. Revise it instead.",
            )
        ]

    def __str__(self) -> str:
        return f"{self.service_id}, version {self.version}"

    def get_absolute_url(self) -> str:
        return reverse("cmc", args=[self.pk])

    def clean(self) -> None:
        method, measurand = method_named(self.method), self.measurand
        foreign = {n for each in MEASURANDS if each != measurand.name for n in self.FIELDS[each]}
        for name in sorted(name for name in foreign if getattr(self, name) not in (None, "")):
            raise ValidationError({name: f"It does not apply to the method “{method.label}”."})
        if (self.item == self.Item.RESISTOR) != (Kind.RESISTOR in method.kinds):
            raise ValidationError({"item": f"The method “{method.label}” does not serve it."})
        low, high, expanded_u = self.FIELDS[measurand.name][:3]
        if getattr(self, expanded_u) is None:
            raise ValidationError({expanded_u: "This field is required."})
        if self.fixed_point:
            t_c = FIXED_POINTS[self.fixed_point].t90_c
            if {self.low_c, self.high_c} - {None, t_c}:
                raise ValidationError({"low_c": "Give a fixed point or a range, not both."})
            self.low_c = self.high_c = t_c
        ends = getattr(self, low), getattr(self, high)
        if None in ends or ends[0] > ends[1]:
            or_point = "a fixed point, or " * (measurand == TEMPERATURE)
            raise ValidationError({high: f"Give {or_point}a range that rises."})
        if self.high_u_mk is not None and (self.is_equation or self.low_c == self.high_c):
            raise ValidationError({"high_u_mk": "This is for a range with no equation."})
        if min(map(self.claim.expanded_u, self.places)) <= 0:
            raise ValidationError("The equation gives no positive U somewhere in the range.")

    @property
    def measurand(self) -> Measurand:
        return method_named(self.method).measurand

    @property
    def is_frozen(self) -> bool:
        return self.approved_on is not None

    @property
    def is_equation(self) -> bool:
        return self.slope_mk_per_k is not None or self.curvature_mk_per_k2 is not None

    @property
    def claim(self) -> Claim:
        measurand = self.measurand.name
        low, high, expanded_u = (getattr(self, name) for name in self.FIELDS[measurand][:3])
        terms = (expanded_u, self.slope_mk_per_k or 0, self.curvature_mk_per_k2 or 0)
        if self.high_u_mk is not None:
            slope = (self.high_u_mk - expanded_u) / (high - low)
            terms = (expanded_u - slope * low, slope, 0)
        link = self.audit_key if self.pk else ""
        return Claim(self.service_id, low, high, terms, self.coverage_factor, link, measurand)

    @property
    def places(self) -> list[float]:
        """Enough of the range to draw the claim and to test it."""
        low, high = self.claim.low, self.claim.high
        return sorted({low + (high - low) * step / 20 for step in range(21)})
