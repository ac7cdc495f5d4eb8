"""The three ways to give a calibration its measurements. Its method says what each asks for."""

from typing import Any

from django import forms
from django.db.models import QuerySet

from instruments.acquisition.models import Series
from instruments.calibration.gathering.protocol import Gathering, gathering_of
from instruments.calibration.models import Calibration, Measurement
from instruments.register.forms import InstrumentChoice, in_use
from instruments.register.kinds import Kind
from labcal.web.forms import Checkboxes, RecordForm, RowsField

RECENT_SERIES = 40


def candidate_series(calibration: Calibration) -> QuerySet[Series]:
    series = gathering_of(calibration).fitting_series(calibration)
    if calibration.pk:
        used = calibration.measurements.exclude(series=None)
        series = series.exclude(pk__in=used.values("series"))
    recent = series.order_by("-measured_on", "-id").values("pk")[:RECENT_SERIES]
    chosen = Series.objects.filter(pk__in=recent)
    return chosen.select_related("cell", "resistor", "acquisition__file").order_by(
        "-measured_on", "-started_at"
    )


def use_help_texts(form: forms.BaseForm, gathering: Gathering) -> None:
    for name in form.fields.keys() & gathering.help_texts.keys():
        form.fields[name].help_text = gathering.help_texts[name]


class SeriesChoice(Checkboxes):
    def label_from_instance(self, series: Series) -> str:
        standard = series.cell or series.resistor
        return f"{series.measured_on}, {standard and standard.short_name}: {series.acquisition}"


class _MeasurementForm(RecordForm):
    cell = InstrumentChoice(Kind.CELL, label="Fixed-point cell", required=False)
    resistor = InstrumentChoice(Kind.RESISTOR, label="Standard resistor", required=False)
    bridge = InstrumentChoice(Kind.BRIDGE, required=False)

    class Meta(RecordForm.Meta):
        model = Measurement
        exclude = ["calibration", "series"]

    def __init__(self, calibration: Calibration, **options: Any) -> None:
        super().__init__(**options)
        self.gathering = gathering_of(calibration)
        self.require(self.gathering.required_fields(calibration))
        use_help_texts(self, self.gathering)


class AddSeriesForm(_MeasurementForm):
    def __init__(self, calibration: Calibration, **options: Any) -> None:
        super().__init__(calibration, **options)
        self.keep_only(self.gathering.series_fields(calibration))
        self.fields = {"series": SeriesChoice(candidate_series(calibration)), **self.fields}

    def clean(self) -> dict[str, Any]:
        chosen = sorted(self.cleaned_data.pop("series", []), key=lambda series: series.pk)
        return {"measurements": [{**self.cleaned_data, "series": series} for series in chosen]}


class TypedMeasurementForm(_MeasurementForm):
    def __init__(self, calibration: Calibration, **options: Any) -> None:
        super().__init__(calibration, **options)
        points = self.gathering.points(calibration)
        self.fields["u_type_a"].label = f"Type A uncertainty ({calibration.reading_unit})"
        unnamed = [("", "That of the cell")] * (len(points) > 1)
        self.fields["point"].choices = [*unnamed, *zip(points, points, strict=True)]  # type: ignore[attr-defined]
        self.fields["cell"].queryset = in_use(Kind.CELL).filter(fixed_point__in=points)  # type: ignore[attr-defined]
        self.keep_only(self.gathering.typed_fields(calibration))
        self.sections = {  # type: ignore[misc]
            self.gathering.standards[0]: "Standards, for the budget and for traceability",
            "purpose": "Purpose",
        }


class PastedPointsForm(_MeasurementForm):
    def __init__(self, calibration: Calibration, **options: Any) -> None:
        super().__init__(calibration, **options)
        self.columns = self.gathering.pasted_columns(calibration)
        self.keep_only(self.gathering.pasted_fields(calibration))
        rows = RowsField(list(self.columns.values()), label="Points, in the order measured")
        self.fields = {"points": rows, **self.fields}

    def clean(self) -> dict[str, Any]:
        rows = self.cleaned_data.pop("points", [])
        return {
            "measurements": [
                {**self.cleaned_data, **dict(zip(self.columns, row, strict=True))} for row in rows
            ]
        }
