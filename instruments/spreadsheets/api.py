from typing import Any

from django.http import FileResponse, HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from instruments.spreadsheets import importing
from instruments.spreadsheets.models import SpreadsheetImport
from instruments.spreadsheets.old_certificates.api import CertificateImportViewSet
from instruments.spreadsheets.rows import MOST_ROWS
from instruments.spreadsheets.summaries import load_short_reports
from labcal.accounts.roles import Role
from labcal.files.fields import StoredFileApiField, StoredFileSerializer
from labcal.files.storage import download
from labcal.web.api import (
    ReadViewSet,
    RecordSerializer,
    StrictSerializer,
    file_schema,
    routes,
    validated,
)


class SpreadsheetImportSerializer(RecordSerializer):
    file = StoredFileSerializer()
    status = serializers.CharField(help_text=", ".join(SpreadsheetImport.Status.values))
    error = serializers.CharField(source="job.error", allow_blank=True)

    class Meta:
        model = SpreadsheetImport
        exclude = ["is_confirmed"]


class NewSpreadsheetSerializer(StrictSerializer):
    file = StoredFileApiField()
    holds = serializers.ChoiceField(SpreadsheetImport.Holds.choices)


class ByName(serializers.DictField):
    def __init__(self, max_length: int | None = None, **options: Any) -> None:
        super().__init__(**options)
        self.max_length = max_length

    def to_internal_value(self, data: Any) -> Any:
        values = super().to_internal_value(data)
        if not all(name.isprintable() for name in values):
            raise serializers.ValidationError("A name holds a character that cannot be printed.")
        return values


def _texts(**options: Any) -> ByName:
    return ByName(child=serializers.CharField(allow_blank=True, trim_whitespace=False), **options)


class DryRunSerializer(StrictSerializer):
    """What is left out stays as it was."""

    options = _texts(required=False)
    columns = _texts(required=False)
    for_all_rows = _texts(required=False)
    corrections = ByName(child=_texts(), required=False, max_length=MOST_ROWS)
    words = ByName(
        child=_texts(),
        required=False,
        help_text='By `topic` and `word` of the report: {"status": {"Parked": "away"}}. '
        "`no_value` and `leave_out` answer any word.",
    )
    left_out = serializers.ListField(child=serializers.IntegerField(min_value=1), required=False)

    def validate_options(self, options: dict[str, Any]) -> dict[str, Any]:
        line = options.get("header_line", "")
        return {**options, "header_line": int(line[:9])} if line.isdecimal() else options


class ConfirmImportSerializer(StrictSerializer):
    revision = serializers.IntegerField(help_text="Of the dry run that you have checked.")


class SpreadsheetImportViewSet(ReadViewSet):
    """Equipment or past TPW checks from a spreadsheet. Poll while `status` is `working`.

    In the list, the `report` of a sheet with over 200 rows has only `counts` and `is_sound`.
    """

    queryset = SpreadsheetImport.objects.select_related("file", "job")
    serializer_class = SpreadsheetImportSerializer
    read_role = Role.TECHNICIAN

    def paginate_queryset(self, queryset: Any) -> Any:
        page = super().paginate_queryset(queryset.defer("report"))
        load_short_reports(page or ())
        return page

    @extend_schema(request=NewSpreadsheetSerializer, responses={201: SpreadsheetImportSerializer})
    def create(self, request: Request) -> Response:
        """Send the file. This starts a dry run, and imports nothing."""
        source = importing.receive_spreadsheet(**validated(NewSpreadsheetSerializer, request))
        return self.respond(source, status.HTTP_201_CREATED)

    @extend_schema(request=DryRunSerializer)
    @action(detail=True, methods=["post"], url_path="dry-run")
    def dry_run(self, request: Request, pk: str) -> Response:
        values = validated(DryRunSerializer, request)
        return self.respond(importing.dry_run_again(self.get_object(), **values))

    @extend_schema(request=ConfirmImportSerializer)
    @action(detail=True, methods=["post"])
    def confirm(self, request: Request, pk: str) -> Response:
        """Import every row, or none."""
        values = validated(ConfirmImportSerializer, request)
        return self.respond(importing.confirm_import(self.get_object(), **values))

    @file_schema()
    @action(detail=True)
    def file(self, request: Request, pk: str) -> FileResponse:
        return download(self.get_object().file)

    @file_schema("text/csv")
    @action(detail=False, url_path="templates/(?P<holds>register|checks)")
    def template(self, request: Request, holds: str) -> HttpResponse:
        return importing.template_file(holds)


urlpatterns = routes(
    {
        "spreadsheet-imports": SpreadsheetImportViewSet,
        "certificate-imports": CertificateImportViewSet,
    }
)
