"""What the REST framework's settings point at. It must not import the framework's views."""

from io import BytesIO
from typing import Any

from django.conf import settings
from django.core.exceptions import (
    NON_FIELD_ERRORS,
    RequestDataTooBig,
    TooManyFieldsSent,
    TooManyFilesSent,
    ValidationError,
)
from rest_framework import exceptions
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.pagination import PageNumberPagination
from rest_framework.parsers import JSONParser

from labcal.web.json_limits import MOST_VALUES, bounded_json


class Pagination(PageNumberPagination):
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000


def most_json_values(view: Any) -> int:
    """A route that takes readings has an attribute of this name."""
    return getattr(view, "most_json_values", MOST_VALUES)


class BoundedJSONParser(JSONParser):
    def parse(self, stream: Any, media_type: Any = None, parser_context: Any = None) -> Any:
        def parse(text: bytes) -> Any:
            return JSONParser.parse(self, BytesIO(text), media_type, parser_context)

        return bounded_json(stream.read(), most_json_values(parser_context["view"]), parse)


class LenientNegotiation(DefaultContentNegotiation):
    """Each route has one format, so `Accept: application/pdf` is no reason to refuse a PDF."""

    def select_renderer(self, request: Any, renderers: Any, format_suffix: Any = None) -> Any:
        try:
            return super().select_renderer(request, renderers, format_suffix)
        except exceptions.NotAcceptable:
            return renderers[0], renderers[0].media_type


def handle_exception(error: Exception, context: dict[str, Any]) -> Any:
    from rest_framework.views import exception_handler

    if isinstance(error, ValidationError):
        error = exceptions.ValidationError(
            {
                "non_field_errors" if name == NON_FIELD_ERRORS else name: ValidationError(
                    errors
                ).messages
                for name, errors in error.update_error_dict({}).items()
            }
        )
    elif isinstance(error, RequestDataTooBig):
        error = exceptions.ParseError(
            f"The request is too large: the limit is {settings.DATA_UPLOAD_MAX_MEMORY_SIZE / 1e6:g}"
            " MB. Upload its content as a file."
        )
    elif isinstance(error, TooManyFieldsSent | TooManyFilesSent):
        error = exceptions.ParseError(
            f"A form may have up to {settings.DATA_UPLOAD_MAX_NUMBER_FIELDS:,} fields and "
            f"{settings.DATA_UPLOAD_MAX_NUMBER_FILES} files."
        )
    return exception_handler(error, context)
