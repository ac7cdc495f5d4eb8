from typing import Any

from django import forms

from instruments.budgets.models import Cmc, Template, TemplateRow
from instruments.engine.measurands import TEMPERATURE
from instruments.engine.method import Method
from instruments.engine.sources import UNITS
from labcal.web.forms import DayField, RecordForm

SPARE_ROWS = 3


class RowForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = TemplateRow
        exclude = ["template"]

    def __init__(self, method: Method, **options: Any) -> None:
        super().__init__(**options)
        choices = [
            ("", "typed only"),
            *((name, each.label) for name, each in method.sources.items()),
        ]
        self.fields["source"].widget = forms.Select(choices=choices)
        units = method.measurand.typed_units
        self.fields["unit"].choices = [(name, UNITS[name]) for name in units]  # type: ignore[attr-defined]
        self.fields["unit"].initial = units[0]
        if method.measurand != TEMPERATURE:
            del self.fields["at"], self.fields["grows_with_w"]
        self.fields["name"].required = False  # an emptied name removes the row
        for field in self.fields.values():
            field.widget.attrs["aria-label"] = field.label


class TemplateForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = Template
        fields = ["name", "inconsistency_factor", "non_uniqueness_mk", "uses_student_k", "notes"]

    def __init__(self, instance: Template, data: Any = None, **options: Any) -> None:
        super().__init__(data=data, instance=instance, **options)
        self.fields["name"].help_text = "Under another name, it is saved as a new template."
        if not instance.serves_sprts:
            self.keep_only(["name", "uses_student_k", "notes"])
        self.rows = forms.formset_factory(RowForm, extra=SPARE_ROWS)(
            data,
            initial=[spec.to_dict() for spec in instance.specs],
            form_kwargs={"method": instance.method_in_use},
        )

    def clean(self) -> dict[str, Any]:
        if not self.rows.is_valid():
            raise forms.ValidationError("Nothing was saved. See the marked rows below.")
        rows = [row for row in self.rows.cleaned_data if row.get("name")]
        return {**self.cleaned_data, "rows": rows}


class CmcForm(RecordForm):
    sections = {
        "fixed_point": "For thermometers and cells: temperature and uncertainty",
        "low_ohm": "For resistors: value and uncertainty",
        "coverage_factor": "Coverage and conditions",
        "budget": "Support",
    }

    class Meta(RecordForm.Meta):
        model = Cmc
        fields = "__all__"

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.fields["service_id"].help_text = "Your own name for it, such as T/Zn."
        self.fields["expanded_u_mk"].help_text = "Or U at the lower end, or the equation's a."
        if self.instance.pk:
            self.fields["service_id"].disabled = True
        else:
            del self.fields["is_withdrawal"]
        if self.instance.fixed_point:
            self.initial = {**self.initial, "low_c": None, "high_c": None}


class ApprovalForm(forms.Form):
    approved_on = DayField(help_text="It is in force from this day.")
