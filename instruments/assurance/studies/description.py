"""How a kind of study is described. Its form, page, CSV and API route are made from this."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from django.db import models

from instruments.acquisition.models import Reduction
from instruments.assurance.studies.models import Row, Study
from instruments.assurance.studies.result import StudyResult
from instruments.register.kinds import Kind

Rows = dict[str, list[Any]]  # by the name of the sheet
Linked = dict[str, list[Reduction]]  # by the name of the series field


@dataclass(frozen=True)
class Sheet:
    """Columns that are pasted, or sent as a list of objects."""

    name: str
    label: str
    model: type[Row]
    columns: tuple[str, ...]
    example: str
    hint: str = ""
    equipment: Kind | None = None  # what its columns of serial numbers name

    def field(self, name: str) -> Any:
        return self.model._meta.get_field(name)

    @property
    def links(self) -> list[str]:
        """The fields that lead to the series and certificates which a row rests on."""
        return [
            each.name
            for each in self.model._meta.fields
            if isinstance(each, models.ForeignKey) and each.name not in ("study", *self.columns)
        ]

    def rows_of(self, study: Study) -> list[Any]:
        return list(getattr(study, self.accessor).all())

    @property
    def accessor(self) -> str:
        return f"{self.model._meta.model_name}_rows"


@dataclass(frozen=True)
class StudyKind:
    kind: Study.Kind
    purpose: str
    method: str
    equipment: Mapping[str, tuple[str, tuple[Kind, ...]]]  # field: its label and allowed kinds
    fields: tuple[str, ...]
    needed: tuple[str, ...]
    sheets: tuple[Sheet, ...]
    title: Callable[[Study], str]
    evaluate: Callable[[Study, Rows], StudyResult]
    series: Mapping[str, str] = field(default_factory=dict)  # field: its label
    rows_from_series: Callable[[Study, Linked], Rows] | None = None
    sections: Mapping[str, str] = field(default_factory=dict)

    @property
    def columns(self) -> list[str]:
        """The columns of `Study` that are entered for this kind."""
        return [*self.equipment, *self.fields, "notes"]
