"""The budget's values that are typed for one calibration."""

from hashlib import sha256
from typing import Any

from django import forms

from instruments.calibration.editing import waiting_beside
from instruments.calibration.models import Calibration
from instruments.engine import sources
from instruments.engine.filling import Place, RowSpec, rows_at
from instruments.engine.findings import Weight
from its90 import FIXED_POINTS
from labcal.web.forms import NumberField


def field_name(spec: RowSpec, point: str) -> str:
    """The same in any template with this row, so that no value can land on another row."""
    return f"{sha256(repr((spec.name, spec.manner)).encode()).hexdigest()[:10]}-{point}"


class TypedValuesForm(forms.Form):
    """A grid: each row that its budgets have, for all points and for each fixed point in use."""

    def __init__(self, calibration: Calibration, **options: Any) -> None:
        super().__init__(**options)
        lacking = calibration.findings_of(Weight.BUDGET)
        self.lacking_rows = {each.parameters.get("row") for each in lacking}
        self.unit, method = calibration.reading_unit, calibration.method_in_use
        self.all_specs = specs = calibration.template.specs if calibration.template else ()
        not_typed, used = method.rows_never_typed(calibration.instrument.kind), set()
        if not method.uses_runs:
            used = set(calibration.measurements.exclude(point="").values_list("point", flat=True))
        rows_by_point = {
            name: {spec.name for spec in rows_at(specs, Place(point.t90_c, name))}
            for name, point in FIXED_POINTS.items()
            if name in used
        }
        self.points = ["", *rows_by_point] if len(used) > 1 else [""]
        self.specs = [
            spec
            for spec in {spec.name: spec for spec in specs}.values()
            if spec.source not in not_typed
            and (not used or any(spec.name in names for names in rows_by_point.values()))
        ]
        stored = {(each.row, each.point): each.value for each in calibration.typed_values.all()}
        for spec in self.specs:
            for point in self.points:
                field = NumberField(
                    required=False,
                    initial=stored.get((spec.name, point)),
                    disabled=bool(point) and spec.name not in rows_by_point[point],
                )
                field.widget.attrs["aria-label"] = f"{spec.name} at {point or 'every point'}"
                self.fields[field_name(spec, point)] = field
        if others := waiting_beside(calibration):
            names = ", ".join(other.instrument.short_name for other in others)
            self.fields["is_shared"] = forms.BooleanField(
                required=False, label=f"Use these values for the same run's {names} too"
            )

    def grid(self) -> list[dict[str, Any]]:
        return [
            {
                "spec": spec,
                "unit": self.unit if spec.unit == "reading" else sources.UNITS[spec.unit],
                "usual": list({each.value for each in self.all_specs if each.name == spec.name}),
                "is_lacking": spec.name in self.lacking_rows,
                "fields": [self[field_name(spec, point)] for point in self.points],
            }
            for spec in self.specs
        ]

    def clean(self) -> dict[str, Any]:
        values = [
            {"row": spec.name, "point": point, "value": value}
            for spec in self.specs
            for point in self.points
            if (value := self.cleaned_data.get(field_name(spec, point))) is not None
        ]
        return {"values": values, "is_shared": self.cleaned_data.get("is_shared", False)}
