"""A result's checks, as the API gives them."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from instruments.calibration.changed_standards import changed_standards
from instruments.calibration.checklist import checklist, was_checked
from instruments.calibration.models import Result
from instruments.engine.change_words import measurand_of


class CheckFigureSerializer(serializers.Serializer):
    name = serializers.CharField()
    size = serializers.FloatField()
    limit = serializers.FloatField()
    unit = serializers.CharField()
    is_least = serializers.BooleanField(help_text="The size must reach the limit.")
    link = serializers.CharField()


class AcceptanceSerializer(serializers.Serializer):
    text = serializers.CharField()
    accepted_by = serializers.CharField()
    justification = serializers.CharField()


class CheckRowSerializer(serializers.Serializer):
    criterion = serializers.CharField(help_text="Unlike its heading, it never changes.")
    heading = serializers.CharField(source="criterion.heading")
    state = serializers.CharField(help_text="passed, to_be_noted, accepted or not_applicable")
    figures = CheckFigureSerializer(many=True, help_text="The tightest first.")
    remarks = serializers.ListField(child=serializers.CharField())
    warnings = serializers.ListField(child=serializers.CharField())
    accepted = AcceptanceSerializer(many=True)


class ChangeAtPointSerializer(serializers.Serializer):
    point = serializers.CharField()
    size = serializers.FloatField()
    expanded_u = serializers.FloatField(help_text="At k = 2.")


class ItemChangeSerializer(serializers.Serializer):
    certificate_number = serializers.CharField(source="inputs.earlier.certificate_number")
    calibrated_on = serializers.DateField(source="inputs.earlier.calibrated_on")
    unit = serializers.SerializerMethodField()
    points = ChangeAtPointSerializer(source="outcome.changes", many=True)

    def get_unit(self, result: Result) -> str:
        return measurand_of(result.outcome).unit


class StandardChangeSerializer(serializers.Serializer):
    when = serializers.DateTimeField()
    who = serializers.CharField()
    what = serializers.CharField()
    reason = serializers.CharField()
    is_confirmed = serializers.BooleanField(allow_null=True)


class ChangedStandardSerializer(serializers.Serializer):
    instrument = serializers.IntegerField(source="standard.pk")
    name = serializers.CharField(source="standard.short_name")
    used_on = serializers.DateField()
    changes = StandardChangeSerializer(many=True)


class ChecksSerializer(serializers.Serializer):
    was_checked = serializers.SerializerMethodField(
        help_text="False for a result that was made before these checks."
    )
    checks = serializers.SerializerMethodField()
    item_change = serializers.SerializerMethodField(help_text="Since its last certificate.")
    changed_standards = serializers.SerializerMethodField(help_text="Since the measurement.")

    def get_was_checked(self, result: Result) -> bool:
        return was_checked(result)

    @extend_schema_field(CheckRowSerializer(many=True))
    def get_checks(self, result: Result) -> Any:
        return CheckRowSerializer(checklist(result), many=True).data

    @extend_schema_field(ItemChangeSerializer(allow_null=True))
    def get_item_change(self, result: Result) -> Any:
        return ItemChangeSerializer(result).data if result.inputs.earlier else None

    @extend_schema_field(ChangedStandardSerializer(many=True))
    def get_changed_standards(self, result: Result) -> Any:
        return ChangedStandardSerializer(changed_standards(result), many=True).data
