from typing import cast

import django_filters
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import mixins, status
from rest_framework.decorators import action
from rest_framework.generics import GenericAPIView
from rest_framework.request import Request
from rest_framework.response import Response

from instruments.assurance import limits, serializers, subscriptions
from instruments.assurance.alerts import acknowledge_alert, open_first
from instruments.assurance.checks import record_check, void_check
from instruments.assurance.confirming import confirm_change
from instruments.assurance.corrected_records import reduce_held_checks
from instruments.assurance.history import history_of
from instruments.assurance.models import ApprovalNote, Check, DriftStatus
from instruments.assurance.models.checks import CHECKED_KINDS
from instruments.assurance.series_checks import record_series_as_check
from instruments.assurance.summary import summarise
from instruments.assurance.views.alerts import AlertFilter
from instruments.assurance.views.drift import chart_of
from instruments.register.models import Instrument, RuleChange
from labcal.accounts.models import User
from labcal.accounts.roles import Role
from labcal.web.api import (
    BaseViewSet,
    Creates,
    ReadViewSet,
    ReasonSerializer,
    SettingsView,
    file_schema,
    routes,
    validated,
)


class CheckViewSet(Creates, ReadViewSet):
    """Checks of thermometers, resistors and cells between their calibrations."""

    queryset = Check.objects.select_related("instrument", "check_drift")
    serializer_class = serializers.CheckSerializer
    filterset_fields = ["instrument", "quantity", "series"]
    create_with = staticmethod(record_check)

    @extend_schema(
        request=serializers.SeriesCheckSerializer, responses={201: serializers.CheckSerializer}
    )
    @action(detail=False, methods=["post"], url_path="from-series")
    def from_series(self, request: Request) -> Response:
        values = validated(serializers.SeriesCheckSerializer, request)
        return self.respond(record_series_as_check(**values), status.HTTP_201_CREATED)

    @extend_schema(
        request=serializers.HeldChecksSerializer, responses=serializers.HeldChecksSerializer
    )
    @action(detail=False, methods=["post"], url_path="reduce-again")
    def reduce_again(self, request: Request) -> Response:
        """Reduce the series of all checks that corrected records hold back, and name them."""
        values = validated(serializers.HeldChecksSerializer, request)
        started = [series.pk for series in reduce_held_checks(**values)]
        return Response(serializers.HeldChecksSerializer({**values, "series": started}).data)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def void(self, request: Request, pk: str) -> Response:
        return self.respond(void_check(self.get_object(), **validated(ReasonSerializer, request)))


class AlertApiFilter(AlertFilter):
    instrument = django_filters.ModelChoiceFilter(queryset=Instrument.objects.all())


class AlertViewSet(ReadViewSet):
    """Open alerts, the most urgent first; then closed ones. `?state=open` leaves those out."""

    queryset = open_first()
    serializer_class = serializers.AlertSerializer
    filterset_class = AlertApiFilter

    @extend_schema(request=serializers.AcknowledgeSerializer)
    @action(detail=True, methods=["post"])
    def acknowledge(self, request: Request, pk: str) -> Response:
        values = validated(serializers.AcknowledgeSerializer, request)
        return self.respond(acknowledge_alert(self.get_object(), **values))


class DriftViewSet(mixins.ListModelMixin, BaseViewSet):
    """What the checks say of each instrument. The id is the instrument's."""

    queryset = DriftStatus.objects.order_by("pk")
    serializer_class = serializers.DriftStatusSerializer
    lookup_field = "instrument"

    def _checked(self, instrument: str) -> Instrument:
        return get_object_or_404(Instrument, pk=instrument, kind__in=CHECKED_KINDS)

    @extend_schema(responses=serializers.DriftSerializer)
    def retrieve(self, request: Request, instrument: str) -> Response:
        summary = summarise(history_of(self._checked(instrument)))
        return Response(serializers.DriftSerializer(summary).data)

    @extend_schema(parameters=[OpenApiParameter("quantity", enum=Check.Quantity.values)])
    @file_schema("image/svg+xml")
    @action(detail=True)
    def chart(self, request: Request, instrument: str) -> HttpResponse:
        return chart_of(self._checked(instrument), request.query_params.get("quantity"))

    @extend_schema(request=serializers.IntervalSerializer, responses=serializers.DriftSerializer)
    @action(detail=True, methods=["post"])
    def interval(self, request: Request, instrument: str) -> Response:
        values = validated(serializers.IntervalSerializer, request)
        self.refuse_if_changed(item := self._checked(instrument))
        limits.change_interval(item, **values)
        return self.retrieve(request, instrument)

    @extend_schema(responses=serializers.WatchSerializer)
    @action(detail=True, url_path="limits")
    def own_limits(self, request: Request, instrument: str) -> Response:
        """Null means the laboratory's setting. A thermometer's limit is its `drift_limit_mk`."""
        self.tag_reply(item := get_object_or_404(Instrument, pk=instrument))
        return Response(serializers.WatchSerializer(limits.watch_of(item)).data)

    @extend_schema(request=serializers.WatchSerializer, responses=serializers.WatchSerializer)
    @own_limits.mapping.patch
    def set_limits(self, request: Request, instrument: str) -> Response:
        changes = validated(serializers.WatchSerializer, request, partial=True)
        self.refuse_if_changed(item := get_object_or_404(Instrument, pk=instrument))
        watch = limits.set_limits(item, **changes)
        self.tag_reply(item)
        return Response(serializers.WatchSerializer(watch).data)


class RuleChangeViewSet(ReadViewSet):
    """Changes to what standards are held to. `?state=awaiting` gives those to be confirmed."""

    queryset = RuleChange.objects.order_by("-id")
    serializer_class = serializers.RuleChangeSerializer
    filterset_fields = ["instrument", "state", "of"]
    action_roles = {"confirm": Role.REVIEWER}

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def confirm(self, request: Request, pk: str) -> Response:
        values = validated(ReasonSerializer, request)
        return self.respond(confirm_change(self.get_object(), self.caller, **values))


class ApprovalNoteViewSet(ReadViewSet):
    """What bears on an approval's independence: `?subject=certificates.certificate:7`."""

    queryset = ApprovalNote.objects.select_related("person")
    serializer_class = serializers.ApprovalNoteSerializer
    filterset_fields = ["subject", "code"]


class PolicyView(SettingsView):
    """The laboratory's limits and lead times, beside those under `laboratory/`."""

    serializer_class = serializers.PolicySerializer
    update_with = staticmethod(limits.update_policy)


class SubscriptionView(GenericAPIView):
    """How alerts are mailed to the caller."""

    serializer_class = serializers.SubscriptionSerializer
    read_role = write_role = Role.VIEWER

    def get(self, request: Request) -> Response:
        chosen = subscriptions.subscription_of(cast(User, request.user))
        return Response(self.get_serializer(chosen).data)

    def put(self, request: Request) -> Response:
        values = validated(serializers.SubscriptionSerializer, request)
        subscriptions.choose_mail(cast(User, request.user), **values)
        return self.get(request)


class CalendarAddressView(GenericAPIView):
    """The caller's iCalendar address. A new one replaces the old."""

    serializer_class = serializers.CalendarAddressSerializer
    read_role = write_role = Role.VIEWER

    @extend_schema(request=None, responses={201: serializers.CalendarAddressSerializer})
    def post(self, request: Request) -> Response:
        address = subscriptions.new_calendar_address(cast(User, request.user))
        return Response({"address": address}, status.HTTP_201_CREATED)

    def delete(self, request: Request) -> Response:
        subscriptions.revoke_calendar_address(cast(User, request.user))
        return Response(status=status.HTTP_204_NO_CONTENT)


urlpatterns = [
    *routes({"checks": CheckViewSet, "alerts": AlertViewSet, "drift": DriftViewSet}),
    *routes({"rule-changes": RuleChangeViewSet, "approval-notes": ApprovalNoteViewSet}),
    path("alert-settings/", PolicyView.as_view(), name="alert-settings"),
    path("subscription/", SubscriptionView.as_view(), name="subscription"),
    path("subscription/calendar/", CalendarAddressView.as_view(), name="calendar-address"),
]
