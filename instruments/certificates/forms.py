from typing import Any

from django import forms

from instruments.calibration.models import Calibration
from instruments.calibration.models.calibrations import IS_OPEN
from instruments.certificates.country import country_names
from instruments.certificates.models import Certificate, CertificateSettings, Reissue
from labcal.files.storage import write_upload
from labcal.web.forms import ReasonForm, RecordForm


class ApprovalForm(forms.Form):
    password = forms.CharField(
        label="Your password",
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "current-password"}),
        help_text="It stands for your signature.",
    )


class ReissueForm(ReasonForm):
    kind = forms.ChoiceField(
        label="The new certificate is",
        widget=forms.RadioSelect,
        initial=Reissue.Kind.AMENDMENT,
        choices={
            Reissue.Kind.AMENDMENT: "an amendment: something is put right",
            Reissue.Kind.REPLACEMENT: "a replacement: the work is done anew",
        },
    )
    calibration = forms.ModelChoiceField(
        Calibration.objects.none(),
        label="It rests on",
        required=False,
        empty_label="a copy of the same calibration",
    )
    field_order = ["kind", "calibration", "reason"]

    def __init__(self, certificate: Certificate, **options: Any) -> None:
        super().__init__(**options)
        self.fields["reason"].help_text = "Printed on the new certificate."
        others = certificate.instrument.calibrations.filter(IS_OPEN, reissue=None)
        if others.exists():
            self.fields["calibration"].queryset = others  # type: ignore[attr-defined]
        else:
            del self.fields["calibration"]


class SettingsForm(RecordForm):
    logo = forms.FileField(required=False, help_text="A PNG or JPEG image.")
    remove_logo = forms.BooleanField(label="Remove the logo", required=False)

    sections = {"number_pattern": "Numbers and approval", "paper_size": "The document"}
    field_order = [
        *("number_pattern", "first_number", "needs_second_person"),
        *("paper_size", "country_code", "has_annex", "logo", "remove_logo"),
    ]

    class Meta(RecordForm.Meta):
        model = CertificateSettings
        exclude = ["logo"]
        labels = {"needs_second_person": "A second person approves each certificate"}

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        countries = sorted(country_names().items(), key=lambda each: each[1])
        country = self.fields["country_code"]
        country.widget = forms.Select(choices=[("", "That of the time zone"), *countries])
        country.help_text = "Each certificate's XML states it."
        if self.instance.logo_id is None:
            del self.fields["remove_logo"]

    def clean_logo(self) -> Any:
        upload = self.cleaned_data["logo"]
        return write_upload(upload) if upload else None
