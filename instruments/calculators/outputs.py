"""What a calculator gives. Each output knows its API field, its display and its CSV."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from rest_framework import serializers

from labcal.web.tables import Column
from labcal.web.templatetags.display import grouped, uncertainty

Result = Mapping[str, Any]
UNCERTAINTY = "two digits"

_API_FIELDS: dict[type, Callable[..., serializers.Field]] = {
    float: serializers.FloatField,
    int: serializers.IntegerField,
    str: serializers.CharField,
    bool: serializers.BooleanField,
}


@dataclass(frozen=True)
class Figure:
    """One value, or a column. `style` is a format, UNCERTAINTY, or a function of the row."""

    name: str
    label: str
    style: str | Callable[[Result], str] = ""
    kind: type = float

    def api_field(self, owner: str) -> serializers.Field:
        return _API_FIELDS[self.kind](help_text=self.label, allow_null=True)

    def plain(self, row: Result) -> Any:
        return row.get(self.name)

    def shown(self, row: Result) -> Any:
        value = self.plain(row)
        if value is None or not self.style:
            return value
        if callable(self.style):
            return self.style(row)
        if self.style == UNCERTAINTY:
            return uncertainty(value)
        return grouped(format(value, f"z{self.style}"))


def words(name: str, label: str) -> Figure:
    return Figure(name, label, kind=str)


@dataclass(frozen=True)
class OutputTable:
    name: str
    title: str
    figures: Sequence[Figure]
    folded: bool = False  # detail that the page shows on request

    def api_field(self, owner: str) -> serializers.Field:
        row = serializer_of(owner + self.name.title().replace("_", ""), self.figures)
        return row(many=True, help_text=self.title)

    def columns(self, rows: Sequence[Result]) -> list[Column]:
        """Those that hold something."""
        return [
            Column(figure.label, figure.plain, html=figure.shown, numeric=figure.kind is float)
            for figure in self.figures
            if any(figure.plain(row) is not None for row in rows)
        ]


def serializer_of(
    name: str, outputs: Sequence[Figure | OutputTable], **others: serializers.Field
) -> type[serializers.Serializer]:
    fields = {output.name: output.api_field(name) for output in outputs}
    return type(name, (serializers.Serializer,), {**others, **fields})


def rows_of(**columns: Any) -> list[dict[str, Any]]:
    """Columns of one length as rows. A column that is None is left out."""
    given = {
        name: values.tolist() if isinstance(values, np.ndarray) else values
        for name, values in columns.items()
        if values is not None
    }
    return [dict(zip(given, row, strict=True)) for row in zip(*given.values(), strict=True)]


def column(rows: Sequence[Result], name: str) -> list[Any]:
    return [row.get(name) for row in rows]
