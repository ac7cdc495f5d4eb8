from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.serializers import BooleanField, CharField, DateField, IntegerField, ListField

from instruments.certificates.tracing.chain import Step
from instruments.certificates.tracing.dcc.importing import ASKABLE
from instruments.certificates.tracing.dcc.result_sets import MOST_RESULT_SETS
from instruments.register.models import CalibrationRecord, Instrument
from instruments.register.models.records import SUB_RANGE_CHOICES
from labcal.files.fields import StoredFileApiField
from labcal.web.api import Number, RecordSerializer, Related, StrictSerializer


class ChainStepSerializer(serializers.Serializer):
    role = CharField()
    instrument = IntegerField(source="instrument.pk")
    name = CharField(source="instrument.short_name")
    origin = CharField(help_text="ours, outside, check, or missing where it had no certificate.")
    document = CharField()
    url = CharField()
    issuer = CharField()
    day = DateField(allow_null=True)
    uncertainty = CharField()
    warning = CharField()
    is_repeated = BooleanField(help_text="Its standards are given at another place.")
    steps = serializers.SerializerMethodField(help_text="What it rests on.")

    @extend_schema_field({"type": "array", "items": {"$ref": "#/components/schemas/ChainStep"}})
    def get_steps(self, step: Step) -> Any:
        return ChainStepSerializer(step.steps, many=True).data


class OffsetSerializer(StrictSerializer):
    offset = Number(required=False, help_text="In mK; in 10⁻⁶ for a resistor or a bridge.")
    since = DateField(required=False, help_text="By default the day of its last good check.")
    until = DateField(required=False)


class ShiftSerializer(serializers.Serializer):
    where = CharField()
    t90_c = Number()
    shift = Number(source="size", help_text="The right result minus the stated one, in `unit`.")
    expanded_u = Number()
    unit = CharField(source="measurand.unit", help_text="mK, or 10⁻⁶ for a resistor's value.")
    shift_mk = Number(allow_null=True, help_text="Null if the unit is not mK.")
    expanded_u_mk = Number(allow_null=True)
    exceeds_u = BooleanField()
    stated_verdict = CharField()
    corrected_verdict = CharField()


class AffectedSerializer(serializers.Serializer):
    certificate = IntegerField(source="certificate.pk", allow_null=True)
    calibration = IntegerField(source="calibration.pk")
    instrument = IntegerField(source="calibration.instrument_id")
    customer = IntegerField(source="calibration.customer_id", allow_null=True)
    name = CharField()
    status = CharField()
    through = ListField(child=CharField())
    severity = CharField()
    worst = ShiftSerializer(allow_null=True, help_text="Against U; null with no estimate.")
    shifts = ShiftSerializer(many=True)
    exceeds_u = BooleanField(allow_null=True)
    stated_conformity = CharField()
    corrected_conformity = CharField()
    changes_conformity = BooleanField(allow_null=True)
    notes = ListField(child=CharField())


class CustomerToTellSerializer(serializers.Serializer):
    customer = IntegerField(source="customer.pk")
    name = CharField(source="customer.name")
    email = CharField(source="customer.email")
    numbers = ListField(child=CharField())
    severity = CharField()


class ImpactSerializer(serializers.Serializer):
    offset = Number(source="suspect.offset", allow_null=True)
    unit = CharField(source="suspect.unit")
    since = DateField(source="suspect.since")
    until = DateField(source="suspect.until")
    basis = CharField(source="suspect.basis", help_text="What its checks say.")
    affected = AffectedSerializer(many=True)
    customers = CustomerToTellSerializer(many=True)


class DccFileSerializer(StrictSerializer):
    file = StoredFileApiField()
    instrument = Related(
        queryset=Instrument.objects.all(), required=False, help_text="By default, by its serial."
    )
    result_set = IntegerField(
        required=False,
        min_value=1,
        max_value=MOST_RESULT_SETS,
        help_text="The number of one of the preview's `result_sets`. By default, the "
        "instrument's own results as it was left.",
    )


class DccImportSerializer(DccFileSerializer, RecordSerializer):
    """The further fields are for what the preview says is `asked`."""

    sub_ranges = ListField(child=serializers.ChoiceField(SUB_RANGE_CHOICES), required=False)
    offset_includes_isotopes = BooleanField(required=False, allow_null=True)

    class Meta:
        model = CalibrationRecord
        fields = ["file", "instrument", "result_set", "sub_ranges", *ASKABLE]


class ResultSetSerializer(serializers.Serializer):
    number = IntegerField()
    name = CharField()
    state = CharField(source="subject.state", help_text="as found, as left, or empty.")
    serials = ListField(child=CharField(), help_text="Of the items that the DCC gives it to.")
    fault = CharField(help_text="Why it cannot be imported, if so.")


class DccPreviewSerializer(serializers.Serializer):
    version = CharField(source="dcc.version")
    certificate_number = CharField(source="dcc.number")
    issuer = CharField(source="dcc.issuer")
    calibrated_on = DateField(source="dcc.calibrated_on")
    item = CharField(source="item.name", default="")
    serials = ListField(child=CharField(), source="dcc.serials")
    instrument = IntegerField(source="instrument.pk", allow_null=True)
    result_sets = ResultSetSerializer(many=True)
    result_set = IntegerField(source="chosen.number", allow_null=True, help_text="The one shown.")
    values = serializers.DictField(help_text="Named as in a calibration record.")
    asked = ListField(child=CharField(), help_text="What the import must be given.")
    notes = ListField(child=CharField(), help_text="What is not taken over, and other cautions.")
