from django.urls import path

from instruments.calculators import views
from instruments.calculators.catalogue import CALCULATORS

urlpatterns = [
    path("calculators/", views.index, name="calculators"),
    *(
        path(f"calculators/{slug}/", views.page, {"calculator": each}, name=each.url_name)
        for slug, each in CALCULATORS.items()
    ),
]
