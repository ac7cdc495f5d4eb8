"""The base of the API's routes. They read the request and call an operation, nothing more."""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from itertools import islice
from typing import Any, ClassVar, cast

from django.core.exceptions import ValidationError
from django.db import models
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, status
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter
from rest_framework.validators import UniqueValidator
from rest_framework.viewsets import GenericViewSet

from labcal.accounts.models import User
from labcal.accounts.roles import Role
from labcal.audit.records import Audited, Single
from labcal.web.api_defaults import most_json_values
from labcal.web.api_guards import GuardedView
from labcal.web.json_limits import bounded_json

# Of a list or an object that has no `max_length` of its own.
MOST_ENTRIES = 2000
MOST_NUMBERS = 100_000
_MOST_UNKNOWN_NAMED = 20


class Number(serializers.FloatField):
    def to_internal_value(self, data: Any) -> float:
        number = super().to_internal_value(data)
        if isinstance(data, bool) or not math.isfinite(number):
            raise serializers.ValidationError("Enter a finite number.")
        return number


class Related(serializers.PrimaryKeyRelatedField):
    def __init__(self, **options: Any) -> None:
        # Unchecked, 1.9 would name record 1.
        super().__init__(pk_field=serializers.IntegerField(max_value=2**63 - 1), **options)


def _check_length(field: serializers.Field, value: Any) -> None:
    """The framework would first validate every entry, and word an error for each."""
    child = getattr(field, "child", None) or getattr(field, "child_relation", None)
    if child is None or not isinstance(value, list | dict):
        return
    is_plain = isinstance(child, serializers.IntegerField | serializers.FloatField)
    most = getattr(field, "max_length", None) or (MOST_NUMBERS if is_plain else MOST_ENTRIES)
    if len(value) > most:
        raise ValidationError(f"It has {len(value):,} entries; the limit is {most:,}.")
    for each in value.values() if isinstance(value, dict) else value:
        _check_length(child, each)


class StrictSerializer(serializers.Serializer):
    """Refuses unknown fields: a misspelt one must not become a silently missing value."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping):
            known = {*self.fields, "csrfmiddlewaretoken"}
            if unknown := list(islice((n for n in data if n not in known), _MOST_UNKNOWN_NAMED)):
                raise serializers.ValidationError({name: ["Unknown field."] for name in unknown})
            for name in data:
                try:
                    self._check_size(name, data)
                except ValidationError as refusal:
                    raise serializers.ValidationError({name: refusal.messages}) from refusal
        return super().to_internal_value(data)

    def _check_size(self, name: str, data: Mapping[str, Any]) -> None:
        field = self.fields.get(name)
        if field is None or field.read_only:
            return
        if not hasattr(data, "getlist"):
            _check_length(field, data[name])
        elif isinstance(field, serializers.JSONField) and isinstance(data[name], str):
            view = self.context["request"].parser_context["view"] if self.context else None
            with suppress(ValueError):  # the field has its own words for what is no JSON
                bounded_json(data[name].encode(errors="replace"), most_json_values(view))


class RecordSerializer(StrictSerializer, serializers.ModelSerializer):
    """Takes its fields from a model. Rules between fields and records are the operation's."""

    serializer_field_mapping = {
        **serializers.ModelSerializer.serializer_field_mapping,
        models.FloatField: Number,
    }
    serializer_related_field = Related

    def get_validators(self) -> list[Any]:
        return []

    def get_uniqueness_extra_kwargs(self, *args: Any, **options: Any) -> tuple[Any, Any]:
        return self.get_extra_kwargs(), {}

    def build_standard_field(self, field_name: str, model_field: Any) -> Any:
        field_class, settings = super().build_standard_field(field_name, model_field)
        if model_field.blank and "choices" in settings and not model_field.null:
            settings["allow_blank"] = True  # the schema needs it of a read-only field too
        validators = settings.get("validators", [])
        settings["validators"] = [v for v in validators if not isinstance(v, UniqueValidator)]
        return field_class, settings


def validated(
    serializer_class: type[serializers.BaseSerializer], request: Request, partial: bool = False
) -> dict[str, Any]:
    serializer = serializer_class(data=request.data, partial=partial, context={"request": request})
    serializer.is_valid(raise_exception=True)
    return dict(serializer.validated_data)


class BaseViewSet(GuardedView, GenericViewSet):
    read_role: str = Role.VIEWER
    write_role: str = Role.TECHNICIAN
    action_roles: ClassVar[dict[str, str]] = {}
    instrument_pc_actions: ClassVar[tuple[str, ...]] = ()
    lookup_value_regex = "[0-9]{1,18}"

    @property
    def caller(self) -> User:
        return cast(User, self.request.user)

    def get_object(self) -> Any:
        record = super().get_object()
        if isinstance(record, Audited):
            self.refuse_if_changed(record)
            if self.action == "retrieve":
                self.tag_reply(record)
                return super().get_object()
        return record

    def about_caller(self) -> dict[str, Any]:
        """Further keywords for the operations that create and update, such as who is asking."""
        return {}

    def respond(self, record: models.Model, code: int = status.HTTP_200_OK) -> Response:
        """The record as a GET of it would show it now."""
        if self.action == "partial_update" and isinstance(record, Audited):
            self.tag_reply(record)
        fresh = self.get_queryset().get(pk=record.pk)
        return Response(self.get_serializer(fresh).data, status=code)


class ReadViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, BaseViewSet):
    pass


class Creates(BaseViewSet):
    create_with: ClassVar[Callable[..., models.Model]]

    def create(self, request: Request) -> Response:
        values = validated(self.get_serializer_class(), request)
        return self.respond(
            type(self).create_with(**values, **self.about_caller()), status.HTTP_201_CREATED
        )


class Updates(BaseViewSet):
    update_with: ClassVar[Callable[..., models.Model]]

    def partial_update(self, request: Request, pk: str) -> Response:
        record = self.get_object()
        changes = validated(self.get_serializer_class(), request, partial=True)
        return self.respond(type(self).update_with(record, **changes, **self.about_caller()))


class SettingsView(GuardedView):
    """Reads and changes the one record of its serializer's model."""

    read_role = Role.VIEWER
    write_role = Role.ADMINISTRATOR
    update_with: ClassVar[Callable[..., Single]]

    def _current(self) -> Single:
        model: type[Single] = self.get_serializer_class().Meta.model  # type: ignore[attr-defined]
        return model.current()

    def get(self, request: Request) -> Response:
        self.tag_reply(self._current())
        return Response(self.get_serializer(self._current()).data)

    def patch(self, request: Request) -> Response:
        self.refuse_if_changed(self._current())
        type(self).update_with(**validated(self.get_serializer_class(), request, partial=True))
        return self.get(request)


def routes(view_sets: dict[str, type[BaseViewSet]]) -> list[Any]:
    router = SimpleRouter()
    for prefix, view_set in view_sets.items():
        router.register(prefix, view_set, basename=prefix)
    return list(router.urls)


class ReasonSerializer(StrictSerializer):
    reason = serializers.CharField(max_length=500)


def file_schema(media_type: str = "application/octet-stream") -> Callable[[Any], Any]:
    """Describes a route that answers with a file."""
    return extend_schema(responses={(200, media_type): OpenApiTypes.BINARY})
