from typing import Any

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from instruments.acquisition.models import Acquisition
from instruments.calibration.links import with_pages
from instruments.calibration.models import (
    Calibration,
    Deviation,
    Measurement,
    Purpose,
    Result,
    Run,
    RunItem,
    RunReading,
    SetPoint,
    TypedValue,
)
from instruments.engine.findings import Finding, Weight
from instruments.engine.method import method_labels
from instruments.register.models import Instrument
from its90 import SUB_RANGES
from labcal.web.api import Number, RecordSerializer, Related, StrictSerializer

_SET_BY_THE_SERVICE = ["result", "job", "copied_from"]


class MeasurementSerializer(RecordSerializer):
    class Meta:
        model = Measurement
        exclude = ["calibration"]


class MeasurementsSerializer(StrictSerializer):
    measurements = MeasurementSerializer(many=True)


class TypedValueSerializer(RecordSerializer):
    class Meta:
        model = TypedValue
        fields = ["row", "point", "value"]


class TypedValuesSerializer(StrictSerializer):
    values = TypedValueSerializer(many=True)


class DeviationSerializer(RecordSerializer):
    class Meta:
        model = Deviation
        exclude = ["id", "calibration"]


class ProblemSerializer(serializers.Serializer):
    text = serializers.CharField(source="sentence")
    kind = serializers.SerializerMethodField(help_text="missing, budget, standard or error")
    code = serializers.CharField(
        help_text="The kind of finding. Unlike its text, it never changes."
    )
    parameters = serializers.DictField()
    key = serializers.CharField(help_text="Names this finding, to accept it as a deviation.")

    def get_kind(self, finding: Finding) -> str:
        return "standard" if finding.weight == Weight.BLOCK else finding.weight


class CalibrationDetailsSerializer(RecordSerializer):
    sub_ranges = serializers.ListField(
        child=serializers.ChoiceField(list(SUB_RANGES)), required=False
    )

    class Meta:
        model = Calibration
        exclude = ["instrument", "method", "revision", "problems", *_SET_BY_THE_SERVICE]


class CalibrationSerializer(CalibrationDetailsSerializer):
    method = serializers.ChoiceField(list(method_labels().items()), required=False)
    status = serializers.ChoiceField(Calibration.Status.choices, read_only=True)
    problems = ProblemSerializer(source="findings", many=True, read_only=True)
    measurements = MeasurementSerializer(many=True, required=False)
    typed_values = TypedValueSerializer(many=True, read_only=True)
    deviations = DeviationSerializer(many=True, read_only=True)

    class Meta:
        model = Calibration
        exclude = ["revision", "earlier_stops"]
        read_only_fields = _SET_BY_THE_SERVICE


@extend_schema_field(OpenApiTypes.ANY)
class _WithPages(serializers.Field):
    """A part of a result as it is stored, with the page of each link."""

    def get_attribute(self, result: Result) -> Any:
        return with_pages(getattr(result, f"{self.field_name}_json"), result.reduction_pages)

    def to_representation(self, value: Any) -> Any:
        return value


class ResultSerializer(RecordSerializer):
    inputs = _WithPages()
    outcome = _WithPages()
    particulars = serializers.JSONField(source="particulars_json")
    warnings = serializers.ListField(child=serializers.CharField())

    class Meta:
        model = Result
        exclude = ["inputs_json", "outcome_json", "particulars_json"]


class RunReadingSerializer(RecordSerializer):
    class Meta:
        model = RunReading
        exclude = ["id", "set_point"]


class SetPointSerializer(RecordSerializer):
    readings = RunReadingSerializer(many=True)

    class Meta:
        model = SetPoint
        fields = "__all__"


class RunItemSerializer(RecordSerializer):
    class Meta:
        model = RunItem
        fields = "__all__"


_IDS = serializers.ListField(child=serializers.IntegerField())


class RunSerializer(RecordSerializer):
    references = serializers.SerializerMethodField()
    uploads = serializers.SerializerMethodField()
    items = RunItemSerializer(many=True)
    set_points = SetPointSerializer(many=True)

    class Meta:
        model = Run
        exclude = ["revision"]

    @extend_schema_field(_IDS)
    def get_references(self, run: Run) -> Any:
        return [each.instrument_id for each in run.references.all()]

    @extend_schema_field(_IDS)
    def get_uploads(self, run: Run) -> Any:
        return [each.acquisition_id for each in run.uploads.all()]


class RunChangeSerializer(RecordSerializer):
    references = serializers.ListField(child=Related(queryset=Instrument.objects.all()))
    uploads = serializers.ListField(
        child=Related(queryset=Acquisition.objects.all()), required=False
    )

    class Meta:
        model = Run
        exclude = ["revision", "job"]


class NewRunSerializer(RunChangeSerializer):
    items = serializers.ListField(child=Related(queryset=Instrument.objects.all()), required=False)
    purpose = serializers.ChoiceField(Purpose.choices[:2], required=False)
    details = CalibrationDetailsSerializer(
        required=False, help_text="For items with no open calibration."
    )


class TypedSetPointsSerializer(StrictSerializer):
    measured_on = serializers.DateField()
    rows = serializers.ListField(
        child=serializers.ListField(child=Number()),
        help_text="A set point a row: references, then items.",
    )
    references_in_celsius = serializers.BooleanField(required=False)
    references_current_ma = Number(
        required=False,
        allow_null=True,
        min_value=0,
        help_text="At which their ohms hold; 0 if they are corrected to zero current.",
    )


class LeaveOutSerializer(StrictSerializer):
    reason = serializers.CharField(
        max_length=500, allow_blank=True, help_text="Empty to use it again."
    )
