"""The job itself: its item, its details, and the deviations that a reviewer accepts."""

from typing import Any

from django import forms
from django.db.models import Q

from instruments.budgets.models import Template
from instruments.budgets.templating import latest_templates
from instruments.calibration.forms.measurements import (
    SeriesChoice,
    candidate_series,
    use_help_texts,
)
from instruments.calibration.gathering.protocol import gathering_of
from instruments.calibration.models import Calibration, CheckLimits
from instruments.engine.findings import Weight
from instruments.engine.method import TOLERANCE_OPTIONS, methods_for
from instruments.register.forms import InstrumentChoice
from instruments.register.kinds import Kind
from instruments.register.models.records import SUB_RANGE_CHOICES
from labcal.web.forms import RecordForm

ROOM = ["ambient_c", "ambient_high_c", "humidity_percent", "humidity_high_percent", "site"]
RECEIPT = ["received_on", "condition", *ROOM, "procedure"]
_OPTIONS = ["current_ma", "curve", "degree", "resolution_k", "sub_ranges", "is_bracketed"]
_CONFORMITY = ["tolerance_class", "element", *TOLERANCE_OPTIONS]


class ItemForm(forms.Form):
    instrument = InstrumentChoice(*filter(methods_for, Kind), label="Item")
    by_comparison = forms.BooleanField(
        label="By comparison in a bath or furnace, not in cells", required=False
    )


class DetailsForm(RecordForm):
    """Every detail of a job. A subclass keeps those that it needs."""

    sub_ranges = forms.MultipleChoiceField(
        label="ITS-90 sub-ranges",
        choices=SUB_RANGE_CHOICES,
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )

    class Meta(RecordForm.Meta):
        model = Calibration
        exclude = ["instrument", "method", "copied_from", "result", "job"]
        help_texts = {
            "decision_rule": "Needed for a verdict. A guard band narrows the tolerance by U, or "
            "by a multiple of it."
        }

    def __init__(self, instance: Calibration, **options: Any) -> None:
        super().__init__(instance=instance, **options)
        offered = Q(pk__in=latest_templates().values("pk")) | Q(pk=instance.template_id)
        self.fields["template"].queryset = Template.objects.filter(offered, method=instance.method)  # type: ignore[attr-defined]


class CalibrationForm(DetailsForm):
    sections = {
        "customer": "The job",
        "template": "The result",
        "tolerance_class": "Conformity, if wanted",
        "series": "Measurements",
    }

    def __init__(self, instance: Calibration, **options: Any) -> None:
        super().__init__(instance=instance, **options)
        method, gathering = instance.method_in_use, gathering_of(instance)
        options_in_order = [*_OPTIONS, *instance.own_options, *_CONFORMITY]
        job = [
            "customer",
            "order_number",
            *RECEIPT,
            "agreed_interval_months",
            "remarks",
            "template",
        ]
        self.keep_only([*job, *filter(instance.takes, options_in_order)])
        self.require(list(instance.own_options))
        self.fields["customer"].empty_label = "The laboratory"  # type: ignore[attr-defined]
        use_help_texts(self, gathering)
        if instance.takes("tolerance_k") and not instance.takes("tolerance_class"):
            self.fields["tolerance_k"].label = "The customer's tolerance (± K)"
            self.sections = {**self.sections, "tolerance_k": self.sections["tolerance_class"]}  # type: ignore[misc]
        if instance.takes("curve"):
            labels = dict(Calibration._meta.get_field("curve").flatchoices)
            curves = method.curves[instance.instrument.kind]
            self.fields["curve"].choices = [(name, labels[name]) for name in curves]  # type: ignore[attr-defined]
        # Where a series needs more to be said of it, it is added from the calibration's page.
        needs_more = set(gathering.series_fields(instance)) & set(
            gathering.required_fields(instance)
        )
        is_offered = not (instance.pk or method.uses_runs or needs_more)
        if is_offered and (series := candidate_series(instance)):
            self.fields["series"] = SeriesChoice(
                series, label="Series to use (you can add more later)", required=False
            )

    def clean(self) -> dict[str, Any]:
        if "series" in self.cleaned_data:
            chosen = self.cleaned_data.pop("series").order_by("pk")
            self.cleaned_data["measurements"] = [{"series": series} for series in chosen]
        return self.cleaned_data


class DeviationForm(forms.Form):
    finding = forms.ChoiceField(label="What is accepted", widget=forms.RadioSelect)
    justification = forms.CharField(
        max_length=1000,
        widget=forms.Textarea({"rows": 3}),
        help_text="It is printed on the certificate.",
    )

    def __init__(self, calibration: Calibration, **options: Any) -> None:
        blocks = calibration.findings_of(Weight.BLOCK)
        super().__init__(initial={"finding": blocks[0].key if blocks else ""}, **options)
        self.fields["finding"].choices = [(each.key, each.sentence) for each in blocks]  # type: ignore[attr-defined]


class CheckLimitsForm(RecordForm):
    sections = {
        "nominal_percent": "The item is what it is said to be",
        "sprt_tpw_change_mk": "The item held still",
        "s_above_one_ppm": "Its points agree",
        "sprt_shift_mk": "Other checks",
    }

    class Meta(RecordForm.Meta):
        model = CheckLimits
        fields = "__all__"
