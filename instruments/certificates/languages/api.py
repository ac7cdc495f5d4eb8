from django.http import Http404
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from instruments.certificates.languages import keeping
from instruments.register.models import Language
from instruments.register.models.languages import languages
from labcal.accounts.roles import Role
from labcal.web.api import BaseViewSet, RecordSerializer, validated


class LanguageChangeSerializer(RecordSerializer):
    phrases = serializers.DictField(
        child=serializers.CharField(allow_blank=True),
        required=False,
        help_text="The laboratory's own, by their English wording. An empty one is taken back.",
    )

    class Meta:
        model = Language
        fields = ["name", "decimal_mark", "phrases"]


class LanguageSerializer(LanguageChangeSerializer):
    in_force = serializers.SerializerMethodField(help_text="Every phrase; null if untranslated.")

    class Meta:
        model = Language
        fields = ["code", "name", "decimal_mark", "phrases", "in_force"]

    @extend_schema_field(serializers.DictField(child=serializers.CharField(allow_null=True)))
    def get_in_force(self, language: Language) -> dict[str, str | None]:
        phrases = keeping.phrases_of(language)
        return {english: phrases.get(english) for english in keeping.english_phrases()}


class LanguageViewSet(BaseViewSet):
    """The languages of certificates, by their codes."""

    queryset = Language.objects.none()
    serializer_class = LanguageSerializer
    write_role = Role.ADMINISTRATOR
    lookup_field = "code"
    lookup_value_regex = "[a-z]{2}"

    def _named(self, code: str) -> Language:
        if (language := languages().get(code)) is None:
            raise Http404
        return language

    def list(self, request: Request) -> Response:
        page = self.paginate_queryset([*languages().values()])  # type: ignore[arg-type]
        return self.get_paginated_response(LanguageSerializer(page, many=True).data)

    def retrieve(self, request: Request, code: str) -> Response:
        return Response(LanguageSerializer(self._named(code)).data)

    def create(self, request: Request) -> Response:
        added = keeping.add_language(**validated(LanguageSerializer, request))
        return Response(LanguageSerializer(added).data, status.HTTP_201_CREATED)

    @extend_schema(request=LanguageChangeSerializer, responses=LanguageSerializer)
    def partial_update(self, request: Request, code: str) -> Response:
        changes = validated(LanguageChangeSerializer, request, partial=True)
        changed = keeping.update_language(self._named(code).code, **changes)
        return Response(LanguageSerializer(changed).data)
