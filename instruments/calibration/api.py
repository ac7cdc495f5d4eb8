from typing import Any

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from instruments.calibration import editing, runs, serializers
from instruments.calibration.calculation import recalculate
from instruments.calibration.limits import update_limits
from instruments.calibration.models import (
    Calibration,
    CheckLimits,
    Measurement,
    Result,
    Run,
    RunItem,
    SetPoint,
)
from labcal.accounts.roles import Role
from labcal.web.api import (
    BaseViewSet,
    Creates,
    ReadViewSet,
    ReasonSerializer,
    RecordSerializer,
    SettingsView,
    routes,
    validated,
)


class CalibrationViewSet(Creates, ReadViewSet):
    """Calibration jobs. After any change, poll until `status` is not `working`.

    Then `result` names the result, or `problems` says why there is none.
    """

    queryset = Calibration.objects.select_related("job").prefetch_related(
        "measurements", "typed_values", "deviations"
    )
    serializer_class = serializers.CalibrationSerializer
    filterset_fields = ["instrument", "method", "customer", "is_locked"]
    action_roles = {"deviations": Role.REVIEWER}
    create_with = staticmethod(editing.start_calibration)

    def about_caller(self) -> dict[str, Any]:
        return {"by": self.caller}

    @extend_schema(request=serializers.CalibrationDetailsSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        changes = validated(serializers.CalibrationDetailsSerializer, request, partial=True)
        return self.respond(editing.update_calibration(self.get_object(), **changes))

    @extend_schema(request=serializers.MeasurementsSerializer)
    @action(detail=True, methods=["post"])
    def measurements(self, request: Request, pk: str) -> Response:
        values = validated(serializers.MeasurementsSerializer, request)
        return self.respond(editing.add_measurements(self.get_object(), **values))

    @extend_schema(request=serializers.TypedValuesSerializer)
    @action(detail=True, methods=["put"], url_path="typed-values")
    def typed_values(self, request: Request, pk: str) -> Response:
        """Values for the budget's rows that no record fills."""
        values = validated(serializers.TypedValuesSerializer, request)
        return self.respond(editing.set_typed_values(self.get_object(), **values))

    @extend_schema(request=serializers.DeviationSerializer)
    @action(detail=True, methods=["post"])
    def deviations(self, request: Request, pk: str) -> Response:
        """Accept a problem of the kind `standard`; `finding` is its key or its text."""
        values = validated(serializers.DeviationSerializer, request)
        return self.respond(editing.accept_deviation(self.get_object(), by=self.caller, **values))

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def calculate(self, request: Request, pk: str) -> Response:
        return self.respond(recalculate(self.get_object()))

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def cancel(self, request: Request, pk: str) -> Response:
        values = validated(ReasonSerializer, request)
        return self.respond(editing.cancel_calibration(self.get_object(), **values))


class MeasurementViewSet(BaseViewSet):
    """Takes a measurement out of its calibration."""

    queryset = Measurement.objects.all()
    serializer_class = serializers.MeasurementSerializer

    def destroy(self, request: Request, pk: str) -> Response:
        editing.remove_measurement(self.get_object())
        return Response(status=status.HTTP_204_NO_CONTENT)


class ResultViewSet(ReadViewSet):
    """Results, each with every input that it was calculated from."""

    queryset = Result.objects.prefetch_related("used_reductions__reduction__series")
    serializer_class = serializers.ResultSerializer
    filterset_fields = ["calibration"]


class RunViewSet(ReadViewSet):
    """Comparison runs. A worker finds the set points in their logs."""

    queryset = Run.objects.prefetch_related(
        "references", "uploads", "items", "set_points__readings"
    )
    serializer_class = serializers.RunSerializer

    @extend_schema(request=serializers.NewRunSerializer, responses={201: serializers.RunSerializer})
    def create(self, request: Request) -> Response:
        values = validated(serializers.NewRunSerializer, request)
        return self.respond(runs.start_run(self.caller, **values), status.HTTP_201_CREATED)

    @extend_schema(request=serializers.RunChangeSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        changes = validated(serializers.RunChangeSerializer, request, partial=True)
        return self.respond(runs.update_run(self.get_object(), **changes))

    @extend_schema(request=serializers.TypedSetPointsSerializer)
    @action(detail=True, methods=["put"])
    def readings(self, request: Request, pk: str) -> Response:
        """Type the set points of a run that has no logs."""
        values = validated(serializers.TypedSetPointsSerializer, request)
        return self.respond(runs.type_set_points(self.get_object(), **values))


class RunItemViewSet(BaseViewSet):
    """Takes a calibration out of a run."""

    queryset = RunItem.objects.all()
    serializer_class = serializers.RunItemSerializer

    def destroy(self, request: Request, pk: str) -> Response:
        runs.take_out_of_run(self.get_object())
        return Response(status=status.HTTP_204_NO_CONTENT)


class SetPointViewSet(BaseViewSet):
    queryset = SetPoint.objects.all()
    serializer_class = serializers.SetPointSerializer

    @extend_schema(request=serializers.LeaveOutSerializer)
    @action(detail=True, methods=["post"], url_path="leave-out")
    def leave_out(self, request: Request, pk: str) -> Response:
        point = self.get_object()
        runs.leave_out_set_point(point, **validated(serializers.LeaveOutSerializer, request))
        return self.respond(point)


class CheckLimitsSerializer(RecordSerializer):
    class Meta:
        model = CheckLimits
        exclude = ["id"]


class CheckLimitsView(SettingsView):
    """The limits beyond which a check stops a result."""

    serializer_class = CheckLimitsSerializer
    write_role = Role.REVIEWER
    update_with = staticmethod(update_limits)


urlpatterns = [
    *routes(
        {
            "calibrations": CalibrationViewSet,
            "measurements": MeasurementViewSet,
            "results": ResultViewSet,
            "runs": RunViewSet,
            "run-items": RunItemViewSet,
            "set-points": SetPointViewSet,
        }
    ),
    path("check-limits/", CheckLimitsView.as_view(), name="check-limits"),
]
