from typing import Any

from django import forms
from django.db.models import QuerySet

from instruments.register import kinds
from instruments.register.display import point_columns
from instruments.register.equipment import FIXED_ONCE_REGISTERED
from instruments.register.models import (
    CalibrationRecord,
    Customer,
    Instrument,
    LogEntry,
    Status,
)
from instruments.register.models.languages import language_choices
from instruments.register.models.records import COEFFICIENT_NAMES, SUB_RANGE_CHOICES
from its90 import SUB_RANGES
from labcal.files.fields import StoredFileFormField
from labcal.web.forms import NumberField, RecordForm, RowsField

SUB_RANGE_SLOTS = 4


def in_use(*of_kinds: str) -> QuerySet[Instrument]:
    return Instrument.objects.filter(kind__in=of_kinds).exclude(status=Status.RETIRED)


class InstrumentChoice(forms.ModelChoiceField):
    def __init__(self, *of_kinds: str, **options: Any) -> None:
        super().__init__(in_use(*of_kinds), empty_label="–", **options)


class LanguageChoice(forms.ChoiceField):
    def __init__(self, label: str, usual: str) -> None:
        super().__init__(
            label=label, required=False, choices=lambda: {"": usual, **language_choices()}
        )


class CustomerForm(RecordForm):
    language = LanguageChoice("Language of its certificates", "The laboratory's usual one")

    class Meta(RecordForm.Meta):
        model = Customer
        fields = ["name", "email", "address", "language"]


class InstrumentForm(RecordForm):
    reason = forms.CharField(
        label="Reason, if the status, interval or a limit changes", required=False, max_length=500
    )

    class Meta(RecordForm.Meta):
        model = Instrument
        exclude = ["kind"]

    def __init__(self, kind: str, **options: Any) -> None:
        super().__init__(**options)
        specific = kinds.fields_of(kind, kinds.INSTRUMENT_FIELDS)
        registered = self.instance.pk is not None
        if registered:
            specific = [name for name in specific if name not in FIXED_ONCE_REGISTERED]
        keeping = ["owner", "location", "interval_months", "status", *["reason"] * registered]
        if self.instance.stated_calibrated_on and not self.instance.current_record:
            keeping.insert(3, "stated_calibrated_on")
        if self.instance.stated_due_on and not self.instance.current_record:
            keeping.insert(keeping.index("status"), "stated_due_on")
        keeping.insert(1, "customer_tag")
        self.keep_only(["manufacturer", "model", "serial", *specific, *keeping, "notes"])
        self.require(kinds.fields_of(kind, kinds.INSTRUMENT_NEEDS))
        self.fields["owner"].empty_label = "The laboratory"  # type: ignore[attr-defined]


class LogEntryForm(RecordForm):
    event = forms.ChoiceField(
        choices=[choice for choice in LogEntry.Event.choices if choice[0] != LogEntry.Event.STATUS]
    )

    class Meta(RecordForm.Meta):
        model = LogEntry
        fields = ["happened_on", "event", "text"]


class AttachmentForm(forms.Form):
    file = StoredFileFormField()
    description = forms.CharField(max_length=200, required=False)


class DocumentForm(forms.Form):
    document = StoredFileFormField(label="The certificate's PDF")


class SubRangeSelect(forms.Select):
    """Tells sub-ranges.js which coefficients each choice has."""

    def create_option(self, name: str, value: Any, *args: Any, **options: Any) -> dict[str, Any]:
        option = super().create_option(name, value, *args, **options)
        if value:
            scale = SUB_RANGES[value]
            pairs = zip(scale.coefficient_names, scale.readout_names, strict=True)
            option["attrs"]["data-coefficients"] = " ".join(f"{a}:{b}" for a, b in pairs)
        return option


class OutsideCertificateForm(RecordForm):
    document = StoredFileFormField(label="The certificate's PDF", required=False)

    sections = {"r0_ohm": "Callendar–Van Dusen coefficients, if it gives them"}

    class Meta(RecordForm.Meta):
        model = CalibrationRecord
        exclude = ["instrument", "document"]

    def __init__(self, kind: str, **options: Any) -> None:
        super().__init__(**options)
        heading = ["calibrated_on", "issuer", "certificate_number", "document", "coverage_factor"]
        specific = kinds.fields_of(kind, kinds.RECORD_FIELDS)
        self.keep_only([*heading, *specific, "is_in_house"])
        self.require(kinds.fields_of(kind, kinds.RECORD_NEEDS))
        self.point_columns = []
        if kind in kinds.INDICATION:
            self.point_columns = ["t90_c", kinds.INDICATION[kind], "expanded_u_mk"]
            labels = [column.title for column in point_columns(kind)]
            self.fields["points"] = RowsField(labels, required=False)
            self.fields["expanded_u_mk"].help_text = "Needed only if you enter no points."
        if kind == kinds.Kind.BRIDGE:
            self.fields["expanded_u_mk"].help_text = "If the certificate gives no U of a ratio."
        self.plain_names = sorted(self.fields, key=lambda name: name.startswith(("r0", "cvd")))
        self.slots = range(SUB_RANGE_SLOTS if kind in kinds.PLATINUM else 0)
        for slot in self.slots:
            self.fields[f"sub_range_{slot}"] = forms.ChoiceField(
                label="Sub-range",
                choices=[("", "–"), *SUB_RANGE_CHOICES],
                required=False,
                widget=SubRangeSelect,
            )
            for name in COEFFICIENT_NAMES:
                self.fields[f"{name}_{slot}"] = NumberField(label=name, required=False)

    def visible_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.plain_names]

    def sub_range_rows(self) -> list[tuple[forms.BoundField, list[forms.BoundField]]]:
        return [
            (self[f"sub_range_{slot}"], [self[f"{name}_{slot}"] for name in COEFFICIENT_NAMES])
            for slot in self.slots
        ]

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        rows = values.get("points", [])
        values["points"] = [dict(zip(self.point_columns, row, strict=True)) for row in rows]
        values["coefficients"] = {}
        for slot in self.slots:
            sub_range = values.pop(f"sub_range_{slot}", "")
            typed = {name: values.pop(f"{name}_{slot}", None) for name in COEFFICIENT_NAMES}
            typed = {name: value for name, value in typed.items() if value is not None}
            if sub_range in values["coefficients"]:
                self.add_error(f"sub_range_{slot}", "This sub-range is given twice.")
            elif sub_range:
                values["coefficients"][sub_range] = typed
            elif typed:
                self.add_error(f"sub_range_{slot}", "Name the sub-range of these coefficients.")
        return values
