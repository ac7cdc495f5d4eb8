from django.urls import path

from instruments.overview import dashboard, instrument_page, search

urlpatterns = [
    path("", dashboard.dashboard, name="dashboard"),
    path("instruments/<int:pk>/", instrument_page.instrument, name="instrument"),
    path("search/", search.search, name="search"),
]
