"""A typed POST route for each calculator. They store nothing, so a viewer may call them."""

from django.urls import URLPattern, path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from instruments.calculators import inputs, outputs
from instruments.calculators.calculator import Calculator
from instruments.calculators.catalogue import CALCULATORS
from labcal.accounts.roles import Role
from labcal.web.api import validated
from labcal.web.api_defaults import BoundedJSONParser


def _route(calculator: Calculator) -> URLPattern:
    name = calculator.slug.title().replace("-", "") + "Calculator"
    takes = inputs.serializer_of(name, calculator.inputs)
    gives = outputs.serializer_of(
        f"{name}Result",
        calculator.outputs,
        answer=serializers.CharField(),
        warnings=serializers.ListField(child=serializers.CharField()),
        notes=serializers.ListField(child=serializers.CharField()),
    )

    class Route(APIView):
        read_role = write_role = Role.VIEWER
        parser_classes = [BoundedJSONParser]

        @extend_schema(
            request=takes, responses=gives, summary=calculator.title, description=calculator.summary
        )
        def post(self, request: Request) -> Response:
            return Response(gives(calculator.calculate(validated(takes, request))).data)

    return path(f"calculators/{calculator.slug}/", Route.as_view(), name=calculator.url_name)


urlpatterns = [_route(calculator) for calculator in CALCULATORS.values()]
