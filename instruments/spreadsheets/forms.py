from typing import Any

from django import forms

from instruments.acquisition.reading import options as reading_options
from instruments.spreadsheets.fields import Field
from instruments.spreadsheets.importing import SHEETS
from instruments.spreadsheets.models import SpreadsheetImport
from instruments.spreadsheets.rows import LIMITS, MOST_ROWS
from labcal.files.fields import StoredFileFormField

MOST_ROWS_CORRECTED_AT_ONCE = 100  # Django takes a thousand inputs in one form


class SpreadsheetForm(forms.Form):
    holds = forms.ChoiceField(
        label="It lists",
        choices=SpreadsheetImport.Holds.choices,
        widget=forms.RadioSelect,
        initial=SpreadsheetImport.Holds.REGISTER,
    )
    file = StoredFileFormField(help_text=f"xlsx or CSV, with headings and up to {MOST_ROWS} rows.")
    file.widget.attrs["data-most-bytes"] = LIMITS.file_bytes


def _input_for(field: Field, **options: Any) -> forms.Field:
    options = {"label": field.heading, "required": False, **options}
    if field.choices:
        return forms.ChoiceField(choices=[("", "–"), *field.choices.items()], **options)
    return forms.CharField(max_length=5000, **options)


class SettingsForm(forms.Form):
    """Answers, columns and corrections, for the dry run that is shown."""

    def __init__(self, source: SpreadsheetImport, **options: Any) -> None:
        super().__init__(**options)
        self.source, report = source, source.report
        self.known = {field.name: field for field in SHEETS[source.holds].fields}
        self.columns = report.get("columns", [])
        self._add_options(report.get("questions", []))
        choices = [("", "Not imported"), *((name, f.heading) for name, f in self.known.items())]
        for place, column in enumerate(self.columns):
            self.fields[f"column_{place}"] = forms.ChoiceField(
                label=column["name"], choices=choices, required=False, initial=column["field"]
            )
        for name, field in self.known.items():
            if field.is_shared:
                self.fields[f"all_{name}"] = _input_for(
                    field, initial=source.for_all_rows.get(name)
                )
        rows = report.get("rows", [])
        self.open_rows = [
            row
            for row in sorted(rows, key=lambda row: not row["errors"])
            if row["errors"] or row["line"] in source.left_out or self._corrected(row)
        ][:MOST_ROWS_CORRECTED_AT_ONCE]
        for row in self.open_rows:
            self._add_row(row)

    def _corrected(self, row: dict[str, Any]) -> dict[str, str]:
        return dict(self.source.corrections.get(str(row["line"]), {}))

    def _add_options(self, questions: list[dict[str, Any]]) -> None:
        offered: dict[str, tuple[str, Any]] = {
            "date_order": ("Order of dates", reading_options.DATE_ORDERS.items()),
            "decimal": ("Decimal mark", reading_options.DECIMAL_MARKS.items()),
        }
        for name, value in self.source.options.items():
            offered.setdefault(name, (name.replace("_", " ").capitalize(), [(value, value)]))
        for question in questions:
            name = question["option"]
            offered.setdefault(name, (name.replace("_", " ").capitalize(), question["choices"]))
        for name, (label, choices) in offered.items():
            self.fields[f"option_{name}"] = forms.ChoiceField(
                label=label, choices=[("", "As the file shows"), *choices], required=False
            )
        self.fields["option_header_line"] = forms.IntegerField(
            label="Line of the headings", min_value=0, required=False
        )
        self.initial = {f"option_{name}": value for name, value in self.source.options.items()}

    def _add_row(self, row: dict[str, Any]) -> None:
        line, typed = row["line"], self._corrected(row)
        for name, field in self.known.items():
            if name in row["errors"] or name in typed:
                self.fields[f"cell_{line}_{name}"] = _input_for(
                    field, initial=typed.get(name, row["texts"].get(name, ""))
                )
        self.fields[f"out_{line}"] = forms.BooleanField(
            label=f"Leave line {line} out", required=False, initial=line in self.source.left_out
        )

    def _starting(self, prefix: str) -> dict[str, forms.BoundField]:
        return {n.removeprefix(prefix): self[n] for n in self.fields if n.startswith(prefix)}

    def option_inputs(self) -> list[forms.BoundField]:
        return [*self._starting("option_").values()]

    def shared_inputs(self) -> list[forms.BoundField]:
        return [*self._starting("all_").values()]

    def column_inputs(self) -> list[tuple[dict[str, Any], forms.BoundField]]:
        return list(zip(self.columns, self._starting("column_").values(), strict=True))

    def row_inputs(self) -> list[dict[str, Any]]:
        return [
            {
                **row,
                "causes": [
                    f"{self.known[name].label}: {cause}" if name in self.known else cause
                    for name, cause in row["errors"].items()
                ],
                "inputs": [*self._starting(f"cell_{row['line']}_").values()],
                "leave_out": self[f"out_{row['line']}"],
            }
            for row in self.open_rows
        ]

    def _values(self, prefix: str) -> dict[str, Any]:
        inputs = self._starting(prefix).items()
        return {name: self.cleaned_data.get(each.name) for name, each in inputs}

    def _corrections(self) -> dict[str, dict[str, str]]:
        corrections = dict(self.source.corrections)
        for row in self.open_rows:
            typed = self._corrected(row)
            for name, each in self._starting(f"cell_{row['line']}_").items():
                text = self.cleaned_data.get(each.name, "")
                # An untouched input must not pin the file's text; a list cannot show a wrong one.
                if text != each.initial and (text or name in typed or not self.known[name].choices):
                    typed[name] = text
            corrections[str(row["line"])] = typed
        return {line: typed for line, typed in corrections.items() if typed}

    def clean(self) -> dict[str, Any]:
        options = {n: v for n, v in self._values("option_").items() if v not in ("", None)}
        layout = ("sheet", "header_line", "separator", "encoding")
        if any(options.get(name) != self.source.options.get(name) for name in layout):
            # Other headings and lines: what was said of the old ones no longer holds.
            return {"options": options, "columns": {}, "corrections": {}, "left_out": []}
        ticks = {int(line): is_out for line, is_out in self._values("out_").items()}
        names = [column["name"] for column in self.columns]
        return {
            "options": options,
            "columns": dict(zip(names, self._values("column_").values(), strict=True)),
            "for_all_rows": {name: text for name, text in self._values("all_").items() if text},
            "corrections": self._corrections(),
            "left_out": sorted(n for n in {*self.source.left_out, *ticks} if ticks.get(n, True)),
        }
