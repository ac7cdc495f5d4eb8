from typing import Any

import django_filters
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from instruments.calibration.check_serializers import ChecksSerializer
from instruments.calibration.serializers import CalibrationSerializer
from instruments.certificates import review, serializers, serving, superseding
from instruments.certificates.approval import approve_with_password
from instruments.certificates.languages.api import LanguageViewSet
from instruments.certificates.look_back.api import DoubtViewSet, LookBackViewSet
from instruments.certificates.models import Certificate
from instruments.certificates.preferences import update_settings
from instruments.register.models import Instrument
from labcal.accounts.roles import Role
from labcal.web.api import (
    ReadViewSet,
    ReasonSerializer,
    SettingsView,
    file_schema,
    routes,
    validated,
)


class CertificateFilter(django_filters.FilterSet):
    instrument = django_filters.ModelChoiceFilter(
        "calibration__instrument", queryset=Instrument.objects.all()
    )

    class Meta:
        model = Certificate
        fields = ["status", "number", "calibration"]


class CertificateViewSet(ReadViewSet):
    """Certificates and their drafts. After approval, poll until `status` is `issued`."""

    queryset = Certificate.objects.select_related(
        *("calibration", "result", "submitted_by", "reviewed_by", "withdrawal", "job"),
        *serving.MEDIA_TYPES,
    ).defer("result__inputs_json")
    serializer_class = serializers.CertificateSerializer
    actions_without_key = ("approve",)
    filterset_class = CertificateFilter
    action_roles = {"approve": Role.REVIEWER, "withdraw": Role.REVIEWER}

    @extend_schema(
        request=serializers.SubmissionSerializer, responses={201: serializers.CertificateSerializer}
    )
    def create(self, request: Request) -> Response:
        """Submit a calibration's result for review."""
        values = validated(serializers.SubmissionSerializer, request)
        draft = review.submit_for_review(by=self.caller, **values)
        return self.respond(draft, status.HTTP_201_CREATED)

    @extend_schema(request=serializers.ApprovalSerializer)
    @action(detail=True, methods=["post"])
    def approve(self, request: Request, pk: str) -> Response:
        """Confirm with the caller's password. A wrong one counts as a failed login."""
        values = validated(serializers.ApprovalSerializer, request)
        draft = self.get_object()
        return self.respond(approve_with_password(request._request, draft, self.caller, **values))

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"], url_path="send-back")
    def send_back(self, request: Request, pk: str) -> Response:
        values = validated(ReasonSerializer, request)
        return self.respond(review.send_back(self.get_object(), self.caller, **values))

    @extend_schema(request=serializers.ReissueSerializer, responses={201: CalibrationSerializer})
    @action(detail=True, methods=["post"])
    def reissue(self, request: Request, pk: str) -> Response:
        """Start an amendment or a replacement. Answers with the calibration to submit."""
        values = validated(serializers.ReissueSerializer, request)
        calibration = superseding.start_reissue(self.get_object(), self.caller, **values)
        return Response(CalibrationSerializer(calibration).data, status.HTTP_201_CREATED)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, pk: str) -> Response:
        values = validated(ReasonSerializer, request)
        return self.respond(
            superseding.withdraw_certificate(self.get_object(), self.caller, **values)
        )

    @extend_schema(responses=ChecksSerializer)
    @action(detail=True)
    def checks(self, request: Request, pk: str) -> Response:
        """What its review page opens with."""
        return Response(ChecksSerializer(self.get_object().result).data)

    @file_schema(serving.MEDIA_TYPES["draft"])
    @action(detail=True)
    def draft(self, request: Request, pk: str) -> Any:
        """The watermarked draft, once a worker has rendered it."""
        return serving.stored_file(self.get_object(), "draft")

    @file_schema(serving.MEDIA_TYPES["pdf"])
    @action(detail=True)
    def pdf(self, request: Request, pk: str) -> Any:
        return serving.stored_file(self.get_object(), "pdf")

    @file_schema(serving.MEDIA_TYPES["dcc"])
    @action(detail=True)
    def dcc(self, request: Request, pk: str) -> Any:
        return serving.stored_file(self.get_object(), "dcc")

    @file_schema(serving.MEDIA_TYPES["evidence"])
    @action(detail=True)
    def evidence(self, request: Request, pk: str) -> Any:
        """The whole bundle, for assessors. Its raw files may hold other customers' data."""
        return serving.stored_file(self.get_object(), "evidence")

    @file_schema(serving.MEDIA_TYPES["evidence"])
    @action(detail=True, url_path="customer-evidence")
    def customer_evidence(self, request: Request, pk: str) -> Any:
        """The bundle for the customer: only this item's and the standards' readings."""
        return serving.customer_evidence(self.get_object())

    @file_schema("application/pdf")
    @action(detail=True)
    def label(self, request: Request, pk: str) -> Any:
        return serving.label_file(self.get_object())


class CertificateSettingsView(SettingsView):
    """How certificates look, and how they are numbered and approved."""

    serializer_class = serializers.CertificateSettingsSerializer
    update_with = staticmethod(update_settings)


urlpatterns = [
    *routes(
        {
            "certificates": CertificateViewSet,
            "languages": LanguageViewSet,
            "look-backs": LookBackViewSet,
            "look-back-doubts": DoubtViewSet,
        }
    ),
    path("certificate-settings/", CertificateSettingsView.as_view(), name="certificate-settings"),
]
