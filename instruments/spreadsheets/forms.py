from typing import Any

from django import forms

from instruments.acquisition.reading import options as reading_options
from instruments.spreadsheets.columns import UNIT
from instruments.spreadsheets.fields import Field
from instruments.spreadsheets.importing import SHEETS
from instruments.spreadsheets.models import SpreadsheetImport
from instruments.spreadsheets.rows import LIMITS, MOST_ROWS
from instruments.spreadsheets.words import topics_of, without_word
from labcal.files.fields import StoredFileFormField

MOST_ROWS_CORRECTED_AT_ONCE = 100  # a form has room for 3,000 inputs


class SpreadsheetForm(forms.Form):
    holds = forms.ChoiceField(
        label="It lists",
        choices=SpreadsheetImport.Holds.choices,
        widget=forms.RadioSelect,
        initial=SpreadsheetImport.Holds.REGISTER,
    )
    file = StoredFileFormField(
        help_text=f"xlsx or CSV, with headings and up to {MOST_ROWS:,} rows."
    )
    file.widget.attrs["data-most-bytes"] = LIMITS.file_bytes


def _input_for(field: Field, **options: Any) -> forms.Field:
    options = {"label": field.heading, "required": False, **options}
    if field.choices:
        return forms.ChoiceField(choices=[("", "–"), *field.choices.items()], **options)
    return forms.CharField(max_length=5000, **options)


def _own_errors(row: dict[str, Any]) -> dict[str, str]:
    """Not those that wait for the meaning of a word, which is asked once for all rows."""
    return {
        name: text for name, text in row["errors"].items() if name not in row.get("waits_for", ())
    }


class SettingsForm(forms.Form):
    """Answers, columns and corrections, for the dry run that is shown."""

    def __init__(self, source: SpreadsheetImport, **options: Any) -> None:
        super().__init__(**options)
        self.source, report = source, source.report
        self.known = {field.name: field for field in SHEETS[source.holds].fields}
        self.columns = report.get("columns", [])
        self._add_options(report.get("questions", []))
        choices = [("", "Not imported"), *((name, f.heading) for name, f in self.known.items())]
        choices.append((UNIT, "The unit of a column of numbers"))
        for place, column in enumerate(self.columns):
            self.fields[f"column_{place}"] = forms.ChoiceField(
                label=column["name"], choices=choices, required=False, initial=column["field"]
            )
        for name, field in self.known.items():
            if field.is_shared:
                self.fields[f"all_{name}"] = _input_for(
                    field, initial=source.for_all_rows.get(name)
                )
        self.words = report.get("words", [])
        self._add_words()
        self.left_out = set(source.left_out)
        self.open_rows = [
            row
            for row in sorted(report.get("rows", []), key=lambda row: not _own_errors(row))
            if _own_errors(row) or row["line"] in self.left_out or self._corrected(row)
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

    def _add_words(self) -> None:
        topics = topics_of(SHEETS[self.source.holds])
        for place, word in enumerate(self.words):
            title, answers = topics[word["topic"]]
            text, answer, read_as = word["word"], word["answer"], word["read_as"]
            unanswered = "As LabCal reads it" if answer else read_as or "Choose…"
            # The API takes answers that are not on the list.
            choices = {"": unanswered, **({answer: answer} if answer else {}), **answers}
            self.fields[f"word_{place}"] = forms.ChoiceField(
                # A word in brackets, such as "(no unit)", is LabCal's own for what the sheet lacks.
                label=f"{title} {text}" if text.startswith("(no") else f"{title}: “{text}”",
                choices=choices.items(),
                required=False,
                initial=answer,
                help_text=f"In line {word['first_line']}"
                + f" and {word['rows'] - 1:,} more" * (word["rows"] > 1),
            )

    def _add_row(self, row: dict[str, Any]) -> None:
        line, typed = row["line"], self._corrected(row)
        for name, field in self.known.items():
            if name in _own_errors(row) or name in typed:
                self.fields[f"cell_{line}_{name}"] = _input_for(
                    field, initial=typed.get(name, row["texts"].get(name, ""))
                )
        self.fields[f"out_{line}"] = forms.BooleanField(
            label=f"Leave line {line} out", required=False, initial=line in self.left_out
        )

    def _starting(self, prefix: str) -> dict[str, forms.BoundField]:
        return {n.removeprefix(prefix): self[n] for n in self.fields if n.startswith(prefix)}

    def option_inputs(self) -> list[forms.BoundField]:
        return [*self._starting("option_").values()]

    def shared_inputs(self) -> list[forms.BoundField]:
        return [*self._starting("all_").values()]

    def _word_inputs(self, are_read: bool) -> list[forms.BoundField]:
        return [
            self[f"word_{n}"] for n, w in enumerate(self.words) if bool(w["read_as"]) == are_read
        ]

    def unknown_words(self) -> list[forms.BoundField]:
        return self._word_inputs(are_read=False)

    def read_words(self) -> list[forms.BoundField]:
        return self._word_inputs(are_read=True)

    def column_inputs(self) -> list[tuple[dict[str, Any], forms.BoundField]]:
        return list(zip(self.columns, self._starting("column_").values(), strict=True))

    def row_inputs(self) -> list[dict[str, Any]]:
        return [
            {
                **row,
                "causes": [
                    f"{self.known[name].label}: {cause}" if name in self.known else cause
                    for name, cause in _own_errors(row).items()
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

    def _answers(self) -> dict[str, dict[str, str]]:
        answers = dict(self.source.words)
        for word, answer in zip(self.words, self._values("word_").values(), strict=True):
            if answer or word["answer"]:
                others = without_word(word["topic"], answers.get(word["topic"], {}), word["word"])
                answers[word["topic"]] = others | ({word["word"]: answer} if answer else {})
        return answers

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
            "words": self._answers(),
            "corrections": self._corrections(),
            "left_out": sorted(n for n in {*self.source.left_out, *ticks} if ticks.get(n, True)),
        }
