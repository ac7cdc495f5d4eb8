from typing import Any

from django import forms

from instruments.calibration.models import Calibration, Result
from instruments.calibration.models.calibrations import IS_OPEN
from instruments.certificates.choices import LAYOUTS, Choices
from instruments.certificates.country import country_names
from instruments.certificates.models import Certificate, CertificateSettings, Reissue
from instruments.certificates.preferences import IMAGES
from instruments.register.forms import LanguageChoice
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


class SubmissionForm(forms.Form):
    layout = forms.ChoiceField(choices=LAYOUTS)
    has_curve = forms.BooleanField(label="Coefficients", required=False)
    has_curve_uncertainty = forms.BooleanField(label="Chart of U(t)", required=False)
    has_annex = forms.BooleanField(
        label="Annex: the budget and a table of the curve", required=False
    )

    def __init__(self, result: Result, **options: Any) -> None:
        super().__init__(initial=vars(Choices.made(result)), **options)
        self.fields["layout"].required = False
        if not result.outcome.main.curve:
            del self.fields["has_curve"], self.fields["has_curve_uncertainty"]
            self.fields["has_annex"].label = "Annex: the budget"

    def chosen(self) -> dict[str, Any]:
        self.is_valid()
        return self.cleaned_data | {"layout": self.cleaned_data.get("layout") or None}


class SettingsForm(RecordForm):
    logo = forms.FileField(required=False, help_text="A PNG or JPEG image.")
    remove_logo = forms.BooleanField(label="Remove the logo", required=False)
    accreditation_symbol = forms.FileField(
        required=False, help_text="It is printed only if a CMC covers a point of the certificate."
    )
    remove_accreditation_symbol = forms.BooleanField(label="Remove the symbol", required=False)
    language = LanguageChoice("Language, unless a customer has its own", "English")

    sections = {"number_pattern": "Numbers and approval", "paper_size": "The document"}
    field_order = [
        *("number_pattern", "first_number", "needs_second_person"),
        *("paper_size", "country_code", "language", "has_annex", "states_corrections"),
        *(field for name in IMAGES for field in (name, f"remove_{name}")),
    ]

    class Meta(RecordForm.Meta):
        model = CertificateSettings
        exclude = IMAGES
        labels = {"needs_second_person": "A second person approves each certificate"}

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        countries = sorted(country_names().items(), key=lambda each: each[1])
        country = self.fields["country_code"]
        country.widget = forms.Select(choices=[("", "That of the time zone"), *countries])
        country.help_text = "Each certificate's XML states it."
        for name in IMAGES:
            if getattr(self.instance, name) is None:
                del self.fields[f"remove_{name}"]

    def clean(self) -> dict[str, Any]:
        uploads = {name: self.cleaned_data.get(name) for name in IMAGES}
        return self.cleaned_data | {n: each and write_upload(each) for n, each in uploads.items()}
