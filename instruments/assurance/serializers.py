from drf_spectacular.utils import extend_schema_serializer
from rest_framework import serializers

from instruments.acquisition.models import Series
from instruments.assurance.models import (
    Alert,
    ApprovalNote,
    Check,
    DriftStatus,
    Policy,
    Subscription,
    Watch,
)
from instruments.register.models import Instrument, RuleChange
from labcal.web.api import Number, RecordSerializer, Related, StrictSerializer


def _compared(name: str, help_text: str) -> Number:
    return Number(
        source=f"check_drift.{name}", read_only=True, allow_null=True, help_text=help_text
    )


class CheckSerializer(RecordSerializer):
    is_corrected = serializers.BooleanField(
        default=True, help_text="For the cell's immersion depth and offset. If not, name the cell."
    )
    unit = serializers.CharField(read_only=True)
    drift = _compared("drift", "Since the calibration in force on that day, in `unit`.")
    u_drift = _compared("u", "Its standard uncertainty.")
    r_tpw_ohm = _compared("r_tpw_ohm", "Corrected, and at the certificate's current.")
    not_comparable_because = serializers.CharField(
        source="check_drift.not_comparable_because", read_only=True, allow_null=True
    )
    not_comparable_code = serializers.CharField(
        source="check_drift.not_comparable_code",
        read_only=True,
        allow_null=True,
        help_text="The same as a code, which stays when the sentence is reworded.",
    )

    class Meta:
        model = Check
        exclude = ["held_because", "held_parameters"]
        read_only_fields = ["series", "reduction"]


class SeriesCheckSerializer(StrictSerializer):
    series = Related(queryset=Series.objects.all())


class HeldChecksSerializer(StrictSerializer):
    instrument = Related(
        queryset=Instrument.objects.all(),
        help_text="The instrument checked, or the cell, resistor or bridge used.",
    )
    series = serializers.ListField(child=serializers.IntegerField(), read_only=True)


class AlertSerializer(RecordSerializer):
    state = serializers.ChoiceField(["new", "escalated", "acknowledged", "closed"], read_only=True)

    class Meta:
        model = Alert
        fields = "__all__"


class AcknowledgeSerializer(StrictSerializer):
    note = serializers.CharField(max_length=500, required=False, allow_blank=True)


# Clients that were generated from the schema name their classes after its components.
@extend_schema_serializer(component_name="Standing")
class DriftStatusSerializer(RecordSerializer):
    class Meta:
        model = DriftStatus
        fields = "__all__"


@extend_schema_serializer(component_name="DriftCourse")
class SequenceSerializer(serializers.Serializer):
    quantity = serializers.ChoiceField(Check.Quantity.choices)
    concern = serializers.CharField(
        help_text="none, limit_before_due, near_limit, step or past_limit."
    )
    headline = serializers.CharField()
    step_text = serializers.CharField()
    trend_text = serializers.CharField()
    checks = serializers.IntegerField(help_text="How many can be compared with the certificate.")
    drift = Number(allow_null=True, help_text="At the last check.")
    step = Number(allow_null=True, help_text="The sum of the steps that stand.")
    rate_per_year = Number(allow_null=True)
    u_rate_per_year = Number(allow_null=True)
    months_to_limit = Number(allow_null=True, help_text="Counted from the calibration.")
    limit_expected_on = serializers.DateField(allow_null=True)


class CertifiedDriftSerializer(serializers.Serializer):
    earlier = serializers.CharField(help_text="The certificate's number.")
    later = serializers.CharField()
    change = Number(help_text="In 10⁻⁶.")
    expanded_u = Number(help_text="At k = 2.")
    rate_per_year = Number()


class DriftSerializer(serializers.Serializer):
    not_charted = serializers.ListField(
        child=serializers.CharField(), help_text="Which checks are not on the chart, and why."
    )
    instrument = serializers.IntegerField()
    unit = serializers.CharField()
    limit = Number()
    courses = SequenceSerializer(source="sequences", many=True)
    group_finding = serializers.CharField()
    check_due_on = serializers.DateField(allow_null=True)
    assigned_months = serializers.IntegerField(allow_null=True)
    recommended_months = serializers.IntegerField(allow_null=True)
    reasoning = serializers.CharField()
    between_certificates = CertifiedDriftSerializer(allow_null=True, help_text="Of a resistor.")


class IntervalSerializer(StrictSerializer):
    interval_months = serializers.IntegerField(min_value=1, max_value=600)
    reason = serializers.CharField(max_length=500)


class WatchSerializer(RecordSerializer):
    class Meta:
        model = Watch
        exclude = ["id", "instrument"]


class PolicySerializer(RecordSerializer):
    class Meta:
        model = Policy
        exclude = ["id"]


class SubscriptionSerializer(StrictSerializer):
    mail = serializers.ChoiceField(Subscription.Mail.choices)
    has_calendar = serializers.BooleanField(read_only=True)


class CalendarAddressSerializer(serializers.Serializer):
    address = serializers.CharField(help_text="Shown only this once.")


class RuleChangeSerializer(RecordSerializer):
    class Meta:
        model = RuleChange
        fields = "__all__"


class ApprovalNoteSerializer(RecordSerializer):
    person = serializers.CharField(source="person.username")

    class Meta:
        model = ApprovalNote
        exclude = ["alert_key"]
