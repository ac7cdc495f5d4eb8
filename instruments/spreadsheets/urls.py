from django.urls import path

from instruments.spreadsheets import views

urlpatterns = [
    path("spreadsheets/", views.spreadsheets, name="spreadsheets"),
    path("spreadsheets/new/", views.new_spreadsheet, name="spreadsheet-new"),
    path("spreadsheets/<slug:holds>.csv", views.template, name="spreadsheet-template"),
    path("spreadsheets/<int:pk>/", views.spreadsheet, name="spreadsheet"),
    path("spreadsheets/<int:pk>/file/", views.raw_file, name="spreadsheet-file"),
    path(
        "spreadsheets/<int:pk>/confirm/<int:revision>/", views.confirm, name="spreadsheet-confirm"
    ),
]
