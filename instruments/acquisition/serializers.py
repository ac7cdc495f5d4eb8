import json
from typing import Any

from django.urls import reverse
from rest_framework import serializers

from instruments.acquisition.mapping import Channel, Mapping
from instruments.acquisition.models import (
    EQUIPMENT_KINDS,
    SETUP_FIELDS,
    Acquisition,
    Profile,
    Reduction,
    Series,
)
from instruments.acquisition.quantities import UNITS
from instruments.acquisition.reading import canonical_unit
from instruments.acquisition.reading.units import MILLIAMPERES
from instruments.acquisition.reduce import PROCESSES
from instruments.register.models import Instrument, Status
from its90.reduction import METHODS
from labcal.files.fields import StoredFileApiField, StoredFileSerializer
from labcal.files.storage import write_chunks
from labcal.web.api import Number, RecordSerializer, StrictSerializer


class ReductionSerializer(RecordSerializer):
    unit = serializers.CharField(allow_blank=True)

    class Meta:
        model = Reduction
        exclude = ["labels", "outline", "has_own_reason", "warning_codes"]


class SeriesSerializer(RecordSerializer):
    unit = serializers.CharField(allow_blank=True)
    reduction = ReductionSerializer(allow_null=True)

    class Meta:
        model = Series
        exclude = [
            "readings",
            "source",
            "settings",
            "reason",
            "carried_reason",
            "not_carried_over",
            "most_rows_lost",
        ]


class AcquisitionSerializer(RecordSerializer):
    url = serializers.SerializerMethodField(help_text="Poll it until `status` is not `working`.")
    status = serializers.ChoiceField(Acquisition.Status.choices)
    error = serializers.CharField(allow_blank=True)
    file = StoredFileSerializer()
    sender = serializers.CharField(source="sender.username")
    series = SeriesSerializer(source="current_series", many=True)

    class Meta:
        model = Acquisition
        exclude = ["stage", "revision", "is_confirmed", "remember"]

    def get_url(self, acquisition: Acquisition) -> str:
        path = reverse("api:acquisitions-detail", args=[acquisition.pk])
        return str(
            self.context["request"].build_absolute_uri(f"{path}?receipt={acquisition.receipt}")
        )


class UnitField(serializers.ChoiceField):
    """Takes `ohm` for Ω and `degC` for °C, since a shell script is best kept to ASCII."""

    def to_internal_value(self, data: Any) -> Any:
        return super().to_internal_value(canonical_unit(str(data)) or data)


class ContextSerializer(RecordSerializer):
    """Equipment goes by its id or, for a PC that cannot list the register, by its serial number."""

    instrument_serial = serializers.CharField(required=False)
    cell_serial = serializers.CharField(required=False)
    resistor_serial = serializers.CharField(required=False)
    bridge_serial = serializers.CharField(required=False)

    class Meta:
        model = Acquisition
        fields = [*SETUP_FIELDS, *(f"{name}_serial" for name in EQUIPMENT_KINDS), "measured_on"]

    def validate(self, values: dict[str, Any]) -> dict[str, Any]:
        for name, kinds in EQUIPMENT_KINDS.items():
            if serial := values.pop(f"{name}_serial", None):
                found = Instrument.objects.filter(kind__in=kinds, serial__iexact=serial)
                matches = list(found.exclude(status=Status.RETIRED))
                if len(matches) != 1 or values.setdefault(name, matches[0]) != matches[0]:
                    problem = f"{len(matches)} match “{serial}”; it must name one, and one only."
                    raise serializers.ValidationError(
                        {
                            f"{name}_serial": problem
                            if matches
                            else f"No {name} has the serial number “{serial}”."
                        }
                    )
        return values


class ColumnsSerializer(ContextSerializer):
    channel_column = serializers.CharField(required=False, allow_blank=True)
    current_column = serializers.CharField(required=False, allow_blank=True)
    current_unit = UnitField(list(MILLIAMPERES), required=False, allow_blank=True)
    resistor_temperature_column = serializers.CharField(required=False, allow_blank=True)
    options = serializers.JSONField(required=False, help_text="Reading options, as an object.")

    MAPPING_FIELDS = [
        *("channel_column", "current_column", "current_unit"),
        *("resistor_temperature_column", "options"),
    ]

    def validate_options(self, options: Any) -> Any:
        if not isinstance(options, dict):
            raise serializers.ValidationError('Give an object, such as {"date_order": "dmy"}.')
        return options

    def take_mapping_fields(self, values: dict[str, Any]) -> dict[str, Any]:
        return {name: values.pop(name) for name in self.MAPPING_FIELDS if name in values}


class UploadSerializer(ColumnsSerializer):
    file = StoredFileApiField(required=False, allow_empty_file=True)
    readings = serializers.JSONField(
        required=False, help_text='In place of a file: [{"time": "…", "ratio": …}, …].'
    )
    column = serializers.CharField(required=False, help_text="The column of the readings.")
    unit = UnitField(list(UNITS), required=False, help_text="What that column holds.")

    class Meta(ContextSerializer.Meta):
        fields = [
            *("file", "readings", "column", "unit"),
            *ContextSerializer.Meta.fields,
            *ColumnsSerializer.MAPPING_FIELDS,
        ]

    def validate(self, values: dict[str, Any]) -> dict[str, Any]:
        values = super().validate(values)
        if ("file" in values) == ("readings" in values):
            raise serializers.ValidationError("Send either a `file` or `readings`.")
        if "readings" in values:
            try:
                batch = json.dumps({"readings": values.pop("readings")}).encode()
            except RecursionError:
                raise serializers.ValidationError(
                    {"readings": "It is nested too deeply."}
                ) from None
            values["file"] = write_chunks("readings.json", [batch])
        column, unit = values.pop("column", ""), values.pop("unit", "")
        columns = self.take_mapping_fields(values)
        if not column and (unit or any(columns[name] for name in columns if name != "options")):
            raise serializers.ValidationError({"column": "Name the column of the readings too."})
        channels = (Channel(column, unit),) if column else ()
        return {**values, "mapping": Mapping(channels, **columns)}


class ChannelSerializer(StrictSerializer):
    column = serializers.CharField()
    unit = UnitField(list(UNITS))
    label = serializers.CharField(required=False, allow_blank=True)  # type: ignore[assignment]
    instrument = serializers.IntegerField(required=False, allow_null=True, max_value=2**63 - 1)
    resistor = serializers.IntegerField(required=False, allow_null=True, max_value=2**63 - 1)
    overrules_file = serializers.BooleanField(
        required=False, help_text="`unit` holds although the file states another."
    )


class ConfirmSerializer(ColumnsSerializer):
    """What is left out is taken from the preview's `guess`."""

    channels = ChannelSerializer(many=True, required=False)

    class Meta(ContextSerializer.Meta):
        fields = [
            "channels",
            "remember",
            *ContextSerializer.Meta.fields,
            *ColumnsSerializer.MAPPING_FIELDS,
        ]

    def validate(self, values: dict[str, Any]) -> dict[str, Any]:
        values = super().validate(values)
        changes = self.take_mapping_fields(values)
        if "channels" in values:
            changes["channels"] = values.pop("channels")
        return {**values, "changes": changes}


class SpanSerializer(StrictSerializer):
    start_s = Number()
    end_s = Number()


class SettingsSerializer(StrictSerializer):
    process = serializers.ChoiceField(list(PROCESSES.items()), required=False)
    method = serializers.ChoiceField(list(METHODS.items()), required=False)
    window = SpanSerializer(required=False, allow_null=True)
    excluded_readings = serializers.ListField(
        child=serializers.IntegerField(min_value=0), required=False, help_text="Counted from 0."
    )
    excluded_spans = SpanSerializer(many=True, required=False)
    leave_out_outliers = serializers.BooleanField(required=False)
    working_current_ma = Number(required=False, allow_null=True)
    wait_after_change_s = Number(required=False)


class ReduceSerializer(ContextSerializer):
    reason = serializers.CharField(max_length=500)
    settings = SettingsSerializer(required=False)

    class Meta(ContextSerializer.Meta):
        fields = ["reason", "settings", *ContextSerializer.Meta.fields]


class ProfileSerializer(RecordSerializer):
    class Meta:
        model = Profile
        exclude = ["statements", "follows_serials"]
