from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from instruments.register.models import Instrument
from instruments.spreadsheets.models import CertificateImport
from instruments.spreadsheets.old_certificates import importing
from labcal.accounts.roles import Role
from labcal.files.fields import StoredFileSerializer
from labcal.web.api import ReadViewSet, RecordSerializer, Related, StrictSerializer, validated


class CertificateImportSerializer(RecordSerializer):
    file = StoredFileSerializer()
    status = serializers.CharField(help_text=", ".join(CertificateImport.Status.values))
    error = serializers.CharField(source="job.error", default="", allow_blank=True)

    class Meta:
        model = CertificateImport
        fields = "__all__"


class ListedCertificateImportSerializer(CertificateImportSerializer):
    class Meta:
        model = CertificateImport
        exclude = ["entries"]


class NewCertificatesSerializer(StrictSerializer):
    file = serializers.FileField(write_only=True, help_text="A zip archive, or one PDF.")


class AssignmentSerializer(StrictSerializer):
    number = serializers.IntegerField(help_text="Of one of the import's `entries`.")
    instrument = Related(queryset=Instrument.objects.all(), allow_null=True)


class AssignmentsSerializer(StrictSerializer):
    files = AssignmentSerializer(many=True)

    def validate(self, values: dict[str, Any]) -> dict[str, Any]:
        return {"instruments": {each["number"]: each["instrument"] for each in values["files"]}}


class ConfirmCertificatesSerializer(StrictSerializer):
    revision = serializers.IntegerField(help_text="Of the preview that you have checked.")


class CertificateImportViewSet(ReadViewSet):
    """Old PDF certificates, matched to instruments by their names."""

    queryset = CertificateImport.objects.select_related("file", "job")
    read_role = Role.TECHNICIAN

    def get_serializer_class(self) -> type[CertificateImportSerializer]:
        is_list = self.action == "list"
        return ListedCertificateImportSerializer if is_list else CertificateImportSerializer

    def paginate_queryset(self, queryset: Any) -> Any:
        return super().paginate_queryset(queryset.defer("entries"))

    @extend_schema(request=NewCertificatesSerializer, responses={201: CertificateImportSerializer})
    def create(self, request: Request) -> Response:
        """Send the files. The reply is the preview; nothing is attached yet."""
        file = validated(NewCertificatesSerializer, request)["file"]
        return self.respond(importing.receive_certificates([file]), status.HTTP_201_CREATED)

    @extend_schema(request=AssignmentsSerializer)
    @action(detail=True, methods=["post"])
    def assign(self, request: Request, pk: str) -> Response:
        """Give files to instruments, or with null leave them out."""
        values = validated(AssignmentsSerializer, request)
        return self.respond(importing.assign_certificates(self.get_object(), **values))

    @extend_schema(request=ConfirmCertificatesSerializer)
    @action(detail=True, methods=["post"])
    def confirm(self, request: Request, pk: str) -> Response:
        """Attach every file that has an instrument, or none. Poll while `status` is `working`."""
        values = validated(ConfirmCertificatesSerializer, request)
        return self.respond(importing.confirm_certificates(self.get_object(), **values))
