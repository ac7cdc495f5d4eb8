from collections.abc import Sequence
from typing import Any

from django import forms

from instruments.certificates.tracing.dcc.importing import ASKABLE
from instruments.certificates.tracing.dcc.points import IMPORTED_KINDS
from instruments.certificates.tracing.dcc.result_sets import ResultSet
from instruments.certificates.tracing.impact.suspect import OFFSETS
from instruments.register.forms import InstrumentChoice
from instruments.register.models import CalibrationRecord
from instruments.register.models.records import SUB_RANGE_CHOICES
from labcal.files.fields import StoredFileFormField
from labcal.web.forms import DayField, NumberField, RecordForm


class OffsetForm(forms.Form):
    offset = NumberField(required=False)
    since = DayField(label="From", help_text="The last day on which it was known to be right.")
    until = DayField(label="To", help_text="The last day on which it was used with this offset.")

    def __init__(self, kind: str, **options: Any) -> None:
        super().__init__(**options)
        unit, meaning = OFFSETS[kind]
        self.fields["offset"].label = f"Offset ({unit})"
        self.fields["offset"].help_text = f"Positive if {meaning}."


class DccFileForm(forms.Form):
    file = StoredFileFormField(label="The DCC's XML file")


class DccInstrumentForm(forms.Form):
    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.fields["instrument"] = InstrumentChoice(*IMPORTED_KINDS)


class DccResultSetForm(forms.Form):
    def __init__(self, sets: Sequence[ResultSet], **options: Any) -> None:
        super().__init__(**options)
        self.fields["result_set"] = forms.TypedChoiceField(
            label="The results to take",
            choices=[(each.number, each.name) for each in sets],
            coerce=int,
            widget=forms.RadioSelect,
        )


class DccAnswersForm(RecordForm):
    sub_ranges = forms.MultipleChoiceField(
        label="ITS-90 sub-ranges to fit to its points",
        choices=SUB_RANGE_CHOICES,
        widget=forms.CheckboxSelectMultiple,
    )

    class Meta(RecordForm.Meta):
        model = CalibrationRecord
        fields = list(ASKABLE)

    def __init__(self, asked: Sequence[str], **options: Any) -> None:
        super().__init__(**options)
        self.keep_only(list(asked))
        self.require([name for name in asked if name != "offset_includes_isotopes"])
