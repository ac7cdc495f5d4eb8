"""A table of inputs, for rows that mix text, choices and numbers or leave cells empty."""

from collections.abc import Mapping
from itertools import zip_longest
from typing import Any

from django import forms
from django.core.exceptions import ValidationError


class SheetWidget(forms.Widget):
    template_name = "calculators/sheet.html"
    use_fieldset = True

    def __init__(self, cells: Mapping[str, forms.Field], max_rows: int) -> None:
        super().__init__()
        self.cells, self.max_rows = cells, max_rows

    def value_from_datadict(self, data: Any, files: Any, name: str) -> list[dict[str, str]]:
        columns = [data.getlist(f"{name}.{cell}") for cell in self.cells]
        rows = zip_longest(*columns, fillvalue="")
        return [dict(zip(self.cells, row, strict=True)) for row in rows]

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        rows = list(value or [{}])
        if len(rows) < self.max_rows and any(rows[-1].values()):
            rows.append({})
        return {
            "titles": [cell.label for cell in self.cells.values()],
            "max_rows": self.max_rows,
            "rows": [
                [
                    cell.widget.render(
                        f"{name}.{key}",
                        cell.prepare_value(row.get(key)),
                        {"aria-label": f"{cell.label}, row {number}"},
                    )
                    for key, cell in self.cells.items()
                ]
                for number, row in enumerate(rows, 1)
            ],
        }


class SheetField(forms.Field):
    """Cleans to a dictionary for each row that is not empty."""

    def __init__(self, cells: Mapping[str, forms.Field], max_rows: int, **options: Any) -> None:
        super().__init__(widget=SheetWidget(cells, max_rows), **options)
        self.cells, self.max_rows = cells, max_rows

    def to_python(self, value: Any) -> list[dict[str, Any]]:
        filled = [(n, row) for n, row in enumerate(value, 1) if "".join(row.values()).strip()]
        if len(filled) > self.max_rows:
            raise ValidationError(f"Give at most {self.max_rows} rows, not {len(filled)}.")
        return [{key: self._cell(n, key, text) for key, text in row.items()} for n, row in filled]

    def _cell(self, row_number: int, key: str, text: str) -> Any:
        try:
            return self.cells[key].clean(text)
        except ValidationError as error:
            where = f"Row {row_number}, {self.cells[key].label}"
            raise ValidationError(f"{where}: {error.messages[0]}") from error
