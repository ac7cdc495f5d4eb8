"""What a calculator takes. Each kind of input gives its form field and its API field."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from rest_framework import serializers

from instruments.calculators.sheet import SheetField
from labcal.web import api
from labcal.web.forms import NumberField, RowsField

MAX_VALUES = 10_000
# Wide of every quantity here, and narrow enough that no square or quotient overflows.
SMALLEST, LARGEST = 1e-30, 1e30
_SHEET_HELP = "Rows are added as you type, and you can paste cells from a spreadsheet."


def check_size(number: float) -> None:
    if number and not SMALLEST <= abs(number) <= LARGEST:
        raise ValidationError(f"{number:g} is out of reach: sizes go from 1e-30 to 1e30.")


@dataclass(frozen=True)
class Entry:
    name: str
    label: str
    _: KW_ONLY
    help: str = ""
    optional: bool = False
    default: Any = None  # what stands for it when it is left out

    @property
    def required(self) -> bool:
        return not self.optional and self.default is None

    def form_field(self) -> forms.Field:
        raise NotImplementedError

    def api_field(self, owner: str) -> serializers.Field:
        """`owner` starts the name of any schema component that the field needs."""
        raise NotImplementedError

    def value(self, given: Any) -> Any:
        """What the calculation gets, from what either field read."""
        return self.default if given in (None, "") else given

    def typed(self, value: Any) -> Any:
        """An API value as it is typed into the form."""
        return value

    def _for_form(self) -> dict[str, Any]:
        return {"label": self.label, "help_text": self.help, "required": self.required}

    def _for_api(self) -> dict[str, Any]:
        options = {"help_text": f"{self.label}. {self.help}".strip(), "allow_null": self.optional}
        if self.default is not None:
            return {**options, "default": self.default}
        return {**options, "required": self.required}


class Number(Entry):
    def form_field(self) -> forms.Field:
        field = NumberField(validators=[check_size], **self._for_form())
        if self.default is not None:
            field.widget.attrs["placeholder"] = f"{self.default:g}"
        return field

    def api_field(self, owner: str) -> serializers.Field:
        return api.Number(validators=[check_size], **self._for_api())


@dataclass(frozen=True)
class Whole(Entry):
    low: int
    high: int

    def form_field(self) -> forms.Field:
        field = forms.IntegerField(min_value=self.low, max_value=self.high, **self._for_form())
        field.widget.attrs["placeholder"] = str(self.default)
        return field

    def api_field(self, owner: str) -> serializers.Field:
        return serializers.IntegerField(min_value=self.low, max_value=self.high, **self._for_api())


class Text(Entry):
    def form_field(self) -> forms.Field:
        return forms.CharField(max_length=100, **self._for_form())

    def api_field(self, owner: str) -> serializers.Field:
        return serializers.CharField(max_length=100, allow_blank=self.optional, **self._for_api())


@dataclass(frozen=True)
class Flag(Entry):
    default: Any = False

    def form_field(self) -> forms.Field:
        return forms.BooleanField(**self._for_form())

    def api_field(self, owner: str) -> serializers.Field:
        return serializers.BooleanField(**self._for_api())


@dataclass(frozen=True)
class Choice(Entry):
    options: Mapping[Any, str] | Iterable[str]

    @property
    def choices(self) -> list[tuple[Any, str]]:
        if isinstance(self.options, Mapping):
            return list(self.options.items())
        return [(option, option) for option in self.options]

    def form_field(self) -> forms.Field:
        return forms.TypedChoiceField(
            choices=[("", "")] * (self.default is None) + self.choices,
            coerce=lambda text: type(self.choices[0][0])(text),
            initial=self.default,
            **self._for_form(),
        )

    def api_field(self, owner: str) -> serializers.Field:
        return serializers.ChoiceField(self.choices, **self._for_api())


@dataclass(frozen=True)
class Record(Entry):
    records: QuerySet

    def form_field(self) -> forms.Field:
        return forms.ModelChoiceField(self.records, **self._for_form())

    def api_field(self, owner: str) -> serializers.Field:
        return api.Related(queryset=self.records, **self._for_api())


class _ColumnField(RowsField):
    def clean(self, value: Any) -> list[Any]:
        numbers = [number for (number,) in super().clean(value)]
        if len(numbers) > MAX_VALUES:
            raise ValidationError(f"Give at most {MAX_VALUES} values, not {len(numbers)}.")
        for number in numbers:
            check_size(number)
        return numbers


@dataclass(frozen=True, kw_only=True)
class Numbers(Entry):
    """A pasted column."""

    optional: bool = True

    def form_field(self) -> forms.Field:
        usual = "Any that you want converted, one a line." if self.optional else "One a line."
        options = {**self._for_form(), "help_text": self.help or f"{usual} You can paste a column."}
        return _ColumnField([self.label], max_length=50 * MAX_VALUES, **options)

    def api_field(self, owner: str) -> serializers.Field:
        return serializers.ListField(
            child=api.Number(validators=[check_size]),
            min_length=int(self.required),
            max_length=MAX_VALUES,
            **self._for_api(),
        )

    def value(self, given: Any) -> Any:
        return given or []

    def typed(self, value: Any) -> Any:
        return "\n".join(map(str, value))


@dataclass(frozen=True)
class Sheet(Entry):
    """Rows of named cells."""

    cells: Sequence[Entry]
    max_rows: int = 200

    def form_field(self) -> forms.Field:
        cells = {cell.name: cell.form_field() for cell in self.cells}
        options = {**self._for_form(), "help_text": f"{self.help} {_SHEET_HELP}"}
        return SheetField(cells, self.max_rows, **options)

    def api_field(self, owner: str) -> serializers.Field:
        row = serializer_of(owner + self.name.title().replace("_", ""), self.cells)
        return serializers.ListField(
            child=row(), min_length=int(self.required), max_length=self.max_rows, **self._for_api()
        )

    def value(self, given: Any) -> Any:
        return [values_of(self.cells, row) for row in given or []]


def serializer_of(name: str, entries: Sequence[Entry]) -> type[serializers.Serializer]:
    fields = {entry.name: entry.api_field(name) for entry in entries}
    return type(name, (api.StrictSerializer,), {"__doc__": "", **fields})


def form_of(entries: Sequence[Entry]) -> type[forms.Form]:
    return type("Form", (forms.Form,), {entry.name: entry.form_field() for entry in entries})


def values_of(entries: Sequence[Entry], given: Mapping[str, Any]) -> dict[str, Any]:
    return {entry.name: entry.value(given.get(entry.name)) for entry in entries}
