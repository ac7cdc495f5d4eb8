from typing import Any

from rest_framework import serializers

from instruments.acquisition.models import Series
from instruments.assurance.studies.description import Sheet, StudyKind
from instruments.assurance.studies.models import Study
from instruments.assurance.studies.record import MOST_ROWS
from labcal.web.api import RecordSerializer, Related

_EVALUATED = ["verdict", "standing", "result", "entered_by", "entered_at", "software"]


class StudySerializer(RecordSerializer):
    page = serializers.CharField(source="get_absolute_url", read_only=True)
    withdrawn_reason = serializers.CharField(read_only=True)

    class Meta:
        model = Study
        fields = [
            *("id", "kind", "title", "page", "instrument", "cell", "measured_on", "notes"),
            *(*_EVALUATED, "withdrawn_reason"),
        ]


class SheetSerializer(serializers.ListSerializer):
    """Read from the rows' own relation, but handed to the operation under the sheet's name."""

    accessor: str

    def get_attribute(self, instance: Study) -> Any:
        return getattr(instance, self.accessor)


def _sheet_serializer(sheet: Sheet) -> SheetSerializer:
    meta = {
        "model": sheet.model,
        "fields": [*sheet.columns, *sheet.links],
        "read_only_fields": sheet.links,
    }
    name = sheet.model.__name__
    row = type(f"{name}Serializer", (RecordSerializer,), {"Meta": type("Meta", (), meta)})
    rows: Any = type(f"{name}ListSerializer", (SheetSerializer,), {"accessor": sheet.accessor})
    return rows(child=row(), required=False, max_length=MOST_ROWS, help_text=sheet.hint)


def serializer_of(kind: StudyKind) -> type[StudySerializer]:
    """All that is entered for this kind, with the result beside it."""
    declared: dict[str, Any] = {sheet.name: _sheet_serializer(sheet) for sheet in kind.sheets}
    for name in kind.series:
        declared[name] = serializers.ListField(
            child=Related(queryset=Series.objects.all()),
            required=False,
            write_only=True,
            max_length=MOST_ROWS,
        )
    derived = [*StudySerializer.Meta.fields, "fixed_reduction", "bridge_record"]
    derived = [name for name in derived if name not in kind.columns]
    meta = {
        "model": Study,
        "fields": [*derived, *kind.columns, *declared],
        "read_only_fields": derived,
        "extra_kwargs": {name: {"required": name in kind.needed} for name in kind.columns},
    }
    name = f"{kind.kind.value.title().replace('-', '')}StudySerializer"
    return type(name, (StudySerializer,), {**declared, "Meta": type("Meta", (), meta)})
