"""A comparison run: setting it up, and typing its readings."""

from typing import Any

from django import forms
from django.db.models import Q

from instruments.acquisition.models import Acquisition, Series
from instruments.calibration.forms.calibrations import RECEIPT, DetailsForm
from instruments.calibration.models import Calibration, Purpose, Run
from instruments.calibration.runs import typed_columns
from instruments.engine.method import usual_method_of_runs
from instruments.register.forms import InstrumentChoice, in_use
from instruments.register.kinds import MEDIA, PLATINUM, THERMOMETERS, Kind
from labcal.laboratory.models import today
from labcal.web.forms import Checkboxes, DayField, NumberField, RecordForm, RowsField

RECENT_LOGS = 40
_DETAILS = ["template", *RECEIPT, "sub_ranges", "tolerance_class", "element", "decision_rule"]


class UploadChoice(Checkboxes):
    def label_from_instance(self, upload: Acquisition) -> str:
        return f"{upload} ({upload.received_at:%Y-%m-%d})"


class RunForm(RecordForm):
    medium = InstrumentChoice(*MEDIA, label="Bath or furnace")
    references = Checkboxes(
        in_use(*PLATINUM).filter(owner=None).exclude(current_record__r_tpw_ohm=None)
    )
    uploads = UploadChoice(
        Acquisition.objects.none(),
        label="Logs",
        required=False,
        help_text="With none, you type the readings in.",
    )
    resistor = InstrumentChoice(Kind.RESISTOR, label="Standard resistor", required=False)
    bridge = InstrumentChoice(Kind.BRIDGE, required=False)

    sections = {
        "resistor": "For readings that are typed in",
        "template": "For items with no open calibration",
        "tolerance_class": "Conformity, if wanted",
    }

    class Meta(RecordForm.Meta):
        model = Run
        fields = [
            "medium",
            "band_mk",
            "shortest_minutes",
            "references",
            "uploads",
            "resistor",
            "bridge",
        ]

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        logs = Series.objects.filter(cell=None, is_superseded=False).exclude(instrument=None)
        recent = Acquisition.objects.filter(pk__in=logs.values("acquisition")).values("pk")[
            :RECENT_LOGS
        ]
        offered = Q(pk__in=recent)
        if self.instance.pk:
            own = {
                "references": list(self.instance.references.values_list("instrument", flat=True)),
                "uploads": list(self.instance.uploads.values_list("acquisition", flat=True)),
            }
            self.initial, offered = {**self.initial, **own}, offered | Q(pk__in=own["uploads"])
        self.fields["uploads"].queryset = Acquisition.objects.filter(offered).select_related("file")  # type: ignore[attr-defined]


class NewRunForm(RunForm):
    items = forms.ModelMultipleChoiceField(
        in_use(*THERMOMETERS),
        required=False,
        widget=forms.SelectMultiple({"size": 8}),
        help_text="With none chosen, the logs' other thermometers. Hold Ctrl for several.",
    )
    purpose = forms.ChoiceField(
        choices=Purpose.choices[:2], help_text="“As found” is before an adjustment."
    )

    field_order = [
        "medium",
        "band_mk",
        "shortest_minutes",
        "references",
        "uploads",
        "items",
        "purpose",
    ]

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        details = DetailsForm(Calibration(method=usual_method_of_runs().name)).fields
        details["sub_ranges"].label = "ITS-90 sub-ranges, for SPRTs"
        self.fields |= {name: details[name] for name in _DETAILS}

    def clean(self) -> dict[str, Any]:
        details = {name: self.cleaned_data.pop(name, None) for name in _DETAILS}
        if details["tolerance_class"] and not details["decision_rule"]:
            self.add_error("decision_rule", "Choose the rule by which the class is judged.")
        return {**self.cleaned_data, "details": details}


class TypedSetPointsForm(forms.Form):
    measured_on = DayField(label="Date")
    references_in_celsius = forms.BooleanField(
        label="The references' columns are in °C, not in Ω", required=False
    )
    references_current_ma = NumberField(
        label="The references' ohms hold at (mA)",
        required=False,
        min_value=0,
        help_text="It must be the current of their certificates. Give 0 if you have corrected "
        "them to zero current.",
    )

    def __init__(self, run: Run, **options: Any) -> None:
        super().__init__(**options)
        columns = typed_columns(run)
        names = [f"{item.short_name} ({unit})" for item, unit in columns]
        self.fields["rows"] = RowsField(names, label="Set points, in the order measured")
        self.initial = {"measured_on": today()}
        if points := run.set_points.prefetch_related("readings"):
            values = [{row.instrument_id: row.value for row in p.readings.all()} for p in points]
            self.initial = {
                "measured_on": points[0].measured_on,
                "references_in_celsius": points[0].readings.all()[0].unit == "°C",
                "references_current_ma": points[0].readings.all()[0].current_ma,
                "rows": "\n".join(
                    "; ".join(str(row.get(item.pk, "?")) for item, _ in columns) for row in values
                ),
            }
