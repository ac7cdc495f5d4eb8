from django.urls import path

from instruments.demo import samples

urlpatterns = [path("samples/<str:name>", samples.sample, name="sample")]
