from collections.abc import Mapping, Sequence
from typing import Any

from django import forms
from django.conf import settings
from django.core.exceptions import ValidationError

from instruments.register.models import Instrument
from instruments.spreadsheets.instrument_names import InstrumentNames
from instruments.spreadsheets.old_certificates.importing import Entry


class _FilesInput(forms.FileInput):
    allow_multiple_selected = True


class _FilesField(forms.Field):
    def __init__(self, attributes: Mapping[str, Any], **options: Any) -> None:
        limits = {
            "data-most-files": settings.DATA_UPLOAD_MAX_NUMBER_FILES,
            "data-most-total-bytes": settings.MAX_UPLOAD_BYTES,
        }
        super().__init__(widget=_FilesInput({**limits, **attributes}), required=False, **options)


class CertificatesForm(forms.Form):
    chosen = _FilesField({"accept": ".zip,.pdf"}, label="A zip archive, or PDFs")
    folder = _FilesField(
        {"webkitdirectory": True},
        label="Or a folder",
        help_text="If the serial numbers are in the names of its subfolders, send it as a zip.",
    )

    def clean(self) -> dict[str, Any]:
        return {"files": [*self.cleaned_data["chosen"], *self.cleaned_data["folder"]]}


class AssignmentsForm(forms.Form):
    """One page of the preview, where each file's instrument can be written."""

    def __init__(
        self, entries: Sequence[Entry], instruments: Mapping[int, Instrument], **options: Any
    ) -> None:
        super().__init__(**options)
        for entry in entries:
            if not entry["problem"]:
                instrument = instruments.get(entry["instrument"])
                self.fields[f"file_{entry['number']}"] = forms.CharField(
                    required=False,
                    max_length=400,
                    initial=instrument.serial if instrument else "",
                    widget=forms.TextInput({"aria-label": f"Serial number for {entry['path']}"}),
                )

    def clean(self) -> dict[str, Any]:
        typed = {n: self.cleaned_data.get(n, "") for n in self.changed_data if n in self.data}
        names, instruments = InstrumentNames(), {}
        for name, text in typed.items():
            try:
                instruments[int(name.removeprefix("file_"))] = (
                    names.find(text, name) if text else None
                )
            except ValidationError as refusal:
                self.add_error(None, refusal)
        return {"instruments": instruments}
