"""Further routes under instruments/ and certificates/, and the import of DCCs."""

from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework import status
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from instruments.certificates.models import Certificate
from instruments.certificates.tracing import serializers
from instruments.certificates.tracing.chain import chain_of
from instruments.certificates.tracing.dcc.importing import import_dcc, preview_dcc
from instruments.certificates.tracing.dcc.reading import read_dcc
from instruments.certificates.tracing.dossier import dossier_response
from instruments.certificates.tracing.impact import display
from instruments.certificates.tracing.impact.assessing import Impact, assess_impact
from instruments.certificates.tracing.impact.suspect import suspect_for
from instruments.register.models import Instrument
from instruments.register.serializers import CalibrationRecordSerializer
from labcal.web.api import BaseViewSet, file_schema, routes, validated

_takes_offset = extend_schema(parameters=[serializers.OffsetSerializer])


class HistoryViewSet(BaseViewSet):
    queryset = Instrument.objects.all()

    def _impact(self) -> Impact:
        given = serializers.OffsetSerializer(data=self.request.query_params)
        given.is_valid(raise_exception=True)
        return assess_impact(suspect_for(self.get_object(), **given.validated_data))

    @_takes_offset
    @action(detail=True, serializer_class=serializers.ImpactSerializer)
    def impact(self, request: Request, pk: str) -> Response:
        """The results that rest on this standard, and how far its offset moves each."""
        return Response(serializers.ImpactSerializer(self._impact()).data)

    @_takes_offset
    @file_schema("text/csv")
    @action(detail=True, url_path="impact/results")
    def results_csv(self, request: Request, pk: str) -> HttpResponse:
        """The affected results as CSV."""
        return display.results_csv(self._impact())

    @_takes_offset
    @file_schema("text/csv")
    @action(detail=True, url_path="impact/customers")
    def customers_csv(self, request: Request, pk: str) -> HttpResponse:
        """The customers to tell, as CSV."""
        return display.customers_csv(self._impact())

    @file_schema("application/pdf")
    @action(detail=True)
    def dossier(self, request: Request, pk: str) -> HttpResponse:
        """The instrument's whole history."""
        return dossier_response(self.get_object())


class ChainViewSet(BaseViewSet):
    queryset = Certificate.objects.all()
    serializer_class = serializers.ChainStepSerializer

    @action(detail=True)
    def traceability(self, request: Request, pk: str) -> Response:
        """The chain through its standards to outside certificates, each step with its U."""
        return Response(self.get_serializer(chain_of(self.get_object())).data)


class DccImportViewSet(BaseViewSet):
    parser_classes = [MultiPartParser]
    serializer_class = serializers.DccImportSerializer

    @extend_schema(responses={201: CalibrationRecordSerializer})
    def create(self, request: Request) -> Response:
        """Enter another laboratory's DCC as a calibration record."""
        values = validated(serializers.DccImportSerializer, request)
        record = import_dcc(**{name: v for name, v in values.items() if v is not None})
        return Response(CalibrationRecordSerializer(record).data, status.HTTP_201_CREATED)

    @extend_schema(
        request=serializers.DccFileSerializer, responses=serializers.DccPreviewSerializer
    )
    @action(detail=False, methods=["post"])
    def preview(self, request: Request) -> Response:
        """What the DCC would enter, what it lacks, and what is not taken over."""
        values = validated(serializers.DccFileSerializer, request)
        found = preview_dcc(read_dcc(values.pop("file")), **values)
        return Response(serializers.DccPreviewSerializer(found).data)


urlpatterns = routes(
    {"instruments": HistoryViewSet, "certificates": ChainViewSet, "dcc-imports": DccImportViewSet}
)
