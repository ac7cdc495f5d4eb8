from typing import Any

from django import forms

from instruments.acquisition.models import EQUIPMENT_KINDS
from instruments.assurance.limits import WATCH_FIELDS
from instruments.assurance.models import Check, Policy, Subscription, Watch
from instruments.assurance.models.checks import CHECK_FIELDS, CHECK_NEEDS, EQUIPMENT
from instruments.register.forms import in_use
from instruments.register.kinds import PLATINUM, Kind, fields_of
from instruments.register.models import Instrument
from labcal.laboratory.models import Laboratory
from labcal.web.forms import NumberField, RecordForm


class CheckForm(RecordForm):
    sections = {"w_ga": "Or at the gallium point", "cell": "Measured with"}

    class Meta(RecordForm.Meta):
        model = Check
        fields = ["checked_on", *CHECK_FIELDS, *EQUIPMENT, "is_corrected", "note"]

    def __init__(self, instrument: Instrument, **options: Any) -> None:
        super().__init__(**options)
        kind = instrument.kind
        equipment = [name for name in EQUIPMENT if name != "cell" or kind != Kind.RESISTOR]
        corrected = ["is_corrected"] * (kind in PLATINUM)
        self.keep_only(
            ["checked_on", *fields_of(kind, CHECK_FIELDS), *equipment, *corrected, "note"]
        )
        self.require(fields_of(kind, CHECK_NEEDS))
        points = ["TPW", "Ga"] if kind in PLATINUM else [instrument.fixed_point]
        for name in equipment:
            field = self.fields[name]
            assert isinstance(field, forms.ModelChoiceField)
            items = in_use(*EQUIPMENT_KINDS[name]).exclude(pk=instrument.pk)
            field.queryset = items.filter(fixed_point__in=points) if name == "cell" else items
        if kind in PLATINUM:
            resistance = self.fields["resistance_ohm"]
            resistance.help_text = "In a TPW cell, or in the Ga cell named below."
            self.fields["u_mk"].label = "Its standard uncertainty (mK)"


class WatchForm(RecordForm):
    drift_limit_mk = NumberField(label="Drift limit (mK)", required=False)

    class Meta(RecordForm.Meta):
        model = Watch
        fields = list(WATCH_FIELDS)

    def __init__(self, instrument: Instrument, **options: Any) -> None:
        super().__init__(initial={"drift_limit_mk": instrument.drift_limit_mk}, **options)
        own = ["drift_limit_mk"] * (instrument.kind in PLATINUM)
        self.keep_only([*own, *fields_of(instrument.kind, WATCH_FIELDS)])
        policy, laboratory = Policy.current(), Laboratory.current()
        for name, field in self.fields.items():
            if name == "check_interval_months" and not own:
                field.help_text = "Without one, it never falls due for a check."
            else:
                usual = getattr(policy if hasattr(policy, name) else laboratory, name)
                field.widget.attrs["placeholder"] = f"{usual:g}"


class PolicyForm(RecordForm):
    sections = {
        "resistor_limit_ppm": "Limits",
        "u_thermometer_mk": "Reproducibility of a check",
        "check_interval_months": "Lead times",
    }

    class Meta(RecordForm.Meta):
        model = Policy
        fields = "__all__"


class IntervalForm(forms.Form):
    interval_months = forms.IntegerField(label="New interval (months)", min_value=1, max_value=600)
    reason = forms.CharField(max_length=500, widget=forms.Textarea({"rows": 3}))


class ConfirmationForm(forms.Form):
    reason = forms.CharField(
        label="Why it is justified", max_length=500, widget=forms.Textarea({"rows": 3})
    )


class AcknowledgeForm(forms.Form):
    note = forms.CharField(
        label="What is being done",
        max_length=500,
        required=False,
        widget=forms.Textarea({"rows": 2}),
    )


class MailForm(forms.Form):
    mail = forms.ChoiceField(
        label="Send me alerts", choices=Subscription.Mail.choices, widget=forms.RadioSelect
    )
