from itertools import groupby
from operator import attrgetter
from typing import TYPE_CHECKING

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone

from instruments.budgets.models import Template
from instruments.calibration.models.own_numbers import OWN_OPTIONS, add_columns, of_other_methods
from instruments.engine.findings import Finding, Weight
from instruments.engine.method import (
    NO_CURVE,
    Method,
    method_labels,
    method_named,
    methods_for,
)
from instruments.engine.sensors import SENSORS
from instruments.register.models import Customer, Instrument
from its90 import SUB_RANGES, TOLERANCE_CLASSES
from its90.conformity import DECISION_RULES
from labcal.audit.records import Audited
from labcal.jobs.models import Job
from labcal.laboratory.models import not_in_future
from labcal.web.columns import optional_link, optional_number
from labcal.web.validators import not_negative, positive

if TYPE_CHECKING:
    from instruments.calibration.models.parts import Measurement

CURVES = {model: sensor.label for model, sensor in SENSORS.items()}
IS_OPEN = models.Q(is_locked=False, cancel_reason="")
_IF_A_RANGE = "Only for a range."


class Calibration(Audited):
    """The job of calibrating one item. It is locked when its certificate is issued."""

    class Status(models.TextChoices):
        WORKING = "working", "Being calculated"
        INCOMPLETE = "incomplete"
        BLOCKED = "blocked"
        READY = "ready", "Result ready"
        LOCKED = "locked", "Certified"
        CANCELLED = "cancelled"

    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="calibrations")
    method = models.CharField(max_length=20, choices=method_labels)
    customer = optional_link(Customer, "customer")
    author = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", editable=False
    )
    started_at = models.DateTimeField(default=timezone.now, editable=False)
    copied_from = optional_link("self", "copied from")

    order_number = models.CharField(max_length=100, blank=True, help_text="Printed on page 1.")
    received_on = models.DateField(null=True, blank=True, validators=[not_in_future])
    condition = models.CharField("condition on receipt", max_length=300, blank=True)
    procedure = models.CharField(
        max_length=200, blank=True, help_text="The laboratory's own reference."
    )
    ambient_c = optional_number(
        "room temperature (°C)", MinValueValidator(-20), MaxValueValidator(60)
    )
    ambient_high_c = optional_number(
        "room temperature up to (°C)",
        MinValueValidator(-20),
        MaxValueValidator(60),
        help_text=_IF_A_RANGE,
    )
    humidity_percent = optional_number(
        "relative humidity (%)", not_negative, MaxValueValidator(100)
    )
    humidity_high_percent = optional_number(
        "relative humidity up to (%)", not_negative, MaxValueValidator(100), help_text=_IF_A_RANGE
    )
    site = models.CharField(
        "place of calibration",
        max_length=300,
        blank=True,
        help_text="Only if it was not the laboratory: the customer's site, with its address.",
    )
    agreed_interval_months = models.PositiveSmallIntegerField(
        "interval agreed with the customer (months)",
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(600)],
        help_text="Without one, the certificate recommends none.",
    )
    remarks = models.TextField(
        max_length=2000, blank=True, help_text="Printed on the certificate: an adjustment, say."
    )

    template = optional_link(Template, "budget template")
    current_ma = optional_number(
        "measuring current (mA)", not_negative, help_text="0 for a result at zero current alone."
    )
    sub_ranges = models.JSONField("ITS-90 sub-ranges", default=list, blank=True)
    is_bracketed = models.BooleanField(
        "take W against the mean of the TPW readings before and after, not the one after",
        default=False,
    )
    curve = models.CharField(
        max_length=20, blank=True, choices={**CURVES, NO_CURVE: "None: the points alone"}
    )
    degree = models.PositiveSmallIntegerField(
        "degree of the polynomial", default=2, validators=[MaxValueValidator(3)]
    )
    resolution_k = optional_number("resolution of its display (K)", positive)

    tolerance_class = models.CharField(
        "IEC 60751 class",
        max_length=2,
        blank=True,
        choices=[(name, name) for name in TOLERANCE_CLASSES],
    )
    element = models.CharField(
        max_length=4, default="wire", choices={"wire": "Wire-wound", "film": "Film"}
    )
    tolerance_k = optional_number("or the customer's tolerance (± K)", positive)
    decision_rule = models.CharField(max_length=12, blank=True, choices=DECISION_RULES)
    guard_band_factor = models.FloatField(
        "guard band as a multiple of U", default=1, validators=[positive, MaxValueValidator(5)]
    )

    revision = models.PositiveIntegerField(default=1, editable=False)
    result = optional_link("Result", "result")
    problems = models.JSONField(default=list, blank=True, editable=False)
    earlier_stops = models.JSONField(default=list, blank=True, editable=False)
    job = optional_link(Job, "job")
    is_locked = models.BooleanField(default=False, editable=False)
    cancel_reason = models.CharField(max_length=500, blank=True, editable=False)

    audit_ignored = ("revision", "problems", "earlier_stops", "job")

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Calibration {self.pk} of {self.instrument.short_name}"

    def get_absolute_url(self) -> str:
        return reverse("calibration", args=[self.pk])

    def clean(self) -> None:
        if self.method_in_use not in methods_for(self.instrument.kind):
            raise ValidationError(
                {"method": f"{self.instrument.short_name} cannot be calibrated so."}
            )
        problems = {**self._curve_problems(), **self._specification_problems()}
        problems |= self._room_problems()
        if self.template and self.template.method != self.method:
            problems["template"] = "This template is for another method."
        if self.current_ma is None and self.takes("current_ma"):
            problems["current_ma"] = "Resistances need their measuring current."
        problems |= of_other_methods(self, OWN_OPTIONS, self.method_in_use.own_options)
        for name in (name for name, value in self.own_options.items() if value is None):
            problems[name] = "This method needs it."
        if problems:
            raise ValidationError(problems)

    def _room_problems(self) -> dict[str, str]:
        ranges = {
            "ambient_high_c": (self.ambient_c, self.ambient_high_c),
            "humidity_high_percent": (self.humidity_percent, self.humidity_high_percent),
        }
        return {
            name: "A range needs its lower end too, which cannot be above this."
            for name, (low, high) in ranges.items()
            if high is not None and (low is None or low > high)
        }

    def _curve_problems(self) -> dict[str, str]:
        names, kind, method = self.sub_ranges, self.instrument.kind, self.method_in_use
        if not isinstance(names, list) or any(str(name) not in SUB_RANGES for name in names):
            return {"sub_ranges": f"Give a list from: {', '.join(SUB_RANGES)}."}
        if len(set(names)) < len(names):
            return {"sub_ranges": "A sub-range is given twice."}
        if self.takes("curve") and self.curve not in method.curves[kind]:
            return {"curve": f"For this item it is one of: {', '.join(method.curves[kind])}."}
        if method.fits_sub_ranges(kind, self.curve) != bool(names):
            return {
                "sub_ranges": "Only an ITS-90 fit has them." if names else "Choose at least one."
            }
        return {}

    def _specification_problems(self) -> dict[str, str]:
        is_stated = bool(self.tolerance_class) + (self.tolerance_k is not None)
        if is_stated and "tolerance_k" not in self.method_in_use.options:
            return {"tolerance_k": "This method makes no statement of conformity."}
        if is_stated and not self.takes("tolerance_k"):
            name = self.instrument.short_name
            return {"tolerance_k": f"{name} has no standard curve to be judged against."}
        if is_stated > 1:
            return {"tolerance_k": "Give a class or a tolerance, not both."}
        if self.tolerance_class and not self.takes("tolerance_class"):
            return {"tolerance_class": "The classes are for industrial PRTs."}
        if is_stated and not self.decision_rule:
            return {"decision_rule": "A statement of conformity names its rule."}
        return {}

    @property
    def method_in_use(self) -> Method:
        return method_named(self.method)

    def takes(self, option: str) -> bool:
        return self.method_in_use.suits(option, self.instrument.kind)

    @property
    def own_options(self) -> dict[str, float]:
        return {each.name: getattr(self, each.name) for each in self.method_in_use.own_options}

    @property
    def reading_unit(self) -> str:
        return self.method_in_use.reading_unit(self.instrument.kind)

    @property
    def findings(self) -> list[Finding]:
        """Why it has no result."""
        return [Finding.from_dict(each) for each in self.problems]

    def findings_of(self, weight: Weight) -> list[Finding]:
        return [each for each in self.findings if each.weight == weight]

    def measurements_in_order(self) -> list["Measurement"]:
        """By the clock where a day's measurements all have one, and else as they were entered."""
        related = ("series__reduction", "series__acquisition__file", "series__cell", "cell")
        by_day = sorted(self.measurements.select_related(*related), key=attrgetter("day"))
        ordered = []
        for _, group in groupby(by_day, attrgetter("day")):
            rows = list(group)
            if all(row.series and row.series.started_at for row in rows):
                rows.sort(key=attrgetter("series.started_at"))
            ordered += rows
        return ordered

    @property
    def is_frozen(self) -> bool:
        return self.is_locked or bool(self.cancel_reason)

    @property
    def status(self) -> str:
        if self.is_frozen:
            return self.Status.LOCKED if self.is_locked else self.Status.CANCELLED
        if self.job and self.job.is_pending:
            return self.Status.WORKING
        if self.result_id:
            return self.Status.READY
        only_lacking = all(each.weight in (Weight.MISSING, Weight.BUDGET) for each in self.findings)
        return self.Status.INCOMPLETE if only_lacking and self.problems else self.Status.BLOCKED


add_columns(Calibration, OWN_OPTIONS)
