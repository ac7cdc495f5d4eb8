from importlib.util import find_spec

from django.conf import settings
from django.urls import URLPattern, URLResolver, include, path

from labcal.web import api_schema, health


def _of_each_app(module: str) -> list[URLResolver]:
    names = (f"{app}.{module}" for app in settings.LABCAL_APPS)
    return [path("", include(name)) for name in names if find_spec(name)]


api: list[URLPattern | URLResolver] = [*api_schema.urlpatterns, *_of_each_app("api")]

urlpatterns = [
    path("healthz", health.healthz, name="healthz"),
    path("api/v1/", include((api, "api"))),
    *_of_each_app("urls"),
]

handler404 = "labcal.web.errors.not_found"
handler500 = "labcal.web.errors.server_error"
