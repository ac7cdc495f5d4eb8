from rest_framework import serializers

from instruments.calibration.models import Calibration
from instruments.certificates.choices import LAYOUTS
from instruments.certificates.models import Certificate, CertificateSettings, Reissue
from labcal.files.fields import StoredFileApiField, StoredFileSerializer
from labcal.web.api import ReasonSerializer, RecordSerializer, Related, StrictSerializer


class CertificateSerializer(serializers.ModelSerializer):
    instrument = serializers.IntegerField(source="calibration.instrument_id")
    submitted_by = serializers.CharField(source="submitted_by.username")
    reviewed_by = serializers.CharField(source="reviewed_by.username", allow_null=True)
    replaces_as = serializers.CharField(source="heading.replaces_as")
    replaces_because = serializers.CharField(source="heading.replaces_because")
    withdrawn_because = serializers.CharField(source="withdrawal.reason", allow_null=True)
    waiting_because = serializers.CharField(
        allow_blank=True, help_text="Why it is still `issuing`, if something holds it up."
    )
    verification_url = serializers.CharField(source="heading.verification_url")
    warnings = serializers.ListField(child=serializers.CharField(), source="result.warnings")
    conformity = serializers.CharField(
        source="result.outcome_json.conformity.verdict",
        allow_null=True,
        help_text="The verdict, if it has a statement of conformity.",
    )
    draft = StoredFileSerializer(allow_null=True)
    pdf = StoredFileSerializer(allow_null=True)
    dcc = StoredFileSerializer(allow_null=True)
    evidence = StoredFileSerializer(allow_null=True)

    class Meta:
        model = Certificate
        exclude = ["heading_json", "public_key", "number_series", "sequence"]


def _option(what: str) -> serializers.BooleanField:
    help_text = f"{what} If left out, a working thermometer has none."
    return serializers.BooleanField(required=False, allow_null=True, help_text=help_text)


class SubmissionSerializer(StrictSerializer):
    calibration = Related(queryset=Calibration.objects.all())
    layout = serializers.ChoiceField(
        list(LAYOUTS), required=False, help_text="If left out, short for a working thermometer."
    )
    has_curve = _option("The coefficients.")
    has_curve_uncertainty = _option("The chart of U(t).")
    has_annex = _option(
        "The budget, and a table of the curve. For a standard, the settings decide."
    )


class ApprovalSerializer(StrictSerializer):
    password = serializers.CharField(trim_whitespace=False, max_length=4096)


class ReissueSerializer(ReasonSerializer):
    kind = serializers.ChoiceField(Reissue.Kind.choices)
    calibration = Related(
        queryset=Calibration.objects.all(),
        required=False,
        help_text="For a replacement by new measurements. If left out, a copy is made.",
    )


class CertificateSettingsSerializer(RecordSerializer):
    logo = StoredFileApiField(required=False, help_text="A PNG or JPEG image.")
    remove_logo = serializers.BooleanField(required=False, write_only=True)
    stored_logo = StoredFileSerializer(source="logo", read_only=True, allow_null=True)
    accreditation_symbol = StoredFileApiField(required=False, help_text="A PNG or JPEG image.")
    remove_accreditation_symbol = serializers.BooleanField(required=False, write_only=True)
    stored_accreditation_symbol = StoredFileSerializer(
        source="accreditation_symbol", read_only=True, allow_null=True
    )

    class Meta:
        model = CertificateSettings
        exclude = ["id"]
