from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from instruments.register.models import (
    Attachment,
    CalibrationRecord,
    Coefficients,
    Customer,
    Instrument,
    LogEntry,
    RecordPoint,
)
from instruments.register.records import MOST_POINTS
from instruments.register.standing import due_after, unfit_reasons
from labcal.files.fields import StoredFileApiField, StoredFileSerializer
from labcal.laboratory.models import today
from labcal.web.api import Number, RecordSerializer, StrictSerializer


class CustomerSerializer(RecordSerializer):
    class Meta:
        model = Customer
        fields = "__all__"


class InstrumentSerializer(RecordSerializer):
    due_on = serializers.SerializerMethodField(help_text="By `interval_months` as it is entered.")
    due_on_in_force = serializers.DateField(
        source="due_on",
        read_only=True,
        allow_null=True,
        help_text="It differs while a longer interval awaits confirmation.",
    )

    class Meta:
        model = Instrument
        fields = "__all__"

    @extend_schema_field(serializers.DateField(allow_null=True))
    def get_due_on(self, instrument: Instrument) -> str | None:
        due_on = instrument.due_on
        if instrument.held_interval_months:
            due_on = due_after(instrument, instrument.current_record, instrument.interval_months)
        return due_on.isoformat() if due_on else None


class InstrumentChangeSerializer(InstrumentSerializer):
    reason = serializers.CharField(
        write_only=True,
        required=False,
        max_length=500,
        help_text="Logged with a change of status, owner, interval or limit.",
    )


class LogEntrySerializer(RecordSerializer):
    class Meta:
        model = LogEntry
        fields = "__all__"


class AttachmentSerializer(RecordSerializer):
    file = StoredFileApiField()
    stored = StoredFileSerializer(source="file", read_only=True)

    class Meta:
        model = Attachment
        fields = "__all__"


class PointSerializer(RecordSerializer):
    expanded_u_mk = Number(required=False, help_text="The record's, if left out.")

    class Meta:
        model = RecordPoint
        exclude = ["id", "record"]


class SubRangeSerializer(RecordSerializer):
    coefficients = serializers.DictField(child=Number(), source="by_name")

    class Meta:
        model = Coefficients
        fields = ["sub_range", "low_c", "high_c", "coefficients", "is_fitted_here"]


class CoefficientsField(serializers.DictField):
    child = serializers.DictField(child=Number())

    def get_attribute(self, record: CalibrationRecord) -> dict[str, dict[str, float]]:
        return {row.sub_range: row.by_name for row in record.coefficient_sets.all()}


class CalibrationRecordSerializer(RecordSerializer):
    document = StoredFileSerializer(read_only=True, allow_null=True)
    coefficients = CoefficientsField(
        required=False,
        help_text='By sub-range: {"TPW-Zn": {"a": …, "b": …}}. Give {} to fit one to the points.',
    )
    sub_ranges = SubRangeSerializer(source="coefficient_sets", many=True, read_only=True)
    points = PointSerializer(many=True, required=False, max_length=MOST_POINTS)  # type: ignore[call-arg]

    class Meta:
        model = CalibrationRecord
        fields = "__all__"


class DocumentSerializer(StrictSerializer):
    document = StoredFileApiField()


class RecordInForceSerializer(CalibrationRecordSerializer):
    class Meta:
        model = CalibrationRecord
        exclude = ["instrument", "void_reason"]


class CurrentCoefficientsSerializer(RecordSerializer):
    fit_for_use = serializers.SerializerMethodField()
    reasons = serializers.SerializerMethodField(help_text="Why it is not fit for use.")
    record = RecordInForceSerializer(source="current_record", allow_null=True)

    class Meta:
        model = Instrument
        fields = [
            *("id", "kind", "manufacturer", "model", "serial", "status", "due_on"),
            *("fit_for_use", "reasons", "record"),
        ]

    def get_fit_for_use(self, instrument: Instrument) -> bool:
        return not self.get_reasons(instrument)

    @extend_schema_field(serializers.ListField(child=serializers.CharField()))
    def get_reasons(self, instrument: Instrument) -> list[str]:
        return unfit_reasons(instrument, today())
