from typing import Any

from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import mixins, serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from instruments.certificates.look_back import display, running
from instruments.certificates.models import Doubt, LookBack
from labcal.accounts.roles import Role
from labcal.web.api import BaseViewSet, ReadViewSet, StrictSerializer, validated


class LookBackSerializer(serializers.ModelSerializer):
    started_by = serializers.CharField(source="started_by.username", allow_null=True)
    concluded_by = serializers.CharField(source="concluded_by.username", allow_null=True)
    listed = serializers.SerializerMethodField(help_text="How many certificates, by kind.")

    class Meta:
        model = LookBack
        exclude = ["last_examined"]

    @extend_schema_field(serializers.DictField(child=serializers.IntegerField()))
    def get_listed(self, look_back: Any) -> dict[str, int]:
        return {kind: getattr(look_back, kind) for kind in Doubt.Kind.values}


class ConclusionSerializer(StrictSerializer):
    conclusion = serializers.CharField(max_length=2000)


class DoubtCauseSerializer(serializers.Serializer):
    code = serializers.CharField()
    text = serializers.CharField()
    link = serializers.CharField()


class GrowthSerializer(serializers.Serializer):
    where = serializers.CharField()
    of = serializers.CharField(help_text="point, value (U of R) or curve")
    stated = serializers.FloatField()
    now = serializers.FloatField()
    unit = serializers.CharField()
    cause = serializers.CharField()


class DoubtSerializer(serializers.ModelSerializer):
    number = serializers.CharField(source="certificate.number")
    instrument = serializers.IntegerField(source="certificate.calibration.instrument_id")
    customer = serializers.IntegerField(
        source="certificate.calibration.customer_id", allow_null=True
    )
    kind = serializers.CharField(help_text="stopped, larger_u or not_recomputed")
    causes = DoubtCauseSerializer(many=True)
    growths = GrowthSerializer(many=True, help_text="The largest first.")

    class Meta:
        model = Doubt
        fields = "__all__"


class LookBackCustomerSerializer(serializers.Serializer):
    customer = serializers.IntegerField(source="customer.pk")
    name = serializers.CharField(source="customer.name")
    email = serializers.CharField(source="customer.email")
    address = serializers.CharField(source="customer.address")
    stopped = serializers.ListField(child=serializers.CharField())
    larger_u = serializers.ListField(child=serializers.CharField())


class LookBackViewSet(ReadViewSet):
    """Passes over the certificates in force, newest first. Poll until `finished_at` is set."""

    queryset = display.listed_look_backs()
    serializer_class = LookBackSerializer
    write_role = Role.REVIEWER

    @extend_schema(request=None, responses={201: LookBackSerializer})
    def create(self, request: Request) -> Response:
        """Hold every certificate in force against today's checks and budget terms."""
        return self.respond(running.start_look_back(self.caller), status.HTTP_201_CREATED)

    @extend_schema(responses=LookBackCustomerSerializer(many=True))
    @action(detail=True, pagination_class=None)
    def customers(self, request: Request, pk: str) -> Response:
        """Those who hold a certificate that would be stopped or get a larger U."""
        customers = display.customers_to_tell(self.get_object())
        return Response(LookBackCustomerSerializer(customers, many=True).data)

    @extend_schema(request=ConclusionSerializer)
    @action(detail=True, methods=["post"])
    def conclude(self, request: Request, pk: str) -> Response:
        values = validated(ConclusionSerializer, request)
        return self.respond(running.conclude_look_back(self.get_object(), self.caller, **values))


class DoubtViewSet(mixins.ListModelMixin, BaseViewSet):
    """The certificates that look-backs list, each with its causes and the growth of its U."""

    queryset = display.listed_doubts().order_by("-look_back_id", "certificate_id")
    serializer_class = DoubtSerializer
    filterset_fields = ["look_back", "certificate", "kind"]
