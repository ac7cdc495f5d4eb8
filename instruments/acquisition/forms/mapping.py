"""How a file is read, and which of its columns are what."""

import hashlib
from dataclasses import asdict, replace
from typing import Any

from django import forms
from django.utils.html import format_html

from instruments.acquisition.forms.setup import SetupForm, offered
from instruments.acquisition.mapping import OF_A_CHANNEL, Channel, Mapping
from instruments.acquisition.models import Acquisition
from instruments.acquisition.quantities import UNIT_CHOICES
from instruments.acquisition.reading import options as reading_options
from instruments.acquisition.reading.options import NOT_USED
from instruments.acquisition.reading.units import MILLIAMPERES

_CHANNEL_PARTS = ("unit", "overrules_file", *OF_A_CHANNEL)
_AUTOMATIC = [("", "As the file shows")]


def _choice(label: str, choices: dict[Any, str]) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, choices=[*_AUTOMATIC, *choices.items()], required=False)


class ReadOptionsForm(forms.Form):
    separator = _choice("Separator", reading_options.SEPARATORS)
    decimal = _choice("Decimal mark", reading_options.DECIMAL_MARKS)
    date_order = _choice("Order of dates", reading_options.DATE_ORDERS)
    time_numbers = _choice("Numbers in a time column are", reading_options.TIME_NUMBERS)
    header_line = forms.IntegerField(
        label="Line of the column names", min_value=0, required=False, help_text="0 for none."
    )
    encoding = forms.CharField(label="Code page", required=False, help_text="Such as cp1251.")
    time_zone = forms.CharField(required=False, help_text="If not the laboratory's.")
    start = forms.CharField(
        label="Start of elapsed time", required=False, help_text="Such as 2026-03-04 09:15."
    )
    sheet = forms.CharField(label="Sheet or TDMS group", required=False)
    file_zone = forms.CharField(
        label="Zone that the file states",
        required=False,
        help_text="What it means, such as UTC+01:00, or “none” to ignore it.",
    )
    footer = _choice("Last rows that look like statistics are", reading_options.FOOTERS)
    date_cells = _choice("Dates that a spreadsheet converted", reading_options.DATE_CELLS)
    notes = _choice("Notes beside the readings", reading_options.NOTES)
    first_current = forms.CharField(
        label="Current above the first stated one (mA)",
        required=False,
        help_text="Or “none” to leave those rows out.",
    )
    time_column = forms.ChoiceField(label="Column of the time", required=False)
    channel_column = forms.ChoiceField(
        label="Column that names the channel", required=False, help_text="With one row a channel."
    )

    def __init__(self, acquisition: Acquisition, **options: Any) -> None:
        initial = {
            "channel_column": acquisition.mapping["channel_column"],
            **acquisition.mapping["options"],
        }
        super().__init__(initial=initial, **options)
        names = [column["name"] for column in acquisition.preview.get("columns", [])]
        choices = [*_AUTOMATIC, (NOT_USED, "There is none"), *zip(names, names, strict=True)]
        for name in ("time_column", "channel_column"):
            self.fields[name].choices = choices  # type: ignore[attr-defined]

    def clean(self) -> dict[str, Any]:
        given = {
            name: value for name, value in self.cleaned_data.items() if value not in ("", None)
        }
        # That there is none is for the reader to know, which would otherwise look for one.
        is_named = given.get("channel_column", NOT_USED) != NOT_USED
        return {"channel_column": given.pop("channel_column") if is_named else "", "options": given}


def _input_name(part: str, channel: Channel) -> str:
    """Not by its row: somebody may change the reading options, and the rows, while it is open."""
    return f"{part}_{hashlib.sha256(channel.name.encode()).hexdigest()[:12]}"


class MappingForm(SetupForm):
    current_column = forms.ChoiceField(label="Column of the current", required=False)
    current_unit = forms.ChoiceField(
        label="Its unit", required=False, choices=[("", "–"), *((u, u) for u in MILLIAMPERES)]
    )
    resistor_temperature_column = forms.ChoiceField(
        label="Column of the resistor's temperature", required=False
    )
    remember = forms.ChoiceField(
        label="For later files with these columns from this sender, remember",
        required=False,
        widget=forms.RadioSelect,
        choices=[
            ("columns", "the columns, bridge and resistor"),
            ("everything", "all of this, thermometer and cell too"),
            ("", "nothing"),
        ],
    )

    field_order = [
        *("cell", "bridge", "measured_on", "current_ma", "current_column", "current_unit"),
        *("resistor_temperature_c", "resistor_temperature_column", "is_check", "remember"),
    ]

    def __init__(self, instance: Acquisition, **options: Any) -> None:
        setup = {name: getattr(v, "pk", v) for name, v in instance.setup_with_profile.items()}
        super().__init__(instance=instance, initial=setup, **options)
        self.guess = Mapping.from_json(instance.preview["guess"])
        self.candidates = [Channel(**channel) for channel in instance.preview["candidates"]]
        self.stated_units = instance.preview.get("stated_units", {})
        if stated := instance.preview.get("stated_current"):
            self.fields["current_ma"].help_text = format_html("The file says “{}”.", stated)
        self.serials = instance.preview.get("serials", {})
        # After a doubt, the form shows the choices that raised it.
        is_imported = instance.stage == Acquisition.Stage.INGESTED or not instance.preview.get(
            "doubts"
        )
        self.series = {each.channel: each for each in instance.current_series if is_imported}
        numbers = list(dict.fromkeys((c.column, c.column) for c in self.candidates))
        for name in ("current_column", "resistor_temperature_column"):
            self.fields[name].choices = [("", "None"), *numbers]  # type: ignore[attr-defined]
        self.initial = {
            **self.initial,
            **self.guess.to_json(),
            "remember": "columns" if instance.sender.has_usable_password() else "everything",
        }
        del self.fields["instrument"], self.fields["resistor"]
        self.shared_names = list(self.fields)
        self._add_channel_fields([self._proposed(each, setup) for each in self.candidates])

    def _proposed(self, candidate: Channel, setup: dict[str, Any]) -> dict[str, Any]:
        """A row's unit and equipment: as its series has them, or else as guessed or sent."""
        guess = next((c for c in self.guess.channels if c.name == candidate.name), Channel(""))
        if series := self.series.get(candidate.name):
            equipment = {role: getattr(series, f"{role}_id") for role in OF_A_CHANNEL}
            return asdict(Mapping.from_json(series.source).channels[0]) | equipment
        in_heading = None if guess.unit else self.serials.get(candidate.name)
        sent_thermometer = setup.get("instrument") if len(self.guess.channels) < 2 else None
        return {
            "unit": guess.unit,
            "overrules_file": guess.overrules_file,
            "instrument": guess.instrument or sent_thermometer or in_heading,
            "resistor": guess.resistor or setup.get("resistor"),
        }

    def _add_channel_fields(self, rows: list[dict[str, Any]]) -> None:
        choices_by_part: dict[str, list[tuple[Any, str]]] = {
            "unit": [("", "Not used"), *UNIT_CHOICES]
        }
        for role in OF_A_CHANNEL:
            items = offered(role, [row[role] for row in rows])
            choices_by_part[role] = [("", "–"), *((item.pk, str(item)) for item in items)]
        for candidate, row in zip(self.candidates, rows, strict=True):
            self.fields[_input_name("overrules_file", candidate)] = forms.BooleanField(
                required=False,
                initial=row["overrules_file"],
                widget=forms.CheckboxInput(
                    {"aria-label": f"the file is wrong about {candidate.name}"}
                ),
            )
            for part, choices in choices_by_part.items():
                self.fields[_input_name(part, candidate)] = forms.TypedChoiceField(
                    choices=choices,
                    coerce=str if part == "unit" else int,
                    empty_value=None,
                    required=False,
                    initial=row[part],
                    widget=forms.Select({"aria-label": f"{part} of {candidate.name}"}),
                )

    def visible_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.shared_names]

    def channel_rows(self) -> list[dict[str, Any]]:
        return [
            {"name": channel.name, "stated_unit": self.stated_units.get(channel.name)}
            | {part: self[_input_name(part, channel)] for part in _CHANNEL_PARTS}
            for channel in self.candidates
        ]

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        channels = []
        for candidate in self.candidates:
            row = {part: values.pop(_input_name(part, candidate), None) for part in _CHANNEL_PARTS}
            if row["unit"]:
                channels.append(replace(candidate, **row))
        names = ("current_column", "current_unit", "resistor_temperature_column")
        columns = {name: values.pop(name, "") for name in names}
        mapping = replace(self.guess, channels=tuple(channels), **columns)
        return {**values, "mapping": mapping, "instrument": None, "resistor": None}
