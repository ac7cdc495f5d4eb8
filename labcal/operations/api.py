from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.status import HTTP_202_ACCEPTED
from rest_framework.views import APIView

from labcal.accounts.roles import Role
from labcal.jobs.api import JobSerializer
from labcal.jobs.queue import enqueue
from labcal.operations.integrity import check_integrity
from labcal.operations.status import BAD, GOOD, WARNING, current_status


class ServicePartSerializer(serializers.Serializer):
    name = serializers.CharField()
    tone = serializers.ChoiceField([GOOD, WARNING, BAD])
    state = serializers.CharField()
    detail = serializers.CharField()
    at = serializers.DateTimeField(allow_null=True)


class ServiceStatusSerializer(serializers.Serializer):
    version = serializers.CharField()
    in_need = serializers.ListField(
        child=serializers.CharField(), help_text="The names of the parts that need attention."
    )
    parts = ServicePartSerializer(many=True)
    integrity_faults = serializers.ListField(child=serializers.CharField())
    change_log_mark = serializers.CharField(allow_blank=True)


class StatusView(APIView):
    """Worker, scheduler, queue, failed jobs, last backup, last integrity check, mail and seal."""

    read_role = Role.VIEWER

    @extend_schema(responses=ServiceStatusSerializer)
    def get(self, request: Request) -> Response:
        return Response(ServiceStatusSerializer(current_status()).data)


class IntegrityCheckView(APIView):
    """Start a check of the stored files and the change log. The status shows its outcome."""

    write_role = Role.TECHNICIAN

    @extend_schema(request=None, responses={HTTP_202_ACCEPTED: JobSerializer})
    def post(self, request: Request) -> Response:
        return Response(JobSerializer(enqueue(check_integrity)).data, HTTP_202_ACCEPTED)


urlpatterns = [
    path("status/", StatusView.as_view(), name="status"),
    path("status/integrity/", IntegrityCheckView.as_view(), name="integrity-check"),
]
