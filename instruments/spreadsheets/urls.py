from django.urls import path

from instruments.spreadsheets import views
from instruments.spreadsheets.old_certificates import views as pdfs

urlpatterns = [
    path("spreadsheets/", views.spreadsheets, name="spreadsheets"),
    path("spreadsheets/new/", views.new_spreadsheet, name="spreadsheet-new"),
    path("spreadsheets/<slug:holds>.csv", views.template, name="spreadsheet-template"),
    path("spreadsheets/<int:pk>/", views.spreadsheet, name="spreadsheet"),
    path("spreadsheets/<int:pk>/file/", views.raw_file, name="spreadsheet-file"),
    path(
        "spreadsheets/<int:pk>/confirm/<int:revision>/", views.confirm, name="spreadsheet-confirm"
    ),
    path("certificate-imports/", pdfs.certificate_imports, name="certificate-imports"),
    path("certificate-imports/new/", pdfs.new_certificate_import, name="certificate-import-new"),
    path("certificate-imports/<int:pk>/", pdfs.certificate_import, name="certificate-import"),
    path(
        "certificate-imports/<int:pk>/confirm/<int:revision>/",
        pdfs.confirm,
        name="certificate-import-confirm",
    ),
]
