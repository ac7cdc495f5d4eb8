from django.db.models import Q, QuerySet
from django.http import FileResponse, HttpResponse
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view
from rest_framework import status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from instruments.acquisition import receive, serializers
from instruments.acquisition.lines import labels_of, readings_csv
from instruments.acquisition.mapping import Channel, Mapping
from instruments.acquisition.models import Acquisition, Profile, Reduction, Series
from instruments.acquisition.reduce import reduce_again
from labcal.accounts.authentication import caller_has_role
from labcal.accounts.roles import Role
from labcal.files.storage import download
from labcal.web.api import ReadViewSet, file_schema, routes, validated

_RECEIPT = OpenApiParameter("receipt", description="Lets a PC poll a file that another sent first.")


@extend_schema_view(retrieve=extend_schema(parameters=[_RECEIPT]))
class AcquisitionViewSet(ReadViewSet):
    """Received files and the series read from them."""

    queryset = Acquisition.objects.select_related("file", "sender", "job").prefetch_related(
        "series__job", "series__reduction"
    )
    serializer_class = serializers.AcquisitionSerializer
    filterset_fields = ["file__sha256"]
    instrument_pc_actions = ("create", "retrieve")
    actions_without_key = ("create",)
    most_json_values = 3_000_000  # `readings`, as far as a request's 20 MB allow

    def get_queryset(self) -> QuerySet[Acquisition]:
        uploads = super().get_queryset()
        if self.action != "retrieve" or caller_has_role(self.request, Role.VIEWER):
            return uploads
        receipt = self.request.query_params.get("receipt", "").replace("\0", "")
        return uploads.filter(Q(sender=self.request.user.pk) | Q(receipt=receipt))

    @extend_schema(
        request=serializers.UploadSerializer,
        responses=dict.fromkeys([200, 201], serializers.AcquisitionSerializer),
    )
    def create(self, request: Request) -> Response:
        """Send a file, or readings as JSON. Answers 200 if the same was received before."""
        values = validated(serializers.UploadSerializer, request)
        acquisition, is_new = receive.receive_file(sender=self.caller, **values)
        response = self.respond(
            acquisition, status.HTTP_201_CREATED if is_new else status.HTTP_200_OK
        )
        response["Location"] = response.data["url"]
        return response

    @extend_schema(request=serializers.ConfirmSerializer)
    @action(detail=True, methods=["post"])
    def confirm(self, request: Request, pk: str) -> Response:
        """Confirm or correct the preview's guess, and answer its questions in `options`."""
        acquisition = self.get_object()
        values = validated(serializers.ConfirmSerializer, request)
        changes = values.pop("changes")
        if not values.get("instrument", acquisition.instrument):
            for channel in changes.get("channels", ()):
                name = Channel(channel["column"], label=channel.get("label", "")).name
                channel.setdefault("instrument", acquisition.preview.get("serials", {}).get(name))
        mapping = Mapping.from_json({**acquisition.preview.get("guess", {}), **changes})
        return self.respond(receive.confirm_mapping(acquisition, mapping, **values))

    @file_schema()
    @action(detail=True)
    def file(self, request: Request, pk: str) -> FileResponse:
        """The bytes as they were received."""
        return download(self.get_object().file)


class SeriesViewSet(ReadViewSet):
    """The readings of one channel, and the value that they reduce to."""

    queryset = Series.objects.select_related("reduction")
    serializer_class = serializers.SeriesSerializer
    filterset_fields = ["acquisition", "instrument", "cell", "is_superseded"]

    @extend_schema(request=serializers.ReduceSerializer)
    @action(detail=True, methods=["post"])
    def reduce(self, request: Request, pk: str) -> Response:
        """Make a new reduction. `reduction` is null until the series' `job` is done."""
        values = validated(serializers.ReduceSerializer, request)
        return self.respond(reduce_again(self.get_object(), **values))

    @file_schema("text/csv")
    @action(detail=True)
    def readings(self, request: Request, pk: str) -> HttpResponse:
        series = self.get_object()
        return readings_csv(series, labels_of(series.reduction), range(series.count))


class ReductionViewSet(ReadViewSet):
    """Every reduction that was ever made. None is changed."""

    queryset = Reduction.objects.all()
    serializer_class = serializers.ReductionSerializer
    filterset_fields = ["series"]


class ProfileViewSet(ReadViewSet):
    """Confirmed mappings that later files use."""

    queryset = Profile.objects.all()
    serializer_class = serializers.ProfileSerializer
    filterset_fields = ["is_active"]

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def forget(self, request: Request, pk: str) -> Response:
        return self.respond(receive.forget_profile(self.get_object()))


urlpatterns = routes(
    {
        "acquisitions": AcquisitionViewSet,
        "series": SeriesViewSet,
        "reductions": ReductionViewSet,
        "import-profiles": ProfileViewSet,
    }
)
